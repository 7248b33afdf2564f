//! Linear products of polynomials whose coefficients have several limbs.
//!
//! `choice` picks a [`Method`] by the sizes that `operand` measures. `schoolbook` and `multimodular` carry it out over
//! the integers, and `modular` reduces what they give.

mod choice;
mod division;
mod integers;
mod modular;
mod multimodular;
mod operand;
mod schoolbook;
mod tables;

pub use choice::Method;
pub use integers::{IntegerMultiplier, mul_integers};
pub use modular::{ModMultiplier, mul_mod};
#[cfg(feature = "num-bigint")]
pub(crate) use tables::negate;

use crate::programs::Entries;
use alloc::vec::Vec;
use modpoly::Plan;

/// What a multiplier keeps from call to call.
#[derive(Clone)]
struct Workspace {
    program: &'static Entries,
    /// The most threads; 0 for no limit.
    threads: usize,
    /// The method that tests and benchmarks ask for, where it can do the product.
    forced: Option<Method>,
    /// The plans of the latest long product, by their prime's index. A single call keeps none.
    plans: Option<Vec<Plan<u64>>>,
    /// The rows of residues, or the factors of a schoolbook product.
    rows: Vec<u64>,
    /// The working memory of a product modulo one prime.
    scratch: Vec<u64>,
}

impl Workspace {
    fn new(keeps_plans: bool) -> Self {
        let (plans, rows, scratch) = (keeps_plans.then(Vec::new), Vec::new(), Vec::new());
        Self { program: Entries::best(), threads: 0, forced: None, plans, rows, scratch }
    }
}

/// The options that both multipliers have.
macro_rules! options {
    () => {
        /// This multiplier on at most so many threads. With 1 it never touches the pool; 0 lifts the limit.
        #[must_use]
        pub fn with_threads(mut self, threads: usize) -> Self {
            self.space.threads = threads;
            self
        }

        #[doc(hidden)]
        pub fn with_program(mut self, program: &'static crate::programs::Entries) -> Self {
            self.space.program = program;
            self
        }

        #[doc(hidden)]
        pub fn with_method(mut self, method: Option<super::Method>) -> Self {
            self.space.forced = method;
            self
        }
    };
}
use options;
