//! The operations of a ring, against their definitions in 128-bit words.

use crate::inputs::Random;
use modpoly::{Kind, Order, TransformPlan};
use modpoly_rns::__private::Entries;
use modpoly_rns::Ring;

/// The polynomial whose words `word` gives, from a prime, the offset of its row, and a place in that.
fn defined(ring: &Ring, word: impl Fn(u128, usize, usize) -> u128) -> Vec<u64> {
    let at = |index: usize| {
        let (prime, place) =
            (u128::from(ring.primes()[index / ring.degree()]), index % ring.degree());
        (word(prime, index - place, place) % prime) as u64
    };
    (0..ring.poly_len()).map(at).collect()
}

/// What a call writes over other words.
fn written(
    ring: &Ring,
    call: impl FnOnce(&mut [u64]) -> Result<(), modpoly_rns::Error>,
) -> Vec<u64> {
    let mut out = vec![u64::MAX - 1; ring.poly_len() + 1];
    call(&mut out[1..]).unwrap();
    out.split_off(1)
}

fn times(a: u64, b: u64, prime: u128) -> u128 {
    u128::from(a) * u128::from(b) % prime
}

/// Rings of these degrees with primes of mixed widths, on every program.
fn rings(degrees: &[usize], count: usize) -> impl Iterator<Item = Ring> {
    degrees.iter().flat_map(move |&degree| {
        let least = degree.ilog2() + 7;
        let primes =
            Random(degree as u64).primes(count, &[least, 30, 35, 36, 40, 49, 50, 60, 62], degree);
        let ring = Ring::new(&primes, degree).unwrap();
        Entries::available().map(move |program| ring.clone().with_program(program))
    })
}

#[test]
fn sums_and_pointwise_products_take_any_words() {
    let mut random = Random(1);
    for r in rings(&[1, 2, 4, 8, 16, 64, 512], 9) {
        let [a, b, c] = [(); 3].map(|()| random.words(r.poly_len()));
        let each =
            |word: &dyn Fn(u128, usize) -> u128| defined(&r, |p, row, place| word(p, row + place));
        let in_place = |call: &dyn Fn(&mut [u64]) -> Result<(), modpoly_rns::Error>| {
            let mut out = c.clone();
            call(&mut out).map(|()| out).unwrap()
        };
        let sum = |a: &[u64]| each(&|_, i| u128::from(a[i]) + u128::from(b[i]));
        let difference = |a: &[u64]| each(&|p, i| u128::from(a[i]) + p - u128::from(b[i]) % p);
        assert_eq!(written(&r, |out| r.add(&a, &b, out)), sum(&a));
        assert_eq!(written(&r, |out| r.sub(&a, &b, out)), difference(&a));
        assert_eq!(written(&r, |out| r.neg(&b, out)), difference(&vec![0; b.len()]));
        assert_eq!(in_place(&|out| r.add_assign(out, &b)), sum(&c));
        assert_eq!(in_place(&|out| r.sub_assign(out, &b)), difference(&c));
        assert_eq!(
            written(&r, |out| r.mul_pointwise(&a, &b, out)),
            each(&|p, i| times(a[i], b[i], p))
        );
        let added = each(&|p, i| times(a[i], b[i], p) + u128::from(c[i]));
        assert_eq!(in_place(&|out| r.mul_add_pointwise(&a, &b, out)), added);
    }
}

#[test]
fn dot_products_have_any_number_of_terms() {
    let mut random = Random(2);
    for r in rings(&[2, 64], 7) {
        for (count, is_extreme) in
            [0, 1, 2, 63, 64, 65, 130].into_iter().flat_map(|n| [(n, false), (n, true)])
        {
            let mut poly = |_| {
                if is_extreme { vec![u64::MAX; r.poly_len()] } else { random.words(r.poly_len()) }
            };
            let [x, y] = [(); 2].map(|()| Vec::from_iter((0..count).map(&mut poly)));
            let dot = |p, i: usize| x.iter().zip(&y).map(|(x, y)| times(x[i], y[i], p)).sum();
            let expected = defined(&r, |p, row, place| dot(p, row + place));
            assert_eq!(written(&r, |out| r.dot_pointwise(&x, &y, out)), expected, "{count} terms");
        }
    }
}

/// The product with a second operand that is zero but at these degrees.
fn check_product(r: &Ring, degrees: &[usize]) {
    let (mut random, len) = (Random(3), r.degree());
    let (a, mut b) = (random.words(r.poly_len()), vec![0; r.poly_len()]);
    for row in b.chunks_mut(len) {
        degrees
            .iter()
            .zip(random.words(degrees.len()))
            .for_each(|(&degree, word)| row[degree] = word);
    }
    let expected = defined(r, |p, row, k| {
        let term = |j: usize| times(a[row + (k + len - j) % len], b[row + j], p);
        degrees.iter().map(|&j| if j <= k { term(j) } else { p - term(j) }).sum()
    });
    assert!(written(r, |out| r.mul(&a, &b, out)) == expected, "{r:?}");
}

#[test]
fn products_wrap_around_with_a_sign() {
    for r in rings(&[1, 2, 4, 8, 32, 128], 5).chain(rings(&[16], 1)) {
        check_product(&r, &Vec::from_iter(0..r.degree()));
    }
    for r in rings(&[4096, 8192, 32768], 3) {
        check_product(&r, &[0, 1, 77, r.degree() / 2, r.degree() / 2 + 1000, r.degree() - 1]);
    }
    let largest = rings(&[Ring::MAX_DEGREE], 1).next().unwrap();
    check_product(&largest, &[5, Ring::MAX_DEGREE - 1]);
}

#[test]
fn rows_transform_as_plans_do() {
    for r in rings(&[1, 8, 1024, 16384], 4) {
        let (a, len) = (Random(4).words(r.poly_len()), r.degree());
        let (mut x, mut expected) = (a.clone(), a.clone());
        for (&prime, row) in r.primes().iter().zip(expected.chunks_mut(len)) {
            let plan =
                TransformPlan::builder(prime, len).kind(Kind::Negacyclic).order(Order::Bitrev);
            plan.build().unwrap().forward(row).unwrap();
        }
        r.forward(&mut x).unwrap();
        assert!(x == expected);
        r.inverse(&mut x).unwrap();
        assert!(x == defined(&r, |_, row, place| a[row + place].into()));
    }
}

#[test]
fn automorphisms_substitute_a_power() {
    for r in rings(&[1, 2, 4, 16, 128, 256, 512, 4096], 3) {
        let (a, len) = (Random(5).words(r.poly_len()), r.degree());
        for exponent in
            [1, 3, 5, 7, 125, len | 1, 2 * len - 1, 2 * len + 3, 0x1234_5677, usize::MAX]
        {
            let mut expected = vec![0; a.len()];
            for (index, &word) in a.iter().enumerate() {
                let (prime, degree) =
                    (r.primes()[index / len], index % len * (exponent % (2 * len)) % (2 * len));
                let signed = if degree < len { word } else { prime - word % prime };
                expected[index / len * len + degree % len] = signed % prime;
            }
            assert!(
                written(&r, |out| r.automorphism(&a, exponent, out)) == expected,
                "{exponent} in {r:?}"
            );
            let mut x = a.clone();
            r.forward(&mut x).and(r.forward(&mut expected)).unwrap();
            x[0] += r.primes()[0];
            assert!(
                written(&r, |out| r.automorphism_transformed(&x, exponent, out)) == expected,
                "{exponent} in {r:?}"
            );
        }
    }
}
