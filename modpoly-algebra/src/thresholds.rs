//! The lengths at which one method takes over from another.
//!
//! They are about where the methods' times cross: on AVX2 for division, series and trees, and on
//! AVX-512 for Euclid's algorithm and composition. They depend on whether sums of products run on
//! vectors for the modulus, and on whether a transform takes one prime or several.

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
    /// The longest operand that Euclid's loop takes to the end when it also updates cofactors.
    pub euclid_with_cofactors: usize,
    /// The longest outer series of a composition that goes by baby steps and giant steps.
    pub compose_by_powers: usize,
    /// The longest reversion that goes by such steps.
    pub revert_by_powers: usize,
}

impl Thresholds {
    pub fn new<W: Word>(residues: &Residues<W>) -> Self {
        // With roots of this order, the transforms near every threshold take the modulus itself.
        let modulus = residues.modulus();
        let has_roots = (modulus - 1).is_multiple_of(128) && residues.is_prime();
        let mut thresholds = match (modulus >> 32 == 0, has_roots) {
            (true, true) => Self {
                one_by_one: 16,
                recurrence: 200,
                block_recurrence: 0,
                exp_without_inverse: 700,
                sqrt: 450,
                short_product: 63,
                tree_factor: 64,
                horner: 100,
                pointwise_layers: 6,
                half_gcd: 64,
                euclid: 350,
                euclid_with_cofactors: 64,
                compose_by_powers: 200,
                revert_by_powers: 400,
            },
            (true, false) => Self {
                one_by_one: 16,
                recurrence: 1000,
                block_recurrence: 0,
                exp_without_inverse: 6000,
                sqrt: 2000,
                short_product: 400,
                tree_factor: 256,
                horner: 100,
                pointwise_layers: 5,
                half_gcd: 64,
                euclid: 400,
                euclid_with_cofactors: 64,
                compose_by_powers: 450,
                revert_by_powers: 450,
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
                half_gcd: 64,
                euclid: 320,
                euclid_with_cofactors: 80,
                compose_by_powers: 150,
                revert_by_powers: 400,
            },
            (false, false) => Self {
                one_by_one: 256,
                recurrence: 256,
                block_recurrence: 128,
                exp_without_inverse: 3000,
                sqrt: 500,
                short_product: 180,
                tree_factor: 64,
                horner: 400,
                pointwise_layers: 5,
                half_gcd: 64,
                euclid: 500,
                euclid_with_cofactors: 80,
                compose_by_powers: 500,
                revert_by_powers: 1000,
            },
        };
        // Without Montgomery's reduction, Euclid's loop takes twice as long.
        if modulus.is_multiple_of(2) || modulus >> 62 != 0 {
            thresholds.half_gcd /= 2;
            thresholds.euclid /= 2;
        }
        thresholds
    }
}
