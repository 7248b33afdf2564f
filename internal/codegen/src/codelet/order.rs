//! Orders a codelet so that the processor finds independent work close together.
//!
//! A multiplication is a long chain of dependent instructions, and the processor looks only a few
//! butterflies ahead. The compiler keeps the order that it is given. So each operation is first
//! moved next to its first use, which keeps few values alive, and then held back for as long as its
//! operands would still be under way.

use super::{Codelet, Op, Value};
use crate::arithmetic::Arithmetic;

/// How far an operation may move ahead.
const WINDOW: usize = 48;
/// Issue slots until a result is ready, for each instruction that it takes. Measured on Zen 4.
const LATENCY: u32 = 8;

/// A codelet's operations in a better order.
pub fn interleave(codelet: &Codelet, arithmetic: Arithmetic) -> Codelet {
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
