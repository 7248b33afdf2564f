//! The square root of a unit modulo a power of an odd prime.

use super::Residues;
use crate::word::{Word, word};

impl<W: Word> Residues<W> {
    /// The lesser of the two roots of a unit, if it has any. The modulus is a power of `prime`,
    /// which is odd.
    ///
    /// This is Tonelli and Shanks's method, which works in any cyclic group, as that of these units is.
    pub fn square_root(&self, a: W, prime: u64) -> Option<W> {
        let one = word(1);
        let units = self.modulus() / prime * (prime - 1);
        let mut twos = units.trailing_zeros();
        let (odd, minus_one) = (units >> twos, self.neg(one));
        let non_square = (2..prime).map(word).find(|&x| self.pow(x, units / 2) == minus_one)?;

        // Throughout, `root^2 = a error`, and `generator` has order `2^twos`. If `a` is a square,
        // the order of `error` is a lower power of two, and each round lowers it further.
        let mut generator = self.pow(non_square, odd);
        let power = self.pow(a, odd / 2);
        let mut root = self.mul(power, a);
        let mut error = self.mul(power, root);
        while error != one {
            let squares = core::iter::successors(Some(error), |&x| Some(self.mul(x, x)));
            let order = squares.take(twos as usize).position(|x| x == one)? as u32;
            let correction = self.pow(generator, 1 << (twos - order - 1));
            (generator, twos) = (self.mul(correction, correction), order);
            (root, error) = (self.mul(root, correction), self.mul(error, generator));
        }
        Some(root.min(self.neg(root)))
    }
}
