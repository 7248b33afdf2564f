//! The calls for transforms, and for all that is done in their domain.

mod by_product;
mod powers;
mod widened;

pub use by_product::ByProduct;

use crate::engine::{Engine, Primes, WorkingVectors};
use crate::error::Error;
use crate::lanes::abi::{Call, Closure, Unsigned};
use crate::memory::Storage;
use crate::method::Method;
use crate::program::{Outline, Program};
use crate::threads::ThreadLimit;
use alloc::sync::Arc;
use modpoly_core::modular::inverse_mod;
use modpoly_core::{Algorithm, Domain, Geometry, Kind, Operation, Order};
use powers::Powers;

/// What is asked for. Its output comes beside it.
#[derive(Clone, Copy)]
pub enum Request<'a, W> {
    /// The transform of each column of the output, or its inverse, on the coset of a reduced unit.
    Columns { operation: Operation, width: usize, shift: u64 },
    /// The truncated transform of this input; without one, the inverse of the output.
    Truncated(Option<&'a [W]>),
    /// The product of two transforms, which is written or added.
    Pointwise { operation: Operation, operands: [&'a [W]; 2] },
    /// The low-degree extension, to the coset of a reduced unit. Without a trace, that is the
    /// start of the output.
    Extension { trace: Option<&'a [W]>, height: usize, width: usize, shift: u64 },
}

/// The working memory of a request. It grows when it must, and can serve again.
#[derive(Default)]
pub struct Work {
    /// Words of any type.
    scratch: Storage<u64>,
    /// The vectors of a request, where the lanes are wider.
    #[cfg(library)]
    copies: Storage<u32>,
}

/// An engine that was made at run time.
pub struct Parts<W: 'static> {
    engine: Engine,
    by_product: Option<ByProduct<W>>,
}

impl<W: Unsigned> Parts<W> {
    /// On a tree, or else on the method for the cyclic product that the length takes.
    ///
    /// # Safety
    /// The program must run on this processor, and have been generated for this domain. A tree must
    /// be one that it takes.
    pub(crate) unsafe fn new(
        domain: Domain,
        program: &'static Program,
        tree: Option<Geometry>,
        product: Option<Method>,
    ) -> Self {
        let len = domain.blocks() * program.outline.geometry.leaf_degree;
        let kind = if tree.is_some() { domain.kind } else { Kind::Cyclic };
        // SAFETY: the caller's promise.
        let mut engine =
            unsafe { Engine::new(program, (kind, len), Primes::Own(domain.prime), tree) };
        engine.domain = Some(domain);
        Self { engine, by_product: product.map(|method| ByProduct::new(&domain, method)) }
    }
}

/// What does the work on words of type `W`.
#[derive(Clone)]
pub enum Backend<W: 'static> {
    Fixed(&'static Engine, Option<&'static ByProduct<W>>),
    Own(Arc<Parts<W>>),
    /// For the 16-bit domains that the library has no such lanes for.
    #[cfg(library)]
    Widened(Arc<Parts<u32>>),
}

/// A domain with the means to transform to it.
#[derive(Clone)]
pub struct Transforms<W: 'static> {
    pub(crate) domain: Domain,
    pub(crate) backend: Backend<W>,
    pub(crate) threads: ThreadLimit,
}

impl<W: Unsigned> Transforms<W> {
    pub(crate) fn outline(&self) -> &'static Outline {
        match &self.backend {
            Backend::Fixed(engine, _) => &engine.program.outline,
            Backend::Own(parts) => &parts.engine.program.outline,
            #[cfg(library)]
            Backend::Widened(parts) => &parts.engine.program.outline,
        }
    }

    /// Does what is asked, or nothing. Once a request has been rehearsed, none with the same lengths
    /// and the same working memory fails.
    ///
    /// # Safety
    /// The request must suit the domain's kind, and its lengths the domain. The output is not empty.
    #[inline(always)]
    pub(crate) unsafe fn run(
        &self,
        request: Request<W>,
        out: &mut [W],
        run: Run,
    ) -> Result<(), Error> {
        let (engine, by_product) = match &self.backend {
            Backend::Fixed(engine, by_product) => (*engine, *by_product),
            Backend::Own(parts) => (&parts.engine, parts.by_product.as_ref()),
            #[cfg(library)]
            Backend::Widened(parts) => {
                if const { W::WIDTH != 16 } {
                    unreachable!("only 16-bit words are widened");
                }
                // SAFETY: the caller's promise.
                return unsafe { widened::run(&self.domain, parts, request, out, run) };
            }
        };
        // SAFETY: the caller's promise.
        unsafe { on_engine(&self.domain, engine, by_product, request, out, run) }
    }
}

/// The circumstances of a request.
pub struct Run<'a> {
    pub(crate) threads: ThreadLimit,
    pub(crate) work: &'a mut Work,
    /// Whether it only finds its tables and its memory.
    pub(crate) is_rehearsal: bool,
}

