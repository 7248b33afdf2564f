//! Range analysis: fits a codelet into words, with as few reductions as it can find.
//!
//! Every value carries an interval. A value is narrowed only when the next step could overflow, or
//! when it is stored. That alone would reduce all outputs of a forward pass, where reducing the one
//! input that they share is enough. So a second attempt first carries the needs of later steps
//! backwards through sums with products, and the cheaper attempt wins. On signed 16-bit lanes a whole
//! reduction costs little more than a fold, and a third attempt never settles for less.
//!
//! Where [`Arithmetic::needs_margin`], a value also carries its *margin*: the logarithm of how far it stays from both ends
//! of its interval. A product has one, a sum keeps it, and a fold loses it. An operand without one is folded first.

use super::contracts::Contracts;
use super::steps::cheapest_steps;
use super::{Adjust, Codelet, Holding, Op, Place, Value};
use crate::arithmetic::{Arithmetic, Interval, LEAST_MARGIN};
use modpoly_core::Reduction;

/// The margin of a value in `[-p, p)` within `[-2p, 2p)`, and that of a caller's word on its way into a product.
const WIDEST_MARGIN: u32 = 61;
/// An operand that stays `s` from `±2p` gives a product that stays nearly `s / 8` from `±p`.
const LOST_IN_A_PRODUCT: u32 = 4;

/// The codelet with its reductions in place.
pub fn place_reductions(
    codelet: &Codelet,
    arithmetic: Arithmetic,
    contracts: Contracts,
) -> Codelet {
    let run = |wishes: &[_], is_thorough| {
        Placer::run(codelet, arithmetic, contracts, wishes, is_thorough)
    };
    let no_wishes = vec![None; codelet.ops.len()];
    let mut attempts = vec![run(&no_wishes, false)];
    // With less room, no value passes two sums unreduced, so there is nothing to plan for.
    if arithmetic.capacity() > 4 {
        attempts.push(run(&wishes(codelet, arithmetic, contracts), false));
        attempts.extend(arithmetic.is_narrow_signed().then(|| run(&no_wishes, true)));
    }
    attempts.into_iter().min_by_key(|attempt| attempt.cost(arithmetic)).expect("there is one")
}

/// For each value, an interval from which the sums that follow it need no adjustment.
fn wishes(
    codelet: &Codelet,
    arithmetic: Arithmetic,
    contracts: Contracts,
) -> Vec<Option<Interval>> {
    let (operand, product) = (arithmetic.operand(), arithmetic.product());
    let mut wishes: Vec<Option<Interval>> = vec![None; codelet.ops.len()];
    for (value, op) in codelet.ops.iter().enumerate().rev() {
        let own = wishes[value];
        let mut wish = |value: Value, choices: &[Option<Interval>]| {
            let known = wishes[value];
            let meet = |new: &Interval| {
                known
                    .map_or(*new, |old| Interval::new(old.low.max(new.low), old.high.min(new.high)))
            };
            let met = choices.iter().flatten().map(meet).find(|met| met.width() >= product.width());
            wishes[value] = met.or(known);
        };
        let is_product = |value: Value| matches!(codelet.ops[value], Op::Scale(..));
        let before = |low: i32, high: i32| {
            [own, Some(operand)]
                .map(|sum| sum.map(|sum| Interval::new(sum.low + low, sum.high + high)))
        };
        match *op {
            Op::Store(x, place) => wish(x, &[contracts.interval(place.holding, arithmetic)]),
            Op::Scale(x, ..) => wish(x, &[Some(operand)]),
            Op::Add(a, t) if is_product(t) => wish(a, &before(-product.low, -product.high)),
            Op::Sub(a, t) if is_product(t) => wish(a, &before(product.high, product.low)),
            Op::Shuffle { pair, .. } => pair.into_iter().for_each(|x| wish(x, &[own])),
            _ => {}
        }
    }
    wishes
}

/// What is known of a value.
#[derive(Clone, Copy)]
enum State {
    /// Any word.
    Word,
    /// A word that is a valid operand, but has no bound in terms of the prime.
    Digit,
    Within(Interval),
}

