//! Encodes numbers as each reduction wants them. The runtime's `lanes` describes the
//! reductions.

use crate::Reduction;
use crate::modular::{Montgomery, inverse_mod_word};

/// One reduction, for one modulus in words of one width. What it gives counts modulo
/// the word.
#[derive(Clone, Copy, Debug)]
pub struct Encoder {
    /// The reduction.
    pub reduction: Reduction,
    /// 16, 32 or 64.
    pub word_bits: u32,
    /// The modulus.
    pub modulus: u64,
    /// Its inverse modulo 2^64. Only the reductions that never read it can serve an even modulus.
    pub inverse: u64,
}

impl Encoder {
    /// The reduction must serve a prime of the modulus's size.
    #[inline]
    pub const fn new(reduction: Reduction, word_bits: u32, modulus: u64) -> Self {
        Self { reduction, word_bits, modulus, inverse: inverse_mod_word(modulus) }
    }

    /// `value * 2^bits` over the modulus, and the remainder, for a value below the modulus.
    #[inline]
    pub(crate) const fn shifted(&self, value: u64, bits: u32) -> [u64; 2] {
        let quotient = if self.word_bits <= 32 {
            (value << bits) / self.modulus
        } else {
            (((value as u128) << bits) / self.modulus as u128) as u64
        };
        let low = ((value as u128) << bits) as u64;
        [quotient, low.wrapping_sub(quotient.wrapping_mul(self.modulus))]
    }

    /// The number nearest to zero that is congruent to a value below the modulus, which is below 2^63. It takes no
    /// branch, since the roots of a table would make that a toss-up.
    #[inline]
    const fn centred(&self, value: u64) -> u64 {
        value.wrapping_sub(
            self.modulus & ((self.modulus / 2).wrapping_sub(value) as i64 >> 63) as u64,
        )
    }

    /// One word of a factor on signed 64-bit lanes. The residue times 2^32 is `quotient` times the modulus plus `rest`,
    /// which is centred. Only the lower half of the quotient counts.
    #[inline(always)]
    const fn halves(&self, quotient: u64, rest: u64) -> u64 {
        let shifted_low =
            rest.wrapping_add((quotient as i32 as i64 * self.modulus as i32 as i64) as u64);
        quotient << 32 | shifted_low >> 32
    }

    /// What the product of two coefficients comes out divided by.
    #[inline]
    pub const fn montgomery_factor(&self) -> u64 {
        self.shifted(1, self.reduction.montgomery_bits(self.word_bits))[1]
    }

    /// A factor `w` is made from the residues of `w 2^bits`, for these two numbers of bits.
    #[inline(always)]
    pub(crate) const fn shifts(&self) -> [u32; 2] {
        match (self.reduction, self.reduction.montgomery_bits(self.word_bits)) {
            (Reduction::Signed | Reduction::Goldilocks, 64) => [32, 64],
            (_, bits) => [0, bits],
        }
    }

    /// The value and the companion of a factor, from those residues. Shoup's reductions need an odd modulus here.
    #[inline(always)]
    pub const fn of_shifts(&self, [first, second]: [u64; 2]) -> [u64; 2] {
        let (p, bits) = (self.modulus, self.reduction.montgomery_bits(self.word_bits));
        match self.reduction {
            // The quotient times p is `w 2^bits - second`.
            Reduction::Shoup | Reduction::Ifma => [
                first,
                second.wrapping_neg().wrapping_mul(self.inverse) & (u64::MAX >> (64 - bits)),
            ],
            Reduction::Signed if bits == 64 => {
                let [first, second] = [self.centred(first), self.centred(second)];
                let minus_inverse = self.inverse.wrapping_neg();
                [
                    self.halves(first.wrapping_mul(minus_inverse), first),
                    self.halves(second.wrapping_mul(minus_inverse), second),
                ]
            }
            Reduction::Signed => {
                [self.centred(second), self.centred(second).wrapping_mul(self.inverse)]
            }
            Reduction::Montgomery => [second, second.wrapping_mul(self.inverse)],
            Reduction::Goldilocks if first == 0 => [0, 0],
            Reduction::Goldilocks => [p - first, p - second],
            Reduction::Fma => {
                let centred = self.centred(first) as i64 as f64;
                [centred.to_bits(), (centred / p as i64 as f64).to_bits()]
            }
        }
    }

