//! The free functions on both sides of every length at which they could change their way to multiply.

use modpoly::Error;
use modpoly_workspace::inputs::{Coefficient, Fill, Random};
use modpoly_workspace::oracle::Ring;
use num_bigint::BigUint;

/// All forms of the full, the low and the middle product, and the square.
pub fn check<W: Coefficient>(modulus: W, lens: [usize; 2], fill: Fill) {
    let [a, b] = lens.map(|len| Random(len as u64).operand(len, modulus, fill));
    let (context, ring) =
        (format!("{lens:?} modulo {modulus:?}, {fill:?}"), Ring::linear(modulus.into()));
    let full = modpoly::mul(&a, &b, modulus).unwrap();
    ring.verify(&a, &b, &full).expect(&context);
    ring.verify(&a, &a, &modpoly::mul(&a, &a, modulus).unwrap()).expect(&context);
    let (short, long) = (lens[0].min(lens[1]), lens[0].max(lens[1]));
    let written = |len: usize, write: &dyn Fn(&mut [W]) -> Result<(), Error>| {
        let mut out = vec![W::wrapping_from(!0); len];
        write(&mut out).map(|()| out).unwrap()
    };
    assert!(
        written(full.len(), &|out| modpoly::mul_into(&b, &a, modulus, out)) == full,
        "{context}"
    );
    assert!(
        written(long, &|out| modpoly::mul_low_into(&a, &b, modulus, out)) == full[..long],
        "{context}"
    );
    let middle = written(long - short + 1, &|out| modpoly::mul_middle_into(&a, &b, modulus, out));
    assert!(middle == full[short - 1..long], "{context}");
}

/// Every threshold is a length of the shorter operand, or a number of terms, within these.
fn check_lengths<W: Coefficient>(modulus: W) {
    let balanced = (1..=40).chain((41..300).step_by(13)).map(|len| [len, len + len % 3]);
    let lopsided =
        (1..=130).map(|len| [len, 131 + len % 7]).chain((1..=70).map(|len| [1 + len % 8, len]));
    for lens in balanced.chain(lopsided).chain([[2, 2500], [40, 2500], [700, 1100]]) {
        check(
            modulus,
            lens,
            [Fill::Greatest, Fill::AllOnes, Fill::Extremes, Fill::Reduced]
                [(lens[0] + lens[1] / 2) % 4],
        );
    }
}

#[test]
fn every_way_is_right_on_short_words() {
    [2u16, 3, 256, 257, 8191, 1 << 15, 65521].into_iter().for_each(check_lengths);
    [2u32, 6, 251, 12289, 1 << 16, 998244353, 1_000_000_006, 1 << 31, (1 << 31) + 1, u32::MAX]
        .into_iter()
        .for_each(check_lengths);
}

#[test]
fn every_way_is_right_on_long_words() {
    let around = [32, 34, 50, 62]
        .into_iter()
        .flat_map(|bits| [(1u64 << bits) - 1, 1 << bits, (1 << bits) + 2]);
    let around = around.chain([(1 << 33) - 1, 1 << 33, (1 << 55) + 6, 10u64.pow(18)]);
    let others =
        [2, 17, 1 << 13, 16383, 0x3_fff3_0000_0001, 0xffff_ffff_0000_0001, u64::MAX - 1, u64::MAX];
    around.chain(others).for_each(check_lengths);
}

/// The greatest sum of the product is `len (modulus - 1)^2`.
#[test]
fn a_single_prime_serves_only_sums_below_it() {
    for (prime, modulus) in
        [0x7e0_0001u32, 998244353, 2013265921].into_iter().flat_map(|p| [(p, 1021u32), (p, 1024)])
    {
        let most = (prime / (modulus - 1).pow(2)) as usize;
        for (len, fill) in
            [(most, Fill::Greatest), (most + 1, Fill::Greatest), (most, Fill::AllOnes)]
        {
            check(modulus, [len; 2], fill);
        }
    }
}

#[test]
fn two_primes_of_27_bits_serve_only_sums_below_their_product() {
    for modulus in [4_194_301u32, 1 << 22] {
        let most = (0x7e0_0001 * 0x6c0_0001 / u64::from(modulus - 1).pow(2)) as usize;
        for (len, fill) in
            [(most, Fill::Greatest), (most + 1, Fill::Greatest), (most, Fill::AllOnes)]
        {
            check(modulus, [len; 2], fill);
        }
    }
}

/// A product through several primes takes only as many as its operands' values need, and reduces those
/// that need more than reduced ones would.
#[test]
fn operands_of_every_width_get_enough_primes() {
    for modulus in [65521u64, 1_000_000_007, 1 << 32, 65521 << 17, (1 << 50) - 27, u64::MAX - 58] {
        for (left, right) in (1..=64).flat_map(|bits| [(bits, 1), (bits, bits), (64, bits)]) {
            let [a, b] = [left, right].map(|bits| vec![u64::MAX >> (64 - bits); 257]);
            let product = modpoly::mul(&a, &b, modulus).unwrap();
            Ring::linear(modulus).verify(&a, &b, &product).unwrap();
        }
    }
}

