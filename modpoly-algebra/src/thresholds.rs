//! The lengths at which one method takes over from another.
//!
//! They are about where the methods' times cross on AVX2. They depend on whether sums of products
//! run on vectors for the modulus, and on whether a transform takes one prime or several.

use crate::scalar::Residues;
use crate::word::Word;

#[derive(Clone, Copy)]
pub(crate) struct Thresholds {
    /// The most coefficients of a series that are found one at a time, between two short products.
    pub one_by_one: usize,
    /// The longest series that is found without transforms. It is at least 64, so that any longer one
    /// has room for two blocks.
    pub recurrence: usize,
    /// The longest block of a quotient that is found one coefficient at a time, and not by a product
    /// with an inverse.
    pub block_recurrence: usize,
    /// The longest exponential that is found without the inverse of its first block.
    pub exp_without_inverse: usize,
    /// The longest square root that is found without transforms.
    pub sqrt: usize,
    /// The longest low product for which the schoolbook method beats a transform that is at hand.
    pub short_product: usize,
    /// The most points in a factor of a product tree that gets no transform.
    pub tree_factor: usize,
    /// The most coefficients for which Horner's rule beats a product tree.
    pub horner: usize,
    /// The layers of a transform that take as long as one pointwise product.
    pub pointwise_layers: u64,
    /// The most degrees that the half-gcd leaves to Euclid's loop.
    pub half_gcd: usize,
    /// The longest operand that Euclid's loop takes to the end.
    pub euclid: usize,
    /// The same where the loop also has to update the cofactors.
    pub euclid_with_cofactors: usize,
}

impl Thresholds {
    pub fn new<W: Word>(residues: &Residues<W>) -> Self {
        // With roots of this order, the transforms near every threshold take the modulus itself.
        let modulus = residues.modulus();
        let has_roots = (modulus - 1).is_multiple_of(128) && residues.is_prime();
        match (modulus >> 32 == 0, has_roots) {
            (true, true) => Self {
                one_by_one: 16,
                recurrence: 200,
                block_recurrence: 0,
                exp_without_inverse: 700,
                sqrt: 450,
                short_product: 63,
                tree_factor: 32,
                horner: 320,
                pointwise_layers: 6,
                half_gcd: 32,
                euclid: 128,
                euclid_with_cofactors: 48,
            },
            (true, false) => Self {
                one_by_one: 16,
                recurrence: 1000,
                block_recurrence: 0,
                exp_without_inverse: 6000,
                sqrt: 2000,
                short_product: 400,
                tree_factor: 256,
                horner: 900,
                pointwise_layers: 5,
                half_gcd: 32,
                euclid: 128,
                euclid_with_cofactors: 48,
            },
            (false, true) => Self {
                one_by_one: 96,
                recurrence: 96,
                block_recurrence: 32,
                exp_without_inverse: 512,
                sqrt: 200,
                short_product: 32,
                tree_factor: 16,
                horner: 224,
                pointwise_layers: 6,
                half_gcd: 32,
                euclid: 128,
                euclid_with_cofactors: 64,
            },
            (false, false) => Self {
                one_by_one: 400,
                recurrence: 400,
                block_recurrence: 128,
                exp_without_inverse: 3000,
                sqrt: 1000,
                short_product: 180,
                tree_factor: 64,
                horner: 400,
                pointwise_layers: 5,
                half_gcd: 64,
                euclid: 256,
                euclid_with_cofactors: 96,
            },
        }
    }
}