struct Placer {
    arithmetic: Arithmetic,
    contracts: Contracts,
    /// Whether a value that must be narrowed for a sum is narrowed all the way.
    is_thorough: bool,
    output: Codelet,
    /// For each value of the input, its latest version in the output.
    versions: Vec<Version>,
}

#[derive(Clone, Copy)]
struct Version {
    value: Value,
    state: State,
    margin: u32,
}

impl Placer {
    fn run(
        codelet: &Codelet,
        arithmetic: Arithmetic,
        contracts: Contracts,
        wishes: &[Option<Interval>],
        is_thorough: bool,
    ) -> Codelet {
        let mut placer = Self {
            arithmetic,
            contracts,
            is_thorough,
            output: Codelet::default(),
            versions: Vec::new(),
        };
        // Partial sums of dot products get names past those of the input.
        placer
            .versions
            .resize(codelet.ops.len(), Version { value: 0, state: State::Word, margin: 0 });
        for (value, op) in codelet.ops.iter().enumerate() {
            if let Op::Add(a, t) | Op::Sub(a, t) = *op
                && let (Op::Scale(..), Some(wish)) = (&codelet.ops[t], wishes[a])
            {
                placer.coerce(a, wish);
            }
            placer.versions[value] = placer.place(op);
        }
        placer.output
    }

    fn place(&mut self, op: &Op) -> Version {
        let arithmetic = self.arithmetic;
        match *op {
            Op::Zero => self.emit(op, State::Within(Interval::REDUCED)),
            Op::Addend => self.load(op, Holding::Reduced),
            Op::Load(place) => self.load(op, place.holding),
            Op::Add(a, b) | Op::Sub(a, b) => self.sum(op, a, b),
            Op::Scale(x, twiddle, negated)
                if arithmetic.has_word_product()
                    && matches!(self.versions[x].state, State::Word) =>
            {
                self.product(&Op::ScaleWord(x, twiddle, negated), WIDEST_MARGIN)
            }
            Op::Scale(x, ..) => {
                let margin = match self.versions[x].state {
                    State::Digit => 0,
                    State::Word if arithmetic.scales_words() => 0,
                    _ => self.fit_operand(x),
                };
                self.product(op, margin)
            }
            Op::Dot(ref terms) => self.dot(terms),
            Op::Toeplitz { ref factors, ref words, .. } => {
                // They stay in memory, so the pass that stored them must have made them fit.
                let (a, b) = (self.interval(factors[0]), self.interval(words[0]));
                let is_paired = matches!(
                    self.output.ops[self.versions[factors[0]].value],
                    Op::Load(Place { holding: Holding::Paired, .. })
                );
                let is_loaded =
                    matches!(self.output.ops[self.versions[words[0]].value], Op::Load(_));
                let sum =
                    arithmetic.toeplitz(factors.len(), [a, b]).filter(|_| is_paired && is_loaded);
                let sum =
                    sum.unwrap_or_else(|| panic!("{op:?} cannot take {a:?} and {b:?} as held"));
                self.emit(op, State::Within(sum))
            }
            Op::Shuffle { pair, .. } => {
                // A shuffle would spread a wide value over both results, and each would need a reduction.
                for x in pair {
                    if self.is_thorough && 2 * self.interval(x).width() > arithmetic.capacity() {
                        self.coerce(x, arithmetic.product());
                    }
                }
                if !arithmetic.holds(self.hull(pair)) {
                    pair.into_iter().for_each(|x| self.coerce(x, arithmetic.operand()));
                }
                let hull = self.hull(pair);
                let margin = self.margin(pair[0], hull).min(self.margin(pair[1], hull));
                Version { margin, ..self.emit(op, State::Within(hull)) }
            }
            Op::Store(x, place) => self.store(x, place),
            Op::Adjust(..) | Op::ScaleWord(..) => unreachable!("reductions are placed once"),
        }
    }