/// The call for a request, as yet without tables or memory.
#[inline(always)]
fn call_for<W: Unsigned>(
    domain: &Domain,
    engine: &Engine,
    request: Request<W>,
    out: &mut [W],
    limit: ThreadLimit,
) -> Call {
    let (start, len) = (out.as_mut_ptr().cast(), out.len());
    let mut call = engine.call(Operation::Inverse, len, len, limit);
    (call.left, call.left_len, call.out, call.degree) = (start, len, start, domain.degree);
    call.natural = usize::from(domain.order == Order::Natural);
    match request {
        Request::Columns { operation, width, .. } => {
            // Where the tree goes down to single words, the words of a block are columns.
            let columns = if engine.len == domain.len { 1 } else { domain.degree };
            (call.operation, call.width) = (operation as usize, width * columns);
        }
        Request::Truncated(input) => {
            if let Some(input) = input {
                call.operation = Operation::Forward as usize;
                call.set_operands([input, &[]]);
            }
            call.threads =
                engine.threads(limit, len.max(call.left_len).next_power_of_two()).count();
        }
        Request::Pointwise { operation, operands } => {
            call.operation = operation as usize;
            call.set_operands(operands);
        }
        Request::Extension { trace, height, width, .. } => {
            (call.operation, call.width) = (Operation::Extension as usize, width);
            (call.trace, call.height) =
                (trace.map_or(start, |trace| trace.as_ptr().cast_mut().cast()), height);
        }
    }
    call
}

/// # Safety
/// As for [`Transforms::run`], and the engine must be for this domain.
#[inline(always)]
unsafe fn on_engine<W: Unsigned>(
    domain: &Domain,
    engine: &Engine,
    by_product: Option<&ByProduct<W>>,
    request: Request<W>,
    out: &mut [W],
    run: Run,
) -> Result<(), Error> {
    let mut call = call_for(domain, engine, request, out, run.threads);
    call.algorithm = by_product.map_or(Algorithm::Tree, ByProduct::algorithm) as usize;
    let by_product = by_product.filter(|_| !matches!(request, Request::Pointwise { .. }));
    let more = by_product.map_or(0, ByProduct::scratch_len);
    let needs = engine.needs(&call);
    let start = WorkingVectors::of(needs, engine.program).provide(
        &mut call,
        &mut run.work.scratch,
        more.saturating_mul(size_of::<W>()),
    )?;
    call.field = engine.field(0, needs.roots)?;
    let is_plain =
        !matches!(request, Request::Extension { .. } | Request::Columns { shift: 2.., .. });
    if is_plain && by_product.is_none() && !run.is_rehearsal {
        // SAFETY: the call has what it needs; the rest is the caller's promise.
        unsafe { (engine.program.code.run)(&call) };
        return Ok(());
    }
    // SAFETY: as above, and the memory for the product is borrowed from `run`.
    unsafe {
        with_callbacks(
            domain,
            engine,
            by_product.map(|product| (product, (start.cast(), more))),
            request,
            call,
            &run,
        )
    }
}

/// Runs a call that takes a child, or factors from the runtime.
///
/// # Safety
/// The call must be ready but for those. A product comes with scratch of its own.
#[inline(never)]
unsafe fn with_callbacks<W: Unsigned>(
    domain: &Domain,
    engine: &Engine,
    by_product: Option<(&ByProduct<W>, (*mut W, usize))>,
    request: Request<W>,
    call: Call,
    run: &Run,
) -> Result<(), Error> {
    let mut finish = |call: Call| {
        if !run.is_rehearsal {
            // SAFETY: the caller's promise, and the call now has its child.
            unsafe { between_twists(domain, engine, request, call) }
        }
    };
    let Some((product, scratch)) = by_product else {
        finish(call);
        return Ok(());
    };
    // SAFETY: the caller's promise.
    unsafe { product.with_child(call, scratch, run.threads, &mut finish) }
}

/// # Safety
/// The call must be ready but for its factors.
unsafe fn between_twists<W>(domain: &Domain, engine: &Engine, request: Request<W>, call: Call) {
    let (p, rows) = (domain.prime, domain.len);
    let run_with = |call: Call, shift: u64, scale: u64| {
        let powers = Powers::new(engine.encoder(p), shift, scale, rows);
        let factor: &dyn Fn(usize) -> _ = &|index| powers.factor(index);
        // SAFETY: the closure outlives the call, and shares only what is `Sync`. A twist needs no
        // more than the call that it is made from; the rest is the caller's promise.
        unsafe {
            let factors = Closure::new(&factor);
            (engine.program.code.run)(&Call { factors: &factors, ..call });
        }
    };
    match request {
        // The height divides p - 1, so that quotient is minus its inverse.
        Request::Extension { shift, .. } => run_with(call, shift, p - (p - 1) / call.height as u64),
        Request::Columns { operation, width, shift } => {
            // Without a tree, a negacyclic transform is a cyclic one on the coset of its root.
            let root = if engine.kind == domain.kind { 1 } else { domain.root };
            let twist = |width, shift| {
                if shift != 1 {
                    let shift =
                        if operation == Operation::Forward { shift } else { inverse_mod(shift, p) };
                    run_with(
                        Call { operation: Operation::Twist as usize, width, ..call },
                        shift,
                        1,
                    );
                }
            };
            let twists =
                || [(width, shift), (call.width, root)].into_iter().for_each(|x| twist(x.0, x.1));
            if operation == Operation::Forward {
                twists();
            }
            // SAFETY: the caller's promise.
            unsafe { (engine.program.code.run)(&call) };
            if operation == Operation::Inverse {
                twists();
            }
        }
        Request::Truncated(_) | Request::Pointwise { .. } => {
            unreachable!("these have no callbacks")
        }
    }
}
