//! Complete transforms and all that is done in their domain, against the remainders of the polynomial.

use crate::suite::{thinning, trial};
use libtest_mimic::Trial;
use modpoly::{Kind, Order, TransformPlan, Transformer};
use modpoly_workspace::inputs::{Coefficient, Fill, Random};
use modpoly_workspace::oracle::{Ring, power, value_at};

pub fn reduced<W: Coefficient>(x: &[W], prime: W) -> Vec<W> {
    x.iter().map(|&x| W::wrapping_from(x.into() % prime.into())).collect()
}

/// Where a transform takes its values. Block `k` is a remainder modulo `x^degree - point(k)`.
#[derive(Clone, Copy, Debug)]
pub struct Points {
    pub kind: Kind,
    pub order: Order,
    pub len: usize,
    pub degree: usize,
    pub root: u64,
    pub prime: u64,
}

impl Points {
    fn of<W: Coefficient>(f: &Transformer<W>) -> Self {
        let (root, prime) = (f.root().into(), f.modulus().into());
        Self {
            kind: f.kind(),
            order: f.order(),
            len: f.max_len(),
            degree: f.block_len(),
            root,
            prime,
        }
    }

    fn point(&self, block: usize) -> u64 {
        let bits = 0..(self.len / self.degree).ilog2();
        let reversed = bits.fold(0, |reversed, bit| 2 * reversed + (block >> bit & 1));
        let k = if self.order == Order::Bitrev { reversed } else { block } as u64;
        power(self.root, if self.kind == Kind::Negacyclic { 2 * k + 1 } else { k }, self.prime)
    }

    /// Holds values to the coefficients `x[j] * shift^j`: all of a few, and the ends and a sample of many.
    pub fn check<W: Coefficient>(&self, x: &[W], shift: u64, values: &[W]) {
        let (len, degree, p, mut random) = (values.len(), self.degree, self.prime, Random(3));
        let times = |a: u64, b: u64| (u128::from(a) * u128::from(b) % u128::from(p)) as u64;
        let sample: Vec<_> = match x.len() * len <= (1 << 16) / thinning() {
            true => (0..len).collect(),
            false => (0..8).map(|_| random.below(len)).chain([0, len - 1]).collect(),
        };
        for place in sample {
            let words = Vec::from_iter(x.iter().copied().skip(place % degree).step_by(degree));
            let point = times(self.point(place / degree), power(shift, degree as u64, p));
            let expected =
                times(value_at(&words, point, p), power(shift, (place % degree) as u64, p));
            assert_eq!(
                values[place].into(),
                expected,
                "word {place} of {len}, shift {shift}, {self:?}"
            );
        }
    }
}

fn vectors<W: Coefficient>(f: &Transformer<W>) {
    let (len, prime, points, mut random) = (f.max_len(), f.modulus(), Points::of(f), Random(4));
    let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
    for fill in Fill::ALL {
        let mut padded = random.operand(len + 1, prime, fill);
        let (x, y) = (padded[1..].to_vec(), &mut padded[1..]);
        f.forward(y).unwrap();
        points.check(&x, 1, y);
        outputs.extend_from_slice(y);
        // The inverse takes unreduced words too, so go round the other way as well.
        y.copy_from_slice(&x);
        f.inverse(y).unwrap();
        points.check(y, 1, &reduced(&x, prime));
        inputs.extend(x);
    }
    let mut batch = inputs.clone();
    f.forward_batch(&mut batch).unwrap();
    assert!(batch == outputs, "forward_batch");
    f.inverse_batch(&mut batch).unwrap();
    assert!(batch == reduced(&inputs, prime), "inverse_batch");
}

/// Any word that the prime does not divide.
fn unit<W: Coefficient>(prime: W, random: &mut Random) -> W {
    let words = std::iter::repeat_with(|| W::wrapping_from(random.word()));
    words.take(99).find(|&word| word.into() % prime.into() != 0).unwrap()
}

fn cosets<W: Coefficient>(f: &Transformer<W>) {
    let (prime, mut random) = (f.modulus(), Random(6));
    for fill in [Fill::Extremes, Fill::AllOnes] {
        let (x, shift) = (random.operand(f.max_len(), prime, fill), unit(prime, &mut random));
        let mut y = x.clone();
        f.forward_coset(&mut y, shift).unwrap();
        Points::of(f).check(&x, shift.into(), &y);
        f.inverse_coset(&mut y, shift).unwrap();
        assert!(y == reduced(&x, prime), "inverse_coset");
    }
}

