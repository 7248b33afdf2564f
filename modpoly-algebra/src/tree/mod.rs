//! The product tree of a list of points.
//!
//! A *node* is a run of points, and its *factor* is the product of their `x - point`. Level `i` has
//! nodes of `2^i` points, but the last may have fewer. A factor is monic, and its leading 1 is not
//! stored. So every level, and all that passes through one, is a vector with a word for each point.
//!
//! Interpolation goes up the tree, and sums fractions. Evaluation is the transpose of that (Bostan,
//! Lecerf and Schost): it goes down by middle products, and divides only once, at the root.

mod level;
mod pair;

use crate::error::Error;
use crate::memory::{check_room, collected, reserved, resized, reversed, zeros};
use crate::ring::PolyRing;
use crate::series::Denominator;
use crate::word::{Word, word};
use alloc::vec::Vec;
use core::mem::swap;
use level::Level;

pub(crate) struct Tree<'a, W: Word> {
    ring: &'a PolyRing<W>,
    /// From the leaves up, without the root.
    levels: Vec<Level<'a, W>>,
    /// The factor of all points, with its leading 1.
    pub root: Vec<W>,
}

impl<'a, W: Word> Tree<'a, W> {
    /// The points are reduced.
    pub fn new(ring: &'a PolyRing<W>, points: &[W]) -> Result<Self, Error> {
        check_room::<W>(points.len(), || {
            let widths = (0..points.len().ilog2()).map(|log| 1 << log);
            widths.map(|width| Level::room(ring, points.len(), width)).sum()
        })?;
        let mut levels = reserved(points.len().next_power_of_two().ilog2() as usize)?;
        let root = climb(ring, points, |mut level| {
            level.transform()?;
            let parents = level.parents();
            levels.push(level);
            parents
        })?;
        Ok(Self { ring, levels, root })
    }

    /// The root alone, in memory that grows only as the number of points.
    pub fn root_of(ring: &'a PolyRing<W>, points: &[W]) -> Result<Vec<W>, Error> {
        climb(ring, points, |level| level.parents())
    }

    /// The values of a reduced polynomial at the points.
    ///
    /// A node with factor `P` gets the coefficients of `1 / x` to `1 / x^deg P` in `f / P`, as a
    /// series in `1 / x`. For a leaf, that is the value. A child's series is its parent's times
    /// its sibling's factor.
    pub fn evaluate(&self, f: &[W]) -> Result<Vec<W>, Error> {
        let (count, mut series) = (self.root.len() - 1, reversed(f)?);
        let coefficients = &reversed(&self.root)?;
        self.ring.divide(&mut series, Denominator { coefficients, constant_inverse: word(1) })?;
        // The highest power of `1 / x` comes first, so that products with factors need no reversal.
        series.reverse();
        let (mut parents, mut children) = (resized(&series, count)?, zeros(count)?);
        drop(series);
        for level in self.levels.iter().rev() {
            level.descend(&parents, &mut children)?;
            swap(&mut parents, &mut children);
        }
        Ok(parents)
    }

    /// The numerator of the sum of `weight / (x - point)`, over the root.
    pub fn sum_fractions(&self, weights: Vec<W>) -> Result<Vec<W>, Error> {
        let (mut parents, mut children) = (zeros(weights.len())?, weights);
        for level in &self.levels {
            level.ascend(&children, &mut parents)?;
            swap(&mut parents, &mut children);
        }
        Ok(children)
    }
}

/// Gives the root. `parents_of` takes each level below it, and gives the factors of the next.
fn climb<'a, W: Word>(
    ring: &'a PolyRing<W>,
    points: &[W],
    mut parents_of: impl FnMut(Level<'a, W>) -> Result<Vec<W>, Error>,
) -> Result<Vec<W>, Error> {
    let (mut factors, mut width) = (collected(points.iter().map(|&x| ring.residues.neg(x)))?, 1);
    while width < points.len() {
        factors = parents_of(Level::new(ring, factors, width))?;
        width *= 2;
    }
    let mut root = resized(&factors, points.len() + 1)?;
    root[points.len()] = word(1);
    Ok(root)
}
