//! Orders a codelet so that the processor finds independent work close together.
//!
//! A multiplication is a long chain of dependent instructions, and the processor looks only a few
//! butterflies ahead. The compiler keeps the order that it is given. So each operation is first
//! moved next to its first use, which keeps few values alive, and then held back for as long as its
//! operands would still be under way. A codelet with more rows than there are registers is first sorted into parts that fit.

use super::{Codelet, Op, Value};
use crate::arithmetic::Arithmetic;
use std::collections::BTreeMap;

/// How far an operation may move ahead.
const WINDOW: usize = 48;
/// Issue slots until a result is ready, for each instruction that it takes. Measured on Zen 4.
const LATENCY: u32 = 8;

/// A codelet's operations in a better order.
pub fn interleave(codelet: &Codelet, arithmetic: Arithmetic) -> Codelet {
    // The chains of 64-bit products are so long that they need all rows at hand, even if some must spill.
    let fitting = 1 << arithmetic.simd.facts().free_registers.ilog2();
    let has_more =
        codelet.ops.iter().any(|op| matches!(op, Op::Store(_, place) if place.row >= fitting));
    let sorted = (has_more && arithmetic.word_bits == 32).then(|| in_parts(codelet, fitting));
    let codelet = sorted.as_ref().unwrap_or(codelet);
    let ops = &codelet.ops;
    let needs: Vec<Vec<Value>> = (0..ops.len()).map(|value| prerequisites(ops, value)).collect();
    let weights = arithmetic.weights();
    let mut waiting = by_first_use(ops, &needs);
    // Time counts issued instructions.
    let (mut now, mut done, mut order) = (0, vec![None::<u32>; ops.len()], Vec::new());
    while !waiting.is_empty() {
        let ready_at = |&value: &Value| {
            needs[value].iter().try_fold(now, |time, &need| Some(time.max(done[need]?)))
        };
        let candidates = waiting
            .iter()
            .take(WINDOW)
            .enumerate()
            .filter_map(|(index, value)| Some((ready_at(value)?, index)));
        let (start, index) = candidates.min().expect("the first that waits has all it needs");
        let value = waiting.remove(index);
        let cost = ops[value].cost(&weights);
        now = start + cost;
        done[value] = Some(start + LATENCY * cost);
        order.push(value);
    }
    codelet.select(order)
}

/// Finishes the work on so many rows before it turns to the next: first by the last row that an operation depends on,
/// and then by the first row that depends on it.
fn in_parts(codelet: &Codelet, rows: usize) -> Codelet {
    let ops = &codelet.ops;
    let needs: Vec<Vec<Value>> = (0..ops.len()).map(|value| prerequisites(ops, value)).collect();
    let mut parts = vec![[0, usize::MAX]; ops.len()];
    for (value, op) in ops.iter().enumerate() {
        let own = if let Op::Load(place) = op { place.row / rows } else { 0 };
        parts[value][0] = needs[value].iter().fold(own, |last, &need| last.max(parts[need][0]));
    }
    for (value, op) in ops.iter().enumerate().rev() {
        if let Op::Store(_, place) = op {
            parts[value][1] = parts[value][1].min(place.row / rows);
        }
        needs[value].iter().for_each(|&need| parts[need][1] = parts[need][1].min(parts[value][1]));
    }
    // The second result of a butterfly or a shuffle frees both operands, so it stays with the first.
    let mut first = BTreeMap::new();
    for (value, needs) in needs
        .iter()
        .enumerate()
        .filter(|(value, _)| matches!(ops[*value], Op::Add(..) | Op::Sub(..) | Op::Shuffle { .. }))
    {
        let earliest = first.entry(needs).or_insert(usize::MAX);
        *earliest = parts[value][1].min(*earliest);
    }
    let mut order: Vec<Value> = (0..ops.len()).collect();
    order.sort_by_key(|&value| {
        [
            parts[value][0],
            first.get(&needs[value]).map_or(parts[value][1], |&x| x.min(parts[value][1])),
        ]
    });
    codelet.select(order)
}

/// The operands; and for a store, the loads of the same row, since buffers may be the same.
fn prerequisites(ops: &[Op], value: Value) -> Vec<Value> {
    let mut needs = ops[value].operands();
    if let Op::Store(_, place) = ops[value] {
        // A store that checks a bound is a branch, so it waits for all the arithmetic.
        let precedes = |earlier: &Value| match ops[*earlier] {
            Op::Load(loaded) if loaded.row == place.row => true,
            _ => !place.access.is_whole(),
        };
        needs.extend((0..value).filter(precedes));
    }
    needs
}

/// Sums, shuffles and stores stay in order. What else they need comes just before them, except
/// loads that check a bound, which are branches and come first.
fn by_first_use(ops: &[Op], needs: &[Vec<Value>]) -> Vec<Value> {
    let mut times: Vec<Value> = (0..ops.len()).collect();
    let mut first_use = vec![Value::MAX; ops.len()];
    for (value, op) in ops.iter().enumerate().rev() {
        match op {
            Op::Load(place) if !place.access.is_whole() => times[value] = 0,
            Op::Add(..) | Op::Sub(..) | Op::Dot(_) | Op::Toeplitz { .. } => {}
            Op::Shuffle { .. } | Op::Store(..) => {}
            _ => times[value] = first_use[value],
        }
        needs[value].iter().for_each(|&need| first_use[need] = first_use[need].min(times[value]));
    }
    let mut order: Vec<Value> = (0..ops.len()).collect();
    order.sort_by_key(|&value| times[value]);
    order
}
