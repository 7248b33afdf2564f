//! The roots of one transform, laid out as [`Layout`] describes.

use super::encode::Encoder;
use crate::divisor::Divisor;
use crate::lanes::abi::{Factor, Field, Table};
use crate::memory::{Aligned, LINE_WORDS};
use crate::program::Outline;
use crate::{Error, Word};
use alloc::vec::Vec;
use modpoly_core::modular::{inverse_mod, mul_mod, pow_mod};
use modpoly_core::{Constant, Layout, SIZE_CLASSES, Schedule};

/// A root of unity with its order and its prime.
#[derive(Clone, Copy)]
pub(crate) struct Root {
    pub value: u64,
    pub order: u64,
    pub prime: u64,
}

impl Root {
    fn pow(self, exponent: u64) -> u64 {
        pow_mod(self.value, exponent, self.prime)
    }

    /// The power of this root whose order is less by the given factor.
    pub fn coarser(self, factor: u64) -> Self {
        Self { value: self.pow(factor), order: self.order / factor, ..self }
    }

    fn inverse(self) -> Self {
        Self { value: self.pow(self.order - 1), ..self }
    }
}

/// Encoded factors: all values, then all companions. Unused entries are zero.
struct FactorTable<W>(Aligned<W>);

impl<W: Word> FactorTable<W> {
    /// A vector that starts at the last entry stays within the table.
    fn new(len: usize) -> Result<Self, Error> {
        Aligned::zeros((len.next_multiple_of(LINE_WORDS) + LINE_WORDS).saturating_mul(2)).map(Self)
    }

    fn set(&mut self, index: usize, factor: Factor<W>) {
        let half = self.0.len() / 2;
        (self.0[index], self.0[half + index]) = (factor.value, factor.companion);
    }

    fn get(&self, index: usize) -> Factor<W> {
        Factor { value: self.0[index], companion: self.0[self.0.len() / 2 + index] }
    }

    fn pointers(&self) -> Table<W> {
        [0, self.0.len() / 2].map(|start| self.0[start..].as_ptr())
    }
}

pub(crate) struct Tables<W> {
    pub field: Field<W>,
    pub divisor: Divisor,
    /// The roots of nodes `2^i` in the cyclic tree, not encoded.
    plain_roots: [u64; SIZE_CLASSES],
    pub minus_one: Factor<W>,
    /// Undoes the factor that products of coefficients leave.
    pub unscale: Factor<W>,
    /// By the logarithm of a transform's size: undoes that factor and the inverse's own.
    scales: [Factor<W>; SIZE_CLASSES],
    /// The largest size's scale, over the root that splits `x^n + 1`.
    twisted_scale: Factor<W>,
    /// Binary, odd, and their inverses; `field` points into them.
    roots: Vec<FactorTable<W>>,
}

impl<W: Word> Tables<W> {
    /// For products by definition alone.
    pub fn without_roots(outline: &Outline, prime: u64) -> Self {
        let encoder = Encoder::new(outline.form, prime);
        let unscale = encoder.factor(montgomery_factor::<W>(outline, prime));
        let scales = [Factor::default(); SIZE_CLASSES];
        Self {
            field: encoder.field(),
            divisor: Divisor::new(prime),
            plain_roots: [0; SIZE_CLASSES],
            minus_one: encoder.factor(prime - 1),
            unscale,
            scales,
            twisted_scale: scales[0],
            roots: Vec::new(),
        }
    }

