//! Transforms by themselves.

mod truncated;

pub use truncated::TruncatedTransformer;

use crate::engine::{Engine, Transform};
use crate::memory::{Storage, reserved};
use crate::program::Program;
use crate::threads::{PARALLEL_BATCH, ThreadLimit, Threads};
use crate::{Error, Kind, Word};
use modpoly_core::Operation;

/// What a transformer computes.
#[derive(Clone, Copy, Debug)]
pub struct TransformRecipe {
    /// `L`.
    pub len: usize,
    /// The prime.
    pub prime: u64,
    /// A root of order `L`.
    pub root: u64,
    /// Whether the values are in natural order, not bit-reversed.
    pub natural: bool,
    /// The most threads; 0 for as many as the pool has.
    pub threads: usize,
}

/// What both transformers tell of themselves.
macro_rules! common_methods {
    ($transformer:ident, $kind:expr) => {
        impl<W: Word> $transformer<W> {
            /// # Safety
            /// The programs must have been generated for this recipe.
            #[doc(hidden)]
            pub unsafe fn new(recipe: TransformRecipe, programs: &[&'static Program<W>]) -> Self {
                let program = Program::choose(programs, recipe.prime);
                let TransformRecipe { len, prime, root, .. } = recipe;
                // SAFETY: the program was chosen for this processor; the rest is the caller's promise.
                let engine = unsafe { Engine::for_transforms(program, $kind, len, prime, root) };
                Self { recipe, engine }
            }

            /// The root of unity, of order `L`.
            pub fn root(&self) -> W {
                W::truncate(self.recipe.root)
            }

            /// The prime.
            pub fn modulus(&self) -> W {
                W::truncate(self.recipe.prime)
            }

            /// `L`.
            pub fn max_len(&self) -> usize {
                self.recipe.len
            }

            /// The instruction set in use: `scalar`, `sse42`, `avx2`, `avx512` or `neon`.
            pub fn simd(&self) -> &'static str {
                self.engine.program.outline.simd.name()
            }

            /// The rule tree in use, as the option `plan` takes it.
            pub fn plan(&self) -> &'static str {
                self.engine.program.outline.plans[0]
            }
        }

        impl<W: Word> core::fmt::Debug for $transformer<W> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                let TransformRecipe { len, prime, root, .. } = self.recipe;
                write!(f, "{}(L = {len}, prime = {prime}, root = {root})", stringify!($transformer))
            }
        }
    };
}
use common_methods;

/// The transform of length `L` and its inverse, from [`moddft!`](crate::moddft).
///
/// Where `L` is a power of two of at least one block, it works in place and allocates nothing after
/// the first call. A call fails if the length is wrong or memory runs out.
///
/// ```
/// let f = modpoly::moddft!(L = 6, prime = 7);
/// let mut x = [1, 2, 3, 4, 5, 6];
/// f.forward(&mut x)?;
/// assert_eq!(x[0], 21 % 7);
/// f.inverse(&mut x)?;
/// assert_eq!(x, [1, 2, 3, 4, 5, 6]);
/// # Ok::<(), modpoly::Error>(())
/// ```
pub struct Transformer<W: Word> {
    recipe: TransformRecipe,
    engine: Engine<W>,
}

common_methods!(Transformer, Kind::Cyclic);

impl<W: Word> Transformer<W> {
    /// Makes `x[k]` the sum of `x[j] * root^(j k)`, with `k` bit-reversed under `order = bitrev`.
    pub fn forward(&self, x: &mut [W]) -> Result<(), Error> {
        self.one(x, Operation::Forward)
    }

    /// Undoes [`forward`](Self::forward).
    pub fn inverse(&self, x: &mut [W]) -> Result<(), Error> {
        self.one(x, Operation::Inverse)
    }

    /// Transforms each run of `L` coefficients. Threads share the batch.
    ///
    /// ```
    /// let f = modpoly::moddft!(L = 2, prime = 17);
    /// let mut batch = [5, 3, 1, 1];
    /// f.forward_batch(&mut batch)?;
    /// assert_eq!(batch, [8, 2, 2, 0]);
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    pub fn forward_batch(&self, batch: &mut [W]) -> Result<(), Error> {
        self.batch(batch, Operation::Forward)
    }

    /// Undoes [`forward_batch`](Self::forward_batch).
    pub fn inverse_batch(&self, batch: &mut [W]) -> Result<(), Error> {
        self.batch(batch, Operation::Inverse)
    }

    fn one(&self, x: &mut [W], operation: Operation) -> Result<(), Error> {
        if x.len() != self.recipe.len {
            return Err(Error::InputLength { len: x.len(), expected: self.recipe.len });
        }
        self.transform(x, operation, &mut Storage::reserved(0)?, self.recipe.threads)
    }

    fn batch(&self, batch: &mut [W], operation: Operation) -> Result<(), Error> {
        let (len, each) = (batch.len(), self.recipe.len);
        if !len.is_multiple_of(each) {
            return Err(Error::BatchLength { len, each });
        }
        // All that can fail comes first, so that a failure leaves the whole batch as it was.
        let pieces = len.div_ceil(PARALLEL_BATCH / 8).min(len / each).clamp(1, 64);
        let mut tasks = reserved(pieces)?;
        for piece in batch.chunks_mut((len / each).div_ceil(pieces).max(1) * each) {
            tasks.push((piece, W::prepare_transforms(&self.engine)?));
        }
        Threads::for_batch(
            self.recipe.threads,
            len >= 2 * PARALLEL_BATCH,
            &mut tasks,
            |_, tasks, threads| {
                for (piece, work) in tasks {
                    for x in piece.chunks_mut(each) {
                        self.transform(x, operation, work, threads)
                            .expect("the memory and the tables are there");
                    }
                }
            },
        );
        Ok(())
    }

    /// `out` has the length `L`.
    #[inline]
    fn transform(
        &self,
        out: &mut [W],
        operation: Operation,
        work: &mut Storage<W>,
        threads: ThreadLimit,
    ) -> Result<(), Error> {
        let transform =
            Transform { operation, input: None, out, natural: self.recipe.natural, threads };
        // SAFETY: the engine is for transforms of this length.
        unsafe { W::run_transform(&self.engine, transform, work) }
    }
}
