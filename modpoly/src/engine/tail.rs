//! Completes a product that is known modulo the polynomial `M` of its first `kept` values.
//!
//! The product is that remainder plus `T M`, where `T` is its tail: its top coefficients. They are
//! fewer than the smallest subtree, so the lower terms of `M` do not reach them. With two subtrees,
//! `M = (x^h - 1)(x^s - c)`; with one, `M = x^h - 1`.

use super::{Shape, Walker, Work};
use crate::Word;
use crate::divisor::{add_mod, sub_mod};
use crate::lanes::abi::Buffer;
use crate::threads::Threads;
use modpoly_core::{SCALAR_TAIL, Strategy};

impl<W: Word> Walker<'_, W> {
    /// A product by one transform, and its tail if `out` is longer than the values kept. `out` may
    /// overlap the second working buffer.
    pub unsafe fn product(
        &self,
        shape: Shape,
        work: Work<W>,
        operands: [&[W]; 2],
        out: Buffer<W>,
        threads: Threads,
    ) {
        // SAFETY: the walker's contract. After the transform, its first buffer is free.
        unsafe {
            self.transform(shape, work, operands.map(Buffer::of), out, threads);
            if out.len > shape.kept {
                self.add_tail(operands, shape, work.data, out, threads);
            }
        }
    }

    /// `scratch` has the size of the shape.
    unsafe fn add_tail(
        &self,
        operands: [&[W]; 2],
        Shape { size, kept, .. }: Shape,
        scratch: *mut W,
        out: Buffer<W>,
        threads: Threads,
    ) {
        let (tail, h) = (out.skip(kept), 1 << kept.ilog2());
        let (s, tops) = (kept - h, operands.map(|operand| &operand[operand.len() - tail.len..]));
        let node = (s > 0).then(|| h >> (s.trailing_zeros() + 1));
        // SAFETY: the walker's contract; the tail lies past the ranges that it is added to, and
        // the product of the tops takes at most half the scratch for each of its buffers.
        unsafe {
            if tail.len <= SCALAR_TAIL {
                tail.start.write_bytes(0, tail.len);
                return self.add_short_tail(
                    tops,
                    h,
                    s,
                    node,
                    core::slice::from_raw_parts_mut(out.start, out.len),
                );
            }
            if let Strategy::Transform { size: inner, kept } =
                Strategy::for_tail(self.schedule(), size, tail.len)
            {
                let product = Buffer { start: scratch.add(inner), len: 2 * tail.len - 1 };
                self.product(
                    Shape { kept, ..Shape::cyclic(inner) },
                    Work::product(scratch, product.start, 2),
                    tops,
                    product,
                    threads,
                );
                tail.start.copy_from_nonoverlapping(product.start.add(tail.len - 1), tail.len);
            } else {
                self.define(tops, tail.len - 1, tail, None, threads);
            }
            self.add_multiple(out.skip(s), tail, self.tables.minus_one);
            if let Some([c, minus_c]) = node.map(|node| self.tables.root_and_negative(node)) {
                self.add_multiple(out, tail, c);
                self.add_multiple(out.skip(h), tail, minus_c);
            }
        }
    }

    fn add_short_tail(
        &self,
        [a, b]: [&[W]; 2],
        h: usize,
        s: usize,
        node: Option<usize>,
        out: &mut [W],
    ) {
        let (divisor, p) = (&self.tables.divisor, self.tables.divisor.modulus);
        let mut update = |index: usize, step: fn(u64, u64, u64) -> u64, term: u64| {
            out[index] = W::truncate(step(out[index].into(), term, p))
        };
        for i in 0..a.len() {
            let top = divisor.coefficient(a, b, a.len() - 1 + i);
            update(h + s + i, |_, top, _| top, top);
            update(s + i, sub_mod, top);
            if let Some(node) = node {
                let term = divisor.product(top, self.tables.plain_root(node));
                update(i, add_mod, term);
                update(h + i, sub_mod, term);
            }
        }
    }
}
