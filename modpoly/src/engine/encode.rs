//! Encodes numbers as each form of multiplication wants them; `lanes` describes the forms.

use crate::lanes::abi::Unsigned;
use crate::lanes::abi::{Factor, Field};
use crate::lanes::divisor::Divisor;
use modpoly_core::Multiply;
use modpoly_core::modular::{inverse_mod_word, mul_mod};

#[derive(Clone, Copy)]
pub(crate) struct Encoder {
    form: Multiply,
    modulus: u64,
    /// Of no use for an even modulus, which only the forms that never read it can serve.
    inverse: u64,
}

impl Encoder {
    pub fn new(form: Multiply, modulus: u64) -> Self {
        Self { form, modulus, inverse: inverse_mod_word(modulus) }
    }

    /// `value` is below the modulus.
    pub fn factor<W: Unsigned>(&self, value: u64) -> Factor<W> {
        let p = self.modulus;
        let shifted = |bits: u32| u128::from(value) << bits;
        let residue = |bits: u32| (shifted(bits) % u128::from(p)) as u64;
        let (value, companion) = match self.form {
            Multiply::Shoup | Multiply::Ifma => {
                (value, (shifted(self.form.montgomery_bits(W::WIDTH)) / u128::from(p)) as u64)
            }
            Multiply::Montgomery => {
                let value = residue(W::WIDTH);
                (value, value.wrapping_mul(self.inverse))
            }
            Multiply::Goldilocks => {
                let value = (p - residue(32)) % p;
                (value, mul_mod(value, 1 << 32, p))
            }
            Multiply::Fma => {
                let centred = value as f64 - if value > p / 2 { p as f64 } else { 0.0 };
                (centred.to_bits(), (centred / p as f64).to_bits())
            }
        };
        Factor { value: W::truncate(value), companion: W::truncate(companion) }
    }

    /// A field without roots or constants.
    pub fn field<W: Unsigned>(&self) -> Field<W> {
        let reducer = match self.form {
            Multiply::Ifma => ((1 << 84) / u128::from(self.modulus)) as u64,
            Multiply::Fma => (1.0 / self.modulus as f64).to_bits(),
            _ => 0,
        };
        let no_table = [core::ptr::null(); 2];
        Field {
            modulus: W::truncate(self.modulus),
            inverse: W::truncate(self.inverse),
            reducer: W::truncate(reducer),
            one: self.factor(1),
            roots: no_table,
            inverse_roots: no_table,
            odd_roots: no_table,
            odd_inverse_roots: no_table,
            divisor: Divisor::new(self.modulus),
            constants: core::ptr::null(),
            plain_constants: core::ptr::null(),
        }
    }
}
