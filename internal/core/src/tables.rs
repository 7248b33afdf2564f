//! The roots that a program reads, in one array of words, and its constants.
//!
//! The runtime fills it at first use. For a small kernel the generator does, and prints it.

use crate::modular::{Montgomery, mul_mod, pow_mod};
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
    /// The reduction and the prime.
    pub encoder: Encoder,
    /// The shape of the tree.
    pub geometry: Geometry,
    /// The size of the largest tree and its root, if there is any. The tree is negacyclic if the
    /// root's order is twice the number of leaves.
    pub tree: Option<(usize, Root)>,
    /// The domain of a transform. A product has none.
    pub domain: Option<Domain>,
}

/// The entries that are computed together, as multiples of the first.
const RUN: usize = 64;

/// Hands on the words of the array, a run at a time.
struct Writer<'a> {
    encoder: Encoder,
    sections: Sections,
    write: &'a mut dyn FnMut(usize, &[u64]),
}

impl Writer<'_> {
    /// Sets the entries from this one on to these values and companions.
    fn run(&mut self, table: RootTable, index: usize, words: [&[u64]; 2]) {
        for (start, words) in self.sections.table(table as usize).into_iter().zip(words) {
            (self.write)(start + index, words);
        }
    }

    /// Sets the inverses of these entries of a tree that [is one heap](Layout::is_one_heap), and spoils the words. Each level from 1
    /// on holds the negated inverses of its own roots, in reverse.
    fn mirror(&mut self, mut index: usize, [mut values, mut companions]: [&mut [u64]; 2]) {
        while !values.is_empty() {
            let end = (index + 1).next_power_of_two();
            let len = values.len().min(end - index);
            let mut part = [&mut values, &mut companions]
                .map(|words| words.split_off_mut(..len).expect("it has so many"));
            if index > 0 {
                part.iter_mut().for_each(|words| words.reverse());
                self.encoder.negate(part.each_mut().map(|words| &mut **words));
            }
            self.run(RootTable::InverseBinary, end + end / 2 - index - len, [part[0], part[1]]);
            index += len;
        }
    }

    /// Sets an entry to a plain residue.
    fn set(&mut self, table: RootTable, index: usize, value: u64) {
        let [value, companion] = self.encoder.factor(value);
        self.run(table, index, [&[value], &[companion]]);
    }
}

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

    /// Writes the array, whose [length](Sections::words) `words` must have. It leaves out the padding, which stays zero.
    #[inline]
    pub fn fill<L>(&self, words: &mut [L], narrow: impl Fn(u64) -> L) {
        self.fill_by_runs(&mut |place, run| {
            words[place..][..run.len()].iter_mut().zip(run).for_each(|(word, &x)| *word = narrow(x))
        });
    }

    fn fill_by_runs(&self, write: &mut dyn FnMut(usize, &[u64])) {
        let out = &mut Writer { encoder: self.encoder, sections: self.sections(), write };
        if let Some((size, root)) = self.tree {
            self.roots(size, root, [RootTable::Binary, RootTable::Odd], out);
            if !self.layout(size, root).is_one_heap() {
                self.roots(
                    size,
                    root.inverse(),
                    [RootTable::InverseBinary, RootTable::InverseOdd],
                    out,
                );
            }
        }
        if let Some(domain) = self.domain.filter(|domain| domain.degree > 1) {
            block_roots(&domain, out);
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
        // The number of leaves divides p - 1, so that quotient is minus its inverse.
        let scale = mul_mod(p - (p - 1) / leaves, unscale, p);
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

    fn roots(&self, size: usize, root: Root, [binary, odd]: [RootTable; 2], out: &mut Writer) {
        let (geometry, layout) = (&self.geometry, self.layout(size, root));
        // The nodes of one level, each as the exponent e of its modulus x^n - root^e.
        let mut nodes = alloc::vec![root.order - (size / geometry.leaf_degree) as u64];
        for radix in geometry.odd_levels().map(|radix| radix as u64) {
            let mut children = Vec::new();
            for (node, exponent) in (nodes.len()..).zip(&nodes) {
                let twist = root.pow(exponent / radix);
                for k in 0..radix {
                    out.set(
                        odd,
                        Layout::ODD_STRIDE * node + k as usize,
                        pow_mod(twist, k, root.prime),
                    );
                    children.push((exponent + k * root.order) / radix);
                }
            }
            nodes = children;
        }

        // Bit i of a node's place in its level multiplies its root by one of order 2^(i + 2). All are in Montgomery's form.
        let (ring, last_level) =
            (Montgomery::new(root.prime), layout.subtree_size / geometry.leaf_degree / 2);
        let (bits, mut by_bit) = (last_level.max(1).ilog2() as usize, [0; usize::BITS as usize]);
        let mut finest = ring.enter(root.pow(root.order >> (bits + 1)));
        for factor in by_bit[..bits].iter_mut().rev() {
            (*factor, finest) = (finest, ring.mul(finest, finest));
        }
        let mut in_run = [ring.enter(1); RUN];
        for place in 1..last_level.min(RUN) {
            let top = place.ilog2() as usize;
            in_run[place] = ring.mul(in_run[place - (1 << top)], by_bit[top]);
        }

        let shifts = self.encoder.shifts().map(|bits| self.encoder.shifted(1, bits)[1]);
        let (mut values, mut companions) = ([0; RUN], [0; RUN]);
        for (subtree, exponent) in (layout.first_node..).zip(&nodes) {
            // The levels of the cyclic tree are prefixes of its last.
            let least = if layout.first_node == 0 { last_level.max(1) } else { 1 };
            let (mut width, mut first) =
                (last_level, ring.enter(root.pow(exponent / (2 * last_level.max(1) as u64))));
            while width >= least {
                // Entry i is the first root times the factors for the bits of the place from bit i on.
                let (len, mut partial) = (width.min(RUN), [first; usize::BITS as usize]);
                for place in (0..width).step_by(RUN) {
                    if place > 0 {
                        let bit = place.trailing_zeros() as usize;
                        let value = ring.mul(partial[bit + 1], by_bit[bit]);
                        partial[RUN.ilog2() as usize..=bit].fill(value);
                    }
                    let shifted =
                        shifts.map(|shift| ring.mul(partial[RUN.ilog2() as usize], shift));
                    self.encoder.multiples(shifted, &in_run[..len], [&mut values, &mut companions]);
                    out.run(binary, subtree * width + place, [&values[..len], &companions[..len]]);
                    if layout.is_one_heap() {
                        out.mirror(
                            subtree * width + place,
                            [&mut values[..len], &mut companions[..len]],
                        );
                    }
                }
                (width, first) = (width / 2, ring.mul(first, first));
            }
        }
    }
}

/// Block `k` is a remainder modulo `x^degree - root^(2k + 1)`.
fn block_roots(domain: &Domain, out: &mut Writer) {
    let (blocks, step) = (domain.blocks(), Root::of(domain).pow(2));
    let mut value = domain.root;
    for k in 0..blocks {
        let reversed = k.reverse_bits().checked_shr(usize::BITS - blocks.ilog2()).unwrap_or(0);
        out.set(RootTable::Blocks, if domain.order == Order::Bitrev { reversed } else { k }, value);
        value = mul_mod(value, step, domain.prime);
    }
}
