//! The cost model of products with wide coefficients. The generator holds the measured constants, and `modpoly-rns`
//! applies them to the sizes of each call.

/// What the steps take on one instruction set, in nanoseconds.
#[derive(Clone, Copy, Debug)]
pub struct WidePrices {
    /// One instruction of a row pass, for one column.
    pub instruction: f32,
    /// The columns in a vector.
    pub lanes: usize,
    /// One call of a row pass, beside its columns.
    pub pass: f32,
    /// The instructions of a term and of the rest: in a weighted sum, a narrow one, and a sum of limbs.
    pub sums: [[f32; 2]; 3],
    /// A product modulo one prime, for one coefficient and one level of its transforms.
    pub level: f32,
    /// One call of such a product, beside its levels.
    pub plan: f32,
    /// Moving one limb into or out of a tile.
    pub limb_move: f32,
    /// A product of two limbs in scalar code, with its sum.
    pub limb_product: f32,
    /// One term of a schoolbook product, beside its limbs: in registers, and in memory.
    pub pair: [f32; 2],
}

impl WidePrices {
    /// The product of two natural numbers of so many limbs.
    #[inline]
    fn number_product(&self, [a, b]: [usize; 2]) -> f32 {
        let (short, long) = (a.min(b) as f32, a.max(b) as f32);
        // Karatsuba's rule bends the square, and from some length on transforms are nearly linear.
        let by_limbs = self.limb_product * short.min(24.0 + short / 2.0);
        long * by_limbs.min(8.0 * self.level * (a.min(b).ilog2() + 6) as f32 + 1000.0 / short)
    }

    /// The schoolbook product of polynomials of these lengths, whose coefficients have so many limbs. They may be
    /// padded to a size that has straight-line code.
    #[inline]
    pub fn schoolbook(&self, lens: [usize; 2], limbs: [usize; 2], padded: Option<usize>) -> f32 {
        let term = match padded {
            Some(limbs) => self.pair[0] + self.limb_product * (limbs * limbs) as f32,
            None => self.pair[1] + self.number_product(limbs),
        };
        let moves = 2 * (lens[0] + lens[1]) * (limbs[0] + limbs[1]);
        lens[0] as f32 * lens[1] as f32 * term + moves as f32 * self.limb_move
    }

    /// The remainder of one number of so many limbs, by a modulus of so many.
    #[inline]
    pub fn division(&self, limbs: usize, modulus: usize) -> f32 {
        let quotient = limbs.saturating_sub(modulus) + 1;
        self.pair[1] / 2.0 * quotient.min(8) as f32 + 2.0 * self.number_product([quotient, modulus])
    }

    /// No product modulo several primes is cheaper than this, for coefficients of so many limbs. It makes several calls
    /// for each limb, however short it is.
    #[inline]
    pub fn least_multimodular(&self, limbs: [usize; 2]) -> f32 {
        2.0 * self.plan + 6.0 * self.pass * (limbs[0] + limbs[1]) as f32
    }

    /// A product modulo so many primes, whose chunks have so many limbs. An operand is the chunks in a coefficient,
    /// its coefficients, and the limbs of each.
    #[inline]
    pub fn multimodular(&self, primes: usize, limbs: usize, operands: [[usize; 3]; 2]) -> f32 {
        let (k, limbs, [weighted, narrow, limb]) = (primes as f32, limbs as f32, self.sums);
        let rows = |count: f32, len: usize, instructions: f32| {
            count
                * (self.pass
                    + len.next_multiple_of(2 * self.lanes) as f32 * instructions * self.instruction)
        };
        let to_residues = operands.map(|[chunks, len, limbs]| {
            let sum = limbs as f32 / chunks as f32 * weighted[0] + weighted[1];
            rows(k * chunks as f32, len, sum) + (len * limbs) as f32 * self.limb_move
        });
        let (ranks, len) =
            (operands[0][0] + operands[1][0] - 1, operands[0][1] + operands[1][1] - 1);
        let to_limbs = rows(k, len, (k - 1.0) / 2.0 * narrow[0] + weighted[0] + narrow[1])
            + rows(limbs, len, k / 2.0 * limb[0] + limb[1])
            + len as f32 * limbs * self.limb_move * if ranks > 1 { 2.0 } else { 1.0 };
        let product =
            self.plan + (ranks * len) as f32 * ((ranks * len).ilog2() + 1) as f32 * self.level;
        to_residues[0] + to_residues[1] + ranks as f32 * to_limbs + k * product
    }
}
