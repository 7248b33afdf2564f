//! The calls for products modulo one prime.

use super::Engine;
use super::call::{place_scratch, place_spare, with_slack};
use crate::error::Error;
use crate::lanes::abi::{Call, Closure, Needs, Pair, Unsigned};
use crate::memory::Storage;
use crate::method::{Method, Operands, Pairs, Right, Transformed, Workspace};
use crate::pair::each;
use crate::threads::ThreadLimit;
use modpoly_core::{Operation, Second, scratch};

impl<W: Unsigned> Engine<W> {
    /// The call for a product of `len` coefficients, as yet without its operands.
    #[inline(always)]
    fn product(&self, len: usize, limit: ThreadLimit) -> Call<W> {
        let operation =
            if self.has_transforms() { Operation::Product } else { Operation::Definition };
        self.call(operation, len, len + 1, limit)
    }

    /// Gives that call its operands, and tells what it then needs.
    #[inline(always)]
    fn take(&self, call: &mut Call<W>, operands: Operands<W>) -> Needs {
        call.set_operands(operands.coefficients());
        match operands.right {
            // A product by definition needs nothing, and may be too short to spare the question.
            _ if !self.has_transforms() => return Needs::default(),
            Right::Plain(_) => {}
            Right::Same => call.second = Second::Same as usize,
            Right::Prepared(prepared) => {
                assert_eq!(prepared.spectrum.len(), self.spectrum_len(0, prepared.size));
                (call.second, call.spectrum) =
                    (Second::Prepared as usize, prepared.spectrum.as_ptr().cast_mut());
                let needs = self.needs(call);
                if needs.roots <= prepared.size {
                    return needs;
                }
                // The spectrum is too short for this product, so the coefficients serve.
                call.second = Second::Plain as usize;
            }
        }
        self.needs(call)
    }

    /// Runs a call that writes the workspace's output. The spare memory lies over that output where
    /// the scratch has no room for it.
    ///
    /// # Safety
    /// As for [`Self::run`], apart from the output and the memory.
    #[inline(always)]
    unsafe fn run_into(
        &self,
        call: &mut Call<W>,
        needs: Needs,
        space: Workspace<W>,
    ) -> Result<(), Error> {
        call.out = space.out.as_mut_ptr();
        if needs.scratch > 0 {
            let (first, rest) = space.scratch.split_at_mut(with_slack::<W>(needs.scratch));
            place_scratch(call, first.as_mut_ptr(), needs);
            match with_slack::<W>(needs.spare) {
                0 => {}
                spare if spare <= rest.len() => place_spare(call, rest.as_mut_ptr(), needs),
                spare if spare <= call.out_len => place_spare(call, call.out, needs),
                _ => {
                    assert!(needs.spare <= call.out_len);
                    call.spare = call.out;
                }
            }
        }
        // SAFETY: the memory is borrowed from the workspace; the rest is the caller's promise.
        unsafe { self.run(call, needs) }
    }

    /// The words in the spectrum of a transform of this size.
    pub(crate) const fn padded(&self, size: usize) -> usize {
        if self.has_transforms() { self.program.outline.geometry.padded(size) } else { 0 }
    }

    /// The rule tree of an engine of the general-size library.
    #[cfg(library)]
    pub(crate) fn plan(&self) -> alloc::borrow::Cow<'static, str> {
        self.program.outline.plan(self.tree, self.size)
    }

    /// Writes the coefficients of a linear product from `from` on, or fails and writes none.
    ///
    /// `work` may be empty at first. It keeps the working memory for the next such call.
    ///
    /// # Safety
    /// The engine must be of the general-size library, and hold the product. The output must be
    /// valid, and lie within the product. The second operand is not prepared.
    #[cfg(library)]
    pub(crate) unsafe fn window(
        &self,
        operands: Operands<W>,
        from: usize,
        (out, len): (*mut W, usize),
        work: &mut Storage<u64>,
        limit: ThreadLimit,
    ) -> Result<(), Error> {
        let coefficients = operands.lens().iter().sum();
        let operation = match self.has_transforms() {
            true if len + 1 == coefficients => Operation::Product,
            true => Operation::Window,
            false => Operation::WindowByDefinition,
        };
        let mut call = self.call(operation, len, coefficients, limit);
        call.set_operands(operands.coefficients());
        (call.from, call.out) = (from, out);
        call.second =
            if let Right::Same = operands.right { Second::Same } else { Second::Plain } as usize;
        self.provide(&mut call, work, 0)?;
        // SAFETY: the call has what it needs; the rest is the caller's promise.
        unsafe { (self.program.code.run)(&call) };
        Ok(())
    }
}