    fn emit(&mut self, op: &Op, state: State) -> Version {
        let value = self.output.push(op.renamed(|old| self.versions[old].value));
        Version { value, state, margin: 0 }
    }

    /// A product with a twiddle, of an operand with this margin.
    fn product(&mut self, op: &Op, margin: u32) -> Version {
        let margin = margin.saturating_sub(LOST_IN_A_PRODUCT);
        Version { margin, ..self.emit(op, State::Within(self.arithmetic.product())) }
    }

    /// The margin of `x` within an interval that holds its own.
    fn margin(&mut self, x: Value, outer: Interval) -> u32 {
        let own = self.interval(x);
        if outer.low < own.low && own.high < outer.high {
            WIDEST_MARGIN
        } else {
            self.versions[x].margin
        }
    }

    /// Makes `x` an operand, and gives its margin.
    fn fit_operand(&mut self, x: Value) -> u32 {
        let (arithmetic, operand) = (self.arithmetic, self.arithmetic.operand());
        let keeps_margin = !arithmetic.needs_margin() || self.versions[x].margin >= LEAST_MARGIN;
        self.coerce(x, if keeps_margin { operand } else { arithmetic.product() });
        self.margin(x, operand)
    }

    fn load(&mut self, op: &Op, holding: Holding) -> Version {
        // A signed lane would read a large word as a negative number.
        let is_word = holding == Holding::Word || self.arithmetic.reduction == Reduction::Signed;
        let unbounded = if is_word { State::Word } else { State::Digit };
        let state =
            self.contracts.interval(holding, self.arithmetic).map_or(unbounded, State::Within);
        let mut loaded = self.emit(op, state);
        if self.arithmetic.is_float() && matches!(holding, Holding::Digit | Holding::Reduced) {
            loaded.value = self.output.push(Op::Adjust(loaded.value, Adjust::Lift));
        }
        loaded
    }

    fn store(&mut self, x: Value, place: Place) -> Version {
        let contract = self.contracts.interval(place.holding, self.arithmetic);
        self.coerce(x, contract.expect("outputs have a contract"));
        let mut value = self.versions[x].value;
        if self.arithmetic.is_float() && place.holding == Holding::Reduced {
            value = self.output.push(Op::Adjust(value, Adjust::Export));
        }
        Version { value: self.output.push(Op::Store(value, place)), state: State::Word, margin: 0 }
    }

    /// The interval of `x`, once it has one.
    fn interval(&mut self, x: Value) -> Interval {
        if let State::Within(interval) = self.versions[x].state {
            return interval;
        }
        let is_operand =
            self.arithmetic.scales_words() || matches!(self.versions[x].state, State::Digit);
        let (step, interval) = match is_operand {
            true => (Adjust::Reduce, self.arithmetic.product()),
            false => (Adjust::Import, self.arithmetic.imported()),
        };
        self.versions[x] = self.emit(&Op::Adjust(x, step), State::Within(interval));
        interval
    }

    fn hull(&mut self, pair: [Value; 2]) -> Interval {
        let [a, b] = pair.map(|x| self.interval(x));
        Interval::new(a.low.min(b.low), a.high.max(b.high))
    }

    fn coerce(&mut self, x: Value, target: Interval) {
        let mut interval = self.interval(x);
        for step in cheapest_steps(interval, target, self.arithmetic) {
            interval = step.apply(interval, self.arithmetic);
            let margin = if let Adjust::Offset(_) = step { self.versions[x].margin } else { 0 };
            self.versions[x] =
                Version { margin, ..self.emit(&Op::Adjust(x, step), State::Within(interval)) };
        }
        assert!(target.contains(interval), "{interval:?} was not brought into {target:?}");
    }

