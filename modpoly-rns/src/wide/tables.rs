//! The primes of wide products, and their tables. Each table is built at its first use, and then stays.

use super::division::{WideModulus, multiply_by};
use crate::Error;
use crate::digits::{Digits, Linear};
use crate::error::out_of_memory;
use crate::records::Records;
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use modpoly::Plan;
use modpoly_core::modular::pow_mod;
use modpoly_core::records::{
    DIGIT_HALF_BITS, MAX_PRODUCT_PRIMES, Terms, WeightedSum, encode_limb, limb_record_len,
};
use once_cell::race::OnceBox;

/// The primes are just below two to this power: all together fall short of their power by less than a half.
pub(super) const PRIME_BITS: usize = 50;
/// The most limbs in a chunk.
pub(super) const MAX_CHUNK_LIMBS: usize = 18;
/// The logarithm of the longest product whose plans all callers share.
const SHARED_PLANS: usize = 13;

pub(super) use crate::programs::PRIMES;

/// The digits of a number, from a row for each prime. Fewer primes take the first records.
pub(super) fn digits() -> &'static Records {
    static TABLE: OnceBox<Records> = OnceBox::new();
    TABLE.get_or_init(|| {
        let mut digits = Digits::default();
        digits.push(&PRIMES, |index| Linear::of_residue(index, 1, PRIMES[index]));
        Box::new(Records::new(&digits.0))
    })
}

/// The residues of a number of so many limbs, from a row for each. A signed one has its top bit flipped.
pub(super) fn residues(limbs: usize, is_signed: bool) -> &'static Records {
    static TABLES: [[OnceBox<Records>; 2]; MAX_CHUNK_LIMBS] =
        [const { [OnceBox::new(), OnceBox::new()] }; MAX_CHUNK_LIMBS];
    TABLES[limbs - 1][usize::from(is_signed)].get_or_init(|| {
        let sum = |modulus: u64| {
            let power = |exponent: usize| pow_mod(2, exponent as u64, modulus);
            let weights = (0..limbs).map(|limb| power(64 * limb)).collect();
            let addend = if is_signed { modulus - power(64 * limbs - 1) } else { 0 };
            WeightedSum {
                modulus,
                addend,
                operands: Terms { first: 0, weights },
                digits: Terms::default(),
            }
        };
        Box::new(Records::new(&PRIMES.map(sum)))
    })
}

/// The limbs of a signed number, from its digits for so many primes.
pub(super) fn limbs(primes: usize) -> &'static [u64] {
    static TABLES: [OnceBox<Vec<u64>>; MAX_PRODUCT_PRIMES] =
        [const { OnceBox::new() }; MAX_PRODUCT_PRIMES];
    TABLES[primes - 1].get_or_init(|| {
        let (weights, mut bias) = weights(primes);
        negate(&mut bias);
        Box::new(limb_records(
            primes,
            bias.len(),
            |number| [&[0], number].concat(),
            &bias,
            &weights,
            None,
        ))
    })
}

/// The limbs of a number modulo `M`, from its digits for so many primes. `modulus` is `M`, with room for `2 M`.
pub(super) fn reduced_limbs(primes: usize, modulus: &[u64], divisor: &WideModulus) -> Vec<u64> {
    let (weights, mut addend) = weights(primes);
    // `M - 1` times the bias is its negative.
    let mut less_one = modulus.to_vec();
    negate(&mut less_one);
    less_one.iter_mut().for_each(|limb| *limb = !*limb);
    addend = modpoly::mul_limbs(&addend, &less_one)
        .expect("numbers this short need no memory but their product's");
    let with_fraction = |number: &[u64]| {
        let mut rest = divisor.div_rem(number).1;
        rest.resize(modulus.len(), 0);
        [&divisor.div_rem(&[&[0], &rest[..]].concat()).0[..1], &rest].concat()
    };
    // The quotient is a digit like the others, and its weights are negative.
    let mut quotient = [modulus.to_vec(), modulus.to_vec()];
    multiply_by(&mut quotient[1], 1 << DIGIT_HALF_BITS);
    quotient.iter_mut().for_each(|weight| negate(weight));
    limb_records(primes, modulus.len(), with_fraction, &addend, &weights, Some(&quotient))
}

/// For each digit the weights of its two parts; and what the rows of digits add to a number, `(P - 1) / 2`.
fn weights(primes: usize) -> (Vec<[Vec<u64>; 2]>, Vec<u64>) {
    let (mut product, mut weights) = (vec![0; (PRIME_BITS * primes + 2).div_ceil(64)], Vec::new());
    product[0] = 1;
    for &prime in &PRIMES[..primes] {
        let mut upper = product.clone();
        multiply_by(&mut upper, 1 << DIGIT_HALF_BITS);
        weights.push([product.clone(), upper]);
        multiply_by(&mut product, prime);
    }
    let above = product.iter().skip(1).chain(&[0]);
    (weights, product.iter().zip(above).map(|(limb, above)| limb >> 1 | above << 63).collect())
}

/// The record of the quotient, and one for each limb. `words` gives a number's word for each of those.
fn limb_records(
    primes: usize,
    limbs: usize,
    words: impl Fn(&[u64]) -> Vec<u64>,
    addend: &[u64],
    weights: &[[Vec<u64>; 2]],
    quotient: Option<&[Vec<u64>; 2]>,
) -> Vec<u64> {
    let addend = words(addend);
    let weights =
        Vec::from_iter(weights.iter().map(|pair| pair.each_ref().map(|weight| words(weight))));
    let mut records = vec![0; (limbs + 1) * limb_record_len(primes + 1)];
    for (index, record) in records.chunks_mut(limb_record_len(primes + 1)).enumerate() {
        let mut row =
            Vec::from_iter(weights.iter().map(|pair| pair.each_ref().map(|weight| weight[index])));
        row.extend(
            quotient
                .filter(|_| index > 0)
                .map(|pair| pair.each_ref().map(|weight| weight[index - 1])),
        );
        encode_limb(addend[index], &row, record);
    }
    records
}

/// Takes a number to its two's complement.
pub(crate) fn negate(number: &mut [u64]) {
    let mut borrow = false;
    number.iter_mut().for_each(|limb| (*limb, borrow) = 0u64.borrowing_sub(*limb, borrow));
}

/// A plan for products of up to `size` coefficients, a power of two.
pub(super) fn plan(prime: usize, size: usize) -> Result<Plan<u64>, Error> {
    Plan::new(PRIMES[prime], size).map_err(out_of_memory)
}

/// The plan that all callers share, if the size is small. It has one thread.
pub(super) fn shared_plan(prime: usize, size: usize) -> Option<Result<&'static Plan<u64>, Error>> {
    static PLANS: [[OnceBox<Plan<u64>>; MAX_PRODUCT_PRIMES]; SHARED_PLANS + 1] =
        [const { [const { OnceBox::new() }; MAX_PRODUCT_PRIMES] }; SHARED_PLANS + 1];
    let plans = PLANS.get(size.ilog2() as usize)?;
    Some(plans[prime].get_or_try_init(|| Ok(Box::new(plan(prime, size)?.with_threads(1)))))
}
