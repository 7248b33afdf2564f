//! `Z_Q[x] / (x^L + 1)`, as a row for each prime of `Q`. All lengths are checked here.

mod product;

use crate::Error;
use crate::error::{check_basis, check_output, out_of_memory, zeros};
use crate::programs::{Entries, Permute, Shared, read_only};
use crate::records::{Records, threads};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use modpoly::{Kind, Order, TransformPlan};
use modpoly_core::modular::{inverse_mod_word, pow_mod};
use modpoly_core::records::{MAX_PAIRS, NARROW, Terms, WeightedSum};

/// The ring `Z_Q[x] / (x^L + 1)`, where `Q` is a product of primes.
///
/// A polynomial is a flat slice: one row of `L` residues for each prime. A call takes constant time, and allocates
/// nothing on one thread. Clones share their tables.
///
/// ```
/// let r = modpoly_rns::Ring::new(&[17, 41], 4)?;
/// // x times 20 + 3 x^3
/// let (a, b, mut c) = ([0, 1, 0, 0, 0, 1, 0, 0], [3, 0, 0, 3, 20, 0, 0, 3], [0; 8]);
/// r.mul(&a, &b, &mut c)?;
/// assert_eq!(c, [17 - 3, 3, 0, 0, 41 - 3, 20, 0, 0]);
/// # Ok::<(), modpoly_rns::Error>(())
/// ```
#[derive(Clone)]
pub struct Ring {
    primes: Arc<[u64]>,
    fields: Arc<[Field]>,
    degree: usize,
    program: &'static Entries,
    threads: usize,
}

/// The tables of one prime.
struct Field {
    transform: TransformPlan<u64>,
    /// The cyclic transform of a piece of a row, unless a row is one piece.
    piece_transform: Option<TransformPlan<u64>>,
    /// One for each [`Sum`].
    records: Records,
    /// 1 if those that are no products are for the pass that takes signs, else 0.
    has_signs: usize,
}

/// The weighted sums that a ring has for each prime.
#[derive(Clone, Copy)]
enum Sum {
    Reduction,
    Negation,
    Addition,
    Subtraction,
    Products,
    AddedProducts,
}

impl Field {
    fn new(prime: u64, degree: usize) -> Result<Self, Error> {
        let builder =
            TransformPlan::builder(prime, degree).kind(Kind::Negacyclic).order(Order::Bitrev);
        let transform = builder.block_len(1).threads(1).build().map_err(out_of_memory)?;
        let piece_transform = product::piece_transform(&transform).map_err(out_of_memory)?;
        // The first call builds the tables.
        for plan in [&transform].into_iter().chain(&piece_transform) {
            plan.forward(&mut zeros(plan.max_len())?).map_err(out_of_memory)?;
        }

        let columns = [0, 32, 64, 96].map(|exponent| pow_mod(2, exponent, prime));
        // In the order of `Sum`. A sum of products takes its columns in the place of operands, and its
        // last weight only if it names a row.
        let weights: [[&[u64]; 2]; 6] = [
            [&[1], &[]],
            [&[prime - 1], &[]],
            [&[1], &[1]],
            [&[1], &[prime - 1]],
            [&columns, &[]],
            [&columns, &[1]],
        ];
        let sums = weights.map(|weights| {
            let [operands, digits] =
                weights.map(|weights| Terms { first: 0, weights: weights.into() });
            WeightedSum { modulus: prime, addend: 0, operands, digits }
        });
        let has_signs = usize::from(sums[0].with_signs().is_some());
        let records = Records::new(&sums.map(|sum| sum.with_signs().unwrap_or(sum)));
        Ok(Self { transform, piece_transform, records, has_signs })
    }

    fn record(&self, sum: Sum) -> *mut u64 {
        self.records.at(sum as usize)
    }
}

/// Why a transform of a row cannot fail.
const HAS_TABLES: &str = "a row has the transform's length, and its tables are built";

