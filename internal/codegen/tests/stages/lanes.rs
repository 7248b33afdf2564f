//! Runs a codelet on exact integers, and traps where a lane could not hold them.
//!
//! It knows the primitives by their stated intervals and the real width of a lane, and nothing of
//! range analysis. Where a primitive may return several representatives, the caller picks one.

use crate::numbers::{Numbers, shuffle_lanes};
use modpoly_codegen::arithmetic::{Arithmetic, Interval, is_folded_after};
use modpoly_codegen::codelet::{Adjust, Codelet, Op, Place};
use modpoly_core::Reduction;
use modpoly_core::modular::mul_mod;

/// One integer for each lane.
pub type Lanes = Vec<i128>;

/// A machine for one reduction and one prime.
pub struct LaneMachine<'a> {
    /// The reduction.
    pub arithmetic: Arithmetic,
    /// The prime and the twiddles.
    pub numbers: &'a Numbers,
    /// Picks one of so many representatives, counted from the least.
    pub pick: &'a mut dyn FnMut(i128) -> i128,
}

impl LaneMachine<'_> {
    /// The rows that the codelet stores, or the operation that overflowed.
    pub fn run(
        &mut self,
        codelet: &Codelet,
        load: &dyn Fn(Place) -> Lanes,
    ) -> Result<Vec<(Place, Lanes)>, String> {
        let (mut values, mut stored): (Vec<Lanes>, _) = (Vec::new(), Vec::new());
        for op in &codelet.ops {
            let result = match *op {
                Op::Load(place) => load(place),
                Op::Shuffle { pair: [a, b], shuffle, half } => {
                    shuffle_lanes([&values[a], &values[b]], shuffle)[half].clone()
                }
                Op::Store(x, place) => {
                    stored.push((place, values[x].clone()));
                    Vec::new()
                }
                _ => {
                    let lanes = (0..self.numbers.lanes).map(|lane| self.step(op, lane, &values));
                    lanes
                        .collect::<Option<_>>()
                        .ok_or_else(|| format!("overflow in {}: {op:?}", values.len()))?
                }
            };
            values.push(result);
        }
        Ok(stored)
    }

    fn step(&mut self, op: &Op, lane: usize, values: &[Lanes]) -> Option<i128> {
        let (arithmetic, p) = (self.arithmetic, i128::from(self.numbers.prime));
        let span = arithmetic.operands() as i128;
        let lane_span = 1 << arithmetic.operand_bits();
        let within = |x: i128, low: i128, high: i128| (low <= x && x < high).then_some(x);
        let operand = |x: i128| {
            if arithmetic.is_signed() {
                within(x, -span / 2, span / 2 + i128::from(arithmetic.is_float()))
            } else {
                within(x, 0, span)
            }
        };
        let value = |x: usize| values[x][lane];
        let sum = |a: i128, b: i128, sum: i128| match () {
            () if arithmetic.is_reduced() => {
                within(a, 0, p).and(within(b, 0, p)).map(|_| sum.rem_euclid(p))
            }
            () if arithmetic.is_float() => within(sum, -span, span + 1),
            // Integer sums may wrap: only the steps that read a lane's value can go wrong.
            () => Some(sum),
        };
        match *op {
            Op::Zero => Some(0),
            Op::Addend => Some(self.numbers.addend.into()),
            Op::Add(a, b) => sum(value(a), value(b), value(a) + value(b)),
            Op::Sub(a, b) => sum(value(a), value(b), value(a) - value(b)),
            Op::Scale(x, twiddle, negated) | Op::ScaleWord(x, twiddle, negated) => {
                let x = match matches!(op, Op::ScaleWord(..)) {
                    true => within(value(x), 0, 1 << arithmetic.word_bits),
                    false => operand(value(x)),
                }?;
                let product = self.product(x, self.numbers.twiddle(twiddle, lane).into());
                let product = self
                    .representative(if negated { -product } else { product }, arithmetic.product());
                // A product of halves stays within `(3/4 + |x| / 2^65) p` of zero.
                let x =
                    if let Op::ScaleWord(..) = op { (1 << 62) + (3 << 62) % p } else { x.abs() };
                let is_too_far = arithmetic.has_signed_halves()
                    && product.abs() > (p * ((3 << 31) + (x >> 32) + 1)) >> 33;
                Some(if is_too_far { product - product.signum() * p } else { product })
            }
            Op::Dot(ref terms) => {
                self.dot(&terms.iter().map(|pair| pair.map(value)).collect::<Vec<_>>())
            }
            Op::Toeplitz { ref factors, ref words, index } => {
                let lanes = self.numbers.lanes;
                let word = |rows: &[usize], place: usize| {
                    operand(values[rows[place / lanes]][place % lanes])
                };
                let k = (factors.len() + index) * lanes + lane;
                let terms = (0..factors.len() * lanes)
                    .map(|i| Some(word(factors, i)? * word(words, k - i)?));
                let sum = within(terms.sum::<Option<i128>>()?, i32::MIN.into(), 1 << 31)?;
                // The reduction lands within p / 2 of the sum's upper half. The Montgomery factor is left out.
                let least = (sum + (1 << 16) - 1 - p * (1 << 15)) >> 16;
                operand(least)
                    .and(operand(least + p - 1))
                    .map(|_| least + (sum - least).rem_euclid(p))
            }
            Op::Adjust(x, Adjust::Offset(k)) => sum(0, 0, value(x) + i128::from(k) * p),
            Op::Adjust(x, step @ (Adjust::FoldDown(k) | Adjust::FoldUp(k))) => {
                let m = within(i128::from(k) * p, 1, lane_span / 2 + 1)?;
                let low = if step == Adjust::FoldUp(k) { -m } else { 0 };
                Some(within(value(x), low, low + 2 * m)?.rem_euclid(m))
            }
            Op::Adjust(x, Adjust::FoldIn(k)) => {
                let (x, m) =
                    (within(value(x), -lane_span / 2, lane_span / 2)?, i128::from((k + 1) / 2) * p);
                Some(if x < 0 { x + m } else { x - m })
            }
            Op::Adjust(x, Adjust::Reduce) => {
                Some(self.representative(operand(value(x))?, arithmetic.product()))
            }
            Op::Adjust(x, Adjust::Import) => Some(self.representative(
                within(value(x), 0, 1 << arithmetic.word_bits)?,
                arithmetic.imported(),
            )),
            Op::Adjust(x, Adjust::Lift | Adjust::Export) => within(value(x), 0, 1 << 52),
            Op::Load(_) | Op::Store(..) | Op::Shuffle { .. } => {
                unreachable!("these move whole vectors")
            }
        }
    }

    /// Leaves out the Montgomery factor, which changes no bound.
    fn dot(&mut self, terms: &[[i128; 2]]) -> Option<i128> {
        let (arithmetic, p) = (self.arithmetic, i128::from(self.numbers.prime));
        let residue = terms.iter().map(|&[a, b]| self.product(a, b)).sum();
        if arithmetic.reduction == Reduction::Signed {
            let [[a, b]] = *terms else { return None };
            let half = arithmetic.operands() as i128 / 2;
            let are_operands = [a, b].iter().all(|x| (-half..half).contains(x));
            if !arithmetic.has_signed_halves() {
                let is_valid = are_operands && (a * b).abs() < p * half;
                return is_valid.then(|| self.representative(residue, arithmetic.product()));
            }
            let reach = 3 * p / 4 + ((a * b).abs() >> 64) + (b.abs() >> 32) + 2;
            let least = (residue + reach).rem_euclid(p) - reach;
            let is_valid = are_operands && b.abs() < 1 << 62;
            return is_valid.then(|| least + p * (self.pick)((reach - least) / p + 1));
        }
        if !arithmetic.has_wide_sums() {
            let range = i128::from(arithmetic.tight().low) * p..p;
            let is_valid = terms.len() == 1 && terms[0].iter().all(|x| range.contains(x));
            return is_valid.then(|| self.representative(residue, arithmetic.product()));
        }
        let bits = arithmetic.operand_bits();
        let mut sum = 0u128;
        for (count, pair) in (1..).zip(terms) {
            let [a, b] = pair.map(|x| u128::try_from(x).ok().filter(|x| x >> bits == 0));
            sum = sum.checked_add(a? * b?)?;
            if arithmetic.folds_wide_sums() && is_folded_after(count, terms.len()) {
                let m = (p as u128) << bits;
                sum = (sum < 2 * m).then_some(sum % m)?;
            }
        }
        // The reduction adds less than p 2^bits, and so lands on one of the next p numbers.
        let least = sum.div_ceil(1 << bits) as i128;
        (least + p <= 1 << bits).then(|| least + (residue - least).rem_euclid(p))
    }

    fn product(&self, a: i128, b: i128) -> i128 {
        let [a, b] = [a, b].map(|x| x.rem_euclid(self.numbers.prime.into()) as u64);
        mul_mod(a, b, self.numbers.prime).into()
    }

    fn representative(&mut self, x: i128, interval: Interval) -> i128 {
        let p = i128::from(self.numbers.prime);
        x.rem_euclid(p) + p * (i128::from(interval.low) + (self.pick)(interval.width().into()))
    }
}
