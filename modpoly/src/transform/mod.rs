//! Transforms by themselves. All lengths are checked here.

mod columns;
#[cfg(library)]
mod plan;
mod truncated;

#[cfg(library)]
pub use plan::{TransformBuilder, TransformPlan, TruncatedTransformPlan};
pub use truncated::TruncatedTransformer;

use crate::domain::{Backend, Request, Run, Transforms, Work};
use crate::engine::Engine;
use crate::memory::reserved;
use crate::program::Program;
use crate::threads::{PARALLEL_BATCH, ThreadLimit, Threads};
use crate::{Error, Kind, Multiplier, Order, Word};
use modpoly_core::{Domain, Operation};

/// What both transformers have.
macro_rules! common_methods {
    ($transformer:ident) => {
        impl<W: Word> $transformer<W> {
            /// # Safety
            /// The programs must have been generated for this domain, and so must the product, which
            /// is there if they have no tree.
            #[doc(hidden)]
            pub unsafe fn new(
                domain: Domain,
                threads: usize,
                programs: &[&'static Program],
                product: Option<Multiplier<W>>,
            ) -> Self {
                let method = product.map(|product| product.method().clone());
                // SAFETY: the caller's promise.
                let backend = unsafe { W::assemble_transforms(domain, programs, method) };
                let transforms = Transforms { domain, backend, threads };
                Self { plan: transforms.outline().plans.whole[0], transforms }
            }

            /// # Safety
            /// The engine must have been generated for this domain, and so must the product, which is
            /// there if it has no tree.
            #[doc(hidden)]
            pub const unsafe fn fixed(
                domain: Domain,
                threads: usize,
                engine: &'static Engine,
                by_product: Option<&'static crate::domain::ByProduct<W>>,
            ) -> Self {
                let backend = Backend::Fixed(engine, by_product);
                let transforms = Transforms { domain, backend, threads };
                Self { plan: engine.program.outline.plans.whole[0], transforms }
            }

            /// The root of unity: of order `L`, or `2 L / d` in a negacyclic transform.
            pub fn root(&self) -> W {
                W::truncate(self.transforms.domain.root)
            }

            /// The prime.
            pub fn modulus(&self) -> W {
                W::truncate(self.transforms.domain.prime)
            }

            /// `L`.
            pub fn max_len(&self) -> usize {
                self.transforms.domain.len
            }

            /// The instruction set in use: `scalar`, `sse42`, `avx2`, `avx512`, `neon` or `simd128`.
            pub fn simd(&self) -> &'static str {
                self.transforms.outline().simd.name()
            }

            /// The rule tree in use, as the option `plan` takes it.
            pub fn plan(&self) -> &'static str {
                self.plan
            }

            /// # Safety
            /// The request must suit the domain's kind, and its lengths the domain.
            #[inline]
            unsafe fn run(&self, request: Request<W>, out: &mut [W]) -> Result<(), Error> {
                if out.is_empty() {
                    return Ok(());
                }
                // SAFETY: the caller's promise.
                unsafe { W::run_transform(&self.transforms, request, out, None) }
            }
        }

        impl<W: Word> core::fmt::Debug for $transformer<W> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                let Domain { kind, len, prime, root, .. } = self.transforms.domain;
                let kind = if kind == Kind::Negacyclic { "negacyclic, " } else { "" };
                write!(
                    f,
                    "{}({kind}L = {len}, prime = {prime}, root = {root})",
                    stringify!($transformer)
                )
            }
        }
    };
}
use common_methods;

/// The transform of length `L` and its inverse, from [`moddft!`](crate::moddft) or a
/// [`TransformPlan`](crate::TransformPlan).
///
/// Where `L` is a power of two, it works in place and allocates nothing after the first call; only a
/// `TransformPlan<u16>` without 16-bit lanes makes 32-bit copies. A call fails if a length is wrong or memory
/// runs out; its data are then as they were.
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
#[derive(Clone)]
pub struct Transformer<W: Word> {
    transforms: Transforms<W>,
    plan: &'static str,
}

common_methods!(Transformer);

impl<W: Word> Transformer<W> {
    /// The transform, in place.
    ///
    /// If it is cyclic, value `k` is the sum of `x[j] * root^(j k)`. If it is negacyclic, block `k`
    /// is the remainder modulo `x^d - root^(2k + 1)`, in `d` words. Under [`Order::Bitrev`] they
    /// stand at the place whose bits are those of `k`, reversed.
    #[inline]
    pub fn forward(&self, x: &mut [W]) -> Result<(), Error> {
        self.vector(x, Operation::Forward, 1)
    }

