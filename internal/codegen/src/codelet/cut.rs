//! Cuts a long codelet into short ones, because compile time grows faster than a function does.
//!
//! A value that crosses a cut waits in a row of the working buffer, and rows are reused.

use super::{Access, Buffer, Codelet, Holding, Op, Place, Value};
use std::collections::BTreeMap;

/// About 64 butterflies.
const OPS_PER_PART: usize = 256;

/// Reorders a codelet, with each load just before its first use and each store's chain of
/// single-operand steps just after the value that it starts from. No store may alias a load.
pub fn shorten_lifetimes(codelet: &Codelet) -> Codelet {
    let ops = &codelet.ops;
    let mut first_use: Vec<Option<Value>> = vec![None; ops.len()];
    let mut ends_in_store: Vec<bool> = ops.iter().map(|op| matches!(op, Op::Store(..))).collect();
    for (value, op) in ops.iter().enumerate().rev() {
        for operand in op.operands() {
            first_use[operand] = Some(value);
            ends_in_store[operand] |= matches!((op, &ops[operand]), (Op::Store(..), Op::Scale(..)));
        }
    }
    let mut times: Vec<Value> = Vec::with_capacity(ops.len());
    for (value, op) in ops.iter().enumerate() {
        times.push(match op {
            Op::Load(_) => first_use[value].unwrap_or(value),
            Op::Store(x, _) | Op::Scale(x, ..) if ends_in_store[value] => times[*x],
            _ => value,
        });
    }
    let mut order: Vec<Value> = (0..ops.len()).collect();
    order.sort_by_key(|&value| times[value]);
    codelet.select(order)
}

/// The parts, in order, and how many rows of the working buffer they use.
pub fn cut(codelet: &Codelet) -> (Vec<Codelet>, usize) {
    let mut last_part: Vec<usize> =
        (0..codelet.ops.len()).map(|value| value / OPS_PER_PART).collect();
    for (value, op) in codelet.ops.iter().enumerate() {
        op.operands().into_iter().for_each(|operand| last_part[operand] = value / OPS_PER_PART);
    }
    let waiting_room =
        |row| Place { buffer: Buffer::Data, holding: Holding::Word, access: Access::Whole, row };
    let (mut rows, mut free_rows, mut row_count) = (BTreeMap::new(), Vec::new(), 0);
    let mut parts = Vec::new();
    for (index, ops) in codelet.ops.chunks(OPS_PER_PART).enumerate() {
        let (mut part, mut names) = (Codelet::default(), BTreeMap::new());
        for (value, op) in (index * OPS_PER_PART..).zip(ops) {
            let op = op.renamed(|operand| {
                *names.entry(operand).or_insert_with(|| {
                    let row = rows[&operand];
                    free_rows.extend((last_part[operand] == index).then_some(row));
                    part.push(Op::Load(waiting_room(row)))
                })
            });
            let name = part.push(op);
            names.insert(value, name);
            if last_part[value] > index {
                let row = free_rows.pop().unwrap_or(row_count);
                row_count = row_count.max(row + 1);
                rows.insert(value, row);
                part.push(Op::Store(name, waiting_room(row)));
            }
        }
        parts.push(part);
    }
    (parts, row_count)
}
