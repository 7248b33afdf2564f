//! The calls for one product, and for the operand that is prepared for many.
//!
//! In each function here, `W` must be the method's word, and the operands and the result must fit its ring.

use super::{Method, Operands, Right, Workspace};
use crate::engine::{WorkingVectors, with_slack};
use crate::error::Error;
use crate::lanes::abi::{Call, Child, Needs, Unsigned};
use crate::memory::{Storage, to_line};
use crate::threads::ThreadLimit;
use modpoly_core::{Operation, Second, scratch};

impl Method {
    /// The call for `len` coefficients of a product, as yet without its operands. It is too large to be moved once it has them.
    #[inline(always)]
    fn product(&self, [left_len, right_len]: [usize; 2], len: usize, limit: ThreadLimit) -> Call {
        let both = if self.engine.kind.wraps() { len + 1 } else { left_len + right_len };
        let is_whole = len + 1 == both || self.degree > 0;
        self.call(if is_whole { Operation::Product } else { Operation::Window }, len, both, limit)
    }

    /// Gives that call its operands and its first degree, and tells what it then needs.
    #[inline(always)]
    fn take<W: Unsigned>(&self, call: &mut Call, operands: Operands<W>, from: usize) -> Needs {
        let (engine, [_, right_len]) = (&*self.engine, operands.lens());
        call.set_operands(operands.coefficients());
        call.window_start = from;
        if let Some(multimodular) = &self.multimodular {
            multimodular.take_primes(call);
        }
        match operands.right {
            // A schoolbook product needs nothing, and may be too short to spare the question.
            _ if engine.tree.is_none() && self.is_direct(engine) => {
                return Needs::default();
            }
            Right::Plain(_) => {}
            Right::Same => call.second = Second::Same as usize,
            Right::Prepared(prepared) => {
                call.second = Second::Prepared as usize;
                self.point_to(
                    call,
                    (prepared.spectrum.as_ptr().cast_mut(), prepared.spectrum.len()),
                    right_len,
                    prepared.size,
                );
                if let Some(multimodular) = &self.multimodular {
                    multimodular.take_prepared(call, engine);
                }
                let needs = engine.needs(call);
                if needs.roots <= prepared.size {
                    return needs;
                }
                // The spectrum is too short for this product, so the coefficients serve.
                call.second = Second::Plain as usize;
            }
        }
        engine.needs(call)
    }

    /// Tells a call the parts of these words, which hold an operand of `len` coefficients that is prepared at `size`.
    #[inline(always)]
    fn point_to<W>(
        &self,
        call: &mut Call,
        (start, words): (*mut W, usize),
        len: usize,
        size: usize,
    ) {
        let engine = &*self.engine;
        assert_eq!(words, self.spectrum_len(engine, len, size));
        (call.prepared_lanes, call.prepared_size) = (start.cast(), size);
        call.spectrum =
            call.prepared_lanes.wrapping_byte_add(self.copy_len(engine, len) * engine.lane_bytes());
    }

    /// Gives a call its memory from the scratch. Where that has no room for the spare memory of a direct product, this
    /// lies over the output.
    #[inline(always)]
    pub(super) fn place<W>(&self, call: &mut Call, needs: Needs, scratch: *mut [W]) {
        if needs.scratch == 0 && needs.spare == 0 {
            return;
        }
        let memory = WorkingVectors::of(needs, self.engine.program);
        let (start, first, spare) =
            (scratch.cast::<()>(), with_slack(memory.scratch), with_slack(memory.spare));
        let room = (scratch.len() * size_of::<W>())
            .checked_sub(first)
            .expect("the scratch holds the working vector");
        if spare <= room {
            return memory.place(call, start, start.wrapping_byte_add(first));
        }
        assert!(
            self.is_direct(&self.engine) && needs.spare <= call.out_len,
            "the scratch holds the spare memory"
        );
        let out = call.out;
        memory.place(call, start, out);
        if spare > call.out_len * size_of::<W>() {
            call.spare = out;
        }
    }

    /// The whole call, if the method is [small](Method::small). The questions that it always answers alike would take a
    /// twentieth of an ML-KEM product.
    #[inline(always)]
    fn small_call<W: Unsigned>(
        &self,
        operands: Operands<W>,
        out: &mut [W],
        scratch: &mut [W],
    ) -> Option<Call> {
        let (engine, needs) = (&*self.engine, self.small?);
        let second = match operands.right {
            Right::Plain(_) => Second::Plain,
            Right::Same => Second::Same,
            Right::Prepared(_) if engine.tree.is_none() => Second::Plain,
            Right::Prepared(_) => return None,
        };
        let (first, working) =
            (to_line(scratch.as_ptr()).min(scratch.len()), scratch::in_lines(needs.scratch));
        let start = scratch.get_mut(first..first + working + needs.spare)?.as_mut_ptr();
        let mut call = engine.call(Operation::Product, out.len(), 0, 1);
        call.set_operands(operands.coefficients());
        (call.word_bits, call.ring_degree) = (W::WIDTH as usize, self.degree);
        (call.field, call.second, call.out) =
            (engine.field(0, needs.roots).ok()?, second as usize, out.as_mut_ptr().cast());
        (call.scratch, call.spare) = (start.cast(), start.wrapping_add(working).cast());
        debug_assert!({
            let own = engine.needs(&call);
            own.roots <= needs.roots && own.scratch <= needs.scratch && own.spare <= needs.spare
        });
        Some(call)
    }

