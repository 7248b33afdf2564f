//! Toom's three-way product at the leaves, modulo `x^3h - w`.
//!
//! With `y = x^3`, `a = a0(y) + x a1(y) + x^2 a2(y)` and `b` alike, the product is a polynomial
//! `r0 + x r1 + ... + x^4 r4`. Its values at 0, 1, -1, -2 and infinity are five products modulo
//! `y^h - w`. They give the `r` by interpolation, and the result is
//! `(r0 + y r3) + x (r1 + y r4) + x^2 r2`.

use crate::plan::Leaf;
use crate::plan::cost::Model;
use crate::rules::{Choice, LeafRule, Position, Rule};
use crate::spl::{MatrixEntry, Spl};

pub const RULE: Rule = Rule {
    choice: Some(Choice {
        numbers: None,
        meaning: |_, _| "five products of a third of the degree".into(),
        place: Position::Leaf(LeafRule { growth: 3, product, price }),
    }),
    ..Rule::new("toom", |_, _, _| None)
};

fn product(leaf: &Leaf, wrap: MatrixEntry) -> Spl {
    let h = leaf.degree / 3;
    let points = Spl::integers(&[&[1, 0, 0], &[1, 1, 1], &[1, -1, 1], &[1, -2, 4], &[0, 0, 1]]);
    let values = Spl::compose([Spl::tensor(1, points, h), Spl::stride(3 * h, 3)]);
    // Coefficient `k` of `r_i` has the degree `3 k + i`, which may wrap around.
    let overlap = Spl::matrix([3 * h, 5 * h], |row, column| match 3 * (column % h) + column / h {
        degree if degree == row => MatrixEntry::ONE,
        degree if degree == row + 3 * h => wrap,
        _ => MatrixEntry::integer(0),
    });
    Spl::compose([
        overlap,
        Spl::tensor(1, interpolation(), h),
        Spl::tensor(5, leaf.inner().product(wrap), 1),
        Spl::cross(values.clone(), values),
    ])
}

/// From the five values to `r0, ..., r4`, in steps that each replace one entry.
fn interpolation() -> Spl {
    let steps: [(usize, [i32; 5], u64); 7] = [
        (3, [0, -1, 0, 1, 0], 3), // -r1 + r2 - 3 r3 + 5 r4
        (1, [0, 1, -1, 0, 0], 2), // r1 + r3
        (2, [-1, 0, 1, 0, 0], 1), // -r1 + r2 - r3 + r4
        (3, [0, 0, 1, -1, 0], 2), // r3 - 2 r4
        (3, [0, 0, 0, 1, 2], 1),
        (2, [0, 1, 1, 0, -1], 1),
        (1, [0, 1, 0, -1, 0], 1),
    ];
    let step = |(entry, weights, divisor): (usize, [i32; 5], u64)| {
        let weight = |k: usize, i: usize| if k == entry { weights[i] } else { (k == i).into() };
        let mut quotients = vec![MatrixEntry::ONE; 5];
        if divisor > 1 {
            quotients[entry] = MatrixEntry::fraction(1, divisor);
        }
        let sum = Spl::matrix([5, 5], |k, i| MatrixEntry::integer(weight(k, i)));
        Spl::compose([Spl::Diagonal(quotients), sum])
    };
    Spl::compose(Vec::from_iter(steps.into_iter().rev().map(step)))
}

fn price(leaf: &Leaf, model: &Model) -> f64 {
    // For each coefficient of a third: 9 sums for each operand, 9 to interpolate and 2 to overlap.
    let linear = 29.0 * model.sum() + 3.0 * model.twiddle();
    5.0 * leaf.inner().price(model) + (leaf.degree / 3) as f64 * linear + 2.0 * model.twiddle()
}
