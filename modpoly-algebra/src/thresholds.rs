//! The lengths at which one method takes over from another.
//!
//! They are where the methods' times cross on AVX2. They depend on whether `modpoly` has short
//! products on vectors for the modulus, and on whether a transform takes one prime or several.

use crate::scalar::{Residues, is_prime};
use crate::word::Word;

#[derive(Clone, Copy)]
pub(crate) struct Thresholds {
    /// The longest series that is found one coefficient at a time.
    pub recurrence: usize,
    /// The longest series whose blocks are tied together by short products, with no transform.
    pub untransformed: usize,
    /// The longest block of an exponential that is solved without the inverse of the first block.
    pub exp_block: usize,
    /// The longest square root that is found one coefficient at a time.
    pub sqrt: usize,
    /// The longest operand for which a short product beats one with a transform that is at hand.
    pub short_product: usize,
    /// The most points in a factor of a product tree that gets no transform.
    pub tree_factor: usize,
    /// The most coefficients for which Horner's rule beats a product tree.
    pub horner: usize,
}

impl Thresholds {
    pub fn new<W: Word>(residues: &Residues<W>) -> Self {
        // With roots of this order, the transforms near every threshold take the modulus itself.
        let modulus = residues.modulus();
        let has_roots = (modulus - 1).is_multiple_of(128) && is_prime(modulus);
        match (residues.is_narrow(), has_roots) {
            (true, true) => Self {
                recurrence: 16,
                untransformed: 128,
                exp_block: 32,
                sqrt: 64,
                short_product: 16,
                tree_factor: 16,
                horner: 64,
            },
            (true, false) => Self {
                recurrence: 16,
                untransformed: 512,
                exp_block: 512,
                sqrt: 256,
                short_product: 64,
                tree_factor: 64,
                horner: 128,
            },
            (false, true) => Self {
                recurrence: 96,
                untransformed: 0,
                exp_block: 64,
                sqrt: 128,
                short_product: 16,
                tree_factor: 16,
                horner: 64,
            },
            (false, false) => Self {
                recurrence: 256,
                untransformed: 0,
                exp_block: 256,
                sqrt: 384,
                short_product: 32,
                tree_factor: 32,
                horner: 128,
            },
        }
    }
}
