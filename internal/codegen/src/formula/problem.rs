//! The problems that rules break down, and the tags that say what they must be fitted to.
//!
//! The sizes of a problem are symbols, named in each description. A rule may take them for
//! granted, and a [`Subproblem`](super::Subproblem) gives them their values.

use modpoly_core::Coefficients;

/// What is done to a part of the remainder tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Work {
    /// From coefficients to the remainders at the leaves.
    Forward,
    /// The way back, which leaves the coefficients multiplied by the number of leaves.
    Inverse,
    /// Forward for two operands, their products at the leaves, and back. The second operand goes
    /// forward only if `Second` says that it is plain.
    Product,
}

/// What is known of the polynomial that a node takes its remainder by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NodeModulus {
    /// Nothing.
    Any,
    /// It is `x^n - 1`, so some roots are 1.
    Cyclic,
    /// It is `x^n - 1`, and the operand may well fill only half of the node.
    CyclicPadded,
    /// It is `x^n + 1`, at the top of the tree.
    Negacyclic,
}

/// Where the polynomials of an operation live, and how they are held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ring {
    /// What their coefficients are.
    pub coefficients: Coefficients,
    /// Whether they are remainders by a sparse polynomial that no transform splits. If not, the job's kind says
    /// whether they are remainders by `x^L - 1`, by `x^L + 1` or by nothing.
    pub is_sparse: bool,
    /// Whether their words are still the caller's, which may be wider or narrower than the lanes.
    pub has_caller_words: bool,
}

impl Ring {
    /// The ring that the transforms work in.
    pub const TRANSFORMS: Self =
        Self { coefficients: Coefficients::Prime, is_sparse: false, has_caller_words: false };
}

/// A problem for the rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Problem {
    /// Whatever the runtime asks for, in a ring. All other problems are in [`Ring::TRANSFORMS`], unless they say
    /// otherwise.
    Operation(Ring),
    /// The operation in whichever ring a call of the general-size library names.
    AnyRing,
    /// From rows of residues modulo each of `Primes` primes, at `Row0` and on, to the `Columns` coefficients of
    /// the result from degree `From` on.
    BaseChange(Coefficients),
    /// The product of two operands.
    Product,
    /// The product of two operands by `Kept` values of a transform of `Size`, so modulo their divisors.
    Convolution,
    /// The coefficients of the linear product from degree `From` on, by schoolbook. They go to the
    /// result as `Weight` says.
    Terms,
    /// A whole transform of `Size`, from the operands to the result. Only `Kept` values exist if
    /// it is truncated.
    Transform {
        /// What is done.
        work: Work,
        /// Whether `Kept` may be less than `Size`.
        is_truncated: bool,
    },
    /// The first `Kept` values of neighbouring nodes of `Size`, from `Node` on. The inverse is only
    /// that of the complete subtrees among them, and leaves the rest to [`Problem::Edge`].
    Forest(Work),
    /// `Count` complete subtrees of `Size`, from `Node` on.
    Tree(Work),
    /// The levels of odd radix from that of `Count` nodes of `OddSize` on, and all below them.
    OddLevels(Work),
    /// Subtrees as in `Tree`, where each is small enough for straight-line code.
    Block(Work),
    /// The first `Kept` coefficients of `Node`, whose complete subtrees are inverted and whose
    /// other coefficients are given. With `Next`, also the value after the known ones.
    Edge {
        /// Whether it is the top of the tree, where the other coefficients are zero.
        is_root: bool,
    },
    /// One level of `Count` nodes from `Node` on, each of `Radix` rows that are `Stride` apart: a
    /// small transform on each of `Columns` columns.
    Level {
        /// [`Work::Forward`] or [`Work::Inverse`].
        work: Work,
        /// Whether only `Rows` of the rows hold remainders. The inverse then also takes `Next`.
        is_truncated: bool,
        /// What is known of the nodes.
        divisor: NodeModulus,
    },
    /// A problem that one file of rules keeps to itself, by the name of its function. It has a
    /// result.
    Private(&'static str),
}

impl Problem {
    /// The operation in the ring of the transforms.
    pub const OPERATION: Self = Self::Operation(Ring::TRANSFORMS);

    /// The coefficients that it works on, unless any will do.
    pub fn coefficients(self) -> Option<Coefficients> {
        match self {
            Self::Operation(Ring { coefficients, .. }) | Self::BaseChange(coefficients) => {
                Some(coefficients)
            }
            Self::AnyRing | Self::Private(_) => None,
            _ => Some(Coefficients::Prime),
        }
    }

    /// How many vectors it takes, unless that is up to its rules.
    pub fn arity(self) -> Option<usize> {
        match self {
            Self::Operation(_)
            | Self::AnyRing
            | Self::Product
            | Self::Convolution
            | Self::Terms => Some(2),
            Self::BaseChange(_) | Self::Private(_) => None,
            _ => Some(if self.work() == Some(Work::Product) { 2 } else { 1 }),
        }
    }

    /// Whether it writes the result, and not only its working vector.
    pub fn has_result(self) -> bool {
        match self {
            Self::Transform { work, .. } => work != Work::Forward,
            Self::Edge { is_root } => is_root,
            Self::Forest(_)
            | Self::Tree(_)
            | Self::OddLevels(_)
            | Self::Block(_)
            | Self::Level { .. } => false,
            _ => true,
        }
    }

    /// What it does to a part of the tree, if it is such a problem.
    pub fn work(self) -> Option<Work> {
        match self {
            Self::Forest(work) | Self::Tree(work) | Self::OddLevels(work) | Self::Block(work) => {
                Some(work)
            }
            Self::Transform { work, .. } | Self::Level { work, .. } => Some(work),
            _ => None,
        }
    }

    /// This problem's part of the tree, with other work.
    ///
    /// # Panics
    /// If it is no problem on the tree.
    pub fn with_work(self, work: Work) -> Self {
        match self {
            Self::Forest(_) => Self::Forest(work),
            Self::Tree(_) => Self::Tree(work),
            Self::OddLevels(_) => Self::OddLevels(work),
            Self::Block(_) => Self::Block(work),
            Self::Transform { is_truncated, .. } => Self::Transform { work, is_truncated },
            Self::Level { is_truncated, divisor, .. } => {
                Self::Level { work, is_truncated, divisor }
            }
            _ => panic!("{self:?} is no work on the tree"),
        }
    }
}

/// What a formula must be fitted to. Threads come before vectors: a rule consumes the first tag by
/// a parallel loop, and only then does another turn a loop into lanes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tags {
    /// Large independent parts become tasks.
    pub threads: bool,
    /// The code is on vectors, follows the plan, and truncates to whole nodes. Without this tag it
    /// is on single values, has radix 2, and computes nothing that is not needed.
    pub vector: bool,
    /// The code will be unrolled, so the order of its steps should suit registers, not caches.
    pub unrolled: bool,
    /// Each coefficient is a row of `Width` words, and each column is transformed.
    pub columns: bool,
    /// A truncation goes on below the block, to single values.
    pub exact: bool,
}

impl Tags {
    /// A vector, on one thread.
    pub const VECTOR: Self =
        Self { threads: false, vector: true, unrolled: false, columns: false, exact: false };

    /// The small transform on one column, inside a pass.
    pub const COLUMN: Self = Self { vector: false, unrolled: true, ..Self::VECTOR };

    /// These tags for words that follow each other, whatever rows they make.
    pub fn of_a_vector(self) -> Self {
        Self { columns: false, ..self }
    }

    /// These tags with the thread tag consumed.
    pub fn serial(self) -> Self {
        Self { threads: false, ..self }
    }
}