    /// The value and the companion of a factor that is below the modulus.
    #[inline(always)]
    pub const fn factor(&self, value: u64) -> [u64; 2] {
        match (self.reduction, self.shifts()) {
            (Reduction::Shoup | Reduction::Ifma, [_, bits]) => {
                [value, self.shifted(value, bits)[0]]
            }
            (Reduction::Fma, _) => self.of_shifts([value; 2]),
            (Reduction::Signed, [32, _]) => {
                let [first_quotient, first] = self.shifted(value, 32);
                let [second_quotient, second] = self.shifted(first, 32);
                let half = self.modulus / 2;
                [
                    self.halves(first_quotient + (first > half) as u64, self.centred(first)),
                    self.halves(second_quotient + (second > half) as u64, self.centred(second)),
                ]
            }
            (_, [0, bits]) => self.of_shifts([value, self.shifted(value, bits)[1]]),
            (_, [first, second]) => {
                self.of_shifts([self.shifted(value, first)[1], self.shifted(value, second)[1]])
            }
        }
    }

    /// Turns the values and the companions of factors that are not zero into those of their negatives.
    pub fn negate(&self, [values, companions]: [&mut [u64]; 2]) {
        const SIGN: u64 = 1 << 63;
        // Each word is subtracted from a constant.
        let (p, bits) = (self.modulus, self.reduction.montgomery_bits(self.word_bits));
        let totals = match self.reduction {
            Reduction::Fma => {
                return [values, companions]
                    .into_iter()
                    .for_each(|words| words.iter_mut().for_each(|x| *x ^= SIGN));
            }
            // See `negate` in `lanes/wide_primes.rs`.
            Reduction::Signed if bits == 64 => {
                return [values, companions].into_iter().flatten().for_each(|x| {
                    let (low, quotient) = (*x as u32, (*x >> 32) as u32);
                    let low = low.wrapping_add(if quotient == 1 << 31 { p as u32 } else { 0 });
                    *x = u64::from(quotient.wrapping_neg()) << 32 | u64::from(low.wrapping_neg());
                });
            }
            Reduction::Shoup | Reduction::Ifma => [p, u64::MAX >> (64 - bits)],
            Reduction::Signed => [0, 0],
            Reduction::Montgomery => [p, 1],
            Reduction::Goldilocks => [p, p],
        };
        for (words, total) in [values, companions].into_iter().zip(totals) {
            words.iter_mut().for_each(|x| *x = total.wrapping_sub(*x));
        }
    }

    /// The factors `w x` for each `x` that is given in [`Montgomery`]'s form, with no division. `shifted` is `w` at both
    /// [shifts](Self::shifts), and the modulus is odd.
    pub(crate) fn multiples(
        &self,
        shifted: [u64; 2],
        xs: &[u64],
        [values, companions]: [&mut [u64]; 2],
    ) {
        let ring = Montgomery::new(self.modulus);
        // A loop for each of the commonest reductions, since a choice inside it would take a third of the time.
        macro_rules! each {
            ($encoder:expr) => {
                for ((&x, value), companion) in xs.iter().zip(values).zip(companions) {
                    [*value, *companion] =
                        $encoder.of_shifts([ring.mul(x, shifted[0]), ring.mul(x, shifted[1])]);
                }
            };
        }
        match (self.reduction, self.word_bits) {
            (Reduction::Fma, _) => each!(Self { reduction: Reduction::Fma, ..*self }),
            (Reduction::Shoup | Reduction::Ifma, _) => each!(self),
            (Reduction::Signed, 64) => {
                each!(Self { reduction: Reduction::Signed, word_bits: 64, ..*self })
            }
            _ => each!(self),
        }
    }

    /// The value and the companion of a factor that is below the modulus, and then the number itself.
    #[inline]
    pub const fn element(&self, value: u64) -> [u64; 3] {
        let [encoded, companion] = self.factor(value);
        [encoded, companion, value]
    }

    /// What the reduction needs to reduce an arbitrary word.
    #[inline]
    pub const fn reducer(&self) -> u64 {
        match self.reduction {
            Reduction::Ifma => ((1 << 84) / self.modulus as u128) as u64,
            // A power of two is no prime, and its reciprocal may fall short by 1.
            Reduction::Shoup | Reduction::Signed if self.word_bits == 64 => self
                .shifted((1 << self.modulus.ilog2()) - self.modulus.is_power_of_two() as u64, 32)
                [0],
            Reduction::Fma => (1.0 / self.modulus as f64).to_bits(),
            _ => 0,
        }
    }
}
