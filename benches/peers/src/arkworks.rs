//! The product of two of arkworks' dense polynomials, modulo the scalar prime of BN254. A coefficient is four limbs.

use crate::{Peer, Task};
use ark_bn254::Fr;
use ark_ff::{BigInt, PrimeField};
use ark_poly::DenseUVPolynomial;
use ark_poly::univariate::DensePolynomial;

struct Arkworks {
    operands: [DensePolynomial<Fr>; 2],
    out: DensePolynomial<Fr>,
}

pub fn new(name: &str, task: &Task) -> Option<Box<dyn Peer>> {
    if name != "arkworks" {
        return None;
    }
    let [a, b] = task.operands.map(|words| {
        let coefficients = words.as_chunks().0.iter().map(|&limbs| Fr::from_bigint(BigInt(limbs)));
        coefficients.collect::<Option<_>>().map(DensePolynomial::from_coefficients_vec)
    });
    Some(Box::new(Arkworks { operands: [a?, b?], out: DensePolynomial::default() }))
}

impl Peer for Arkworks {
    fn run(&mut self) {
        self.out = &self.operands[0] * &self.operands[1];
    }

    fn result(&self) -> Vec<u64> {
        self.out.coeffs.iter().flat_map(|coefficient| coefficient.into_bigint().0).collect()
    }
}
