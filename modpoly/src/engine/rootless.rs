//! The calls of the general-size library that need no table, and so no set-up for their modulus.

use super::call::scheduler;
use super::tables::{bare_field, factor};
use crate::lanes::abi::{Call, Closure, Factor, Field, Unsigned};
use crate::program::Program;
use crate::threads::Threads;
use modpoly_core::{Constant, Encoder, Multiply, Operation};

/// A program of products with any modulus of its class, prime or not. Each call makes the field where
/// it is used, since to move one would slow the shortest products.
pub(crate) struct Rootless<W: 'static> {
    program: &'static Program<W>,
    encoder: Encoder,
}

impl<W: Unsigned> Rootless<W> {
    /// Absent if the program's form cannot even multiply by a factor modulo this number.
    ///
    /// # Safety
    /// The program must be one of the library's products, for this modulus and this processor.
    #[inline]
    pub unsafe fn new(program: &'static Program<W>, modulus: u64) -> Option<Self> {
        let encoder = Encoder::new(program.outline.form, W::WIDTH, modulus);
        let is_served = modulus % 2 == 1 || encoder.form != Multiply::Montgomery;
        is_served.then_some(Self { program, encoder })
    }

    /// Writes `len` coefficients of a linear product from degree `from` on, by definition: as sums
    /// of products, or else as multiples of the first operand.
    ///
    /// # Safety
    /// They must lie within the product, and `out` must have room. `by_sums` needs an odd modulus.
    pub unsafe fn window(
        &self,
        operands: [&[W]; 2],
        from: usize,
        out: *mut W,
        len: usize,
        by_sums: bool,
    ) {
        let operation =
            if by_sums { Operation::WindowByDefinition } else { Operation::ScaledTerms };
        let mut constants = [[0, 0, 1]; Constant::Unscale.index() + 1];
        constants[Constant::Unscale.index()] =
            self.encoder.element(self.encoder.montgomery_factor());
        // Of all constants, these operations read only that one.
        let field = Field { constants: constants.as_ptr().cast(), ..bare_field(&self.encoder) };
        let terms: &dyn Fn(usize) -> Factor =
            &|index| factor(&self.encoder, field.divisor.remainder(operands[1][index].into()));
        let threads = Threads::new(0, len >= 4 * self.program.outline.parallel_from).count();
        let mut call = Call::new(&self.program.code, operation as usize, scheduler);
        (call.field, call.threads, call.from, call.out, call.out_len) =
            (&field, threads, from, out, len);
        call.set_operands(operands);
        // SAFETY: the closure outlives the call, and shares only what is `Sync`. Neither operation
        // needs roots or memory; the rest is the caller's promise.
        unsafe {
            let terms = Closure::new(&terms);
            call.factors = &terms;
            (self.program.code.run)(&call);
        }
    }
}

impl Rootless<u32> {
    /// Reduces any words.
    pub fn reduce(&self, words: &mut [u32]) {
        let field = bare_field(&self.encoder);
        super::call::combine(self.program, &field, words, None, [field.one, Factor::default()], 0);
    }
}
