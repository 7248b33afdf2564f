//! The roots that a program reads, in one array of words, and its constants.
//!
//! The runtime fills it at first use. For a small kernel the generator does, and prints it.

use crate::modular::{inverse_mod, mul_mod, pow_mod};
use crate::{Constant, Domain, Encoder, Geometry, Layout, MAX_LANES, Order};
use alloc::vec::Vec;

/// One of the tables of roots. It holds all its values, and then all their companions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum RootTable {
    /// For the binary nodes, as [`Layout`] numbers them.
    Binary,
    /// The inverses of those.
    InverseBinary,
    /// For the nodes of odd radix.
    Odd,
    /// The inverses of those.
    InverseOdd,
    /// The value of `x^degree` in each block of a transform, in the caller's order.
    Blocks,
}

impl RootTable {
    /// How many there are.
    pub const COUNT: usize = Self::Blocks as usize + 1;
}

/// Where each part lies in the array: the length of each table of roots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sections(pub [usize; RootTable::COUNT]);

impl Sections {
    /// Where the values of the table with this number start, and where their companions do.
    pub const fn table(&self, number: usize) -> [usize; 2] {
        let (mut start, mut before) = (0usize, 0);
        while before < number {
            start = start.saturating_add(self.0[before].saturating_mul(2));
            before += 1;
        }
        [start, start.saturating_add(if number < RootTable::COUNT { self.0[number] } else { 0 })]
    }

    /// The length of the array.
    pub const fn words(&self) -> usize {
        self.table(RootTable::COUNT)[0]
    }
}

/// A root of unity with its order and its prime.
#[derive(Clone, Copy, Debug)]
pub struct Root {
    /// The root.
    pub value: u64,
    /// Its order.
    pub order: u64,
    /// The prime.
    pub prime: u64,
}

impl Root {
    /// The root of a domain.
    pub const fn of(domain: &Domain) -> Self {
        Self { value: domain.root, order: domain.root_order(), prime: domain.prime }
    }

    /// Its power.
    pub const fn pow(self, exponent: u64) -> u64 {
        pow_mod(self.value, exponent, self.prime)
    }

    /// The power of this root whose order is less by the given factor.
    pub const fn coarser(self, factor: u64) -> Self {
        Self { value: self.pow(factor), order: self.order / factor, ..self }
    }

    /// Its inverse.
    pub const fn inverse(self) -> Self {
        Self { value: self.pow(self.order - 1), ..self }
    }
}

/// What the array is for.
#[derive(Clone, Copy)]
pub struct Tables {
    /// The form and the prime.
    pub encoder: Encoder,
    /// The shape of the tree.
    pub geometry: Geometry,
    /// The size of the largest tree and its root, if there is any. The tree is negacyclic if the
    /// root's order is twice the number of leaves.
    pub tree: Option<(usize, Root)>,
    /// The domain of a transform. A product has none.
    pub domain: Option<Domain>,
}

/// Sets an entry of a table to a plain residue.
type Set<'a> = &'a mut dyn FnMut(RootTable, usize, u64);

impl Tables {
    fn layout(&self, size: usize, root: Root) -> Layout {
        Layout::new(&self.geometry, size, root.order != (size / self.geometry.leaf_degree) as u64)
    }

    /// Where each part lies. Tables start on a cache line, and a vector that starts at the last
    /// entry of one stays within it.
    pub fn sections(&self) -> Sections {
        let [binary, odd] = self.tree.map_or([0; 2], |(size, root)| {
            let [binary, odd] = self.layout(size, root).table_lens(&self.geometry);
            [binary.max(self.geometry.block / 2).max(1), odd]
        });
        let blocks = self.domain.filter(|x| x.degree > 1).map_or(0, |domain| domain.blocks());
        let padded = |len: usize| match len {
            0 => 0,
            _ => len.div_ceil(MAX_LANES).saturating_add(1).saturating_mul(MAX_LANES),
        };
        Sections([binary, binary, odd, odd, blocks].map(padded))
    }

    /// Gives `write` the place and the value of each word that is not zero.
    pub fn fill(&self, write: &mut dyn FnMut(usize, u64)) {
        let (sections, encoder) = (self.sections(), self.encoder);
        let starts: [_; RootTable::COUNT] = core::array::from_fn(|number| sections.table(number));
        let set: Set = &mut |table, index, value| {
            let (words, starts) = (encoder.factor(value), starts[table as usize]);
            write(starts[0] + index, words[0]);
            write(starts[1] + index, words[1]);
        };
        if let Some((size, root)) = self.tree {
            self.roots(size, root, [RootTable::Binary, RootTable::Odd], set);
            self.roots(
                size,
                root.inverse(),
                [RootTable::InverseBinary, RootTable::InverseOdd],
                set,
            );
        }
        if let Some(domain) = self.domain.filter(|domain| domain.degree > 1) {
            block_roots(&domain, set);
        }
    }

