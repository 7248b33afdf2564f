//! The notation in which rules write expressions, with the folding of what is known.

use super::{Expr, Operator, Symbol, Table};
use modpoly_core::Constant;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Not, Rem, Sub};
use std::rc::Rc;

/// A length that cuts nothing off.
pub const UNBOUNDED: usize = usize::MAX;

impl Expr {
    /// The operation on these operands, simplified.
    pub fn apply(operator: Operator, operands: &[Self]) -> Self {
        use Operator::*;
        let (a, b) = (operands[0].number(), operands.get(1).map_or(Some(0), Self::number));
        let operand = |index: usize| operands[index].clone();
        match (operator, a, b) {
            (Select, Some(holds), _) => operand(2 - holds),
            (Select, ..) if operands[1] == operands[2] => operand(1),
            (
                Select | Lookup(_) | Cast(_) | Constant | Residue | Factor | Pair | PrimeField
                | DigitField | ModulusField,
                ..,
            ) => Self::Apply(operator, operands.into()),
            (_, Some(a), Some(b)) => Self::Number(operator.on(a, b)),
            (Add | Subtract | Offset | Max | Or, _, Some(0))
            | (Multiply | Divide | DivideUp | And, _, Some(1))
            | (Multiply | Subtract | And, Some(0), _)
            | (Min, _, Some(UNBOUNDED))
            | (Or, Some(1), _) => operand(0),
            (Add | Or, Some(0), _)
            | (Multiply | And, Some(1), _)
            | (Multiply | And, _, Some(0))
            | (Or, _, Some(1)) => operand(1),
            (Remainder, _, Some(1)) | (Less, _, Some(0)) => Self::Number(0),
            (AtMost, Some(0), _) => Self::Number(1),
            (Min | Max, ..) if operands[0] == operands[1] => operand(0),
            _ => Self::Apply(operator, operands.into()),
        }
    }
}

fn binary(operator: Operator, a: impl Index, b: impl Index) -> Expr {
    Expr::apply(operator, &[a.expr(), b.expr()])
}

/// The lesser.
pub fn min(a: impl Index, b: impl Index) -> Expr {
    binary(Operator::Min, a, b)
}

/// The greater.
pub fn max(a: impl Index, b: impl Index) -> Expr {
    binary(Operator::Max, a, b)
}

/// `yes` if the condition holds, else `no`.
pub fn select(condition: impl Index, yes: impl Index, no: impl Index) -> Expr {
    Expr::apply(Operator::Select, &[condition.expr(), yes.expr(), no.expr()])
}

/// What can stand in an expression: a number, a truth value, a symbol or an expression.
pub trait Index {
    /// It as an expression.
    fn expr(&self) -> Expr;

    /// It as an expression with a name, unless it is too simple to need one.
    fn named(&self, name: &'static str) -> Expr {
        match self.expr() {
            compound @ Expr::Apply(..) => Expr::Named(name, Rc::new(compound)),
            simple => simple,
        }
    }

    /// Whether it equals `other`.
    fn is(&self, other: impl Index) -> Expr {
        binary(Operator::Equal, self.expr(), other)
    }

    /// Whether it is less than `other`.
    fn below(&self, other: impl Index) -> Expr {
        binary(Operator::Less, self.expr(), other)
    }

    /// Whether it is greater than `other`.
    fn above(&self, other: impl Index) -> Expr {
        binary(Operator::Less, other, self.expr())
    }

    /// Whether it is no greater than `other`.
    fn at_most(&self, other: impl Index) -> Expr {
        binary(Operator::AtMost, self.expr(), other)
    }

    /// Whether it is no less than `other`.
    fn at_least(&self, other: impl Index) -> Expr {
        binary(Operator::AtMost, other, self.expr())
    }

    /// A product that may be too large for a 32-bit machine, and is only compared.
    fn saturating_times(&self, other: impl Index) -> Expr {
        binary(Operator::SaturatingMultiply, self.expr(), other)
    }

    /// The quotient by any divisor, rounded up.
    fn divided_up(&self, divisor: impl Index) -> Expr {
        binary(Operator::DivideUp, self.expr(), divisor)
    }

    /// The next multiple of `unit`, which is a number or else a power of two.
    fn rounded_up(&self, unit: impl Index) -> Expr {
        (self.expr() + (unit.expr() - 1)) / unit.expr() * unit
    }

    /// Its binary logarithm, rounded down.
    fn log(&self) -> Expr {
        Expr::apply(Operator::Log, &[self.expr()])
    }

    /// The least power of two that is not below it.
    fn power_of_two(&self) -> Expr {
        Expr::apply(Operator::PowerOfTwo, &[self.expr()])
    }

    /// The address so many words further on.
    fn offset(&self, words: impl Index) -> Expr {
        binary(Operator::Offset, self.expr(), words)
    }

    /// The factor that has it as its [`Constant::index`].
    fn factor(&self) -> Expr {
        Expr::apply(Operator::Constant, &[self.expr()])
    }

    /// The result of an operator that has it as its one operand.
    fn under(&self, operator: Operator) -> Expr {
        Expr::apply(operator, &[self.expr()])
    }
}

impl Table {
    /// One entry.
    pub fn at(self, index: impl Index) -> Expr {
        Expr::apply(Operator::Lookup(self), &[index.expr()])
    }
}

macro_rules! indices {
    ($($type:ty: $value:ident => $expr:expr;)*) => {$(
        impl Index for $type {
            fn expr(&self) -> Expr {
                let $value = self;
                $expr
            }
        }
    )*};
}

indices! {
    usize: number => Expr::Number(*number);
    bool: holds => Expr::Number(usize::from(*holds));
    Constant: constant => Expr::Number(constant.index());
    modpoly_core::Algorithm: algorithm => Expr::Number(*algorithm as usize);
    modpoly_core::Coefficients: coefficients => Expr::Number(*coefficients as usize);
    modpoly_core::Kind: kind => Expr::Number(*kind as usize);
    modpoly_core::Operation: operation => Expr::Number(*operation as usize);
    modpoly_core::Second: second => Expr::Number(*second as usize);
    Symbol: symbol => Expr::Symbol(*symbol);
    Expr: expr => expr.clone();
    &Expr: expr => (*expr).clone();
}

impl Not for Expr {
    type Output = Self;

    fn not(self) -> Self {
        Self::apply(Operator::Not, &[self])
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $operator:ident;)*) => {$(
        operators!($trait $method $operator for Expr, &Expr, Symbol);
    )*};
    ($trait:ident $method:ident $operator:ident for $($type:ty),*) => {$(
        impl<T: Index> $trait<T> for $type {
            type Output = Expr;

            fn $method(self, other: T) -> Expr {
                binary(Operator::$operator, self, other)
            }
        }
    )*};
}

operators! {
    Add add Add;
    Sub sub Subtract;
    Mul mul Multiply;
    Div div Divide;
    Rem rem Remainder;
    BitAnd bitand And;
    BitOr bitor Or;
}