/// Below 2^30, the small primes' own program reduces their digits. Scalar code does it for a greater
/// modulus, and for a power of two.
#[test]
fn the_small_primes_serve_every_sort_of_modulus() {
    let around = [30, 31].into_iter().flat_map(|bits| (0..5).map(move |k| (1u32 << bits) + k - 2));
    for modulus in around.chain([935_329_793, 985_661_440, 998_244_354, u32::MAX - 1]) {
        [Fill::Greatest, Fill::AllOnes, Fill::Extremes]
            .into_iter()
            .for_each(|fill| check(modulus, [300, 411], fill));
    }
}

/// Past the small primes' reach, 32-bit words go through the large ones on every processor.
#[test]
fn a_window_is_right_past_the_small_primes() {
    const M: u32 = 1_000_000_007;
    let middle = modpoly::mul_middle(&vec![M - 1; 1 << 22], &[M - 2; 300], M).unwrap();
    assert!(middle == vec![600; (1 << 22) - 299]);
}

#[test]
fn products_modulo_2_are_right_where_transforms_take_over() {
    for len in [1 << 17, (1 << 17) + 1] {
        // Both operands are `1 + x + ...` modulo 2, so the product has just the even powers.
        let a = vec![1u32; len];
        let product = modpoly::mul(&a, &vec![u32::MAX; len], 2).unwrap();
        assert!(product.into_iter().eq((0..2 * len as u32 - 1).map(|degree| !degree & 1)), "{len}");
    }
}

#[test]
fn products_modulo_2_split_at_every_length_of_word() {
    for words in [15, 16, 17, 33, 50] {
        [[64 * words; 2], [64 * words + 1, 64 * 17], [64 * words - 1, 9000]]
            .into_iter()
            .for_each(|lens| check(2u32, lens, Fill::Unreduced));
    }
}

fn natural(limbs: &[u64]) -> BigUint {
    BigUint::from_bytes_le(&Vec::from_iter(limbs.iter().flat_map(|limb| limb.to_le_bytes())))
}

#[test]
fn integers_are_right_at_every_short_length() {
    for (len, fill) in
        (1..=260).zip([Fill::AllOnes, Fill::Extremes, Fill::Unreduced].into_iter().cycle())
    {
        for other in [len, 2 * len - 1, 300] {
            let [x, y] = [len, other].map(|len| Random(len as u64).operand(len, u64::MAX, fill));
            let mut out = vec![7; len + other];
            modpoly::mul_limbs_into(&x, &y, &mut out).unwrap();
            assert!(natural(&out) == natural(&x) * natural(&y), "{len} by {other}");
            modpoly::mul_wrapping_into(&x, &y, &mut out[1..]).unwrap();
            Ring::linear(0).verify(&x, &y, &out[1..]).unwrap();
        }
    }
}

/// The halves of each number are equal, or differ in one limb either way, so their differences are zero
/// or of either sign.
#[test]
fn integers_are_right_whatever_the_signs_of_their_differences() {
    for len in [28, 29, 56, 57, 113, 119, 120] {
        let numbers =
            [None, Some(0), Some(len / 2 - 1), Some(len / 2), Some(len - 1)].map(|place| {
                Vec::from_iter(
                    (0..len).map(|index| if Some(index) == place { 0 } else { u64::MAX }),
                )
            });
        for (x, y) in numbers.iter().flat_map(|x| numbers.iter().map(move |y| (x, y))) {
            assert!(
                natural(&modpoly::mul_limbs(x, y).unwrap()) == natural(x) * natural(y),
                "{len} limbs"
            );
        }
    }
}

#[test]
fn a_wrong_output_is_left_alone() {
    let (mut out, mut exact, error) =
        ([7u64; 5], [7; 5], |expected| Err(Error::OutputLength { len: 5, expected }));
    assert_eq!(modpoly::mul_into(&[1; 2], &[1; 3], 5, &mut out), error(4));
    assert_eq!(modpoly::mul_middle_into(&[1; 2], &[1; 3], 5, &mut out), error(2));
    assert_eq!(modpoly::mul_wrapping_into(&[1; 2], &[], &mut out), error(0));
    assert_eq!(modpoly::mul_limbs_into(&[1; 3], &[1; 3], &mut out), error(6));
    assert_eq!(
        modpoly::mul_low_into(&[1], &[1], 1, &mut out),
        Err(Error::ModulusTooSmall { modulus: 1 })
    );
    assert_eq!(
        modpoly::mul_multivariate_into(&[1], &[1], &[1], &[1], 5, &mut out).map(drop),
        error(1)
    );
    let overflow = modpoly::mul_exact_into(&[i64::MIN; 3], &[i64::MIN; 3], &mut exact);
    assert_eq!(
        (overflow, out, exact),
        (Err(Error::CoefficientOverflow { index: 1 }), [7; 5], [7; 5])
    );
}
