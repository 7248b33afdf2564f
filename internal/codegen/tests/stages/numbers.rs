//! The algebra of numbers, on which operators and codelets are checked exactly.
//!
//! Roots come straight from their definition here, one exponent at a time, and share nothing with
//! the runtime's tables.

use modpoly_codegen::generator::Generator;
use modpoly_codegen::spl::{Algebra, MatrixEntry, Shuffle, Twiddle};
use modpoly_core::modular::{inverse_mod, mul_mod, pow_mod, root_of_order};
use modpoly_core::{Constant, Geometry, Layout, RootTable};
use std::collections::BTreeMap;

/// A prime field with the roots of one transform.
pub struct Numbers {
    /// The prime.
    pub prime: u64,
    /// The lanes of a value.
    pub lanes: usize,
    /// The value of the loop's node.
    pub node: usize,
    /// -1 at the second leaf of a pair.
    pub sign: i8,
    /// The factors that the caller of a pass gives.
    pub arguments: [u64; 3],
    /// The constants that do not follow from the roots, by their index.
    pub given: BTreeMap<usize, u64>,
    /// The addend that the caller of a pass gives.
    pub addend: u64,
    /// The root whose powers the tables hold.
    pub root: u64,
    size: usize,
    leaves: u64,
    order: u64,
    /// The exponent of each table entry, by whether the table is the odd one.
    exponents: BTreeMap<(bool, usize), u64>,
}

impl Numbers {
    /// The field for the tree of `x^size - 1`, or of `x^size + 1` if `negacyclic`.
    pub fn new(prime: u64, geometry: &Geometry, size: usize, negacyclic: bool) -> Self {
        let leaves = (size / geometry.leaf_degree) as u64;
        let order = if negacyclic { 2 * leaves } else { leaves };
        let mut exponents = BTreeMap::new();
        // A node is listed with the exponent e of its modulus x^n - root^e.
        let split = |nodes: &[(usize, u64)], radix: usize| -> Vec<(usize, u64)> {
            let child = |&(node, e): &(usize, u64), k: usize| {
                (node * radix + k, (e + k as u64 * order) / radix as u64)
            };
            nodes.iter().flat_map(|node| (0..radix).map(move |k| child(node, k))).collect()
        };
        let mut nodes = vec![(1, order - leaves)];
        for radix in geometry.odd_levels() {
            for (&(node, e), i) in nodes.iter().flat_map(|node| (1..radix).map(move |i| (node, i)))
            {
                exponents
                    .insert((true, Layout::ODD_STRIDE * node + i), e / radix as u64 * i as u64);
            }
            nodes = split(&nodes, radix);
        }
        let first_node = Layout::new(geometry, size, negacyclic).first_node;
        nodes.iter_mut().zip(first_node..).for_each(|(node, number)| node.0 = number);
        while (nodes.len() as u64) < leaves {
            exponents.extend(nodes.iter().map(|&(node, e)| ((false, node), e / 2)));
            nodes = split(&nodes, 2);
        }
        let root = root_of_order(order, prime);
        Self {
            prime,
            lanes: geometry.lanes,
            node: 0,
            sign: 1,
            size,
            leaves,
            arguments: [1; 3],
            given: BTreeMap::new(),
            addend: 0,
            root,
            order,
            exponents,
        }
    }

    /// The field for schoolbook products.
    pub fn without_roots(prime: u64, generator: &Generator) -> Self {
        let geometry = Geometry {
            leaf_degree: 1,
            bottom: 1,
            odd_radices: Default::default(),
            ..generator.context.geometry
        };
        Self::new(prime, &geometry, 1, false)
    }

    /// The constant of this index. Products here leave no Montgomery factor to undo.
    pub fn constant(&self, index: usize) -> u64 {
        let (p, top) = (self.prime, self.size.ilog2() as usize);
        if let Some(&value) = self.given.get(&index) {
            return value;
        }
        let product_scale = self.given.get(&Constant::ProductScale.index()).copied().unwrap_or(1);
        let root = |log: usize| pow_mod(self.root, self.exponents[&(false, 1 << log)], p);
        let scale = |log: usize| inverse_mod((self.leaves >> (top - log)) % p, p);
        let log_from = |first: Constant| index.checked_sub(first.index());
        match [Constant::MinusRoot(0), Constant::Root(0), Constant::Scale(0)].map(log_from) {
            [Some(log), ..] => p - root(log),
            [_, Some(log), _] => root(log),
            [.., Some(log)] => mul_mod(scale(log), product_scale, p),
            _ if index == Constant::TwistedScale.index() => {
                mul_mod(mul_mod(scale(top), product_scale, p), inverse_mod(root(0), p), p)
            }
            _ if index == Constant::MinusOne.index() => p - 1,
            _ if [Constant::One, Constant::Montgomery].map(Constant::index).contains(&index) => 1,
            _ if [Constant::ProductScale, Constant::Unscale]
                .map(Constant::index)
                .contains(&index) =>
            {
                product_scale
            }
            _ => panic!("no pass is given constant {index}"),
        }
    }

