//! The tables of a transform that goes by a product. The generator's `rader.rs` and `bluestein.rs` state
//! the identities.
//!
//! The runtime fills them at first use. For a small kernel the generator does, and prints them.

use crate::factors::primitive_root;
use crate::modular::{mul_mod, pow_mod};
use crate::{Algorithm, Domain, Root};

/// One of those tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProductTable {
    /// The second operand of the product.
    Operand,
    /// The chirp of Bluestein's rule.
    Chirp,
    /// `g^q` modulo the length, for the `g` of Rader's rule.
    GeneratorPowers,
}

/// The tables for one domain.
#[derive(Clone, Copy)]
pub struct ProductTables {
    /// Its order is the length of the transform.
    pub root: Root,
    /// The rule.
    pub algorithm: Algorithm,
    /// The degree of the cyclic product.
    pub product_len: usize,
}

impl ProductTables {
    /// For a domain of more than two blocks.
    pub const fn of(domain: &Domain) -> Self {
        let (root, len) = (Root::of(domain), domain.blocks());
        let algorithm = Algorithm::by_product(len);
        let product_len = algorithm.product_len(len).expect("it has no tree");
        Self { root: root.coarser(root.order / len as u64), algorithm, product_len }
    }

    /// The entries of each table, in the order of [`ProductTable`].
    pub fn lens(&self) -> [usize; 3] {
        let len = self.root.order as usize;
        match self.algorithm {
            Algorithm::Rader => [self.product_len, 0, len],
            _ => [self.product_len, len + 1, 0],
        }
    }

    /// Gives `write` the place and the value of each entry that is not zero.
    pub fn fill(&self, write: &mut dyn FnMut(ProductTable, usize, u64)) {
        let Root { value: root, order, prime } = self.root;
        let len = order as usize;
        if self.algorithm == Algorithm::Rader {
            let (generator, mut exponent, mut power) = (primitive_root(order), 1, root);
            for q in 0..len {
                write(ProductTable::GeneratorPowers, q, exponent);
                if q > 0 {
                    write(ProductTable::Operand, len - 1 - q, power);
                }
                exponent = mul_mod(exponent, generator, order);
                power = pow_mod(power, generator, prime);
            }
            return;
        }
        for (m, value) in chirp(self.root).enumerate() {
            write(ProductTable::Chirp, m, value);
        }
        // T(-m) = T(m + 1).
        for (m, value) in chirp(self.root.inverse()).enumerate() {
            if m < len {
                write(ProductTable::Operand, m, value);
            }
            if m > 1 {
                write(ProductTable::Operand, self.product_len + 1 - m, value);
            }
        }
    }
}

/// `root^T(m)` for `m` up to the order, where `T(m + 1) = T(m) + m`.
fn chirp(Root { value, order, prime }: Root) -> impl Iterator<Item = u64> {
    let next = move |&[power, step]: &[u64; 2]| {
        Some([mul_mod(power, step, prime), mul_mod(step, value, prime)])
    };
    core::iter::successors(Some([1, 1]), next).map(|[power, _]| power).take(order as usize + 1)
}
