//! Lopsided products. The short operand is transformed once, at a small size, and multiplies
//! overlapping sections of the long one. In each cyclic product only the overlap is spoilt by
//! wrapping around, and it is dropped.

use super::{Shape, Walker, Work};
use crate::Word;
use crate::lanes::abi::Buffer;
use crate::method::{Operands, Right};
use crate::threads::{Shared, Threads};

impl<W: Word> Walker<'_, W> {
    /// `scratch` holds at least two transforms of this size; each further one allows another task.
    pub unsafe fn sections(
        &self,
        operands: Operands<W>,
        size: usize,
        out: Buffer<W>,
        scratch: Buffer<W>,
        threads: Threads,
    ) {
        let [a, b] = operands.coefficients();
        let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
        let (shape, none) = (Shape::cyclic(size), Buffer::EMPTY);
        let spectrum = Shared(match operands.right {
            Right::Prepared(prepared) if b.len() <= a.len() => {
                prepared.spectrum.as_ptr().cast_mut()
            }
            _ => {
                // SAFETY: the walker's contract.
                unsafe {
                    self.transform(
                        shape,
                        Work::forward(scratch.start),
                        [Buffer::of(short), none],
                        none,
                        Threads::ONE,
                    )
                };
                scratch.start
            }
        });
        let (overlap, step) = (short.len() - 1, size + 1 - short.len());
        let (count, tasks) = (out.len.div_ceil(step), threads.tasks().min(scratch.len / size - 1));
        let per_task = count.div_ceil(tasks);
        threads.share(count, per_task, |part| {
            let work = scratch.skip((1 + part.start / per_task) * size).take(size);
            for start in part.map(|section| section * step) {
                let dropped = overlap.min(start);
                let (input, out) = (
                    Buffer::of(long).skip(start - dropped).take(step + dropped),
                    out.skip(start).take(step),
                );
                // SAFETY: the walker's contract; each task has its own buffer and its own output.
                unsafe {
                    self.transform(
                        shape,
                        Work::product(work.start, spectrum.at(0), 1),
                        [input, none],
                        work,
                        Threads::ONE,
                    );
                    out.start.copy_from_nonoverlapping(work.start.add(dropped), out.len);
                }
            }
        });
    }
}