    /// The value of a twiddle in one lane. Nodes that only pad a block have the root 1.
    pub fn twiddle(&self, twiddle: Twiddle, lane: usize) -> u64 {
        let p = self.prime;
        let power = |exponent: u64| pow_mod(self.root, exponent % self.order, p);
        let mean = |radix: usize, k: usize, sign: u64| {
            let z = power(self.order / radix as u64 * k as u64);
            let sum =
                (u128::from(z) + u128::from(mul_mod(sign, inverse_mod(z, p), p))) % u128::from(p);
            mul_mod(sum as u64, inverse_mod(2, p), p)
        };
        match twiddle {
            Twiddle::Root { table, index, spread } => {
                let entry = index.scale * self.node
                    + index.offset
                    + spread.map_or(0, |shift| lane >> shift);
                // A pointwise product is right for any value of `x^d`.
                if table == RootTable::Blocks {
                    return power(2 * entry as u64 + 1);
                }
                let is_odd = matches!(table, RootTable::Odd | RootTable::InverseOdd);
                let is_inverse = matches!(table, RootTable::InverseBinary | RootTable::InverseOdd);
                let exponent = self.exponents.get(&(is_odd, entry)).map_or(0, |e| e % self.order);
                let root = power(if is_inverse { self.order - exponent } else { exponent });
                if self.sign < 0 { p - root } else { root }
            }
            Twiddle::Constant(Constant::Halvings(count)) => {
                pow_mod(inverse_mod(2, p), count as u64, p)
            }
            Twiddle::Constant(Constant::CubeRoot(k)) => power(self.order / 3 * k as u64),
            Twiddle::Constant(Constant::Cosine(radix, k)) => mean(radix, k, 1),
            Twiddle::Constant(Constant::Sine(radix, k)) => mean(radix, k, p - 1),
            Twiddle::Constant(constant) => self.constant(constant.index()),
            Twiddle::Fraction(numerator, denominator) => {
                mul_mod(numerator, pow_mod(denominator, p - 2, p), p)
            }
            Twiddle::Argument(index) => self.arguments[index],
        }
    }
}

/// Each word of the result, from its place in the pair.
pub fn shuffle_lanes<T: Copy>(pair: [&Vec<T>; 2], shuffle: Shuffle) -> [Vec<T>; 2] {
    let lanes = pair[0].len();
    let unit = if matches!(shuffle, Shuffle::UnzipPairs | Shuffle::ZipPairs) { 2 } else { 1 };
    let word = |half: usize, lane: usize| match shuffle {
        Shuffle::Exchange(bit) => pair[(lane >> bit) & 1][(lane & !(1 << bit)) | (half << bit)],
        Shuffle::Unzip | Shuffle::UnzipPairs => {
            let place = (lane / unit * 2 + half) * unit + lane % unit;
            pair[place / lanes][place % lanes]
        }
        Shuffle::Zip | Shuffle::ZipPairs => {
            let place = (half * lanes + lane) / unit;
            pair[place % 2][place / 2 * unit + lane % unit]
        }
    };
    [0, 1].map(|half| (0..lanes).map(|lane| word(half, lane)).collect())
}

impl Algebra for Numbers {
    type Value = Vec<u64>;

    fn zero(&mut self) -> Vec<u64> {
        vec![0; self.lanes]
    }

    fn add(&mut self, a: &Vec<u64>, b: &Vec<u64>) -> Vec<u64> {
        let sum = |(&a, &b): (&u64, &u64)| {
            ((u128::from(a) + u128::from(b)) % u128::from(self.prime)) as u64
        };
        a.iter().zip(b).map(sum).collect()
    }

    fn scale(&mut self, x: &Vec<u64>, factor: MatrixEntry) -> Vec<u64> {
        let p = self.prime;
        let integer = i128::from(factor.integer).rem_euclid(p.into()) as u64;
        let twiddle = |lane| factor.twiddle.map_or(1, |twiddle| self.twiddle(twiddle, lane));
        x.iter()
            .enumerate()
            .map(|(lane, &x)| mul_mod(mul_mod(x, integer, p), twiddle(lane), p))
            .collect()
    }

    fn dot(&mut self, pairs: &[[Vec<u64>; 2]]) -> Vec<u64> {
        pairs.iter().fold(self.zero(), |sum, [a, b]| {
            let product = a.iter().zip(b).map(|(&a, &b)| mul_mod(a, b, self.prime)).collect();
            self.add(&sum, &product)
        })
    }

    fn toeplitz(&mut self, factors: &[Vec<u64>], words: &[Vec<u64>]) -> Vec<Vec<u64>> {
        let (a, b, p) = (factors.concat(), words.concat(), self.prime);
        let sum = |k: usize| (0..a.len()).map(|i| mul_mod(a[i], b[k - i], p)).sum::<u64>() % p;
        Vec::from_iter((a.len()..b.len()).map(sum)).chunks(self.lanes).map(Vec::from).collect()
    }

    fn shuffle(&mut self, pair: [&Vec<u64>; 2], shuffle: Shuffle) -> [Vec<u64>; 2] {
        shuffle_lanes(pair, shuffle)
    }
}
