//! The truncated transform and its inverse, exact at every length.

use super::{TransformRecipe, common_methods};
use crate::engine::{Engine, Shape, Walker, Work};
use crate::lanes::abi::{Buffer, Span};
use crate::memory::Aligned;
use crate::program::Program;
use crate::threads::Threads;
use crate::{Error, Kind, Word};
use modpoly_core::Slot;

/// The truncated transform of length `L` and its inverse, from [`moddft!(tft, ...)`](crate::moddft).
///
/// Each call allocates one working buffer. It fails if a length is past `L` or memory runs out.
///
/// ```
/// let t = modpoly::moddft!(tft, L = 8, prime = 17);
/// let mut y = [0; 3];
/// t.forward(&[1, 2, 3], &mut y)?;
/// assert_eq!(y[..2], [6, 2]); // the values at 1 and -1
/// t.inverse(&mut y)?;
/// assert_eq!(y, [1, 2, 3]);
/// # Ok::<(), modpoly::Error>(())
/// ```
pub struct TruncatedTransformer<W: Word> {
    recipe: TransformRecipe,
    engine: Engine<W>,
}

common_methods!(TruncatedTransformer, Kind::Tft);

impl<W: Word> TruncatedTransformer<W> {
    /// Fills `y` with the first values of the transform of `x`, in bit-reversed order.
    pub fn forward(&self, x: &[W], y: &mut [W]) -> Result<(), Error> {
        let (walker, size, mut values) = self.room(x.len().max(y.len()))?;
        let schedule = walker.schedule();
        let can_truncate = size >= schedule.truncation_radix * schedule.block;
        let kept = if can_truncate { y.len().next_multiple_of(schedule.block) } else { size };
        let (work, inputs) = (Work::forward(values.as_mut_ptr()), [Buffer::of(x); 2]);
        // SAFETY: `values` covers the transform, and is owned here.
        self.engine.on_threads(self.recipe.threads, size, |threads| unsafe {
            walker.transform(
                Shape { kept, ..Shape::cyclic(size) },
                work,
                inputs,
                Buffer::EMPTY,
                threads,
            );
        });
        y.copy_from_slice(&values[..y.len()]);
        Ok(())
    }

    /// Replaces such values with the polynomial of as many coefficients that has them.
    pub fn inverse(&self, y: &mut [W]) -> Result<(), Error> {
        let (walker, size, mut values) = self.room(y.len())?;
        values[..y.len()].copy_from_slice(y);
        let (values, out) = (Buffer::of_mut(&mut values), Buffer::of_mut(y));
        // SAFETY: `values` covers the transform, and is owned here; `y` is borrowed.
        self.engine.on_threads(self.recipe.threads, size, |threads| unsafe {
            invert(walker, values, size, out, threads)
        });
        Ok(())
    }

    /// The least transform that holds `len` values, with its tables and a buffer of zeros.
    fn room(&self, len: usize) -> Result<(Walker<'_, W>, usize, Aligned<W>), Error> {
        if len > self.recipe.len {
            return Err(Error::OperandTooLong { len, max: self.recipe.len });
        }
        let schedule = self.engine.schedule();
        let size = len.next_power_of_two().max(schedule.span);
        let values = Aligned::zeros(size.max(schedule.block))?;
        Ok((self.engine.walker(size)?, size, values))
    }
}

/// # Safety
/// The walker's contract. `values` holds as many values as `out` is long, then zeros.
unsafe fn invert<W: Word>(
    walker: Walker<W>,
    values: Buffer<W>,
    size: usize,
    out: Buffer<W>,
    threads: Threads,
) {
    let (schedule, known, data) = (walker.schedule(), out.len, values.start);
    // SAFETY: the caller's promise; every span lies within the transform.
    unsafe {
        if known == size {
            return walker.transform(
                Shape::cyclic(size),
                Work::inverse(data),
                [Buffer::EMPTY; 2],
                out,
                threads,
            );
        }
        if known == 0 {
            return;
        }
        let (in_blocks, rest) = (known - known % schedule.span, known % schedule.span);
        if in_blocks > 0 {
            walker.rows(Work::inverse(data), size, 0, in_blocks, threads);
        }
        // The values of the last, partial block form complete subtrees that are smaller than it.
        walker.run(
            Slot::Stage,
            &Span {
                left: values.skip(in_blocks).take(rest),
                ..Span::new(data.add(in_blocks), rest, 0, 1)
            },
        );
        for node_size in
            core::iter::successors(Some(2), |size| Some(2 * size)).take_while(|&size| size <= rest)
        {
            walker.run(
                Slot::inverse(2),
                &Span::new(
                    data.add(in_blocks),
                    node_size / 2,
                    in_blocks / node_size,
                    rest / node_size,
                ),
            );
        }
        let radix = schedule.truncated_radix(size);
        walker.ascend(Span::new(data, size / radix, 0, 1), radix, known, false, threads);
        walker.sweep(
            Slot::store(1, false),
            Span::new(data, known, 0, 1).storing(out, walker.tables.scales(size)),
            threads,
        );
    }
}
