//! Range analysis for row passes: a bound on each word, and on the size and the error of each estimate.

use super::{Binary, FIXED_POINT_BITS, Instruction};

/// What is known of a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Range {
    /// A word that is at most this.
    Word(u64),
    /// An estimate, or a fraction.
    Real {
        /// It lies between 0 and this.
        max: f64,
        /// It is at most so far from the number that it stands for.
        error: f64,
    },
}

fn two_to(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

impl Range {
    /// Any word.
    pub const ANY: Self = Self::Word(u64::MAX);

    /// The bound of a word.
    pub fn word(self) -> u64 {
        let Self::Word(max) = self else { panic!("{self:?} is no word") };
        max
    }

    /// The bound and the error of an estimate.
    pub fn real(self) -> [f64; 2] {
        let Self::Real { max, error } = self else { panic!("{self:?} is no estimate") };
        [max, error]
    }

    /// The range of an instruction's result, from the ranges so far.
    ///
    /// # Panics
    /// If it could overflow.
    pub(super) fn of(instruction: Instruction, ranges: &[Self], has_doubles: bool) -> Self {
        let (word, real) = (|x: usize| ranges[x].word(), |x: usize| ranges[x].real());
        let unit = two_to(-(FIXED_POINT_BITS as i32));
        let estimate = |max: f64, error: f64| {
            assert!(has_doubles || max / unit < two_to(63), "{instruction:?} would overflow");
            Self::Real { max, error }
        };
        match instruction {
            Instruction::Number(max) | Instruction::Factor(_, max) | Instruction::Load(_, max) => {
                Self::Word(max)
            }
            Instruction::Fraction(_) => {
                Self::Real { max: 1.0, error: two_to(if has_doubles { -53 } else { -64 }) }
            }
            Instruction::Binary(Binary::Add, a, b) => {
                Self::Word(word(a).checked_add(word(b)).expect("a sum would overflow"))
            }
            Instruction::Binary(Binary::MulLowerHalves, a, b) => {
                Self::Word(word(a).min(u32::MAX.into()) * word(b).min(u32::MAX.into()))
            }
            Instruction::Binary(Binary::And, a, b) => Self::Word(word(a).min(word(b))),
            Instruction::ShiftRight(x, bits) => Self::Word(word(x) >> bits),
            Instruction::Estimate(x) => {
                assert!(word(x) < 1 << 52, "a double would not hold {}", word(x));
                estimate(word(x) as f64, 0.0)
            }
            Instruction::FractionAsEstimate(x) => {
                estimate(1.0, real(x)[1] + if has_doubles { 0.0 } else { unit })
            }
            Instruction::MulAdd(a, fraction, b) => {
                let ([a, a_error], [b, b_error]) = (real(a), real(b));
                // The factor allows for the roundings of this very calculation.
                let max = (a + b) * (1.0 + two_to(-50));
                let rounding = if has_doubles { max * two_to(-53) } else { unit };
                estimate(max, a_error + a * real(fraction)[1] + b_error + rounding)
            }
            Instruction::Nearest(x, log) => {
                assert!(real(x)[0] < two_to(51 + log as i32), "{:?} is too large", ranges[x]);
                Self::Word(real(x)[0] as u64 + (1 << log))
            }
            Instruction::Variable(x) | Instruction::Assign(_, x) => ranges[x],
            _ => Self::ANY,
        }
    }
}
