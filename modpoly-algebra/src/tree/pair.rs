//! The three passes between two siblings and their parent, without transforms.
//!
//! The siblings have the factors `x^d + a` and `x^e + b`, where `e <= d`. Each pass copies the terms of
//! the leading ones, and adds windows of products by `a` and `b`.

use crate::error::Error;
use crate::ring::PolyRing;
use crate::scalar::Residues;
use crate::word::Word;

/// The methods of [`Level`](super::level::Level) with these names.
#[derive(Clone, Copy)]
pub(super) enum Pass {
    Parents,
    Descend,
    Ascend,
}

impl Pass {
    /// For one pair. The slices have a word for each of its points.
    pub fn on_pair<W: Word>(
        self,
        ring: &PolyRing<W>,
        factors: (&[W], &[W]),
        input: &[W],
        output: &mut [W],
    ) -> Result<(), Error> {
        let add = |operands: [&[W]; 2], from, sums: &mut [W]| ring.add_window(operands, from, sums);
        self.by(&ring.residues, factors, input, output, add)
    }

    /// For all whole pairs of a level, if it is one of the lowest. Gives the number of points done.
    ///
    /// There a call for each product would cost more than the product. So the width is a constant, and
    /// each coefficient is a dot product that is inlined.
    pub fn on_low_level<W: Word>(
        self,
        residues: Residues<W>,
        width: usize,
        factors: &[W],
        input: &[W],
        output: &mut [W],
    ) -> Result<usize, Error> {
        let at_width = match width {
            1 => Self::at_width::<W, 1>,
            2 => Self::at_width::<W, 2>,
            4 => Self::at_width::<W, 4>,
            8 => Self::at_width::<W, 8>,
            _ => return Ok(0),
        };
        at_width(self, residues, factors, input, output)?;
        Ok(factors.len() - factors.len() % (2 * width))
    }

    fn at_width<W: Word, const D: usize>(
        self,
        residues: Residues<W>,
        factors: &[W],
        input: &[W],
        output: &mut [W],
    ) -> Result<(), Error> {
        let pairs = factors.chunks_exact(2 * D).zip(input.chunks_exact(2 * D));
        for ((factors, input), output) in pairs.zip(output.chunks_exact_mut(2 * D)) {
            self.by(
                &residues,
                factors.split_at(D),
                &input[..2 * D],
                &mut output[..2 * D],
                #[inline(always)]
                |[a, b], from, sums| {
                    // The compiler would keep a loop, whose dot products differ in length.
                    macro_rules! at {
                        ($($index:literal)*) => {$(
                            if let Some(sum) = sums.get_mut($index) {
                                *sum = residues.add(*sum, residues.coefficient(a, b, from + $index));
                            }
                        )*};
                    }
                    at!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14);
                    Ok(())
                },
            )?;
        }
        Ok(())
    }

    /// `add` adds a window of a product, from a given degree on.
    #[inline(always)]
    fn by<W: Word>(
        self,
        residues: &Residues<W>,
        (a, b): (&[W], &[W]),
        input: &[W],
        output: &mut [W],
        add: impl Fn([&[W]; 2], usize, &mut [W]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let ((left, right), last) = (input.split_at(a.len()), output.len() - 1);
        if let Self::Descend = self {
            let children = output.split_at_mut(a.len());
            children.0.copy_from_slice(left);
            children.1.copy_from_slice(&input[..b.len()]);
            add([input, b], b.len(), children.0)?;
            return add([input, a], a.len(), children.1);
        }
        // For the parents, the input is the factors.
        output[..b.len()].fill(W::default());
        output[b.len()..].copy_from_slice(left);
        residues.add_to(&mut output[a.len()..], right);
        add([a, right], 0, &mut output[..last])?;
        if let Self::Ascend = self { add([b, left], 0, &mut output[..last]) } else { Ok(()) }
    }
}
