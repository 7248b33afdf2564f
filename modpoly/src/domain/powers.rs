//! The powers of a shift, as a twist asks for them.

use crate::engine::factor;
use crate::lanes::abi::Factor;
use crate::lanes::divisor::Divisor;
use modpoly_core::{Encoder, SIZE_CLASSES};

pub(super) struct Powers {
    encoder: Encoder,
    divisor: Divisor,
    /// The shift to the power of `2^i`, at `i`.
    squares: [u64; SIZE_CLASSES],
    scale: u64,
}

impl Powers {
    /// For a reduced shift and scale, and exponents below `rows`.
    pub fn new(encoder: Encoder, shift: u64, scale: u64, rows: usize) -> Self {
        let (divisor, mut squares) = (Divisor::new(encoder.modulus), [shift; SIZE_CLASSES]);
        for bit in 1..=rows.ilog2() as usize {
            squares[bit] = divisor.product(squares[bit - 1], squares[bit - 1]);
        }
        Self { encoder, divisor, squares, scale }
    }

    /// The shift to the power of `index / 2`, times the scale if the index is odd.
    pub fn factor(&self, index: usize) -> Factor {
        let (mut value, mut exponent) = (if index % 2 == 1 { self.scale } else { 1 }, index / 2);
        while exponent > 0 {
            value = self.divisor.product(value, self.squares[exponent.trailing_zeros() as usize]);
            exponent &= exponent - 1;
        }
        factor(&self.encoder, value)
    }
}