impl Ring {
    /// The greatest degree.
    pub const MAX_DEGREE: usize = product::MAX_DEGREE;

    /// The ring of degree `L`, a power of two. The primes are distinct, below 2^62, and 1 modulo `2 L`;
    /// [`modpoly::primes`] lists such primes.
    pub fn new(primes: &[u64], degree: usize) -> Result<Self, Error> {
        if !degree.is_power_of_two() || degree > Self::MAX_DEGREE {
            return Err(Error::Degree { degree, max: Self::MAX_DEGREE });
        }
        check_basis(primes)?;
        let order = 2 * degree as u64;
        if let Some(&prime) = primes.iter().find(|&prime| prime % order != 1) {
            return Err(Error::NoRootOfUnity { prime, order });
        }
        let fields =
            primes.iter().map(|&prime| Field::new(prime, degree)).collect::<Result<Vec<_>, _>>()?;
        Ok(Self {
            primes: primes.into(),
            fields: fields.into(),
            degree,
            program: Entries::best(),
            threads: 0,
        })
    }

    /// This ring on at most so many threads, which share the rows. With 1 it never touches the pool; 0 lifts
    /// the limit.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    #[doc(hidden)]
    pub fn with_program(self, program: &'static Entries) -> Self {
        Self { program, ..self }
    }

    /// The primes, in the order of the rows.
    pub fn primes(&self) -> &[u64] {
        &self.primes
    }

    /// `L`.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The words in a polynomial: `L` for each prime.
    pub fn poly_len(&self) -> usize {
        self.degree * self.primes.len()
    }

    /// The product of `a` and `b`.
    pub fn mul(&self, a: &[u64], b: &[u64], out: &mut [u64]) -> Result<(), Error> {
        self.check(&[a, b], out)?;
        product::mul(self, a, b, out);
        Ok(())
    }

    /// Transforms each row in place, as a complete negacyclic [`TransformPlan`] does in [`Order::Bitrev`], with
    /// its default root.
    pub fn forward(&self, a: &mut [u64]) -> Result<(), Error> {
        self.check(&[a], a)?;
        self.each_row(self.transform_terms(), a, |field, _, row| {
            field.transform.forward(row).expect(HAS_TABLES)
        });
        Ok(())
    }

    /// Undoes [`forward`](Self::forward).
    pub fn inverse(&self, x: &mut [u64]) -> Result<(), Error> {
        self.check(&[x], x)?;
        self.each_row(self.transform_terms(), x, |field, _, row| {
            field.transform.inverse(row).expect(HAS_TABLES)
        });
        Ok(())
    }

    /// From the transforms of two polynomials, that of their product.
    pub fn mul_pointwise(&self, x: &[u64], y: &[u64], out: &mut [u64]) -> Result<(), Error> {
        self.check(&[x, y], out)?;
        self.each_row(4, out, |field, at, row| {
            let [x, y] = [x, y].map(|words| &words[at..][..row.len()]);
            // Only for primes that doubles or IFMA take is the transform's own product the faster.
            if field.transform.modulus() < NARROW.end {
                return field.transform.mul_pointwise(x, y, row).expect(HAS_TABLES);
            }
            // SAFETY: both rows are as long as the output.
            unsafe { self.products(field, &[x, y].map(read_only), Sum::Products, row) }
        });
        Ok(())
    }

    /// Adds what [`mul_pointwise`](Self::mul_pointwise) gives to `out`.
    pub fn mul_add_pointwise(&self, x: &[u64], y: &[u64], out: &mut [u64]) -> Result<(), Error> {
        self.sum_of_products(&[x, y], Sum::AddedProducts, out)
    }