    pub(crate) unsafe fn multiply<W: Unsigned>(
        &self,
        operands: Operands<W>,
        space: Workspace<W>,
    ) -> Result<(), Error> {
        if let Some(call) = self.small_call(operands, space.out, space.scratch) {
            // SAFETY: the vectors and the memory are borrowed, and the field has all its roots.
            unsafe { (self.engine.program.code.run)(&call) };
            return Ok(());
        }
        let mut call = self.product(operands.lens(), space.out.len(), space.threads);
        let needs = self.take(&mut call, operands, 0);
        call.out = space.out.as_mut_ptr().cast();
        self.place(&mut call, needs, space.scratch);
        // SAFETY: the vectors and the memory are borrowed, and a spectrum covers the transform.
        unsafe { self.run(&mut call, needs) }
    }

    /// `len` coefficients from degree `from` on, in memory of their own. Only the general-size library computes a part
    /// of a product.
    pub(crate) unsafe fn multiply_new<W: Unsigned>(
        &self,
        operands: Operands<W>,
        from: usize,
        len: usize,
        limit: ThreadLimit,
    ) -> Result<Storage<W>, Error> {
        let mut call = self.product(operands.lens(), len, limit);
        let needs = self.take(&mut call, operands, from);
        let (memory, mut work) =
            (WorkingVectors::of(needs, self.engine.program), Storage::default());
        // The result of a direct product takes over the spare memory.
        let is_spare =
            self.is_direct(&self.engine) && call.operation == Operation::Product as usize;
        let mut out = Storage::<W>::reserved(if is_spare {
            with_slack(memory.spare).div_ceil(size_of::<W>()).max(len)
        } else {
            len
        })?;
        call.out = out.as_uninit_ptr().cast();
        if !is_spare {
            memory.provide(&mut call, &mut work, 0)?;
        } else if memory.scratch > 0 {
            work = Storage::reserved(with_slack(memory.scratch).div_ceil(size_of::<u64>()))?;
            let out = call.out;
            memory.place(&mut call, work.as_uninit_ptr().cast(), out);
        }
        // SAFETY: as in `multiply`. The memory was just reserved, and the product writes `len` words.
        unsafe {
            self.run(&mut call, needs)?;
            out.set_len(len);
        }
        drop(work);
        out.shrink_to(len + len / 8 + 2 * scratch::slack(usize::MAX, size_of::<W>()));
        Ok(out)
    }

    /// Writes a window of the product to memory that has room for them as the method's `Coefficients` state it.
    #[cfg(library)]
    pub(crate) unsafe fn write<W: Unsigned>(
        &self,
        operands: Operands<W>,
        from: usize,
        (out, len): (*mut W, usize),
    ) -> Result<(), Error> {
        let (mut call, mut work) = (self.product(operands.lens(), len, 0), Storage::default());
        let needs = self.take(&mut call, operands, from);
        call.out = out.cast();
        WorkingVectors::of(needs, self.engine.program).provide(&mut call, &mut work, 0)?;
        // SAFETY: as in `multiply`; the output is the caller's promise.
        unsafe { self.run(&mut call, needs) }
    }

    /// Transforms an operand at a size that holds it, or at size 0 not at all. `spectrum` starts on a cache line.
    pub(crate) unsafe fn prepare<W: Unsigned>(
        &self,
        coefficients: &[W],
        size: usize,
        spectrum: &mut [W],
        limit: ThreadLimit,
    ) -> Result<(), Error> {
        let mut call = Call { reduces: 1, ..self.call(Operation::Spectrum, 0, size, limit) };
        call.set_operands([coefficients, &[]]);
        self.point_to(&mut call, (spectrum.as_mut_ptr(), spectrum.len()), coefficients.len(), size);
        // SAFETY: the vectors are borrowed, and the spectrum was just checked. This needs no memory.
        unsafe { self.run(&mut call, Needs { roots: size, ..Needs::default() }) }
    }

    /// The most memory that a call needs, where an operand may be short and go any way.
    pub(super) fn most_needs(&self) -> Needs {
        let most = |a: Needs, b: Needs| Needs {
            roots: 0,
            scratch: a.scratch.max(b.scratch),
            spare: a.spare.max(b.spare),
        };
        self.greediest(2 * self.engine.len).0.into_iter().fold(Needs::default(), most)
    }

    /// The words of scratch that hold the memory of a child.
    pub(crate) fn child_scratch_len(&self) -> usize {
        let memory = WorkingVectors::of(self.most_needs(), self.engine.program);
        with_slack(memory.scratch)
            .saturating_add(with_slack(memory.spare))
            .div_ceil(self.word_bits as usize / 8)
    }

    /// Hands `run` the product in a ring with this operand, for another program to call with any first operand.
    pub(crate) fn as_child<W: Unsigned>(
        &self,
        right: Right<W>,
        scratch: *mut [W],
        limit: ThreadLimit,
        run: &mut dyn FnMut(&Child),
    ) -> Result<(), Error> {
        let left = Operands { left: &[], right }.coefficients()[1];
        let len = left.len();
        let mut call = self.product([len; 2], len, limit);
        let Needs { roots, .. } = self.take(&mut call, Operands { left, right }, 0);
        let needs = Needs { roots, ..self.most_needs() };
        self.place(&mut call, needs, scratch);
        let code = self.engine.program.code;
        self.with_fields(&mut call, needs.roots, |&call| run(&Child { code, call }))
    }
}
