//! The coefficients of a square root after the first, by Harvey's algorithm (arXiv:0910.1926).
//!
//! Split `f` and its root `h` into blocks of `m` coefficients. Let `S(k)` be half the sum of
//! `h(i) h(k - i)` for `0 < i < k`. Block `k` of `h^2 = f` says that, modulo `x^m`,
//!
//! ```text
//! h(0) h(k) = f(k) / 2 - low S(k) - high S(k - 1) - high (h(0) h(k - 1))
//! ```
//!
//! Each block is transformed once, and each `S(k)` takes one inverse transform of size `2m`. The
//! last term rides along, as `x^m h(0) h(k - 1)` modulo `x^2m - 1`. That puts its high half on
//! `low S(k)`, and its low half, which is the right side of block `k - 1`, on `high S(k)`.

use super::block_len::{Cost, MAX_BLOCKS};
use super::quotient::{Denominator, short_block_len};
use crate::cyclic::Cyclic;
use crate::error::Error;
use crate::memory::{reserved, resized, zeros};
use crate::ring::PolyRing;
use crate::window::SHORT_WINDOW;
use crate::word::{Word, word};
use alloc::vec::Vec;
use modpoly::{Plan, Prepared};

/// A later block takes two forward transforms and two inverse ones, and every other block one more.
/// The first takes a square root, its inverse and its square.
const SQRT: Cost = Cost { first: 12, each: 5, is_symmetric: true };

impl<W: Word> PolyRing<W> {
    /// The words of the transforms for a root of `n` coefficients: one for all blocks but one.
    pub(super) fn square_root_room(&self, n: usize) -> Result<u64, Error> {
        if n <= self.thresholds.sqrt {
            return Ok(0);
        }
        let len = SQRT.block_len(n, &self.thresholds);
        let work = self.cyclic_plan(2 * len)?.scratch_len() as u64 + 4 * len as u64;
        Ok((n.div_ceil(len) as u64 - 1) * self.prepared_room(2 * len)? + work)
    }

    /// Replaces a reduced series with its root that starts with the unit `first`. The modulus is odd.
    pub(super) fn take_square_root(&self, h: &mut [W], first: W) -> Result<(), Error> {
        let (residues, n) = (self.residues, h.len());
        if n <= self.thresholds.sqrt {
            return self.take_square_root_by_recurrence(h, first);
        }
        let len = SQRT.block_len(n, &self.thresholds);
        let square = resized(h, len)?;
        self.take_square_root(&mut h[..len], first)?;
        let inverse = self.invert(self.denominator(&h[..len])?, len)?;
        let mut cyclic = Cyclic::new(self, 2 * len)?;
        let inverse = cyclic.plan.prepare(&inverse)?;

        // The second block has only the high half of `h(0)^2`. The low half is known, so the two
        // may wrap onto each other.
        let mut wrapped = self.cyclic_plan(len)?.square(&h[..len])?;
        residues.sub_from(&mut wrapped, &square);
        residues.sub_from(&mut h[len..], &wrapped);
        h[len..].iter_mut().for_each(|c| *c = residues.halve(*c));

        let mut pairs = Pairs { left: reserved(MAX_BLOCKS)?, right: reserved(MAX_BLOCKS)? };
        let mut right_side = square;
        for start in (len..n).step_by(len) {
            let (known, rest) = h.split_at_mut(start);
            if start > len {
                pairs.advance(self, cyclic.plan, known, len)?;
                residues.sub_from(rest, cyclic.sum(&pairs.left, &pairs.right)?);
                residues.add_to(rest.get_mut(len..).unwrap_or_default(), &right_side);
            }
            let block = &mut rest[..len.min(n - start)];
            right_side[..block.len()].copy_from_slice(block);
            block.copy_from_slice(&cyclic.mul(block, &inverse)?[..block.len()]);
        }
        Ok(())
    }

    /// The equation of degree `k` is `2 first h[k] + h[1] h[k - 1] + ... + h[k - 1] h[1] = f[k]`.
    fn take_square_root_by_recurrence(&self, h: &mut [W], first: W) -> Result<(), Error> {
        let (residues, n) = (self.residues, h.len());
        let constant_inverse = self.denominator(&[first])?.constant_inverse;
        let divide = self.times(constant_inverse);
        // The terms come in equal pairs, so one coefficient at a time stays ahead for twice as long.
        let len = if n <= 4 * self.thresholds.one_by_one { n } else { short_block_len(n) };
        h[0] = first;
        for k in 1..len {
            let middle = if k % 2 == 0 { residues.mul(h[k / 2], h[k / 2]) } else { W::default() };
            let pairs = residues.coefficient(&h[..k.div_ceil(2)], &h[..k], k);
            h[k] = divide(k, residues.sub(residues.halve(residues.sub(h[k], middle)), pairs));
        }
        if len == n {
            return Ok(());
        }
        // A later block times twice the first is what the square of the known part leaves of `f`.
        let inverse = &mut [W::default(); SHORT_WINDOW][..len];
        let g = Denominator { coefficients: &h[..len], constant_inverse };
        inverse[0] = word(1);
        self.invert_by_recurrence(inverse, g)?;
        inverse.iter_mut().for_each(|c| *c = residues.halve(*c));
        for start in (len..n).step_by(len) {
            let (known, block) = h[..n.min(start + len)].split_at_mut(start);
            self.sub_window([known, known], start, block)?;
            self.mul_series_by(block, inverse)?;
        }
        Ok(())
    }
}

/// The operands of `S(k)`, with each pair of equal terms taken once.
struct Pairs<W: Word> {
    /// `h(1) + x^m h(0)`, then `h(2)` to `h(k / 2)`. For an even `k`, that last block is halved.
    left: Vec<Prepared<W>>,
    /// `h(k - 1)`, and as many blocks downwards.
    right: Vec<Prepared<W>>,
}

impl<W: Word> Pairs<W> {
    /// Goes on to `S(k)`, where `k` is the number of known blocks.
    fn advance(
        &mut self,
        ring: &PolyRing<W>,
        plan: &Plan<W>,
        known: &[W],
        len: usize,
    ) -> Result<(), Error> {
        let (k, block) = (known.len() / len, |index: usize| &known[index * len..][..len]);
        self.right.insert(0, plan.prepare(block(k - 1))?);
        let middle = k / 2;
        if k % 2 == 1 {
            // The middle block changes sides, and replaces its half.
            self.left[middle - 1] = self.right.remove(middle);
            if middle == 1 {
                let mut first = zeros(2 * len)?;
                first[..len].copy_from_slice(block(1));
                first[len..].copy_from_slice(block(0));
                plan.prepare_into(&first, &mut self.left[0])?;
            }
        } else {
            let mut half = reserved(2 * len)?;
            half.extend(block(middle).iter().map(|&c| ring.residues.halve(c)));
            if middle == 1 {
                half.extend_from_slice(block(0));
            }
            self.left.push(plan.prepare(&half)?);
        }
        Ok(())
    }
}