    /// For transforms of up to `size`. The tree is negacyclic if the root's order is twice the
    /// number of leaves.
    pub fn new(
        outline: &Outline,
        size: usize,
        root: Root,
        multiplies: bool,
    ) -> Result<Self, Error> {
        let (p, schedule) = (root.prime, &outline.schedule);
        let (encoder, half) = (Encoder::new(outline.form, p), p / 2 + 1);
        let mut tables = Self::without_roots(outline, p);
        for root in [root, root.inverse()] {
            tables.roots.extend(root_tables(schedule, size, root, encoder)?);
        }
        let field = &mut tables.field;
        [field.roots, field.odd_roots, field.inverse_roots, field.odd_inverse_roots] =
            core::array::from_fn(|index| tables.roots[index].pointers());

        let levels = root.order.trailing_zeros().saturating_sub(1);
        let mut plain = root.pow(root.order >> root.order.trailing_zeros());
        for slot in tables.plain_roots[..levels as usize].iter_mut().rev() {
            (*slot, plain) = (plain, mul_mod(plain, plain, p));
        }

        let mut scale = inverse_mod((size / schedule.leaf_degree) as u64 % p, p);
        if multiplies {
            scale = mul_mod(scale, montgomery_factor::<W>(outline, p), p);
        }
        tables.twisted_scale = encoder.factor(mul_mod(scale, root.pow(root.order / 4 * 3), p));
        let mut halvings = 1;
        for (count, slot) in tables.scales[..=size.ilog2() as usize].iter_mut().rev().enumerate() {
            (*slot, scale) = (encoder.factor(scale), mul_mod(scale, 2, p));
            field.constants[Constant::Halvings(count).index()] = encoder.factor(halvings);
            halvings = mul_mod(halvings, half, p);
        }
        for (radix, k) in
            schedule.odd_levels().flat_map(|radix| (1..=radix / 2).map(move |k| (radix, k)))
        {
            let [z, inverse] =
                [k, radix - k].map(|k| root.pow(root.order / radix as u64 * k as u64));
            for (constant, term) in
                [(Constant::Cosine(radix, k), inverse), (Constant::Sine(radix, k), p - inverse)]
            {
                let sum = (u128::from(z) + u128::from(term)) % u128::from(p);
                field.constants[constant.index()] = encoder.factor(mul_mod(sum as u64, half, p));
            }
        }
        Ok(tables)
    }

    /// What the last pass of a transform of this size multiplies by; in a negacyclic one, the upper
    /// half takes the second factor.
    pub fn scales(&self, size: usize) -> [Factor<W>; 2] {
        [self.scales[size.ilog2() as usize], self.twisted_scale]
    }

    /// The root of node `2^i` in the cyclic tree.
    pub fn plain_root(&self, node: usize) -> u64 {
        self.plain_roots[node.trailing_zeros() as usize]
    }

    /// That root encoded, and its negative: the inverse root of the node
    /// at the other end of that level.
    pub fn root_and_negative(&self, node: usize) -> [Factor<W>; 2] {
        [self.roots[0].get(node), self.roots[2].get(2 * node - 1)]
    }
}

fn montgomery_factor<W: Word>(outline: &Outline, prime: u64) -> u64 {
    ((1u128 << outline.form.montgomery_bits(W::WIDTH)) % u128::from(prime)) as u64
}

/// The binary table and the odd one.
fn root_tables<W: Word>(
    schedule: &Schedule,
    size: usize,
    root: Root,
    encoder: Encoder,
) -> Result<[FactorTable<W>; 2], Error> {
    let leaves = (size / schedule.leaf_degree) as u64;
    let layout = Layout::new(schedule, size, root.order != leaves);
    let last_level = layout.subtree_size / schedule.leaf_degree / 2;
    let [binary, odd] = layout.table_lens(schedule).map(FactorTable::new);
    let (mut binary, mut odd) = (binary?, odd?);

    // The nodes of one level, each as the exponent e of its modulus x^n - root^e.
    let mut nodes = alloc::vec![root.order - leaves];
    for radix in schedule.odd_levels().map(|radix| radix as u64) {
        for (node, exponent) in (nodes.len()..).zip(&nodes) {
            let twist = root.pow(exponent / radix);
            for i in 1..radix {
                odd.set(
                    Layout::ODD_STRIDE * node + i as usize,
                    encoder.factor(pow_mod(twist, i, root.prime)),
                );
            }
        }
        nodes = nodes
            .iter()
            .flat_map(|e| (0..radix).map(move |k| (e + k * root.order) / radix))
            .collect();
    }

    // Bit i of a node's place in its level multiplies its root by one of order 2^(i + 2). So from
    // one node to the next, the factor depends only on how far the carry runs.
    let (mut steps, mut cleared) = (Vec::new(), 0);
    for bit in 0..last_level.max(1).ilog2() {
        let exponent = root.order >> (bit + 2);
        steps.push(root.pow(root.order + exponent - cleared));
        cleared += exponent;
    }
    // The levels of the cyclic tree are prefixes of its last.
    let first_level = if layout.first_node == 0 { last_level.max(1) } else { 1 };
    for width in core::iter::successors(Some(first_level), |width| Some(2 * width))
        .take_while(|&width| width <= last_level)
    {
        for (subtree, exponent) in (layout.first_node..).zip(&nodes) {
            let mut value = root.pow(exponent / (2 * width as u64));
            for place in 0..width {
                if place > 0 {
                    value = mul_mod(value, steps[place.trailing_zeros() as usize], root.prime);
                }
                binary.set(subtree * width + place, encoder.factor(value));
            }
        }
    }
    Ok([binary, odd])
}
