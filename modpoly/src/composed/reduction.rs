//! From the digits of a number to its remainder modulo the modulus.

use super::{Basis, Digits, Primes};
use crate::engine::Encoder;
use crate::lanes::abi::{Factor, Field};
use crate::lanes::divisor::Divisor;
use modpoly_core::Multiply;
use modpoly_core::crt::MAX_PRIMES;
use modpoly_core::modular::mul_mod;

pub(super) struct Reduction {
    pub divisor: Divisor,
    /// The value of each digit's place, modulo the modulus.
    places: [u64; MAX_PRIMES],
    /// The modulus and those values for the program's own pass, where that can take the modulus.
    vector: Option<(Field<u64>, [Factor<u64>; MAX_PRIMES])>,
}

impl Reduction {
    pub fn new(primes: &Primes, modulus: u64) -> Self {
        let mut place = 1;
        let places = primes.family.primes().map(|prime| {
            let next = mul_mod(place, prime, modulus);
            core::mem::replace(&mut place, next)
        });
        let outline = &primes.engines[0].program.outline;
        let encoder = Encoder::new(outline.form, modulus);
        let is_served = modulus < primes.engines[0].prime && outline.form != Multiply::Montgomery;
        let vector =
            is_served.then(|| (encoder.field(), places.map(|place| encoder.factor(place))));
        Self { divisor: Divisor::new(modulus), places, vector }
    }

    /// What undoes the bias of this basis, in `[0, modulus)`.
    pub fn addend(&self, primes: &Primes, basis: Basis) -> u64 {
        if !basis.signed {
            return 0;
        }
        let (last, modulus) = (basis.count - 1, self.divisor.modulus);
        (modulus - mul_mod(self.places[last], primes.engines[last].prime / 2, modulus)) % modulus
    }

    /// Leaves in the first row each number plus `addend`, modulo the modulus.
    pub fn sum_places(&self, digits: &mut Digits, addend: u64) {
        let count = digits.count();
        if let Some((field, places)) = &self.vector {
            let second = if count > 1 { places[1] } else { Factor::default() };
            digits.combine(field, 0, 1.min(count - 1), [places[0], second], addend);
            (2..count).for_each(|row| digits.combine(field, 0, row, [places[0], places[row]], 0));
            return;
        }
        match count {
            1 => self.sum_wide::<1>(digits, addend),
            2 => self.sum_wide::<2>(digits, addend),
            3 => self.sum_wide::<3>(digits, addend),
            _ => self.sum_wide::<4>(digits, addend),
        }
    }

    /// The first digit has a place of 1, and is below 2^50 or the modulus. The others are below 2^50,
    /// so the sum is below `2^53` times the modulus.
    fn sum_wide<const COUNT: usize>(&self, digits: &mut Digits, addend: u64) {
        let divisor = self.divisor;
        let (places, addend) = (
            self.places.map(|place| u128::from(divisor.shifted(place))),
            u128::from(divisor.shifted(addend)),
        );
        let [first, others @ ..] = &mut digits.rows;
        for (index, value) in first.iter_mut().enumerate() {
            let term = |row: usize| {
                places[row]
                    .wrapping_mul(if row == 0 { *value } else { others[row - 1][index] }.into())
            };
            *value =
                divisor.shifted_remainder((0..COUNT).map(term).fold(addend, u128::wrapping_add));
        }
    }
}