    /// Undoes [`forward`](Self::forward).
    #[inline]
    pub fn inverse(&self, x: &mut [W]) -> Result<(), Error> {
        self.vector(x, Operation::Inverse, 1)
    }

    /// From the transforms of two polynomials, that of their product modulo `x^L - 1` or `x^L + 1`.
    ///
    /// ```
    /// let ntt = modpoly::moddft!(negacyclic, L = 4, prime = 13);
    /// let (mut x, mut y, mut z) = ([0, 1, 0, 0], [1, 2, 3, 4], [0; 4]);
    /// ntt.forward(&mut x)?;
    /// ntt.forward(&mut y)?;
    /// ntt.mul_pointwise(&x, &y, &mut z)?;
    /// ntt.mul_add_pointwise(&x, &x, &mut z)?;
    /// ntt.inverse(&mut z)?;
    /// assert_eq!(z, [13 - 4, 1, 2 + 1, 3]);
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    pub fn mul_pointwise(&self, x: &[W], y: &[W], out: &mut [W]) -> Result<(), Error> {
        self.pointwise([x, y], out, Operation::Pointwise)
    }

    /// Adds what [`mul_pointwise`](Self::mul_pointwise) gives to `out`.
    pub fn mul_add_pointwise(&self, x: &[W], y: &[W], out: &mut [W]) -> Result<(), Error> {
        self.pointwise([x, y], out, Operation::AddedPointwise)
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

    /// [`Kind::Cyclic`] or [`Kind::Negacyclic`].
    pub fn kind(&self) -> Kind {
        self.transforms.domain.kind
    }

    /// The order of the values.
    pub fn order(&self) -> Order {
        self.transforms.domain.order
    }

    /// `d`, the words in a block. It is 1 unless a negacyclic transform stops early.
    pub fn block_len(&self) -> usize {
        self.transforms.domain.degree
    }

    #[inline]
    fn check_input(&self, x: &[W]) -> Result<(), Error> {
        let (len, expected) = (x.len(), self.max_len());
        if len == expected { Ok(()) } else { Err(Error::InputLength { len, expected }) }
    }

    /// The shift is a reduced unit.
    #[inline]
    fn vector(&self, x: &mut [W], operation: Operation, shift: u64) -> Result<(), Error> {
        self.check_input(x)?;
        // SAFETY: the domain is complete, and the length was just checked.
        unsafe { self.run(Request::Columns { operation, width: 1, shift }, x) }
    }

    fn pointwise(
        &self,
        operands: [&[W]; 2],
        out: &mut [W],
        operation: Operation,
    ) -> Result<(), Error> {
        self.check_input(operands[0]).and(self.check_input(operands[1]))?;
        if out.len() != self.max_len() {
            return Err(Error::OutputLength { len: out.len(), expected: self.max_len() });
        }
        // SAFETY: the domain is complete, and the lengths were just checked.
        unsafe { self.run(Request::Pointwise { operation, operands }, out) }
    }

    fn batch(&self, batch: &mut [W], operation: Operation) -> Result<(), Error> {
        let (len, each, limit) = (batch.len(), self.max_len(), self.transforms.threads);
        if !len.is_multiple_of(each) {
            return Err(Error::BatchLength { len, each });
        }
        let request = Request::Columns { operation, width: 1, shift: 1 };
        let run = |piece: &mut [W], work: &mut Work, threads: ThreadLimit, is_rehearsal| {
            piece.chunks_mut(each).try_for_each(|x| {
                let run = Run { threads, work: &mut *work, is_rehearsal };
                // SAFETY: the domain is complete, and `x` has its length.
                unsafe { W::run_transform(&self.transforms, request, x, Some(run)) }
            })
        };
        // Only the first transform with some working memory can fail.
        if len < 2 * PARALLEL_BATCH {
            return run(batch, &mut Work::default(), limit, false);
        }
        let pieces = len.div_ceil(PARALLEL_BATCH / 8).min(len / each).min(64);
        let mut tasks = reserved(pieces)?;
        for piece in batch.chunks_mut((len / each).div_ceil(pieces) * each) {
            let mut work = Work::default();
            run(&mut piece[..each], &mut work, 1, true)?;
            tasks.push((piece, work));
        }
        Threads::for_batch(limit, true, &mut tasks, |_, tasks, threads| {
            for (piece, work) in tasks {
                run(piece, work, threads, false).expect("it was rehearsed");
            }
        });
        Ok(())
    }
}
