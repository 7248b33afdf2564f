//! Encodes numbers as each form of multiplication wants them. The runtime's `lanes` describes the
//! forms.

use crate::Multiply;
use crate::modular::{inverse_mod_word, mul_mod};

/// One form of multiplication, for one modulus in words of one width. What it gives counts modulo
/// the word.
#[derive(Clone, Copy, Debug)]
pub struct Encoder {
    /// The form.
    pub form: Multiply,
    /// 16, 32 or 64.
    pub word_bits: u32,
    /// The modulus.
    pub modulus: u64,
    /// Its inverse modulo 2^64. Only the forms that never read it can serve an even modulus.
    pub inverse: u64,
}

impl Encoder {
    /// The form must serve a prime of the modulus's size.
    #[inline]
    pub const fn new(form: Multiply, word_bits: u32, modulus: u64) -> Self {
        Self { form, word_bits, modulus, inverse: inverse_mod_word(modulus) }
    }

    /// `value * 2^bits` over the modulus, and the remainder, for a value below the modulus.
    #[inline]
    const fn shifted(&self, value: u64, bits: u32) -> [u64; 2] {
        let quotient = if self.word_bits <= 32 {
            (value << bits) / self.modulus
        } else {
            (((value as u128) << bits) / self.modulus as u128) as u64
        };
        let low = ((value as u128) << bits) as u64;
        [quotient, low.wrapping_sub(quotient.wrapping_mul(self.modulus))]
    }

    /// The number nearest to zero that is congruent to a value below the modulus.
    #[inline]
    const fn centred(&self, value: u64) -> u64 {
        value.wrapping_sub(if value > self.modulus / 2 { self.modulus } else { 0 })
    }

    /// What the product of two coefficients comes out divided by.
    #[inline]
    pub const fn montgomery_factor(&self) -> u64 {
        self.shifted(1, self.form.montgomery_bits(self.word_bits))[1]
    }

    /// The value and the companion of a factor that is below the modulus.
    #[inline(always)]
    pub const fn factor(&self, value: u64) -> [u64; 2] {
        let (p, bits) = (self.modulus, self.form.montgomery_bits(self.word_bits));
        match self.form {
            Multiply::Shoup | Multiply::Ifma => [value, self.shifted(value, bits)[0]],
            Multiply::Signed if bits == 64 => {
                [self.centred(self.shifted(value, 32)[1]), self.centred(self.shifted(value, 64)[1])]
            }
            Multiply::Montgomery | Multiply::Signed => {
                let value = self.shifted(value, bits)[1];
                let value =
                    if matches!(self.form, Multiply::Signed) { self.centred(value) } else { value };

                [value, value.wrapping_mul(self.inverse)]
            }
            Multiply::Goldilocks => {
                let value = (p - self.shifted(value, 32)[1]) % p;
                [value, mul_mod(value, 1 << 32, p)]
            }
            Multiply::Fma => {
                let centred = value as f64 - if value > p / 2 { p as f64 } else { 0.0 };
                [centred.to_bits(), (centred / p as f64).to_bits()]
            }
        }
    }

    /// The value and the companion of a factor that is below the modulus, and then the number itself.
    #[inline]
    pub const fn element(&self, value: u64) -> [u64; 3] {
        let [encoded, companion] = self.factor(value);
        [encoded, companion, value]
    }

    /// What the form needs to reduce an arbitrary word.
    #[inline]
    pub const fn reducer(&self) -> u64 {
        match self.form {
            Multiply::Ifma => ((1 << 84) / self.modulus as u128) as u64,
            Multiply::Signed if self.word_bits == 64 => ((1 << 80) / self.modulus as u128) as u64,
            Multiply::Fma => (1.0 / self.modulus as f64).to_bits(),
            _ => 0,
        }
    }
}
