//! The search for primes, and the demand for a block length.

use modpoly::{Error, Kind, MAX_LEN, TransformPlan, primes};

#[test]
fn the_primes_are_those_that_trial_division_finds() {
    let is_odd_prime = |&n: &u64| n > 2 && (2..n).all(|factor| n % factor != 0);
    for (kind, len, order) in [
        (Kind::Cyclic, 1, 1),
        (Kind::Cyclic, 11, 11),
        (Kind::Negacyclic, 12, 24),
        (Kind::Tft, 12, 16),
        (Kind::Linear, 256, 256),
    ] {
        for bits in 0..=11 {
            let expected = (1..1 << bits).rev().filter(|n| (n - 1) % order == 0);
            assert!(primes(bits, kind, len).eq(expected.filter(is_odd_prime)), "{kind} {bits}");
        }
    }
    assert_eq!(primes(64, Kind::Cyclic, 1).next(), Some(u64::MAX - 58));
    for (bits, len) in [(65, 8), (u32::MAX, 8), (64, 0), (64, MAX_LEN + 1), (64, usize::MAX)] {
        assert_eq!(primes(bits, Kind::Negacyclic, len).next(), None);
    }
}

#[test]
fn each_prime_has_a_complete_transform() {
    for prime in primes(50, Kind::Negacyclic, 8192).take(4) {
        let ring = TransformPlan::builder(prime, 8192).kind(Kind::Negacyclic);
        assert_eq!(ring.block_len(1).build().unwrap().block_len(), 1);
    }
}

#[test]
fn a_demanded_block_is_given_or_refused() {
    let ring = TransformPlan::builder(3329u32, 256).kind(Kind::Negacyclic);
    for block_len in [2, 4, 8, 16] {
        // x^d is the first point itself, modulo the first factor x^d - root.
        let (f, mut x) = (ring.block_len(block_len).build().unwrap(), [0; 256]);
        x[block_len] = 1;
        f.forward(&mut x).unwrap();
        assert_eq!((f.block_len(), x[0]), (block_len, f.root()));
    }
    assert_eq!(ring.root(17).block_len(2).build().unwrap().root(), 17);

    let cyclic = TransformPlan::builder(3329u32, 256);
    let no_root = |prime, order| Error::NoRootOfUnity { prime, order };
    for (builder, error) in [
        (ring.block_len(1), no_root(3329, 512)),
        (ring.root(17).block_len(1), no_root(3329, 512)),
        (ring.root(2).block_len(1), no_root(3329, 512)),
        (TransformPlan::builder(7, 256).kind(Kind::Negacyclic).block_len(2), no_root(7, 256)),
        (ring.root(17).block_len(4), Error::RootOrder { root: 17, order: 256, expected: 128 }),
        (ring.root(289).block_len(2), Error::RootOrder { root: 289, order: 128, expected: 256 }),
        (ring.root(1).block_len(4), Error::RootOrder { root: 1, order: 1, expected: 128 }),
        (ring.block_len(0), Error::BlockLength { len: 0, max: 16 }),
        (ring.block_len(3), Error::BlockLength { len: 3, max: 16 }),
        (ring.block_len(32), Error::BlockLength { len: 32, max: 16 }),
        (cyclic.block_len(2), Error::BlockLength { len: 2, max: 1 }),
    ] {
        assert_eq!(builder.build().unwrap_err(), error);
    }
    assert!(cyclic.block_len(1).build_truncated().is_ok());
}
