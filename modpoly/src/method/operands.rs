//! What a method is given, once a public type has checked the lengths.

use crate::pair::each;
use crate::threads::ThreadLimit;

/// An operand with its transform.
#[derive(Clone, Copy)]
pub struct Transformed<'a, W> {
    pub coefficients: &'a [W],
    pub spectrum: &'a [W],
    /// The size of that transform, or 0 if there is none. The spectrum of a smaller transform is a
    /// prefix of this one, so it serves every product whose transform has at most this size.
    pub size: usize,
}

/// The second operand of a product.
#[derive(Clone, Copy)]
pub enum Right<'a, W> {
    Plain(&'a [W]),
    /// The first operand again.
    Same,
    Prepared(Transformed<'a, W>),
}

/// Two non-empty operands whose product fits the method.
#[derive(Clone, Copy)]
pub struct Operands<'a, W> {
    pub left: &'a [W],
    pub right: Right<'a, W>,
}

impl<'a, W> Operands<'a, W> {
    /// Notices a square.
    #[cfg(library)]
    pub fn of([left, right]: [&'a [W]; 2]) -> Self {
        Self {
            left,
            right: if core::ptr::eq(left, right) { Right::Same } else { Right::Plain(right) },
        }
    }

    pub fn coefficients(&self) -> [&'a [W]; 2] {
        match self.right {
            Right::Plain(coefficients) | Right::Prepared(Transformed { coefficients, .. }) => {
                [self.left, coefficients]
            }
            Right::Same => [self.left; 2],
        }
    }

    pub fn lens(&self) -> [usize; 2] {
        each(self.coefficients(), <[W]>::len)
    }
}

/// Pairs of non-empty prepared operands, whose spectra serve a product as long as their sum.
#[derive(Clone, Copy)]
pub struct Pairs<'a, W> {
    pub count: usize,
    /// The pair at an index below the count, or `None` if it takes no part in the sum.
    pub get: &'a (dyn Fn(usize) -> Option<[Transformed<'a, W>; 2]> + Sync),
}

impl<'a, W> Pairs<'a, W> {
    pub fn iter(&self) -> impl Iterator<Item = [Transformed<'a, W>; 2]> {
        (0..self.count).filter_map(self.get)
    }
}

/// Where a product goes, and what it may use on the way.
pub struct Workspace<'a, W> {
    /// As long as the product.
    pub out: &'a mut [W],
    pub scratch: &'a mut [W],
    pub threads: ThreadLimit,
}