    fn sum(&mut self, op: &Op, a: Value, b: Value) -> Version {
        let arithmetic = self.arithmetic;
        let result = |placer: &mut Self| {
            let (a, b) = (placer.interval(a), placer.interval(b));
            match op {
                _ if arithmetic.is_reduced() => Interval::REDUCED,
                Op::Add(..) => Interval::new(a.low + b.low, a.high + b.high),
                _ => Interval::new(a.low - b.high, a.high - b.low),
            }
        };
        let (capacity, half) = (arithmetic.capacity(), arithmetic.capacity() / 2);
        let target = |is_thorough, width| {
            if is_thorough { arithmetic.product() } else { arithmetic.resting(width) }
        };
        if !arithmetic.holds(result(self)) {
            let (wide, narrow) =
                if self.interval(a).width() >= self.interval(b).width() { (a, b) } else { (b, a) };
            let room = (capacity - self.interval(narrow).width()).max(half);
            self.coerce(wide, target(self.is_thorough, room));
        }
        for x in [b, a] {
            if !arithmetic.holds(result(self)) {
                self.coerce(x, target(self.is_thorough, half));
            }
        }
        let interval = result(self);
        assert!(arithmetic.holds(interval), "a sum in {interval:?} would overflow");
        let margin = self.versions[a].margin.max(self.versions[b].margin);
        Version { margin, ..self.emit(op, State::Within(interval)) }
    }

    /// Fits the factors of a signed product, and gives its interval. One factor may stay as wide as a lane, if the other is
    /// narrow. Let them lie within `j p` and `k p` of zero, and let `C` be the capacity. On 16-bit lanes the
    /// product lies within `p` of zero while `j k <= C/2`. From halves it lies within a little more than `(3/4 + j k / C) p`,
    /// for `k <= C/4`.
    fn fit_signed_factors(&mut self, [a, b]: [Value; 2]) -> Interval {
        let (arithmetic, capacity) = (self.arithmetic, self.arithmetic.capacity());
        let reach = |Interval { low, high }| high.max(-low);
        self.fit_operand(a);
        let j = reach(self.interval(a));
        if !arithmetic.has_signed_halves() {
            self.coerce(b, arithmetic.resting(2 * (capacity / 2 / j)));
            return arithmetic.product();
        }
        self.coerce(b, arithmetic.resting(2 * (capacity / j.max(4))));
        arithmetic.resting(if 4 * j * reach(self.interval(b)) < capacity { 2 } else { 4 })
    }

    /// As many terms as fit go under one reduction. With `C` the capacity, a sum below `s p^2`
    /// reduces to less than `(s / C + 1) p`, which fits a word while `s <= C (C - 1)`.
    fn dot(&mut self, terms: &[[Value; 2]]) -> Version {
        let (arithmetic, spectrum) = (self.arithmetic, self.contracts.spectrum);
        let capacity = arithmetic.capacity();
        if arithmetic.reduction != Reduction::Signed {
            terms.iter().flatten().for_each(|&x| self.coerce(x, spectrum));
        }
        let (mut rest, mut total) = (terms, None);
        while !rest.is_empty() {
            let (mut count, mut interval) = (1, arithmetic.product());
            if arithmetic.reduction == Reduction::Signed {
                interval = self.fit_signed_factors(rest[0]);
            } else if arithmetic.folds_wide_sums() {
                assert_eq!(spectrum, Interval::REDUCED, "a folded sum would overflow");
                count = rest.len();
            } else if arithmetic.has_wide_sums() {
                let mut bound = 0;
                for (index, &[a, b]) in rest.iter().enumerate() {
                    bound += self.interval(a).high * self.interval(b).high;
                    if bound > capacity * (capacity - 1) {
                        assert!(index > 0, "one product of {spectrum:?} would overflow");
                        break;
                    }
                    (count, interval) =
                        (index + 1, Interval::new(0, (bound + capacity - 1) / capacity + 1));
                }
            }
            let mut part = self.emit(&Op::Dot(rest[..count].to_vec()), State::Within(interval));
            if let Some(total) = total {
                let (a, b) = (self.versions.len(), self.versions.len() + 1);
                self.versions.extend([total, part]);
                part = self.sum(&Op::Add(a, b), a, b);
            }
            (rest, total) = (&rest[count..], Some(part));
        }
        total.expect("a dot product has a term")
    }
}
