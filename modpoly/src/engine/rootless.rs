//! The calls of the general-size library that need no table, and so no set-up for their modulus.

use super::call::{WorkingVectors, scheduler};
use super::tables::{bare_field, factor};
use crate::error::Error;
use crate::lanes::abi::{Call, Closure, Factor, Field, Needs, Unsigned};
use crate::memory::Storage;
use crate::program::Program;
use crate::threads::Threads;
use modpoly_core::{Constant, Encoder, Operation};

/// Writes `len` coefficients of a linear product from degree `from` on, for a modulus that need not be prime.
/// The field is made here, where it is used, since to move one would slow the shortest products.
///
/// # Safety
/// The program must be one of the library's products, for this modulus and this processor. The operation is a
/// `Window` for an odd modulus, or `ScaledTerms`. The coefficients must lie within the product, and `out` have room.
pub(crate) unsafe fn by_schoolbook<W: Unsigned>(
    (program, operation): (&Program, Operation),
    operands: [&[W]; 2],
    modulus: u64,
    from: usize,
    (out, len): (*mut W, usize),
) -> Result<(), Error> {
    let encoder = Encoder::new(program.outline.reduction, program.outline.lane_bits, modulus);
    // These operations read no other constant.
    let mut constants = [[0, 0, 1]; Constant::Unscale.index() + 1];
    let montgomery = encoder.element(encoder.montgomery_factor());
    (constants[Constant::Montgomery.index()], constants[Constant::Unscale.index()]) =
        (montgomery, montgomery);
    let field = Field { constants: constants.as_ptr().cast(), ..bare_field(&encoder) };
    let terms: &dyn Fn(usize) -> Factor =
        &|index| factor(&encoder, field.divisor.remainder(operands[1][index].into()));

    let mut call = Call::new(&program.code, operation as usize, scheduler);
    call.threads = Threads::new(0, len >= 4 * program.outline.parallel_from).count();
    (call.field, call.word_bits, call.window_start, call.out, call.out_len) =
        (&field, W::WIDTH as usize, from, out.cast(), len);
    call.set_operands(operands);
    let (mut needs, mut copies) = (Needs::default(), Storage::default());
    // SAFETY: the call has its program's `own`. The closure outlives it, and shares only what is `Sync`. It needs no
    // roots, and memory only for copies in words of the lanes' width. The rest is the caller's promise.
    unsafe {
        if W::WIDTH != encoder.word_bits {
            (program.code.needs)(&call, &mut needs);
            WorkingVectors::of(needs, program).provide(&mut call, &mut copies, 0)?;
        }
        let terms = Closure::new(&terms);
        call.factors = &terms;
        (program.code.run)(&call);
    }
    Ok(())
}
