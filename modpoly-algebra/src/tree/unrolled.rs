//! The passes of the lowest levels, where a call for each product would cost more than the product.
//!
//! The width is a constant here, so the loops unroll and each sum is reduced once.

use crate::scalar::{Residues, Sum, with_sum};
use crate::word::Word;

/// The methods of [`Level`](super::level::Level) with these names.
#[derive(Clone, Copy)]
pub(super) enum Pass {
    Parents,
    Descend,
    Ascend,
}

/// Does a pass for all whole pairs of nodes, if the width is small. Gives the number of points done.
pub(super) fn run<W: Word>(
    residues: &Residues<W>,
    pass: Pass,
    width: usize,
    factors: &[W],
    input: &[W],
    output: &mut [W],
) -> usize {
    let terms = if let Pass::Ascend = pass { 2 * width } else { width };
    let run = with_sum!(residues, terms, S => match width {
        1 => run_at::<W, S, 1>,
        2 => run_at::<W, S, 2>,
        4 => run_at::<W, S, 4>,
        8 => run_at::<W, S, 8>,
        _ => return 0,
    });
    run(*residues, pass, factors, input, output);
    factors.len() - factors.len() % (2 * width)
}

fn run_at<W: Word, S: Sum, const D: usize>(
    residues: Residues<W>,
    pass: Pass,
    factors: &[W],
    input: &[W],
    output: &mut [W],
) {
    let factors = factors.as_chunks::<D>().0.as_chunks::<2>().0;
    let pairs = factors.iter().zip(input.chunks_exact(2 * D)).zip(output.chunks_exact_mut(2 * D));
    match pass {
        Pass::Parents => pairs.for_each(|(([a, b], _), parent)| {
            sum_of_products::<W, S, D, 1>(&residues, [(a, b)], [a, b], parent);
        }),
        Pass::Ascend => pairs.for_each(|(([a, b], children), parent)| {
            let (left, right) = children.split_at(D);
            sum_of_products::<W, S, D, 2>(
                &residues,
                [(a, right), (b, left)],
                [left, right],
                parent,
            );
        }),
        Pass::Descend => pairs.for_each(|(([a, b], series), children)| {
            for (child, factor) in children.chunks_exact_mut(D).zip([b, a]) {
                for (k, c) in child.iter_mut().enumerate() {
                    let term = |sum: S, j: usize| sum.plus_product(factor[j], series[k + D - j]);
                    *c = (0..D).fold(S::of(series[k]), term).residue(&residues);
                }
            }
        }),
    }
}

/// Writes the sum of the products, plus `x^D` times both of `shifted`. All have `D` coefficients.
#[inline(always)]
fn sum_of_products<W: Word, S: Sum, const D: usize, const N: usize>(
    residues: &Residues<W>,
    products: [(&[W; D], &[W]); N],
    shifted: [&[W]; 2],
    out: &mut [W],
) {
    // Degrees `k` and `k + D` have `D` terms between them, so the inner loop has a constant length.
    for k in 0..D {
        let (mut low, mut high) =
            (S::of(W::default()), S::of(residues.add(shifted[0][k], shifted[1][k])));
        for (a, b) in products {
            for j in 0..D {
                if j <= k {
                    low = low.plus_product(a[j], b[k - j]);
                } else {
                    high = high.plus_product(a[j], b[k + D - j]);
                }
            }
        }
        (out[k], out[k + D]) = (low.residue(residues), high.residue(residues));
    }
}
