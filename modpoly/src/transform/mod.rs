//! Transforms by themselves.

mod reorder;
mod truncated;

pub use truncated::TruncatedTransformer;

use crate::engine::{Engine, Shape, Work};
use crate::lanes::abi::Buffer;
use crate::memory::Aligned;
use crate::program::Program;
use crate::threads::{PARALLEL_BATCH, ThreadLimit, Threads};
use crate::{Error, Kind, Word};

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
                self.engine.program.outline.plan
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

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Forward,
    Inverse,
}

impl<W: Word> Transformer<W> {
    /// Makes `x[k]` the sum of `x[j] * root^(j k)`, with `k` bit-reversed under `order = bitrev`.
    pub fn forward(&self, x: &mut [W]) -> Result<(), Error> {
        self.one(x, Direction::Forward)
    }

    /// Undoes [`forward`](Self::forward).
    pub fn inverse(&self, x: &mut [W]) -> Result<(), Error> {
        self.one(x, Direction::Inverse)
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
        self.batch(batch, Direction::Forward)
    }

    /// Undoes [`forward_batch`](Self::forward_batch).
    pub fn inverse_batch(&self, batch: &mut [W]) -> Result<(), Error> {
        self.batch(batch, Direction::Inverse)
    }

    fn one(&self, x: &mut [W], direction: Direction) -> Result<(), Error> {
        if x.len() != self.recipe.len {
            return Err(Error::InputLength { len: x.len(), expected: self.recipe.len });
        }
        let mut detour = self.detour(1)?;
        self.transform(x, detour.as_deref_mut().unwrap_or_default(), direction, self.recipe.threads)
    }

    fn batch(&self, batch: &mut [W], direction: Direction) -> Result<(), Error> {
        let (len, each) = (batch.len(), self.recipe.len);
        if !len.is_multiple_of(each) {
            return Err(Error::BatchLength { len, each });
        }
        // All that can fail comes first, so that a failure leaves the whole batch as it was.
        self.engine.walker(each)?;
        let pieces = len.div_ceil(PARALLEL_BATCH / 8).min(len / each).clamp(1, 64);
        let mut detours = self.detour(pieces)?;
        let mut detours = detours.as_deref_mut().unwrap_or_default().chunks_mut(self.padded_len());
        let mut tasks = crate::memory::reserved(pieces)?;
        tasks.extend(
            batch
                .chunks_mut((len / each).div_ceil(pieces).max(1) * each)
                .map(|piece| (piece, detours.next().unwrap_or_default())),
        );
        Threads::for_batch(
            self.recipe.threads,
            len >= 2 * PARALLEL_BATCH,
            &mut tasks,
            |_, tasks, threads| {
                for (piece, detour) in tasks {
                    piece.chunks_mut(each).for_each(|x| {
                        self.transform(x, detour, direction, threads).expect("the tables are built")
                    });
                }
            },
        );
        Ok(())
    }

    fn padded_len(&self) -> usize {
        self.recipe.len.next_multiple_of(self.engine.schedule().block)
    }

    /// Working buffers, where the passes need whole blocks or the order is not a bit reversal.
    fn detour(&self, count: usize) -> Result<Option<Aligned<W>>, Error> {
        let is_in_place =
            self.recipe.len.is_power_of_two() && self.recipe.len >= self.engine.schedule().block;
        (!is_in_place).then(|| Aligned::zeros(self.padded_len().saturating_mul(count))).transpose()
    }

    fn transform(
        &self,
        x: &mut [W],
        detour: &mut [W],
        direction: Direction,
        limit: ThreadLimit,
    ) -> Result<(), Error> {
        let (walker, len, natural) = (self.engine.walker(x.len())?, x.len(), self.recipe.natural);
        let places = || reorder::Places::new(self.engine.schedule(), len, natural);
        let is_in_place = detour.is_empty();
        if direction == Direction::Inverse && !is_in_place {
            places().for_each(|place, index| detour[place] = x[index]);
        }
        let words = Buffer::of_mut(x);
        let data = if is_in_place { words.start } else { detour[..self.padded_len()].as_mut_ptr() };
        let work =
            if direction == Direction::Forward { Work::forward(data) } else { Work::inverse(data) };
        // SAFETY: `x` and the detour are borrowed, and the one in use holds whole blocks.
        self.engine.on_threads(limit, len, |threads| unsafe {
            if is_in_place && natural && direction == Direction::Inverse {
                reorder::reverse_bits(words, threads);
            }
            walker.transform(Shape::cyclic(len), work, [words; 2], words, threads);
            if is_in_place && natural && direction == Direction::Forward {
                reorder::reverse_bits(words, threads);
            }
        });
        if direction == Direction::Forward && !is_in_place {
            places().for_each(|place, index| x[index] = detour[place]);
        }
        Ok(())
    }
}
