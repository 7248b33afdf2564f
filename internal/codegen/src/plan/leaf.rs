//! The rules inside a block, which multiply the factors at the leaves.

use super::LeafRule;
use super::cost::Model;
use crate::spl::{Dimensions, Lens, MatrixEntry, Spl};

/// How the factors at the leaves are multiplied.
#[derive(Clone, Debug)]
pub struct Leaf {
    /// The name of its rule.
    pub name: &'static str,
    /// The rule that multiplies it.
    pub rule: &'static LeafRule,
    /// The degree of the factors.
    pub degree: usize,
    /// The smaller products that the rule is made of, if any.
    pub inner: Option<Box<Leaf>>,
}

impl PartialEq for Leaf {
    fn eq(&self, other: &Self) -> bool {
        (self.name, self.degree, &self.inner) == (other.name, other.degree, &other.inner)
    }
}

impl Eq for Leaf {}

impl Leaf {
    /// The smaller products of a rule that has them.
    pub fn inner(&self) -> &Self {
        self.inner.as_ref().expect("the rule has a growth")
    }

    /// The product where `x^degree` is `wrap`.
    pub fn product(&self, wrap: MatrixEntry) -> Spl {
        let (product, degree) = ((self.rule.product)(self, wrap), self.degree);
        let found = product.dimensions();
        let wanted = Dimensions { from: Lens(degree, degree), to: Lens(degree, 0) };
        assert!(found == wanted, "`{}` gives an operator {found}, not {wanted}", self.name);
        product
    }

    /// The vector instructions of that product.
    pub fn price(&self, model: &Model) -> f64 {
        (self.rule.price)(self, model)
    }

    /// The price of its product for each of its vectors, with the charge for the registers that it takes.
    pub fn price_per_vector(&self, model: &Model) -> f64 {
        self.price(model) / self.degree as f64 + self.degree as f64 * model.spills(4 * self.degree)
    }
}
