//! The constants of a field, as generated code reads them: a value, its companion and the plain residue.

use crate::crt::{Family, MAX_PRIMES, fill_places};
use crate::modular::mul_mod;
use crate::{Constant, Encoder, MAX_TERMS, Polynomial, Reduction, Tables};

/// Writes the constants of a prime with these tables. `family` is the one that it belongs to, in a multimodular
/// product, and `polynomial` the one that linear products are wrapped around.
pub fn of_prime(
    tables: &Tables,
    family: Option<Family>,
    polynomial: Option<&Polynomial>,
    constants: &mut [[u64; 3]],
) {
    let (encoder, prime) = (tables.encoder, tables.encoder.modulus);
    let mut set = |constant: Constant, value| constants[constant.index()] = encoder.element(value);
    let mut scale = 1;
    if let Some(family) = family {
        let k =
            family.primes().iter().position(|&x| x == prime).expect("the prime is of its family");
        family.digit_constants(k, &mut |constant, value| match constant {
            Constant::ProductScale => scale = value,
            _ => set(constant, value),
        });
    }
    if let Some(polynomial) = polynomial {
        (0..MAX_TERMS - 1)
            .map(|term| polynomial.constant(term, prime))
            .for_each(|(c, value)| set(c, value));
    }
    if let Some(domain) = tables.domain {
        // The number of blocks divides p - 1, so that quotient is minus its inverse.
        set(Constant::InverseLength, prime - (prime - 1) / domain.blocks() as u64);
    }
    tables.constants(&mut |constant, value| {
        set(constant, if constant.ends_a_product() { mul_mod(value, scale, prime) } else { value })
    });
}

/// Whether a program for primes of up to `greatest` can also work modulo this number on its lanes. It then
/// only multiplies digits by factors, for which Shoup's reduction and doubles need no odd modulus.
#[inline]
pub const fn fits_lanes(reduction: Reduction, greatest: u64, modulus: u64) -> bool {
    let is_able = match reduction {
        Reduction::Shoup | Reduction::Ifma | Reduction::Fma => true,
        Reduction::Signed => greatest < 1 << 15 && modulus % 2 == 1,
        Reduction::Montgomery | Reduction::Goldilocks => false,
    };
    is_able && modulus != 0 && modulus <= greatest
}

/// The constants of the modulus of a multimodular product, where 0 stands for 2^64. Without an encoder they
/// are only plain residues.
#[inline(always)]
pub const fn of_modulus(
    modulus: u64,
    encoder: Option<&Encoder>,
    (family, count, signed): (Family, usize, bool),
    polynomial: Option<&Polynomial>,
) -> [[u64; 3]; Constant::ROOTLESS_COUNT] {
    #[inline(always)]
    const fn element(encoder: Option<&Encoder>, value: u64) -> [u64; 3] {
        if let Some(encoder) = encoder { encoder.element(value) } else { [0, 0, value] }
    }
    let (mut constants, mut places) = ([[0; 3]; Constant::ROOTLESS_COUNT], [1; MAX_PRIMES]);
    fill_places(family.primes().split_at(count - 1).0, modulus, &mut places);
    constants[Constant::ProductScale.index()] = element(None, 1);
    // It joins the halves of a wide word, on the lanes that reduce their own operands.
    if let Some(narrow @ Encoder { word_bits: 16, .. }) = encoder {
        constants[Constant::Montgomery.index()] = narrow.element(narrow.montgomery_factor());
    }
    let mut k = 0;
    while k < count {
        constants[const { Constant::Place(0).index() } + k] = element(encoder, places[k]);
        if signed {
            constants[Constant::Bias(k).index()] = element(None, family.bias(k, modulus));
        }
        k += 1;
    }
    let mut term = 0;
    while let (Some(polynomial), true) = (polynomial, term < MAX_TERMS - 1) {
        let (constant, value) = polynomial.constant(term, modulus);
        (constants[constant.index()], term) = (element(encoder, value), term + 1);
    }
    constants
}
