//! The products at the leaves, modulo `x^d - w`.

use crate::formula::{Factor, Formula};
use crate::plan::Leaf;

impl Leaf {
    /// The product where `x^degree` is `wrap`.
    pub fn formula(&self, wrap: Factor) -> Formula {
        match self {
            &Self::Definition(degree) => Formula::Pointwise { degree, wrap },
            Self::Karatsuba(half) => karatsuba(half, wrap),
        }
    }
}

/// With `y = x^2`, `a = a0(y) + x a1(y)` and `b` alike, the product is
/// `a0 b0 + y a1 b1 + x ((a0 + a1)(b0 + b1) - a0 b0 - a1 b1)`: three products modulo `y^h - w`.
fn karatsuba(half: &Leaf, wrap: Factor) -> Formula {
    let h = half.degree();
    let parts = Formula::Compose(vec![
        Formula::tensor(1, Formula::integers(&[&[1, 0], &[1, 1], &[0, 1]]), h),
        Formula::Stride { size: 2 * h, stride: 2 },
    ]);
    let coefficient = |index: usize| {
        let k = index / 2;
        let mut row = vec![Factor::integer(0); 3 * h];
        if index.is_multiple_of(2) {
            row[k] = Factor::ONE;
            row[2 * h + (k + h - 1) % h] = if k == 0 { wrap } else { Factor::ONE };
        } else {
            [row[k], row[h + k], row[2 * h + k]] = [-1, 1, -1].map(Factor::integer);
        }
        row
    };
    Formula::Compose(vec![
        Formula::Matrix((0..2 * h).map(coefficient).collect()),
        Formula::tensor(3, half.formula(wrap), 1),
        Formula::Cross(Box::new([parts.clone(), parts])),
    ])
}
