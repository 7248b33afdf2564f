//! Carries out a free function's product, in the way that the generated dispatcher names.

use super::output::Output;
use super::short::Window;
use super::{cache, program_for};
use crate::engine::{Engine, by_schoolbook};
use crate::error::Error;
use crate::held::Held;
use crate::lanes::abi::Unsigned;
use crate::memory::Storage;
use crate::method::{Method, Multimodular, Operands};
use crate::pair::each;
use crate::program::{TARGET, has_carryless, is_available};
use crate::threads::Threads;
use alloc::sync::Arc;
use alloc::vec::Vec;
use modpoly_core::cost::{self, Host, LinearProduct, Way};
use modpoly_core::crt::{Basis, Family};
use modpoly_core::{Coefficients, Operation, Reduction, Simd};
use modpoly_programs::library::dispatcher;
use modpoly_programs::scalars::packing::bound;
use modpoly_programs::scalars::runs::HalfWords;

/// Writes the coefficients of a linear product from degree `from` on.
///
/// # Safety
/// The modulus is at least 2 and fits the word, or is 0 for 2^64. The output is not empty and lies within the product,
/// which has at most `MAX_LEN` coefficients.
#[inline]
pub(crate) unsafe fn product_into<W: Unsigned>(
    operands: [&[W]; 2],
    modulus: u64,
    from: usize,
    out: &mut [W],
) -> Result<(), Error> {
    let (window, shape) = window(operands, modulus, from, out.len());
    // SAFETY: the caller's promise.
    unsafe {
        if !cost::is_tiny(&shape) {
            return by_the_best_way(
                window.operands[0],
                window.operands[1],
                &shape,
                &mut Output::Given(out),
            );
        }
        window.by_scalars(modulus, out.as_mut_ptr());
    }
    Ok(())
}

/// [`product_into`], for `len` coefficients in new memory.
///
/// # Safety
/// As for [`product_into`], here and below.
#[inline]
pub(crate) unsafe fn new_product<W: Unsigned>(
    operands: [&[W]; 2],
    modulus: u64,
    from: usize,
    len: usize,
) -> Result<Vec<W>, Error> {
    let (window, shape) = window(operands, modulus, from, len);
    // SAFETY: the caller's promise, and the window is written whole.
    unsafe {
        if !cost::is_tiny(&shape) {
            let mut result = Storage::default();
            by_the_best_way(
                window.operands[0],
                window.operands[1],
                &shape,
                &mut Output::New(&mut result, len),
            )?;
            return Ok(result.into_vec());
        }
        let mut result = Storage::reserved(len)?;
        window.by_scalars(modulus, result.as_uninit_ptr());
        result.set_len(len);
        Ok(result.into_vec())
    }
}

/// The window with its longer operand first, and what the cost model knows of it.
#[inline(always)]
fn window<W>(
    [a, b]: [&[W]; 2],
    modulus: u64,
    from: usize,
    len: usize,
) -> (Window<'_, W>, LinearProduct) {
    let operands = if a.len() < b.len() { [b, a] } else { [a, b] };
    let shape =
        LinearProduct { modulus, long: operands[0].len(), short: operands[1].len(), from, len };
    (Window { operands, from, len }, shape)
}

