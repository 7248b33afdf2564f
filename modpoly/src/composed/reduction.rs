//! From the digits of a number to its remainder modulo the modulus.

use super::{Digits, Primes};
use crate::engine::{bare_field, factor};
use crate::lanes::abi::{Factor, Field, Unsigned};
use crate::lanes::divisor::{Divisor, sub_mod};
use modpoly_core::crt::{Basis, MAX_PRIMES};
use modpoly_core::modular::mul_mod;
use modpoly_core::{Encoder, Multiply};

pub(super) struct Reduction<L> {
    /// 0 for 2^64.
    pub modulus: u64,
    /// Absent for a power of two, whose remainders are the low bits.
    pub divisor: Option<Divisor>,
    /// The value of each digit's place, modulo the modulus.
    places: [u64; MAX_PRIMES],
    /// The modulus and those values for the program's own pass, where that can take the modulus.
    vector: Option<(Field, [Factor; MAX_PRIMES])>,
    lanes: core::marker::PhantomData<L>,
}

/// Of public numbers, where a modulus of 0 stands for 2^64.
const fn product(a: u64, b: u64, modulus: u64) -> u64 {
    if modulus == 0 { a.wrapping_mul(b) } else { mul_mod(a, b, modulus) }
}

impl<L: Unsigned> Reduction<L> {
    pub const fn new(primes: &Primes<L>, modulus: u64) -> Self {
        let divisor = match modulus & modulus.wrapping_sub(1) {
            0 => None,
            _ => Some(Divisor::new(modulus)),
        };
        let [p1, p2, p3, _] = primes.family.primes();
        let second = product(1, p1, modulus);
        let third = product(second, p2, modulus);
        let places = [1, second, third, product(third, p3, modulus)];
        let (form, mut vector) = (primes.engines[0].program.outline.form, None);
        if divisor.is_some()
            && modulus >> primes.family.bits() == 0
            && !matches!(form, Multiply::Montgomery)
        {
            let encoder = &Encoder::new(form, L::WIDTH, modulus);
            let field = bare_field(encoder);
            let last = factor(encoder, places[3]);
            vector =
                Some((field, [field.one, factor(encoder, second), factor(encoder, third), last]));
        }
        Self { modulus, divisor, places, vector, lanes: core::marker::PhantomData }
    }

    /// The greatest residue.
    pub fn greatest(&self) -> u64 {
        self.modulus.wrapping_sub(1)
    }

    /// Writes the remainder of each word.
    pub fn remainders<W: Unsigned>(&self, words: &[W], out: &mut [L]) {
        match self.divisor {
            Some(divisor) => divisor.remainders(words, out),
            None => out
                .iter_mut()
                .zip(words)
                .for_each(|(to, &x)| *to = L::truncate(x.into() & self.greatest())),
        }
    }

    /// What undoes the bias of this basis, in `[0, modulus)`.
    pub fn addend(&self, primes: &Primes<L>, basis: Basis) -> u64 {
        let last = basis.count - 1;
        let bias = if basis.signed {
            product(self.places[last], primes.engines[last].prime / 2, self.modulus)
        } else {
            0
        };
        sub_mod(0, bias, self.modulus)
    }

    /// Leaves in the first row each number plus `addend`, modulo the modulus.
    pub fn sum_places(&self, digits: &mut Digits<L>, addend: u64) {
        let count = digits.count();
        if let Some((field, places)) = &self.vector {
            let second = if count > 1 { places[1] } else { Factor::default() };
            digits.combine(field, 0, 1.min(count - 1), [places[0], second], addend);
            (2..count).for_each(|row| digits.combine(field, 0, row, [places[0], places[row]], 0));
            return;
        }
        match count {
            1 => self.sum_wide::<0>(digits, addend),
            2 => self.sum_wide::<1>(digits, addend),
            3 => self.sum_wide::<2>(digits, addend),
            _ => self.sum_wide::<3>(digits, addend),
        }
    }

    /// The first digit has a place of 1, and is below 2^50 or the modulus. The `COUNT` others are below 2^50,
    /// so the sum is below `2^53` times the modulus.
    fn sum_wide<const COUNT: usize>(&self, digits: &mut Digits<L>, addend: u64) {
        let [first, others @ ..] = &mut digits.rows;
        let others: [&[L]; COUNT] = core::array::from_fn(|row| &others[row][..first.len()]);
        let Some(divisor) = self.divisor else {
            let (places, greatest) = (self.places, self.greatest());
            for (index, value) in first.iter_mut().enumerate() {
                let term = |row: usize| places[row + 1].wrapping_mul(others[row][index].into());
                let sum = (0..COUNT)
                    .map(term)
                    .fold(addend.wrapping_add((*value).into()), u64::wrapping_add);
                *value = L::truncate(sum & greatest);
            }
            return;
        };
        let shifted = |value: u64| u128::from(divisor.shifted(value));
        let (places, addend) = (self.places.map(shifted), shifted(addend));
        for (index, value) in first.iter_mut().enumerate() {
            let term = |row: usize| places[row + 1].wrapping_mul(others[row][index].into().into());
            let first = places[0].wrapping_mul((*value).into().into()).wrapping_add(addend);
            let sum = (0..COUNT).map(term).fold(first, u128::wrapping_add);
            *value = L::truncate(divisor.shifted_remainder(sum));
        }
    }
}