fn pointwise<W: Coefficient>(f: &Transformer<W>) {
    let (len, prime, mut random) = (f.max_len(), f.modulus(), Random(7));
    let ring = Ring { kind: f.kind(), len, modulus: prime.into() };
    for fill in Fill::ALL.into_iter().take(if len > 1 << 12 { 1 } else { 5 }) {
        let [x, y, old] = [(); 3].map(|()| random.operand(len, prime, fill));
        let (mut z, mut sum) = (old.clone(), old.clone());
        f.mul_pointwise(&x, &y, &mut z).unwrap();
        f.mul_add_pointwise(&x, &y, &mut sum).unwrap();
        let add = |(&a, &b): (&W, &W)| {
            (u128::from(a.into()) + u128::from(b.into())) % u128::from(prime.into())
        };
        assert!(
            old.iter().zip(&z).map(add).eq(sum.iter().map(|&x| x.into().into())),
            "mul_add_pointwise"
        );
        assert!(z == reduced(&z, prime));
        let [a, b, c] =
            [x, y, z].map(|mut values| f.inverse(&mut values).map(|()| values).unwrap());
        ring.verify(&a, &b, &c).unwrap();
    }
}

fn column<W: Copy>(matrix: &[W], width: usize, index: usize) -> Vec<W> {
    matrix.iter().copied().skip(index).step_by(width).collect()
}

/// Around the lanes of each instruction set, and around the rows of a tile.
fn widths(len: usize) -> impl Iterator<Item = (usize, Fill)> {
    let all = [3, 1, 2, 4, 7, 8, 13, 16, 25, 32, 50, 64, 129, 300];
    let affordable = all
        .into_iter()
        .filter(move |&width| width == 3 || width * len <= (1 << 16) / thinning().min(8));
    affordable.step_by(thinning().min(4)).zip(Fill::ALL.into_iter().cycle().skip(1))
}

/// The transforms of single vectors have been held to the definition, and serve as the oracle here.
fn matrices<W: Coefficient>(f: &Transformer<W>) {
    let (len, prime, mut random) = (f.max_len(), f.modulus(), Random(8));
    for (width, fill) in widths(len) {
        let (matrix, shift) =
            (random.operand(len * width + 1, prime, fill), unit(prime, &mut random));
        type Way<'a, W> = &'a dyn Fn(&mut [W]) -> Result<(), modpoly::Error>;
        let ways: [[Way<W>; 2]; 4] = [
            [&|m| f.forward_columns(m), &|x| f.forward(x)],
            [&|m| f.inverse_columns(m), &|x| f.inverse(x)],
            [&|m| f.forward_coset_columns(m, shift), &|x| f.forward_coset(x, shift)],
            [&|m| f.inverse_coset_columns(m, shift), &|x| f.inverse_coset(x, shift)],
        ];
        for (way, [of_matrix, of_vector]) in ways.into_iter().enumerate() {
            let mut result = matrix.clone();
            of_matrix(&mut result[1..]).unwrap();
            for index in 0..width {
                let mut expected = column(&matrix[1..], width, index);
                of_vector(&mut expected).unwrap();
                assert!(
                    column(&result[1..], width, index) == expected,
                    "way {way}, column {index} of {width}"
                );
            }
        }
    }
}

/// The trace comes from known coefficients, by the transform of those padded to `L`.
fn extensions<W: Coefficient>(f: &Transformer<W>) {
    let (len, prime, mut random) = (f.max_len(), f.modulus(), Random(9));
    let blowups = [2, 1, 3, 4, 16, len]
        .into_iter()
        .filter(|&blowup| len.is_multiple_of(blowup))
        .step_by(thinning().min(3));
    let natural = |k: usize| {
        if f.order() == Order::Bitrev {
            k.reverse_bits().unbounded_shr(usize::BITS - len.ilog2())
        } else {
            k
        }
    };
    for (blowup, (width, fill)) in
        blowups.flat_map(|blowup| widths(len).map(move |case| (blowup, case)))
    {
        let (height, shift) = (len / blowup, unit(prime, &mut random));
        let mut expected = random.operand(height * width, prime, fill);
        expected.resize(len * width, W::default());
        let mut values = expected.clone();
        f.forward_columns(&mut values).unwrap();
        f.forward_coset_columns(&mut expected, shift).unwrap();
        let rows = (0..height).flat_map(|row| &values[natural(row * blowup) * width..][..width]);
        // The greatest word of each residue.
        let lifted = |&x: &W| {
            let (x, top) = (x.into(), W::wrapping_from(!0).into());
            W::wrapping_from(top - (top - x) % prime.into())
        };
        let mut out = random.operand(len * width + 1, prime, Fill::Unreduced);
        let mut trace = Vec::from_iter(rows.map(lifted));
        f.extend_columns(&trace, width, shift, &mut out[1..]).unwrap();
        assert!(out[1..] == expected, "{height} rows of {width}");
        trace.resize(len * width, W::wrapping_from(!0));
        f.extend_columns_in_place(&mut trace, height, shift).unwrap();
        assert!(trace == expected, "{height} rows of {width}, in place");
    }
}

