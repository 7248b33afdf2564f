//! The entries of matrices and diagonals. They are symbols: the prime may not be known yet.

use modpoly_core::{Constant, RootTable};

/// A node of the remainder tree, or a table entry: `scale * node + offset`, where `node` is the
/// variable of the enclosing loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node {
    /// Zero for a node that is known.
    pub scale: usize,
    /// The known part.
    pub offset: usize,
}

impl Node {
    /// The loop's own node.
    pub const VARIABLE: Self = Self { scale: 1, offset: 0 };

    /// A node that is known.
    pub const fn fixed(offset: usize) -> Self {
        Self { scale: 0, offset }
    }

    /// This node where the loop's own node is the given one.
    pub const fn at(self, node: Self) -> Self {
        node.child(self.scale, self.offset)
    }

    /// The `index`-th of the `count` descendants at some depth.
    pub const fn child(self, count: usize, index: usize) -> Self {
        Self { scale: self.scale * count, offset: self.offset * count + index }
    }
}

impl std::fmt::Display for Node {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (self.scale, self.offset) {
            (0, offset) => write!(f, "{offset}"),
            (1, 0) => write!(f, "node"),
            (scale, 0) => write!(f, "{scale} * node"),
            (scale, offset) => write!(f, "{scale} * node + {offset}"),
        }
    }
}

/// A factor that takes a modular multiplication.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Twiddle {
    /// A root of unity.
    Root {
        /// Where it is kept.
        table: RootTable,
        /// Its entry there.
        index: Node,
        /// If set, each lane adds `lane >> spread` to the index.
        spread: Option<usize>,
    },
    /// A factor that is the same at every node.
    Constant(Constant),
    /// A numerator over a denominator. The prime must be known, and must not divide the latter.
    Fraction(u64, u64),
    /// One of the two factors that the caller of a pass gives.
    Argument(usize),
}

/// A small integer times an optional twiddle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MatrixEntry {
    /// It is applied by doubling and adding. A large one is cheaper as a [`Twiddle::Fraction`].
    pub integer: i32,
    /// Absent for a plain integer.
    pub twiddle: Option<Twiddle>,
}

impl MatrixEntry {
    /// The factor 1.
    pub const ONE: Self = Self::integer(1);

    /// A plain integer.
    pub const fn integer(integer: i32) -> Self {
        Self { integer, twiddle: None }
    }

    /// A twiddle by itself.
    pub const fn of(twiddle: Twiddle) -> Self {
        Self { integer: 1, twiddle: Some(twiddle) }
    }

    /// Any element of the field, such as 1/3. It takes one modular multiplication.
    pub const fn fraction(numerator: i64, denominator: u64) -> Self {
        let twiddle = Some(Twiddle::Fraction(numerator.unsigned_abs(), denominator));
        Self { integer: numerator.signum() as i32, twiddle }
    }

    /// The root that splits a binary node. That of `x^n - 1` is 1, and costs nothing.
    pub fn root(index: Node, spread: Option<usize>) -> Self {
        if index == Node::fixed(0) && spread.is_none() {
            return Self::ONE;
        }
        Self::of(Twiddle::Root { table: RootTable::Binary, index, spread })
    }

    /// This factor times a small integer.
    pub const fn times(self, integer: i32) -> Self {
        Self { integer: self.integer.strict_mul(integer), ..self }
    }

    /// This factor where the loop's own node is the given one, and its roots have this sign.
    pub fn at(self, node: Node, sign: i8) -> Self {
        let Some(Twiddle::Root { table, index, spread }) = self.twiddle else { return self };
        let (integer, index) = (self.times(sign.into()).integer, index.at(node));
        if index == Node::fixed(0) && spread.is_none() {
            return Self::integer(integer);
        }
        Self { integer, twiddle: Some(Twiddle::Root { table, index, spread }) }
    }

    /// This factor with every root of unity inverted.
    pub fn conjugate(self) -> Self {
        match self.twiddle {
            Some(Twiddle::Root { table, index, spread }) => {
                let table = match table {
                    RootTable::Binary => RootTable::InverseBinary,
                    RootTable::InverseBinary => RootTable::Binary,
                    RootTable::Odd => RootTable::InverseOdd,
                    RootTable::InverseOdd => RootTable::Odd,
                    RootTable::Blocks => panic!("the roots of blocks are in no transform"),
                };
                Self { twiddle: Some(Twiddle::Root { table, index, spread }), ..self }
            }
            Some(Twiddle::Constant(Constant::CubeRoot(k))) => {
                Self { twiddle: Some(Twiddle::Constant(Constant::CubeRoot(3 - k))), ..self }
            }
            Some(Twiddle::Constant(Constant::Sine(..))) => self.times(-1),
            _ => self,
        }
    }
}
