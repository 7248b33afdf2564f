//! The roots of one transform, laid out as [`Layout`] describes.

use super::encode::Encoder;
use crate::error::Error;
use crate::lanes::abi::Unsigned;
use crate::lanes::abi::{Factor, Field, Table};
use crate::memory::{Aligned, LINE_WORDS};
use crate::program::Outline;
use alloc::sync::Arc;
use alloc::vec::Vec;
use modpoly_core::modular::{inverse_mod, mul_mod, pow_mod};
use modpoly_core::{Constant, Geometry, Layout};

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

impl<W: Unsigned> FactorTable<W> {
    /// A vector that starts at the last entry stays within the table.
    fn new(len: usize) -> Result<Self, Error> {
        Aligned::zeros((len.next_multiple_of(LINE_WORDS) + LINE_WORDS).saturating_mul(2)).map(Self)
    }

    fn set(&mut self, index: usize, factor: Factor<W>) {
        let half = self.0.len() / 2;
        (self.0[index], self.0[half + index]) = (factor.value, factor.companion);
    }

    fn pointers(&self) -> Table<W> {
        [0, self.0.len() / 2].map(|start| self.0[start..].as_ptr())
    }
}

/// A field with the tables that it points into.
pub(crate) struct Tables<W> {
    pub field: Field<W>,
    _constants: Arc<Constants<W>>,
    _roots: Vec<FactorTable<W>>,
}

/// The factors that are the same at every node. Those that a field lacks are zero.
struct Constants<W> {
    encoder: Encoder,
    encoded: [Factor<W>; Constant::COUNT],
    plain: [W; Constant::COUNT],
}

impl<W: Unsigned> Constants<W> {
    fn set(&mut self, constant: Constant, value: u64) {
        self.encoded[constant.index()] = self.encoder.factor(value);
        self.plain[constant.index()] = W::truncate(value);
    }

    /// Those of a transform of this size. A product leaves its values divided by `unscale`.
    fn set_for_transform(&mut self, geometry: &Geometry, size: usize, root: Root, unscale: u64) {
        let (p, half) = (root.prime, root.prime / 2 + 1);
        let twos = root.order.trailing_zeros() as usize;
        let mut value = root.pow(root.order >> twos);
        for log in (0..twos.saturating_sub(1)).rev() {
            self.set(Constant::Root(log), value);
            self.set(Constant::MinusRoot(log), p - value);
            value = mul_mod(value, value, p);
        }

        let mut scale =
            mul_mod(inverse_mod((size / geometry.leaf_degree) as u64 % p, p), unscale, p);
        self.set(Constant::TwistedScale, mul_mod(scale, root.pow(root.order / 4 * 3), p));
        let mut halvings = 1;
        for (count, log) in (0..=size.ilog2() as usize).rev().enumerate() {
            self.set(Constant::Scale(log), scale);
            self.set(Constant::Halvings(count), halvings);
            (scale, halvings) = (mul_mod(scale, 2, p), mul_mod(halvings, half, p));
        }

        for (radix, k) in
            geometry.odd_levels().flat_map(|radix| (1..=radix / 2).map(move |k| (radix, k)))
        {
            let [z, inverse] =
                [k, radix - k].map(|k| root.pow(root.order / radix as u64 * k as u64));
            for (constant, term) in
                [(Constant::Cosine(radix, k), inverse), (Constant::Sine(radix, k), p - inverse)]
            {
                let sum = (u128::from(z) + u128::from(term)) % u128::from(p);
                self.set(constant, mul_mod(sum as u64, half, p));
            }
        }
    }
}

impl<W: Unsigned> Tables<W> {
    /// For transforms of up to the given size, or else for products by definition alone. The tree is
    /// negacyclic if the root's order is twice the number of leaves.
    pub fn new(
        outline: &Outline,
        prime: u64,
        transform: Option<(usize, Root)>,
        multiplies: bool,
    ) -> Result<Self, Error> {
        let encoder = Encoder::new(outline.form, prime);
        let (encoded, plain) =
            ([Factor::default(); Constant::COUNT], [W::default(); Constant::COUNT]);
        let (mut constants, mut roots) = (Constants { encoder, encoded, plain }, Vec::new());
        let unscale = if multiplies { montgomery_factor::<W>(outline, prime) } else { 1 };
        constants.set(Constant::One, 1);
        constants.set(Constant::MinusOne, prime - 1);
        constants.set(Constant::Unscale, unscale);
        let mut field = encoder.field();
        if let Some((size, root)) = transform {
            constants.set_for_transform(&outline.geometry, size, root, unscale);
            for root in [root, root.inverse()] {
                roots.extend(root_tables(&outline.geometry, size, root, encoder)?);
            }
            [field.roots, field.odd_roots, field.inverse_roots, field.odd_inverse_roots] =
                core::array::from_fn(|index| roots[index].pointers());
        }
        let constants = Arc::new(constants);
        (field.constants, field.plain_constants) =
            (constants.encoded.as_ptr(), constants.plain.as_ptr());
        Ok(Self { field, _constants: constants, _roots: roots })
    }
}

fn montgomery_factor<W: Unsigned>(outline: &Outline, prime: u64) -> u64 {
    ((1u128 << outline.form.montgomery_bits(W::WIDTH)) % u128::from(prime)) as u64
}

/// The binary table and the odd one.
fn root_tables<W: Unsigned>(
    geometry: &Geometry,
    size: usize,
    root: Root,
    encoder: Encoder,
) -> Result<[FactorTable<W>; 2], Error> {
    let leaves = (size / geometry.leaf_degree) as u64;
    let layout = Layout::new(geometry, size, root.order != leaves);
    let last_level = layout.subtree_size / geometry.leaf_degree / 2;
    let [binary, odd] = layout.table_lens(geometry).map(FactorTable::new);
    let (mut binary, mut odd) = (binary?, odd?);

    // The nodes of one level, each as the exponent e of its modulus x^n - root^e.
    let mut nodes = alloc::vec![root.order - leaves];
    for radix in geometry.odd_levels().map(|radix| radix as u64) {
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
