//! The truncated transform and its inverse, in general radix.
//!
//! A node of size `r m` is `r` rows of `m` columns. Transforming every column leaves, in row `k`,
//! the remainder modulo the node's `k`-th descendant. At radix 2 and node 0 this is the split of
//! `x^2m - 1` into `x^m - 1` and `x^m + 1`.

use super::{Rules, butterfly, elements, odd};
use crate::formula::{Factor, Formula, Node, Problem, Tag, Twiddle};
use modpoly_core::Constant;

impl Rules<'_> {
    /// `TFT(r m, n) -> (TFT(m) ⊕ ... ⊕ TFT(m, n mod m)) ∘ (TFT(r, ceil(n / m)) ⊗ I(m))`.
    pub(super) fn tft(&self, size: usize, kept: usize, node: Node, tags: &[Tag]) -> Formula {
        if kept == 0 || self.is_last(size, tags) {
            return Formula::Identity(elements(size, tags));
        }
        if tags.is_empty() && size == 2 {
            let twiddles = Formula::Diagonal(vec![Factor::ONE, Factor::root(node, None)]);
            let sums = if kept == 2 { butterfly() } else { Formula::integers(&[&[1, 1], &[0, 0]]) };
            return Formula::Compose(vec![sums, twiddles]);
        }
        if tags.is_empty() && size % 2 == 1 {
            return odd::transform(size, node);
        }
        let radix = self.radix(size, kept == size, node, tags);
        let row = size / radix;
        let child = |k: usize| {
            let kept = kept.saturating_sub(k * row).min(row);
            self.call(Problem::Tft { size: row, kept, node: self.child(node, radix, k, row) }, tags)
        };
        let column = self.call(Problem::Tft { size: radix, kept: kept.div_ceil(row), node }, &[]);
        Formula::Compose(vec![
            self.parallel(Formula::DirectSum((0..radix).map(child).collect()), size, tags),
            self.parallel(Formula::tensor(1, column, elements(row, tags)), size, tags),
        ])
    }

    /// A complete inverse is the mirror of the forward transform. A truncated one takes the same
    /// radix in four steps: the complete rows; the columns past the partial row's remainders, which
    /// give that row its high coefficients; the partial row; and the other columns.
    pub(super) fn itft(
        &self,
        size: usize,
        known: usize,
        next: bool,
        node: Node,
        tags: &[Tag],
    ) -> Formula {
        if known == size {
            return self.tft(size, size, node, tags).mirror();
        }
        if (known == 0 && !next) || self.is_last(size, tags) {
            return Formula::Identity(elements(size, tags));
        }
        if tags.is_empty() && size == 2 {
            return truncated_inverse_butterfly(known, next, node);
        }
        let radix = self.radix(size, false, node, tags);
        let row = size / radix;
        let (full_rows, rest) = (known / row, known % row);
        let (width, split) = (elements(row, tags), elements(rest, tags));
        let rows = |rows: std::ops::Range<usize>, known: usize, next: bool| {
            let part = |k: usize| match rows.contains(&k) {
                true => self.call(
                    Problem::Itft { size: row, known, next, node: node.child(radix, k) },
                    tags,
                ),
                false => Formula::Identity(width),
            };
            Formula::DirectSum((0..radix).map(part).collect())
        };
        let columns = |columns: std::ops::Range<usize>, known: usize, next: bool| {
            let kernel = self.call(Problem::Itft { size: radix, known, next, node }, &[]);
            let mut parts = vec![Formula::Identity(radix * columns.start)];
            parts.push(Formula::tensor(columns.len(), kernel, 1));
            parts.push(Formula::Identity(radix * (width - columns.end)));
            parts.retain(|part| part.width() > 0);
            let transpose = Formula::Stride { size: radix * width, stride: width };
            Formula::Compose(vec![transpose.mirror(), Formula::DirectSum(parts), transpose])
        };
        let mut steps = vec![
            self.parallel(rows(0..full_rows, row, false), size, tags),
            columns(split..width, full_rows, next || rest > 0),
            rows(full_rows..full_rows + 1, rest, next),
        ];
        steps.extend((rest > 0).then(|| columns(0..split, full_rows + 1, false)));
        steps.reverse();
        Formula::Compose(steps)
    }

    /// A complete inverse times the caller's first factor. The second is that factor over the node's
    /// root, so that the upper half takes one multiplication for both.
    pub fn scaled_inverse(&self, size: usize, node: Node) -> Formula {
        let factors =
            Formula::Diagonal([0, 1].map(|index| Factor::of(Twiddle::Argument(index))).into());
        let half = |index| self.call(Problem::inverse(size / 2, node.child(2, index)), &[]);
        Formula::Compose(vec![
            Formula::tensor(1, Formula::Compose(vec![factors, butterfly()]), size / 2),
            Formula::DirectSum(vec![half(0), half(1)]),
        ])
    }

    /// Whether nothing is left to split. Under a vector tag, the block rule goes on from here.
    fn is_last(&self, size: usize, tags: &[Tag]) -> bool {
        size == if tags.is_empty() { 1 } else { self.schedule.span }
    }

    fn radix(&self, size: usize, complete: bool, node: Node, tags: &[Tag]) -> usize {
        if tags.is_empty() {
            return 2;
        }
        if !size.is_power_of_two() {
            // The odd radices that remain multiply to the odd part of the size.
            let mut product = 1;
            let completes = |radix: &usize| {
                product *= radix;
                product == size >> size.trailing_zeros()
            };
            return self
                .schedule
                .odd_levels()
                .rev()
                .find(completes)
                .expect("the plan spans the size");
        }
        let is_root = self.layout.is_some_and(|layout| {
            layout.subtrees == 1
                && layout.subtree_size == size
                && node == Node::fixed(layout.first_node)
        });
        match (complete, is_root) {
            (false, _) => self.schedule.truncated_radix(size),
            (true, true) if self.schedule.root_radix(size) > 1 => self.schedule.root_radix(size),
            (true, _) => self.schedule.radix(size),
        }
    }

    /// Below the last odd radix, the numbering of the binary subtrees starts anew.
    fn child(&self, node: Node, radix: usize, index: usize, child_size: usize) -> Node {
        let child = node.child(radix, index);
        match self.layout {
            Some(layout) if radix % 2 == 1 && child_size.is_power_of_two() => {
                Node::fixed(child.offset - layout.subtrees + layout.first_node)
            }
            _ => child,
        }
    }
}

/// With remainders `u, v = l ± w h` and the coefficients doubled to `L, H`: from `u` and `H` come
/// `L = 2u - w H` and `v = u - w H`; from `L` and `H` comes `u = (L + w H) / 2`.
fn truncated_inverse_butterfly(known: usize, next: bool, node: Node) -> Formula {
    let twiddles = Formula::Diagonal(vec![Factor::ONE, Factor::root(node, None)]);
    let half = Factor::of(Twiddle::Constant(Constant::Halvings(1)));
    Formula::Compose(match (known, next) {
        (0, _) => vec![Formula::Diagonal(vec![half, Factor::integer(0)]), butterfly(), twiddles],
        (_, true) => vec![
            Formula::integers(&[&[1, 1], &[0, 1]]),
            Formula::integers(&[&[1, 0], &[1, -1]]),
            twiddles,
        ],
        (_, false) => vec![Formula::integers(&[&[2, -1], &[0, 0]]), twiddles],
    })
}