/// Its arguments are not copied whole, since a wide load of values that were just stored would stall a short product.
#[inline(never)]
unsafe fn by_the_best_way<W: Unsigned>(
    long: &[W],
    short: &[W],
    shape: &LinearProduct,
    out: &mut Output<W>,
) -> Result<(), Error> {
    let operands = [long, short];
    let (&LinearProduct { modulus, from, len, .. }, mut host) =
        (shape, ThisHost { shape, own_roots: None });
    let window = Window { operands, from, len };
    // SAFETY: each way was chosen for this product and this processor, and writes the whole window or nothing.
    unsafe {
        let method = match dispatcher::way(shape, &mut host) {
            Way::Scalars => {
                return out.write(|out| {
                    window.by_scalars(modulus, out);
                    Ok(())
                });
            }
            Way::Bits => return out.write(|out| window.by_bits(out)),
            Way::Digits => return out.write(|out| window.by_digits(modulus, out)),
            Way::Pairs => return out.write(|out| window.by_pairs(modulus, out)),
            Way::Runs => return out.write(|out| window.by_runs(modulus, out)),
            way @ (Way::Sums | Way::ScaledTerms) => {
                let operation =
                    if way == Way::Sums { Operation::Window } else { Operation::ScaledTerms };
                return out.write(|out| {
                    by_schoolbook(
                        (program_for(modulus), operation),
                        operands,
                        modulus,
                        from,
                        (out, len),
                    )
                });
            }
            Way::OwnRoots => Method::linear(
                Held::Shared(host.own_roots.expect("the way was found to have them")),
                W::WIDTH,
                None,
            ),
            Way::Multimodular(family) => multimodular(
                family,
                (Coefficients::Modulus, modulus),
                W::WIDTH,
                [shape.long, shape.short],
                bounds(operands, family, modulus),
            ),
        };
        match out {
            Output::New(storage, _) => method
                .multiply_new(Operands::of(operands), from, len, 0)
                .map(|product| **storage = product),
            Output::Given(words) => {
                method.write(Operands::of(operands), from, (words.as_mut_ptr(), len))
            }
        }
    }
}

/// [`bound`], in several chains at once.
fn long_bound<W: Unsigned>(words: &[W]) -> u64 {
    let (chunks, rest) = words.as_chunks::<32>();
    let join = |all: [W; 32], chunk: &[W; 32]| {
        core::array::from_fn(|i| W::truncate(all[i].into() | chunk[i].into()))
    };
    bound(&chunks.iter().fold([W::default(); 32], join)) | bound(rest)
}

/// What no word of each operand exceeds. Where the quick bound would cost a pass that reduces them, it first looks
/// whether they are reduced already.
fn bounds<W: Unsigned>(operands: [&[W]; 2], family: Family, modulus: u64) -> [u64; 2] {
    let (quick, greatest) = (each(operands, long_bound), modulus.wrapping_sub(1));
    let needed = |bounds| family.needed(operands[1].len() as u64, bounds, false);
    let reduced = each(quick, |bound| bound.min(greatest));
    let is_reduced =
        |words: &[W]| words.iter().fold(true, |all, &x| all & (x <= W::truncate(greatest)));
    if matches!(needed(quick), count @ 2.. if needed(reduced) < count)
        && operands.into_iter().all(is_reduced)
    {
        reduced
    } else {
        quick
    }
}

/// The method for one product of operands of these lengths, whose words are at most `given` in magnitude. The
/// family must hold the product. An exact product has the modulus 0.
pub(crate) fn multimodular(
    family: Family,
    (coefficients, modulus): (Coefficients, u64),
    word_bits: u32,
    [a, b]: [usize; 2],
    given: [u64; 2],
) -> Method {
    let (engine, signed) =
        (cache::of_family(family, a + b - 1), coefficients == Coefficients::Integers);
    let basis =
        Basis { family, given, reduced: modulus.wrapping_sub(1), signed, terms: a.min(b) as u64 };
    // A modulus may be too large for the lanes of the 27-bit primes, and yet fit those of the 30-bit ones.
    let is_too_large = family == Family::Bits27 && modulus > engine.program.outline.primes.1;
    let evaluator =
        if is_too_large { program_for(Family::Bits30.primes()[0]) } else { engine.program };
    let multimodular = Multimodular::new((&engine, evaluator), modulus, coefficients, basis, None);
    Method::linear(engine, word_bits, Some(multimodular))
}

/// Answers the dispatcher.
struct ThisHost<'a> {
    shape: &'a LinearProduct,
    own_roots: Option<Arc<Engine>>,
}

impl Host for ThisHost<'_> {
    fn has_carryless(&self) -> bool {
        has_carryless()
    }

    #[inline]
    fn has_pairs(&self) -> bool {
        let simd = TARGET.short_products();
        simd != Simd::Scalar && is_available(simd, Reduction::Signed)
    }

    #[inline]
    fn has_runs(&self) -> bool {
        HalfWords::<u32>::serve(self.shape.modulus)
    }

    fn has_helpers(&self) -> bool {
        Threads::new(0, true).count() > 1
    }

    #[inline]
    fn has_own_roots(&mut self) -> bool {
        self.own_roots = cache::own_roots(self.shape.modulus, self.shape.product_len());
        self.own_roots.is_some()
    }
}