impl<W: Unsigned> Method<W> for Engine<W> {
    fn scratch_len(&self, lens: [usize; 2]) -> usize {
        if !self.has_transforms() {
            return 0;
        }
        let len = if self.kind.wraps() {
            self.len
        } else {
            (lens[0] + lens[1]).saturating_sub(1).min(self.len)
        };
        let memory = |operation| {
            let call = self.call(operation, len, 0, 1);
            let needs =
                self.needs(&Call { left_len: len / 2 + 1, right_len: len.div_ceil(2), ..call });
            [needs.scratch, needs.spare]
        };
        // Only an unrolled product can need more than the complete one.
        let calls = each([Operation::CompleteProduct, Operation::Product], memory);
        scratch::for_calls(calls, self.kind.wraps(), size_of::<W>())
    }

    fn max_size(&self) -> usize {
        if self.has_transforms() { self.size } else { 0 }
    }

    fn built_size(&self) -> usize {
        self.tables_reach().min(self.max_size())
    }

    fn build_tables(&self, size: usize) -> Result<(), Error> {
        self.field(size).map(drop)
    }

    fn spectrum_len(&self, _: usize, size: usize) -> usize {
        self.padded(size)
    }

    fn multiply(&self, operands: Operands<W>, space: Workspace<W>) -> Result<(), Error> {
        let mut call = self.product(space.out.len(), space.threads);
        let needs = self.take(&mut call, operands);
        // SAFETY: the operands are borrowed and fit, and a spectrum covers the transform.
        unsafe { self.run_into(&mut call, needs, space) }
    }

    /// The result takes over the spare memory.
    fn multiply_new(
        &self,
        operands: Operands<W>,
        len: usize,
        limit: ThreadLimit,
    ) -> Result<Storage<W>, Error> {
        let mut call = self.product(len, limit);
        let needs = self.take(&mut call, operands);
        let mut scratch = Storage::<W>::reserved(with_slack::<W>(needs.scratch))?;
        let mut out = Storage::<W>::reserved(with_slack::<W>(needs.spare).max(len))?;
        call.out = out.as_uninit_ptr();
        if needs.scratch > 0 {
            place_scratch(&mut call, scratch.as_uninit_ptr(), needs);
            let start = call.out;
            place_spare(&mut call, start, needs);
        }
        // SAFETY: as in `multiply`. The memory was just reserved, and the product writes `len` words.
        unsafe {
            self.run(&mut call, needs)?;
            out.set_len(len);
        }
        drop(scratch);
        out.shrink_to(len + len / 8 + 2 * scratch::slack(usize::MAX, size_of::<W>()));
        Ok(out)
    }

    fn prepare(
        &self,
        coefficients: &[W],
        size: usize,
        spectrum: &mut [W],
        limit: ThreadLimit,
    ) -> Result<(), Error> {
        if size == 0 {
            return Ok(());
        }
        let out = &mut spectrum[..self.spectrum_len(0, size)];
        let mut call = self.call(Operation::Spectrum, out.len(), size, limit);
        call.set_operands([coefficients, &[]]);
        (call.size, call.out) = (size, out.as_mut_ptr());
        let needs = self.needs(&call);
        // SAFETY: the vectors are borrowed, and the spectrum covers the transform.
        unsafe { self.run(&mut call, needs) }
    }

    fn sum(&self, pairs: Pairs<W>, space: Workspace<W>) -> Result<(), Error> {
        let len = space.out.len();
        let Some(first) = (0..pairs.count).find(|&index| (pairs.get)(index).is_some()) else {
            space.out.fill(W::default());
            return Ok(());
        };
        if !self.has_transforms() {
            let mut call = self.call(Operation::Definition, len, 0, 1);
            call.out = space.out.as_mut_ptr();
            for pair in pairs.iter() {
                call.set_operands(each(pair, |operand| operand.coefficients));
                // SAFETY: the vectors are borrowed, and a product by definition needs nothing.
                unsafe { self.run(&mut call, Needs::default()) }?;
                call.operation = Operation::AddedDefinition as usize;
            }
            return Ok(());
        }
        let mut call =
            self.call(Operation::SumOfProducts, len, len.next_power_of_two(), space.threads);
        let needs = self.needs(&call);
        let sums = if self.kind.wraps() { self.padded(len) } else { needs.scratch };
        let start = |operand: Transformed<W>| operand.spectrum[..sums].as_ptr().cast_mut();
        let spectra: &dyn Fn(usize) -> Pair<W> = &|index| match (pairs.get)(first + index) {
            Some([left, right]) => Pair([start(left), start(right)]),
            None => Pair([core::ptr::null_mut(); 2]),
        };
        // SAFETY: the closure outlives the call, and shares only what is `Sync`. It checks that each
        // spectrum is as long as the vector of sums.
        unsafe {
            let spectra = Closure::new(&spectra);
            (call.pairs, call.spectra) = (pairs.count - first, &spectra);
            self.run_into(&mut call, needs, space)
        }
    }
}
