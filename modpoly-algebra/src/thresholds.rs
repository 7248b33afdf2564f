//! The lengths at which one method takes over from another.
//!
//! They are about where the methods' times cross on AVX2. They depend on whether sums of products
//! run on vectors for the modulus, and on whether a transform takes one prime or several.

use crate::scalar::{Residues, is_prime};
use crate::word::Word;

#[derive(Clone, Copy)]
pub(crate) struct Thresholds {
    /// The longest series that is found one coefficient at a time. It is at least 64, so that any
    /// longer one has room for two blocks.
    pub recurrence: usize,
    /// The longest block of a quotient that is found so, and not by a product with an inverse.
    pub block_recurrence: usize,
    /// The longest exponential that is found without the inverse of its first block.
    pub exp_without_inverse: usize,
    /// The longest square root that is found one coefficient at a time.
    pub sqrt: usize,
    /// The terms of a product by definition that take as long as transforms do for each coefficient.
    pub terms_per_coefficient: u64,
    /// The longest low product for which the definition beats a transform that is at hand.
    pub short_product: usize,
    /// The most points in a factor of a product tree that gets no transform.
    pub tree_factor: usize,
    /// The most coefficients for which Horner's rule beats a product tree.
    pub horner: usize,
    /// The layers of a transform that take as long as one pointwise product.
    pub pointwise_layers: u64,
}

impl Thresholds {
    pub fn new<W: Word>(residues: &Residues<W>) -> Self {
        // With roots of this order, the transforms near every threshold take the modulus itself.
        let modulus = residues.modulus();
        let has_roots = (modulus - 1).is_multiple_of(128) && is_prime(modulus);
        match (residues.is_narrow(), has_roots) {
            (true, true) => Self {
                recurrence: 200,
                block_recurrence: 0,
                exp_without_inverse: 700,
                sqrt: 450,
                terms_per_coefficient: 40,
                short_product: 63,
                tree_factor: 32,
                horner: 320,
                pointwise_layers: 6,
            },
            (true, false) => Self {
                recurrence: 1000,
                block_recurrence: 256,
                exp_without_inverse: 6000,
                sqrt: 2000,
                terms_per_coefficient: 170,
                short_product: 400,
                tree_factor: 256,
                horner: 900,
                pointwise_layers: 5,
            },
            (false, true) => Self {
                recurrence: 96,
                block_recurrence: 32,
                exp_without_inverse: 512,
                sqrt: 200,
                terms_per_coefficient: 10,
                short_product: 32,
                tree_factor: 16,
                horner: 224,
                pointwise_layers: 6,
            },
            (false, false) => Self {
                recurrence: 400,
                block_recurrence: 128,
                exp_without_inverse: 3000,
                sqrt: 1000,
                terms_per_coefficient: 56,
                short_product: 180,
                tree_factor: 64,
                horner: 400,
                pointwise_layers: 5,
            },
        }
    }
}