    /// Gives `set` each constant that the tree needs, as a plain residue.
    pub fn constants(&self, set: &mut dyn FnMut(Constant, u64)) {
        let (p, montgomery_factor) = (self.encoder.modulus, self.encoder.montgomery_factor());
        set(Constant::One, 1);
        set(Constant::MinusOne, p - 1);
        set(Constant::Montgomery, montgomery_factor);
        set(Constant::ProductScale, 1);
        set(Constant::Unscale, montgomery_factor);
        let Some((size, root)) = self.tree else { return };

        let twos = root.order.trailing_zeros() as usize;
        let mut value = root.pow(root.order >> twos);
        for log in (0..twos.saturating_sub(1)).rev() {
            set(Constant::Root(log), value);
            set(Constant::MinusRoot(log), p - value);
            value = mul_mod(value, value, p);
        }

        // The products at the leaves come out divided by the Montgomery factor.
        let (half, leaves) = (p / 2 + 1, (size / self.geometry.leaf_degree) as u64);
        let unscale = if self.domain.is_none() { montgomery_factor } else { 1 };
        let scale = mul_mod(inverse_mod(leaves % p, p), unscale, p);
        set(Constant::TwistedScale, mul_mod(scale, root.pow(root.order / 4 * 3), p));
        let (mut scale, mut halvings) = (mul_mod(scale, 1 << size.ilog2(), p), 1);
        for log in 0..=size.max(self.geometry.block).ilog2() as usize {
            set(Constant::Scale(log), scale);
            set(Constant::Halvings(log), halvings);
            (scale, halvings) = (mul_mod(scale, half, p), mul_mod(halvings, half, p));
        }

        for radix in self.geometry.odd_levels() {
            let power = |k: usize| root.pow(root.order / radix as u64 * k as u64);
            if radix == 3 {
                (1..3).for_each(|k| set(Constant::CubeRoot(k), power(k)));
                continue;
            }
            for k in 1..=radix / 2 {
                let mean = |other: u64| {
                    let sum = (u128::from(power(k)) + u128::from(other)) % u128::from(p);
                    mul_mod(sum as u64, half, p)
                };
                set(Constant::Cosine(radix, k), mean(power(radix - k)));
                set(Constant::Sine(radix, k), mean(p - power(radix - k)));
            }
        }
    }

    fn roots(&self, size: usize, root: Root, [binary, odd]: [RootTable; 2], set: Set) {
        let (geometry, layout) = (&self.geometry, self.layout(size, root));
        // The nodes of one level, each as the exponent e of its modulus x^n - root^e.
        let mut nodes = alloc::vec![root.order - (size / geometry.leaf_degree) as u64];
        for radix in geometry.odd_levels().map(|radix| radix as u64) {
            let mut children = Vec::new();
            for (node, exponent) in (nodes.len()..).zip(&nodes) {
                let twist = root.pow(exponent / radix);
                for k in 0..radix {
                    set(odd, Layout::ODD_STRIDE * node + k as usize, pow_mod(twist, k, root.prime));
                    children.push((exponent + k * root.order) / radix);
                }
            }
            nodes = children;
        }

        // Bit i of a node's place in its level multiplies its root by one of order 2^(i + 2). So from
        // one node to the next, the factor depends only on how far the carry runs.
        let last_level = layout.subtree_size / geometry.leaf_degree / 2;
        let (mut steps, mut cleared) = (Vec::new(), 0);
        for bit in 0..last_level.max(1).ilog2() {
            let exponent = root.order >> (bit + 2);
            steps.push(root.pow(root.order + exponent - cleared));
            cleared += exponent;
        }

        // The levels of the cyclic tree are prefixes of its last.
        let mut width = if layout.first_node == 0 { last_level.max(1) } else { 1 };
        while width <= last_level {
            for (subtree, exponent) in (layout.first_node..).zip(&nodes) {
                let mut value = root.pow(exponent / (2 * width as u64));
                for place in 0..width {
                    if place > 0 {
                        value = mul_mod(value, steps[place.trailing_zeros() as usize], root.prime);
                    }
                    set(binary, subtree * width + place, value);
                }
            }
            width *= 2;
        }
    }
}

/// Block `k` is a remainder modulo `x^degree - root^(2k + 1)`.
fn block_roots(domain: &Domain, set: Set) {
    let (blocks, step) = (domain.blocks(), Root::of(domain).pow(2));
    let mut value = domain.root;
    for k in 0..blocks {
        let reversed = k.reverse_bits().checked_shr(usize::BITS - blocks.ilog2()).unwrap_or(0);
        set(RootTable::Blocks, if domain.order == Order::Bitrev { reversed } else { k }, value);
        value = mul_mod(value, step, domain.prime);
    }
}
