//! The three passes between a level of a product tree and the one above it.
//!
//! Two siblings have the factors `x^d + a` and `x^e + b`, where `d` is the level's width and `e` is
//! at most that. The passes multiply by `a` and `b`, and add the terms of the leading ones. A last
//! node without a sibling is its own parent.

use super::pair::Pass;
use crate::cyclic::Cyclic;
use crate::error::Error;
use crate::memory::{reserved, zeros};
use crate::ring::PolyRing;
use crate::word::Word;
use alloc::vec::Vec;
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

    /// The words of a level with its transforms, for so many points.
    pub fn room(ring: &PolyRing<W>, points: usize, width: usize) -> Result<u64, Error> {
        let pairs = if width > ring.thresholds.tree_factor { points / (2 * width) } else { 0 };
        let each = if pairs > 0 { 2 * ring.prepared_room(2 * width)? } else { 0 };
        Ok(points as u64 + pairs as u64 * each)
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
        self.without_transforms(Pass::Parents, &self.factors, &mut parents)?;
        let Some(mut cyclic) = self.cyclic()? else { return Ok(parents) };
        for (parent, [a, b]) in parents.chunks_mut(2 * self.width).zip(&self.transforms) {
            parent.copy_from_slice(&cyclic.product(a, b)?[..parent.len()]);
            let (a, b) = (a.coefficients(), b.coefficients());
            residues.add_to(&mut parent[b.len()..], a);
            residues.add_to(&mut parent[a.len()..], b);
        }
        Ok(parents)
    }

    /// Gives each child the middle product of its parent's series with its sibling's factor.
    pub fn descend(&self, parents: &[W], children: &mut [W]) -> Result<(), Error> {
        self.without_transforms(Pass::Descend, parents, children)?;
        let Some(mut cyclic) = self.cyclic()? else { return Ok(()) };
        let (residues, mut spare) = (self.ring.residues, cyclic.spare()?);
        let pairs = parents.chunks(2 * self.width).zip(children.chunks_mut(2 * self.width));
        for ((series, children), [a, b]) in pairs.zip(&self.transforms) {
            let (left, right) = children.split_at_mut(self.width);
            cyclic.plan.prepare_into(series, &mut spare)?;
            left.copy_from_slice(&cyclic.product(&spare, b)?[right.len()..series.len()]);
            right.copy_from_slice(&cyclic.product(&spare, a)?[left.len()..series.len()]);
            residues.add_to(left, series);
            residues.add_to(right, series);
        }
        Ok(())
    }

    /// Gives each parent the numerator of the sum of its children's fractions.
    pub fn ascend(&self, children: &[W], parents: &mut [W]) -> Result<(), Error> {
        self.without_transforms(Pass::Ascend, children, parents)?;
        let Some(mut cyclic) = self.cyclic()? else { return Ok(()) };
        let (residues, mut spares) = (self.ring.residues, [cyclic.spare()?, cyclic.spare()?]);
        let pairs = children.chunks(2 * self.width).zip(parents.chunks_mut(2 * self.width));
        for ((children, parent), factors) in pairs.zip(&self.transforms) {
            let (left, right) = children.split_at(self.width);
            cyclic.plan.prepare_into(right, &mut spares[0])?;
            cyclic.plan.prepare_into(left, &mut spares[1])?;
            parent.copy_from_slice(&cyclic.sum(&spares, factors)?[..parent.len()]);
            residues.add_to(&mut parent[right.len()..], left);
            residues.add_to(&mut parent[left.len()..], right);
        }
        Ok(())
    }

    fn cyclic(&self) -> Result<Option<Cyclic<'a, W>>, Error> {
        self.transforms.first().map(|_| Cyclic::new(self.ring, 2 * self.width)).transpose()
    }

    /// Does a pass for all nodes after those that have transforms.
    fn without_transforms(&self, pass: Pass, input: &[W], output: &mut [W]) -> Result<(), Error> {
        let (len, width) = (self.factors.len(), self.width);
        let done = pass.on_low_level(self.ring.residues, width, &self.factors, input, output)?;
        for start in (done + 2 * width * self.transforms.len()..len).step_by(2 * width) {
            let range = start..len.min(start + 2 * width);
            let (input, output) = (&input[range.clone()], &mut output[range.clone()]);
            if range.len() > width {
                pass.on_pair(self.ring, self.factors[range].split_at(width), input, output)?;
            } else {
                output.copy_from_slice(input);
            }
        }
        Ok(())
    }
}
