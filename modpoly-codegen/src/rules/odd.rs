//! The transform of an odd prime radix.

use crate::formula::{Factor, Formula, Node, RootTable, Twiddle};
use modpoly_core::{Constant, Layout};

/// Output `k` is the sum of `x[i] t^i z^(i k)`. Pairing `i` with `radix - i` splits it into a
/// cosine part and a sine part that outputs `k` and `radix - k` share, which halves the products.
pub(super) fn transform(radix: usize, node: Node) -> Formula {
    let half = radix / 2;
    let matrix = |entry: &dyn Fn(usize, usize) -> Factor| {
        Formula::Matrix((0..radix).map(|k| (0..radix).map(|i| entry(k, i)).collect()).collect())
    };
    let pairs = matrix(&|k, i| match (i == k, i + k == radix) {
        (true, _) if k > half => Factor::integer(-1),
        (false, false) => Factor::integer(0),
        _ => Factor::ONE,
    });
    let rotations = matrix(&|k, i| {
        let turn = k * i % radix;
        let (angle, sign) = if turn > half { (radix - turn, -1) } else { (turn, 1) };
        match (k > half, i > half) {
            (false, false) if turn == 0 => Factor::ONE,
            (false, false) => Factor::of(Twiddle::Constant(Constant::Cosine(radix, angle))),
            (true, true) => Factor::of(Twiddle::Constant(Constant::Sine(radix, angle))).times(sign),
            _ => Factor::integer(0),
        }
    });
    let power = |i: usize| {
        let table = RootTable { odd: true, inverse: false };
        let index = node.child(Layout::ODD_STRIDE, i);
        if i == 0 { Factor::ONE } else { Factor::of(Twiddle::Root { table, index, spread: None }) }
    };
    Formula::Compose(vec![
        pairs.clone(),
        rotations,
        pairs,
        Formula::Diagonal((0..radix).map(power).collect()),
    ])
}
