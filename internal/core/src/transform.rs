//! Which transforms exist, for the macro and for plans that are made at run time alike.

use crate::factors::{order_of, standard_root};
use crate::modular::is_prime;
use crate::support::MAX_LEAF_DEGREE;
use crate::{Kind, MAX_LEN};

/// The order of a transform's values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// Value `k` is at place `k`.
    #[default]
    Natural,
    /// Value `k` is at the place whose bits are those of `k`, reversed. It saves a pass.
    Bitrev,
}

/// How a vector is transformed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    /// On the remainder tree, by levels of small radix.
    Tree,
    /// A prime length, by a cyclic product that is one shorter.
    Rader,
    /// Any length, by a cyclic product that is at least twice as long.
    Bluestein,
}

impl Algorithm {
    /// For a length above 2 that has no tree.
    pub const fn by_product(len: usize) -> Self {
        if is_prime(len as u64) { Self::Rader } else { Self::Bluestein }
    }

    /// The degree of the cyclic product that it takes for this length, if any.
    pub const fn product_len(self, len: usize) -> Option<usize> {
        match self {
            Self::Tree => None,
            Self::Rader => Some(len - 1),
            Self::Bluestein => Some((2 * len - 1).next_power_of_two()),
        }
    }
}

/// The longest transform that can go by a product.
pub const MAX_LEN_BY_PRODUCT: usize = MAX_LEN / 2;

/// A transform that exists: the points at which a polynomial is taken, and their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Domain {
    /// Cyclic, negacyclic, or truncated.
    pub kind: Kind,
    /// `L`.
    pub len: usize,
    /// The prime.
    pub prime: u64,
    /// Of order `L`; or if negacyclic, of order `2 L / degree`.
    pub root: u64,
    /// The words in a block: the degree of the factors that the remainders are taken by.
    pub degree: usize,
    /// The order of the blocks.
    pub order: Order,
}

/// Why there is no such transform.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// Bit-reversed order needs a power of two.
    NoPowerOfTwo,
    /// The modulus is no odd prime.
    NoOddPrime,
    /// The prime has no root of this order, which is the least that would do.
    NoRoot(u64),
    /// The root that was given does not fit.
    WrongRoot {
        /// Its order, or 0 if it is zero.
        order: u64,
        /// The domain with the default root.
        default: Domain,
    },
}

impl Domain {
    /// For a length from 1 to [`MAX_LEN`]. The root defaults to a power of the least primitive one,
    /// for the smallest blocks that the prime allows.
    pub fn new(
        kind: Kind,
        len: usize,
        prime: u64,
        root: Option<u64>,
        order: Order,
    ) -> Result<Self, Fault> {
        if order == Order::Bitrev && !len.is_power_of_two() {
            return Err(Fault::NoPowerOfTwo);
        }
        if prime == 2 || !is_prime(prime) {
            return Err(Fault::NoOddPrime);
        }
        let with = |degree| Self { kind, len, prime, root: 0, degree, order };
        let mut choices = Self::degrees(kind, len).map(with);
        let default = choices.clone().find(|x| (prime - 1).is_multiple_of(x.root_order()));
        let least = choices.clone().last().map_or(0, |domain| domain.root_order());
        let default = default.ok_or(Fault::NoRoot(least))?;
        let default = || Self { root: standard_root(default.root_order(), prime), ..default };
        let Some(root) = root.map(|root| root % prime) else { return Ok(default()) };
        let order = if root == 0 { 0 } else { order_of(root, prime) };
        let fitting = choices.find(|domain| domain.root_order() == order);
        let wrong = || Fault::WrongRoot { order, default: default() };
        fitting.map(|domain| Self { root, ..domain }).ok_or_else(wrong)
    }

    /// The degrees that blocks can have, the least first.
    pub fn degrees(kind: Kind, len: usize) -> impl Iterator<Item = usize> + Clone {
        let most = if kind == Kind::Negacyclic { MAX_LEAF_DEGREE } else { 1 };
        (0..=most.ilog2().min(len.trailing_zeros())).map(|log| 1 << log)
    }

    /// The number of blocks.
    pub const fn blocks(&self) -> usize {
        self.len / self.degree
    }

    /// The order of the root.
    pub const fn root_order(&self) -> u64 {
        self.blocks() as u64 * if matches!(self.kind, Kind::Negacyclic) { 2 } else { 1 }
    }
}
