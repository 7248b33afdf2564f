//! Polynomials by their definitions, on `u128` and `%`. It shares no code with the crate.

/// The integers modulo this number. Inputs may be unreduced.
#[derive(Clone, Copy)]
pub struct Oracle(pub u64);

impl Oracle {
    /// `a b + c`
    pub fn mul_add(self, a: u64, b: u64, c: u64) -> u64 {
        ((u128::from(a) * u128::from(b) + u128::from(c)) % u128::from(self.0)) as u64
    }

    pub fn is_unit(self, x: u64) -> bool {
        let (mut a, mut b) = (self.0, x);
        while b != 0 {
            (a, b) = (b, a % b);
        }
        a == 1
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

    /// By long division, in `deg g` coefficients. `g` ends with 1.
    pub fn remainder(self, f: &[u64], g: &[u64]) -> Vec<u64> {
        let (degree, mut f) = (g.len() - 1, self.series(f, f.len()));
        for top in (degree..f.len()).rev() {
            let factor = self.0 - f[top];
            for (c, &g) in f[top - degree..].iter_mut().zip(g) {
                *c = self.mul_add(factor, g, *c);
            }
        }
        self.series(&f, degree)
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
