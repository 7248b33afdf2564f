//! Polynomials by their definitions, on `u128` and `%`. It shares no code with the crate.

/// The integers modulo this number. Inputs may be unreduced.
#[derive(Clone, Copy)]
pub struct Oracle(pub u64);

impl Oracle {
    /// `a b + c`
    pub fn mul_add(self, a: u64, b: u64, c: u64) -> u64 {
        ((u128::from(a) * u128::from(b) + u128::from(c)) % u128::from(self.0)) as u64
    }

    pub fn inverse(self, x: u64) -> Option<u64> {
        let (mut a, mut b) = ([i128::from(self.0), 0], [i128::from(x), 1]);
        while b[0] != 0 {
            (a, b) = (b, [0, 1].map(|i| a[i] - a[0] / b[0] * b[i]));
        }
        (a[0] == 1).then(|| a[1].rem_euclid(self.0.into()) as u64)
    }

    pub fn is_unit(self, x: u64) -> bool {
        self.inverse(x).is_some()
    }

    /// The first `n` coefficients, reduced.
    pub fn series(self, f: &[u64], n: usize) -> Vec<u64> {
        (0..n).map(|k| f.get(k).map_or(0, |c| c % self.0)).collect()
    }

    /// Reduced, and without trailing zeros.
    pub fn trimmed(self, f: &[u64]) -> Vec<u64> {
        let mut f = self.series(f, f.len());
        while f.pop_if(|c| *c == 0).is_some() {}
        f
    }

    pub fn add(self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let n = a.len().max(b.len());
        self.series(a, n)
            .into_iter()
            .zip(self.series(b, n))
            .map(|(a, b)| self.mul_add(a, 1, b))
            .collect()
    }

    pub fn sub(self, a: &[u64], b: &[u64]) -> Vec<u64> {
        self.add(a, &Vec::from_iter(b.iter().map(|c| self.0 - c % self.0)))
    }

    pub fn mul_low(self, a: &[u64], b: &[u64], n: usize) -> Vec<u64> {
        // The halves of the products are summed apart, so no sum overflows.
        let coefficient = |k: usize| {
            let (mut low, mut high, m) = (0, 0, u128::from(self.0));
            for i in (k + 1).saturating_sub(b.len())..a.len().min(k + 1) {
                let product = u128::from(a[i]) * u128::from(b[k - i]);
                (low, high) = (low + u128::from(product as u64), high + (product >> 64));
            }
            ((((high % m) << 64) % m + low) % m) as u64
        };
        (0..n).map(coefficient).collect()
    }

    pub fn mul(self, a: &[u64], b: &[u64]) -> Vec<u64> {
        self.mul_low(a, b, if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() - 1 })
    }

    pub fn derivative(self, f: &[u64]) -> Vec<u64> {
        (1..f.len()).map(|k| self.mul_add(f[k], k as u64, 0)).collect()
    }

    pub fn value(self, f: &[u64], x: u64) -> u64 {
        f.iter().rev().fold(0, |value, &c| self.mul_add(value, x, c))
    }

    /// The quotient, and `deg g` coefficients of the remainder, if `g` ends with a unit.
    fn long_division(self, f: &[u64], g: &[u64]) -> Option<[Vec<u64>; 2]> {
        let (inverse, degree) = (self.inverse(*g.last()?)?, g.len() - 1);
        let (mut quotient, mut f) =
            (vec![0; f.len().saturating_sub(degree)], self.series(f, f.len()));
        for (start, factor) in quotient.iter_mut().enumerate().rev() {
            *factor = self.mul_add(f[start + degree], inverse, 0);
            for (c, &g) in f[start..].iter_mut().zip(g) {
                *c = self.mul_add(self.0 - *factor, g, *c);
            }
        }
        Some([quotient, self.series(&f, degree)])
    }

    pub fn quotient(self, f: &[u64], g: &[u64]) -> Option<Vec<u64>> {
        self.long_division(f, g).map(|[quotient, _]| quotient)
    }

    pub fn remainder(self, f: &[u64], g: &[u64]) -> Vec<u64> {
        self.long_division(f, g).map(|[_, remainder]| remainder).unwrap()
    }

    /// `n` terms that start with `first`, and go on by the recurrence with these weights.
    pub fn continued(self, weights: &[u64], first: &[u64], n: usize) -> Vec<u64> {
        let mut terms = self.series(first, first.len());
        while terms.len() < n {
            let pairs = weights.iter().zip(terms.iter().rev());
            terms.push(pairs.fold(0, |sum, (&c, &a)| self.mul_add(c, a, sum)));
        }
        terms
    }

    /// For short polynomials without trailing zeros; 0 if one is zero. It expands by minors, and so
    /// never divides.
    pub fn sylvester_determinant(self, f: &[u64], g: &[u64]) -> u64 {
        let (Some(m), Some(n)) = (f.len().checked_sub(1), g.len().checked_sub(1)) else { return 0 };
        let entry = |row: usize, column: usize| {
            let (h, last) = if row < n { (f, row + m) } else { (g, row) };
            h.get(last.wrapping_sub(column)).copied().unwrap_or(0)
        };
        // The minor of the first rows, for each set of as many columns.
        let mut minors = vec![1];
        for columns in 1usize..1 << (m + n) {
            let row = columns.count_ones() as usize - 1;
            let term = |sum: u64, column: usize| {
                self.mul_add(entry(row, column), minors[columns ^ 1 << column], self.0 - sum)
            };
            minors.push((0..m + n).filter(|column| columns >> column & 1 == 1).fold(0, term));
        }
        minors[minors.len() - 1]
    }
}

/// `base^e` under this product, from the lowest bit of `e` up.
pub fn power(base: &[u64], mut e: u64, mul: impl Fn(&[u64], &[u64]) -> Vec<u64>) -> Vec<u64> {
    let (mut power, mut base) = (mul(&[1], &[1]), base.to_vec());
    while e > 0 {
        if e % 2 == 1 {
            power = mul(&power, &base);
        }
        (base, e) = (mul(&base, &base), e / 2);
    }
    power
}
