//! The three passes between a level of a product tree and the one above it.
//!
//! Two siblings have the factors `x^d + a` and `x^e + b`, where `d` is the level's width and `e` is
//! at most that. The passes multiply by `a` and `b`, and add the terms of the leading ones. A last
//! node without a sibling is its own parent.

use super::unrolled::{self, Pass};
use crate::cyclic::Cyclic;
use crate::error::Error;
use crate::memory::{reserved, zeros};
use crate::ring::PolyRing;
use crate::word::Word;
use alloc::vec::Vec;
use core::ops::Range;
use modpoly::Prepared;

pub(super) struct Level<'a, W: Word> {
    ring: &'a PolyRing<W>,
    factors: Vec<W>,
    /// The points in a node.
    width: usize,
    /// `a` and `b` for the first so many parents, at twice the width. All three passes use them.
    transforms: Vec<[Prepared<W>; 2]>,
}

impl<'a, W: Word> Level<'a, W> {
    pub fn new(ring: &'a PolyRing<W>, factors: Vec<W>, width: usize) -> Self {
        Self { ring, factors, width, transforms: Vec::new() }
    }

    /// Transforms the factors of all siblings that are both long.
    pub fn transform(&mut self) -> Result<(), Error> {
        let least = self.ring.thresholds.tree_factor + 1;
        if self.width < least {
            return Ok(());
        }
        self.transforms = reserved(self.factors.len().div_ceil(2 * self.width))?;
        for pair in self.factors.chunks(2 * self.width) {
            if pair.len() >= self.width + least {
                let (plan, (a, b)) =
                    (self.ring.cyclic_plan(pair.len())?, pair.split_at(self.width));
                self.transforms.push([plan.prepare(a)?, plan.prepare(b)?]);
            }
        }
        Ok(())
    }

    /// The factors of the level above.
    pub fn parents(&self) -> Result<Vec<W>, Error> {
        let (residues, mut parents) = (self.ring.residues, zeros(self.factors.len())?);
        let mut cyclic = self.cyclic()?;
        for (range, transforms) in self.pairs(Pass::Parents, &self.factors, &mut parents) {
            let (a, b) = self.factors[range.clone()].split_at(self.width);
            let parent = &mut parents[range];
            if let Some((cyclic, [a, b])) = cyclic.as_mut().zip(transforms) {
                parent.copy_from_slice(&cyclic.product(a, b)?[..parent.len()]);
            } else {
                let product = &mut parent[..a.len() + b.len() - 1];
                self.ring.low_product_into(a, b, product)?;
            }
            residues.add_to(&mut parent[b.len()..], a);
            residues.add_to(&mut parent[a.len()..], b);
        }
        Ok(parents)
    }

    /// Gives each child the middle product of its parent's series with its sibling's factor.
    pub fn descend(&self, parents: &[W], children: &mut [W]) -> Result<(), Error> {
        let residues = self.ring.residues;
        let mut cyclic = self.cyclic()?;
        let mut spare = cyclic.as_ref().map(Cyclic::spare).transpose()?;
        for (range, transforms) in self.pairs(Pass::Descend, parents, children) {
            let (a, b) = self.factors[range.clone()].split_at(self.width);
            let series = &parents[range.clone()];
            let (left, right) = children[range].split_at_mut(self.width);
            if let Some(((cyclic, spare), [a, b])) =
                cyclic.as_mut().zip(spare.as_mut()).zip(transforms)
            {
                cyclic.plan.prepare_into(series, spare)?;
                left.copy_from_slice(&cyclic.product(spare, b)?[right.len()..series.len()]);
                right.copy_from_slice(&cyclic.product(spare, a)?[left.len()..series.len()]);
            } else {
                self.ring.middle_product_into(&series[1..], b, left)?;
                self.ring.middle_product_into(&series[1..], a, right)?;
            }
            residues.add_to(left, series);
            residues.add_to(right, series);
        }
        Ok(())
    }

    /// Gives each parent the numerator of the sum of its children's fractions.
    pub fn ascend(&self, children: &[W], parents: &mut [W]) -> Result<(), Error> {
        let residues = self.ring.residues;
        let (mut cyclic, mut spares, mut product) = (self.cyclic()?, None, Vec::new());
        if let Some(cyclic) = &cyclic {
            spares = Some([cyclic.spare()?, cyclic.spare()?]);
        }
        for (range, transforms) in self.pairs(Pass::Ascend, children, parents) {
            let (a, b) = self.factors[range.clone()].split_at(self.width);
            let (left, right) = children[range.clone()].split_at(self.width);
            let parent = &mut parents[range];
            if let Some(((cyclic, spares), factors)) =
                cyclic.as_mut().zip(spares.as_mut()).zip(transforms)
            {
                cyclic.plan.prepare_into(right, &mut spares[0])?;
                cyclic.plan.prepare_into(left, &mut spares[1])?;
                parent.copy_from_slice(&cyclic.sum(spares, factors)?[..parent.len()]);
            } else {
                let len = parent.len() - 1;
                if product.len() != len {
                    product = zeros(len)?;
                }
                self.ring.low_product_into(right, a, &mut parent[..len])?;
                self.ring.low_product_into(left, b, &mut product)?;
                parent[len] = W::default();
                residues.add_to(parent, &product);
            }
            residues.add_to(&mut parent[b.len()..], left);
            residues.add_to(&mut parent[a.len()..], right);
        }
        Ok(())
    }

    fn cyclic(&self) -> Result<Option<Cyclic<'a, W>>, Error> {
        self.transforms.first().map(|_| Cyclic::new(self.ring, 2 * self.width)).transpose()
    }

    /// Does a pass for the pairs that have unrolled code, and for a node without a sibling. Gives
    /// the points of each other pair, with its transforms if it has them.
    fn pairs<'b>(
        &'b self,
        pass: Pass,
        input: &[W],
        output: &mut [W],
    ) -> impl Iterator<Item = (Range<usize>, Option<&'b [Prepared<W>; 2]>)> + use<'b, W> {
        let (len, width) = (self.factors.len(), self.width);
        let done = unrolled::run(&self.ring.residues, pass, width, &self.factors, input, output);
        let end = if len % (2 * width) <= width { len - len % (2 * width) } else { len };
        output[end..].copy_from_slice(&input[end..]);
        let transforms = &self.transforms;
        (done..end).step_by(2 * width).map(move |start| {
            (start..end.min(start + 2 * width), transforms.get(start >> (2 * width).ilog2()))
        })
    }
}
