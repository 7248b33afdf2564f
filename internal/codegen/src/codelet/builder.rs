//! Records a formula as straight-line code, folding constants on the way.
//!
//! Zeros vanish, signs and halvings ride along with a value until something needs them applied,
//! equal operations are recorded once, and what no store needs is dropped.

use super::{Codelet, Op, Place, Value};
use crate::spl::{Algebra, MatrixEntry, Shuffle, Twiddle};
use modpoly_core::Constant;
use std::collections::BTreeMap;

/// `±value / 2^halvings`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term {
    value: Value,
    negated: bool,
    halvings: usize,
}

/// A term, or zero.
type Symbol = Option<Term>;

/// The algebra of symbols.
#[derive(Default)]
pub struct Builder {
    codelet: Codelet,
    recorded: BTreeMap<Op, Value>,
}

impl Builder {
    /// The result of an operation without operands.
    pub fn input(&mut self, op: Op) -> Symbol {
        Some(Term { value: self.record(op), negated: false, halvings: 0 })
    }

    /// Writes a row, unless it already holds that value.
    pub fn store(&mut self, symbol: &Symbol, place: Place) {
        let value = self.settled(symbol);
        if self.codelet.ops[value] != Op::Load(place) {
            self.codelet.push(Op::Store(value, place));
        }
    }

    /// The operations that the stores need.
    pub fn finish(self) -> Codelet {
        let ops = &self.codelet.ops;
        let mut needed: Vec<bool> = ops.iter().map(|op| matches!(op, Op::Store(..))).collect();
        for (value, op) in ops.iter().enumerate().rev() {
            if needed[value] {
                op.operands().into_iter().for_each(|operand| needed[operand] = true);
            }
        }
        self.codelet.select((0..ops.len()).filter(|&value| needed[value]))
    }

    fn record(&mut self, op: Op) -> Value {
        *self.recorded.entry(op).or_insert_with_key(|op| self.codelet.push(op.clone()))
    }

    /// `count * x` for a positive count, by doubling and adding.
    fn multiple(&mut self, x: Value, count: u32) -> Value {
        (0..count.ilog2()).rev().fold(x, |sum, bit| {
            let doubled = self.record(Op::Add(sum, sum));
            if count >> bit & 1 == 1 { self.record(Op::Add(doubled, x)) } else { doubled }
        })
    }

    /// The loads that these symbols are.
    ///
    /// # Panics
    /// Unless they are whole rows that follow each other.
    fn adjacent_rows(&mut self, symbols: &[Symbol]) -> Vec<Value> {
        let values: Vec<_> = symbols.iter().map(|symbol| self.settled(symbol)).collect();
        let ops: Vec<_> = values.iter().map(|&value| &self.codelet.ops[value]).collect();
        let are_adjacent = matches!(*ops[0], Op::Load(first) if first.access.is_whole()
            && (first.row..).zip(&ops).all(|(row, &op)| *op == Op::Load(Place { row, ..first })));
        assert!(are_adjacent, "a Toeplitz product takes adjacent rows, not {ops:?}");
        values
    }

    /// A term of equal value with only `halvings` pending.
    fn halved_to(&mut self, term: Term, halvings: usize) -> Term {
        if term.halvings == halvings {
            return term;
        }
        let factor = Twiddle::Constant(Constant::Halvings(term.halvings - halvings));
        Term { value: self.record(Op::Scale(term.value, factor, false)), halvings, ..term }
    }

    /// A value with nothing pending. A sign goes into a twiddle or a difference where it can.
    fn settled(&mut self, symbol: &Symbol) -> Value {
        let Some(term) = *symbol else { return self.record(Op::Zero) };
        let Term { value, negated, .. } = self.halved_to(term, 0);
        let negation = match self.codelet.ops[value] {
            _ if !negated => return value,
            Op::Scale(x, twiddle, sign) => Op::Scale(x, twiddle, !sign),
            Op::Sub(a, b) => Op::Sub(b, a),
            _ => Op::Sub(self.record(Op::Zero), value),
        };
        self.record(negation)
    }
}

impl Algebra for Builder {
    type Value = Symbol;

    fn zero(&mut self) -> Symbol {
        None
    }

    fn add(&mut self, a: &Symbol, b: &Symbol) -> Symbol {
        let (Some(a), Some(b)) = (*a, *b) else { return a.or(*b) };
        let halvings = a.halvings.min(b.halvings);
        let (a, b) = (self.halved_to(a, halvings), self.halved_to(b, halvings));
        let op = match (a.negated, b.negated) {
            (false, true) => Op::Sub(a.value, b.value),
            (true, false) => Op::Sub(b.value, a.value),
            _ => Op::Add(a.value, b.value),
        };
        Some(Term { value: self.record(op), negated: a.negated && b.negated, halvings })
    }

    fn scale(&mut self, x: &Symbol, factor: MatrixEntry) -> Symbol {
        let mut term = x.filter(|_| factor.integer != 0)?;
        term.negated ^= factor.integer < 0;
        match factor.twiddle {
            Some(Twiddle::Constant(Constant::Halvings(count))) => term.halvings += count,
            Some(twiddle) => term.value = self.record(Op::Scale(term.value, twiddle, false)),
            None => {}
        }
        let magnitude = factor.integer.unsigned_abs();
        let cancelled = term.halvings.min(magnitude.trailing_zeros() as usize);
        term.halvings -= cancelled;
        term.value = self.multiple(term.value, magnitude >> cancelled);
        Some(term)
    }

    fn dot(&mut self, pairs: &[[Symbol; 2]]) -> Symbol {
        let nonzero = pairs.iter().filter(|pair| pair.iter().all(Option::is_some));
        let terms: Vec<_> = nonzero.map(|pair| pair.map(|symbol| self.settled(&symbol))).collect();
        if terms.is_empty() { None } else { self.input(Op::Dot(terms)) }
    }

    fn toeplitz(&mut self, factors: &[Symbol], words: &[Symbol]) -> Vec<Symbol> {
        let [factors, words] = [factors, words].map(|symbols| self.adjacent_rows(symbols));
        let result = |index| {
            self.input(Op::Toeplitz { factors: factors.clone(), words: words.clone(), index })
        };
        (0..words.len() - factors.len()).map(result).collect()
    }

    fn shuffle(&mut self, pair: [&Symbol; 2], shuffle: Shuffle) -> [Symbol; 2] {
        if pair == [&None; 2] {
            return [None; 2];
        }
        let pair = pair.map(|symbol| self.settled(symbol));
        [0, 1].map(|half| self.input(Op::Shuffle { pair, shuffle, half }))
    }
}