    /// The sum of the pointwise products `x[i] y[i]`, with one reduction for every 64 of them.
    ///
    /// ```
    /// let r = modpoly_rns::Ring::new(&[17], 2)?;
    /// let mut z = [0; 2];
    /// r.dot_pointwise(&[[1, 2], [3, 4]], &[[5, 6], [7, 8]], &mut z)?;
    /// assert_eq!(z, [26 % 17, 44 % 17]);
    /// # Ok::<(), modpoly_rns::Error>(())
    /// ```
    pub fn dot_pointwise(
        &self,
        x: &[impl AsRef<[u64]>],
        y: &[impl AsRef<[u64]>],
        out: &mut [u64],
    ) -> Result<(), Error> {
        if x.len() != y.len() {
            return Err(Error::PairCount { left: x.len(), right: y.len() });
        }
        let mut pairs = x.iter().zip(y).map(|(x, y)| [x.as_ref(), y.as_ref()]);
        pairs.clone().try_for_each(|pair| self.check(&pair, out))?;
        // The caller's `as_ref` runs here: in a task, one that used the pool could deadlock.
        for first in (0..x.len().max(1)).step_by(MAX_PAIRS) {
            let mut batch: [[&[u64]; 2]; MAX_PAIRS] = [[&[]; 2]; MAX_PAIRS];
            let count = batch.iter_mut().zip(&mut pairs).map(|(slot, pair)| *slot = pair).count();
            let sum = if first == 0 { Sum::Products } else { Sum::AddedProducts };
            self.sum_of_products(batch[..count].as_flattened(), sum, out)?;
        }
        Ok(())
    }

    /// `a + b`, of coefficients or of transforms.
    pub fn add(&self, a: &[u64], b: &[u64], out: &mut [u64]) -> Result<(), Error> {
        self.weighted_sum(Sum::Addition, Some(a), b, out)
    }

    /// `a - b`, of coefficients or of transforms.
    pub fn sub(&self, a: &[u64], b: &[u64], out: &mut [u64]) -> Result<(), Error> {
        self.weighted_sum(Sum::Subtraction, Some(a), b, out)
    }

    /// `-a`, of coefficients or of a transform.
    pub fn neg(&self, a: &[u64], out: &mut [u64]) -> Result<(), Error> {
        self.weighted_sum(Sum::Negation, Some(a), a, out)
    }

    /// Adds `b` to `a`.
    pub fn add_assign(&self, a: &mut [u64], b: &[u64]) -> Result<(), Error> {
        self.weighted_sum(Sum::Addition, None, b, a)
    }

    /// Subtracts `b` from `a`.
    pub fn sub_assign(&self, a: &mut [u64], b: &[u64]) -> Result<(), Error> {
        self.weighted_sum(Sum::Subtraction, None, b, a)
    }

    /// `a(x^exponent)`, for any odd exponent. The exponent is public: addresses depend on it.
    ///
    /// ```
    /// let r = modpoly_rns::Ring::new(&[17], 4)?;
    /// let mut c = [0; 4];
    /// r.automorphism(&[1, 2, 3, 4], 3, &mut c)?;
    /// assert_eq!(c, [1, 4, 17 - 3, 2]);
    /// # Ok::<(), modpoly_rns::Error>(())
    /// ```
    pub fn automorphism(&self, a: &[u64], exponent: usize, out: &mut [u64]) -> Result<(), Error> {
        let inverse = inverse_mod_word(odd(exponent)? as u64) as usize;
        self.permute((self.program.permute_coefficients, Sum::Subtraction), a, inverse, out)
    }

    /// [`automorphism`](Self::automorphism), from a transform to a transform.
    pub fn automorphism_transformed(
        &self,
        x: &[u64],
        exponent: usize,
        out: &mut [u64],
    ) -> Result<(), Error> {
        self.permute((self.program.permute_values, Sum::Reduction), x, odd(exponent)?, out)
    }

    fn check(&self, operands: &[&[u64]], out: &[u64]) -> Result<(), Error> {
        let expected = self.poly_len();
        match operands.iter().find(|operand| operand.len() != expected) {
            Some(operand) => Err(Error::InputLength { len: operand.len(), expected }),
            None => check_output(out, expected),
        }
    }

