//! Index expressions: the sizes, guards and addresses in formulas and loop programs.
//!
//! An expression folds as it is built, so a rule is written once for numbers and symbols alike.
//! Every operation is defined for all operands, which lets the emitter compute a value before the
//! guard that needs it. A condition is an expression whose value is 0 or 1.

mod build;
mod symbol;

pub use build::{Index, UNBOUNDED, max, min, select};
pub use symbol::{Scope, Sort, Symbol, Values};

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// A table of numbers that a rule fills while the code is generated. Missing entries are 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Table(pub &'static str);

/// The entries of each table.
pub type Tables = BTreeMap<Table, Vec<usize>>;

/// An operation on numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// `a + b`.
    Add,
    /// `a - b`, or 0 if that is negative.
    Subtract,
    /// `a b`.
    Multiply,
    /// `a b`, or the greatest number if that overflows.
    SaturatingMultiply,
    /// `a / b` rounded down, where `b` is a number or else a power of two.
    Divide,
    /// The remainder of that.
    Remainder,
    /// `a / b` rounded up, for any `b`; 0 counts as 1.
    DivideUp,
    /// The lesser.
    Min,
    /// The greater.
    Max,
    /// The binary logarithm, rounded down; 0 for 0.
    Log,
    /// The least power of two that is not below `a`.
    PowerOfTwo,
    /// `2^a`.
    TwoTo,
    /// The greatest power of two that divides `a`.
    LowestBit,
    /// `a < b`.
    Less,
    /// `a <= b`.
    AtMost,
    /// `a == b`.
    Equal,
    /// The opposite condition.
    Not,
    /// Both conditions.
    And,
    /// Either condition.
    Or,
    /// `b` if `a` holds, else `c`.
    Select,
    /// The address `b` words past the address `a`.
    Offset,
    /// The address `a`, as that of words of so many bits; for 0, of the lanes' own words.
    Cast(u32),
    /// Entry `a` of a table.
    Lookup(Table),
    /// The factor whose [`modpoly_core::Constant::index`] is `a`.
    Constant,
    /// The plain residue whose [`modpoly_core::Constant::index`] is `a`.
    Residue,
    /// The field of prime `a` of a multimodular product, with its roots.
    PrimeField,
    /// The field of prime `a`, with only its constants.
    DigitField,
    /// The caller's modulus, as a field with only constants. Readers know it as [`MODULUS_FIELD`].
    ModulusField,
    /// Factor `a` of those that the runtime encodes on demand.
    Factor,
    /// The operands of pair `a` in a sum of products, modulo the present prime.
    Pair,
    /// The address of the spectrum on side `b` of such a pair. Without roots it is that of the coefficients.
    Side,
    /// How many coefficients the operand on side `b` of such a pair has.
    SideLen,
    /// Whether there is a vector at the address `a`.
    Exists,
}

/// A number that may depend on symbols.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    /// A known one.
    Number(usize),
    /// A symbol.
    Symbol(Symbol),
    /// An operation.
    Apply(Operator, Rc<[Expr]>),
    /// An expression that the emitted code computes once, into a variable of this name.
    Named(&'static str, Rc<Expr>),
}

/// The readers of a program keep each vector in a region of its own, of so many words.
pub const REGION: usize = 1 << (usize::BITS - usize::BITS / 4);
/// The readers know a factor by a number: first the constants, and from here on those of
/// [`Operator::Factor`].
pub const FIRST_ON_DEMAND: usize = modpoly_core::Constant::COUNT;

/// The number by which the readers know the field of [`Operator::ModulusField`].
pub const MODULUS_FIELD: usize = modpoly_core::crt::MAX_PRIMES;

/// The region of the first spectrum of a sum of products. The others follow.
pub const FIRST_PAIR_REGION: usize = Symbol::ALL.len();

impl Operator {
    /// Its value for known operands. Unused ones are ignored.
    fn on(self, a: usize, b: usize) -> usize {
        match self {
            Self::Add | Self::Offset => a + b,
            Self::Subtract => a.saturating_sub(b),
            Self::Multiply | Self::SaturatingMultiply => a.saturating_mul(b),
            Self::Divide => a / b.max(1),
            Self::Remainder => a % b.max(1),
            Self::DivideUp => a.div_ceil(b.max(1)),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Log => a.max(1).ilog2() as usize,
            Self::PowerOfTwo => a.next_power_of_two(),
            Self::TwoTo => 1 << a,
            Self::LowestBit => a & a.wrapping_neg(),
            Self::Factor => FIRST_ON_DEMAND + a,
            Self::Less => usize::from(a < b),
            Self::AtMost => usize::from(a <= b),
            Self::Equal => usize::from(a == b),
            Self::Not => 1 - a,
            Self::And => a & b,
            Self::Or => a | b,
            Self::Constant
            | Self::Residue
            | Self::Cast(_)
            | Self::PrimeField
            | Self::DigitField => a,
            Self::ModulusField => MODULUS_FIELD,
            Self::Exists => usize::from(a != 0),
            Self::Pair => (FIRST_PAIR_REGION + 2 * a) * REGION,
            Self::Side => a + b * REGION,
            Self::Select | Self::Lookup(_) | Self::SideLen => {
                unreachable!("{self:?} needs more than two numbers")
            }
        }
    }
}

impl Expr {
    /// Its value, if it has no symbol.
    pub fn number(&self) -> Option<usize> {
        if let Self::Number(number) = *self { Some(number) } else { None }
    }

    /// Its value, if the known symbols decide it.
    pub fn value(&self, values: &Values, tables: &Tables) -> Option<usize> {
        let (operator, operands) = match self {
            Self::Number(number) => return Some(*number),
            Self::Symbol(symbol) => return values[*symbol],
            Self::Named(_, inner) => return inner.value(values, tables),
            Self::Apply(operator, operands) => (*operator, &**operands),
        };
        let first = operands[0].value(values, tables);
        match operator {
            Operator::Select => operands[2 - first?].value(values, tables),
            Operator::Lookup(table) => {
                let index = first?;
                Some(tables.get(&table).and_then(|entries| entries.get(index)).map_or(0, |x| *x))
            }
            // The readers take all pairs to be as long as the call's own operands.
            Operator::SideLen => {
                values[[Symbol::LeftLen, Symbol::RightLen][operands[1].number()?]]
            }
            Operator::And | Operator::Or => {
                let decisive = Some(usize::from(operator == Operator::Or));
                if first == decisive {
                    return first;
                }
                let second = operands[1].value(values, tables);
                if second == decisive { second } else { first.and(second) }
            }
            _ if operands.len() == 1 => Some(operator.on(first?, 0)),
            _ => Some(operator.on(first?, operands[1].value(values, tables)?)),
        }
    }

    /// Adds its symbols to the set.
    pub fn collect_symbols(&self, symbols: &mut BTreeSet<Symbol>) {
        match self {
            Self::Number(_) => {}
            Self::Symbol(symbol) => symbols.extend([*symbol]),
            Self::Named(_, inner) => inner.collect_symbols(symbols),
            Self::Apply(_, operands) => operands.iter().for_each(|x| x.collect_symbols(symbols)),
        }
    }
}