pub fn conforms<W: Coefficient>(f: &Transformer<W>) {
    vectors(f);
    cosets(f);
    pointwise(f);
    matrices(f);
    if f.kind() == Kind::Cyclic {
        extensions(f);
    }
}

/// For each length, every kind and order that the prime has.
fn plans<W: Coefficient>(prime: W, lens: &[usize]) -> Vec<Trial> {
    let choices = [Kind::Cyclic, Kind::Negacyclic]
        .map(|kind| [(kind, Order::Natural), (kind, Order::Bitrev)]);
    let of = |&len: &usize| {
        let plan =
            |(kind, order)| TransformPlan::builder(prime, len).kind(kind).order(order).build().ok();
        let plans = Vec::from_iter(choices.into_iter().flatten().filter_map(plan));
        assert!(!plans.is_empty(), "{prime:?} has no transform of length {len}");
        plans.into_iter().map(|f| {
            let name =
                format!("TransformPlan<{}>: {:?}, {:?}", std::any::type_name::<W>(), *f, f.order());
            trial(&name, move || conforms(&f))
        })
    };
    lens.iter().filter(|&&len| len <= 1 << 12 || thinning() == 1).flat_map(of).collect()
}

pub fn trials() -> Vec<Trial> {
    let each = on!([scalar sse42 avx2 avx512 neon simd128] conforms, moddft![
        (L = 1024, prime = 998244353)
        (L = 1008, prime = 0x7e00001)
        (negacyclic, L = 256, prime = 3329, root = 17, order = bitrev, word = u16)
    ]);
    let wide = on!([scalar avx2 avx512 neon] conforms, moddft![
        (L = 256, prime = 0x3_fff3_0000_0001, order = bitrev)
    ]);
    let signed = on!([avx2] conforms, moddft![
        (L = 192, prime = 0x3fff_fbe2_0000_0001)
        (negacyclic, L = 1024, prime = 0x3fff_ffff_ffff_a801, order = bitrev)
    ]);
    let others = on!([auto] conforms, moddft![
        (L = 1, prime = 3)
        (L = 8, prime = 17, root = 2)
        (L = 105, prime = 211)
        (L = 11, prime = 23)
        (negacyclic, L = 26, prime = 53)
        (L = 131, prime = 263)
        (L = 4096, prime = 2013265921, order = bitrev)
        (L = 64, prime = 257, word = u16)
        (negacyclic, L = 64, prime = 17)
        (negacyclic, L = 512, prime = 3329, order = bitrev, word = u16)
        (negacyclic, L = 24, prime = 13)
        (negacyclic, L = 256, prime = 8380417, root = 1753, order = bitrev)
        (L = 1 << 18, prime = 0xffff_ffff_0000_0001)
    ]);
    let at_run_time = [
        plans(23u16, &[1, 2, 11, 22]),
        plans(3329u16, &[13, 64, 128, 256, 512]),
        plans(15361u16, &[32, 1024]),
        plans(18433u16, &[256]),
        plans(17u32, &[4, 16, 32, 64, 128]),
        plans(998244353u32, &[2, 8, 17, 32, 64, 119, 7 << 6, 1 << 12, 1 << 17]),
        plans(2013265921u32, &[15, 512, 15 << 5]),
        plans(4293918721u32, &[13 << 2, 256, 9 << 5]),
        plans(200087u32, &[100043]),
        plans(12289u64, &[3, 128]),
        plans(0x3_fff3_0000_0001u64, &[4, 1024]),
        plans(0x3fff_ffee_0000_0001u64, &[256]),
        // The largest primes of 60 and 62 bits with these roots. The class of the first has no odd radix.
        plans(0xfff_ffff_ffff_c001u64, &[32, 3 << 4, 1024]),
        plans(0x3fff_ffff_ffff_a801u64, &[16, 3 << 5, 1024]),
        plans(0xffff_ffff_0000_0001u64, &[8, 257, 15 << 4, 2048]),
        plans(0xffff_fffc_0000_0001u64, &[128, 3 << 5]),
    ];
    each.chain(wide).chain(signed).chain(others).chain(at_run_time.into_iter().flatten()).collect()
}