    /// The work of a transform for each word, in terms of a weighted sum.
    fn transform_terms(&self) -> usize {
        self.degree.ilog2() as usize
    }

    /// Calls `task` on each row of a polynomial, with its field and its offset. A word is as much work as so many terms.
    fn each_row(
        &self,
        terms: usize,
        out: &mut [u64],
        task: impl Fn(&Field, usize, &mut [u64]) + Sync,
    ) {
        assert_eq!(out.len(), self.poly_len());
        let (degree, out) = (self.degree, Shared::new(out));
        threads(self.threads, self.poly_len(), terms).for_each(self.fields.len(), &|row| {
            // SAFETY: the length was just checked, and each task has its own row.
            task(&self.fields[row], row * degree, unsafe { out.part(row * degree, degree) });
        });
    }

    /// Without `a`, the output is the first operand too.
    fn weighted_sum(
        &self,
        sum: Sum,
        a: Option<&[u64]>,
        b: &[u64],
        out: &mut [u64],
    ) -> Result<(), Error> {
        self.check(&[a.unwrap_or(out), b], out)?;
        self.each_row(3, out, |field, at, row| {
            let (len, row) = (row.len(), row.as_mut_ptr());
            let a = a.map_or(row, |a| read_only(&a[at..]));
            // SAFETY: the record names one row of either operand, and a pass reads a column before it writes it.
            unsafe {
                (self.program.weighted_sum)(
                    a,
                    len,
                    read_only(&b[at..]),
                    row,
                    len,
                    0,
                    field.record(sum),
                    field.has_signs,
                )
            }
        });
        Ok(())
    }

    /// For the factors of at most [`MAX_PAIRS`] products.
    fn sum_of_products(&self, factors: &[&[u64]], sum: Sum, out: &mut [u64]) -> Result<(), Error> {
        self.check(factors, out)?;
        self.each_row(4 + factors.len(), out, |field, at, row| {
            let mut list = [core::ptr::null_mut(); 2 * MAX_PAIRS];
            list.iter_mut()
                .zip(factors)
                .for_each(|(address, factor)| *address = read_only(&factor[at..]));
            // SAFETY: each row is as long as this one.
            unsafe { self.products(field, &list[..factors.len()], sum, row) }
        });
        Ok(())
    }

    /// # Safety
    /// The list has the factors of at most [`MAX_PAIRS`] products, each as long as `out`. One may be `out` itself.
    unsafe fn products(&self, field: &Field, list: &[*mut u64], sum: Sum, out: *mut [u64]) {
        let (pairs, record) = (list.as_ptr().cast_mut().cast(), field.record(sum));
        // SAFETY: the caller's promise, and a pass reads a column before it writes it.
        unsafe { (self.program.sum_of_products)(pairs, list.len(), out.cast(), out.len(), record) }
    }

    fn permute(
        &self,
        (entry, sum): (Permute, Sum),
        a: &[u64],
        exponent: usize,
        out: &mut [u64],
    ) -> Result<(), Error> {
        self.check(&[a], out)?;
        self.each_row(6, out, |field, at, row| {
            // SAFETY: both rows have the degree as their length, and the record is the one that the entry takes.
            unsafe {
                entry(
                    read_only(&a[at..]),
                    row.len(),
                    row.as_mut_ptr(),
                    row.len(),
                    field.record(sum),
                    field.has_signs,
                    exponent,
                )
            }
        });
        Ok(())
    }
}

fn odd(exponent: usize) -> Result<usize, Error> {
    if exponent % 2 == 1 { Ok(exponent) } else { Err(Error::EvenExponent { exponent }) }
}

impl fmt::Debug for Ring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Ring(L = {}, primes = {:?})", self.degree, self.primes)
    }
}
