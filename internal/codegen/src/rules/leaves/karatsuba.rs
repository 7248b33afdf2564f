//! Karatsuba's product at the leaves, modulo `x^2h - w`.
//!
//! With `y = x^2`, `a = a0(y) + x a1(y)` and `b` alike, the product is
//! `a0 b0 + y a1 b1 + x ((a0 + a1)(b0 + b1) - a0 b0 - a1 b1)`: three products modulo `y^h - w`.

use crate::plan::Leaf;
use crate::plan::cost::Model;
use crate::rules::{Choice, LeafRule, Position, Rule};
use crate::spl::{MatrixEntry, Spl};

pub const RULE: Rule = Rule {
    choice: Some(Choice {
        numbers: None,
        meaning: |_, _| "three products of half the degree".into(),
        place: Position::Leaf(LeafRule { growth: 2, product, price }),
    }),
    ..Rule::new("karatsuba", |_, _, _| None)
};

fn product(leaf: &Leaf, wrap: MatrixEntry) -> Spl {
    let h = leaf.degree / 2;
    let parts = Spl::compose([
        Spl::tensor(1, Spl::integers(&[&[1, 0], &[1, 1], &[0, 1]]), h),
        Spl::stride(2 * h, 2),
    ]);
    let coefficient = |index: usize| {
        let k = index / 2;
        let mut row = vec![MatrixEntry::integer(0); 3 * h];
        if index.is_multiple_of(2) {
            row[k] = MatrixEntry::ONE;
            row[2 * h + (k + h - 1) % h] = if k == 0 { wrap } else { MatrixEntry::ONE };
        } else {
            [row[k], row[h + k], row[2 * h + k]] = [-1, 1, -1].map(MatrixEntry::integer);
        }
        row
    };
    Spl::compose([
        Spl::Matrix((0..2 * h).map(coefficient).collect()),
        Spl::tensor(3, leaf.inner().product(wrap), 1),
        Spl::cross(parts.clone(), parts),
    ])
}

fn price(leaf: &Leaf, model: &Model) -> f64 {
    let sums = 5.0 * (leaf.degree / 2) as f64 * model.sum();
    3.0 * leaf.inner().price(model) + sums + model.twiddle()
}
