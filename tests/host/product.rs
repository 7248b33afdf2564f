//! The product that the cases compute.

use modpoly::conv;
use modpoly_workspace::inputs::{Fill, Random};
use modpoly_workspace::oracle::Ring;

const P: u32 = 998244353;

// Scheduling is the same for all instruction sets, and this one builds soonest.
conv!(struct Kernel, tft, L = 1 << 19, prime = 998244353, simd = scalar);

pub struct Product {
    kernel: Kernel,
    operands: [Vec<u32>; 2],
    /// Checked by the oracle, without the use of any pool.
    expected: Vec<u32>,
}

impl Product {
    /// Two operands of 2^18 coefficients.
    pub fn large() -> Self {
        Self::of(1 << 18)
    }

    /// For cases that multiply many times, and still on several threads.
    pub fn medium() -> Self {
        Self::of(1 << 16)
    }

    fn of(len: usize) -> Self {
        let [a, b] = [1, 2].map(|seed| Random(seed).operand(len, P, Fill::Unreduced));
        let alone = conv!(tft, L = 1 << 19, prime = 998244353, simd = scalar, threads = 1);
        let expected = alone.mul(&a, &b).unwrap();
        Ring::linear(P.into()).verify(&a, &b, &expected).unwrap();
        Self { kernel: Kernel::new(), operands: [a, b], expected }
    }

    pub fn check(&self) {
        let [a, b] = &self.operands;
        assert!(self.kernel.mul(a, b).unwrap() == self.expected);
    }

    pub fn check_batch(&self, len: usize) {
        let [a, b] = &self.operands;
        let products = self.kernel.mul_batch(&vec![(a, b); len]).unwrap();
        assert!(products == vec![&self.expected[..]; len]);
    }

    /// The output and the scratch for [`Self::check_into`].
    pub fn buffers(&self) -> [Vec<u32>; 2] {
        [vec![0; self.expected.len()], self.kernel.scratch()]
    }

    pub fn check_into(&self, [out, scratch]: &mut [Vec<u32>; 2]) {
        let [a, b] = &self.operands;
        out.fill(0);
        self.kernel.mul_into(a, b, out, scratch).unwrap();
        assert!(*out == self.expected);
    }
}
