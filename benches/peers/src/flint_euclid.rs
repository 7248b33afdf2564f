//! FLINT's Euclidean functions, recurrences, roots and composition, through `nmod_poly`.

use crate::flint_algebra::Poly;
use crate::{Peer, Task};
use flint3_sys as flint;

#[derive(Clone, Copy, PartialEq)]
enum Operation {
    Gcd,
    Xgcd,
    HalfGcd,
    Resultant,
    InvModulo,
    FindRecurrence,
    RecurrenceTerm,
    Roots,
    Compose,
    Revert,
}

struct Euclid {
    operation: Operation,
    modulus: u64,
    /// The index of a term, or the length of a series.
    argument: u64,
    /// The first operand as words, and both as polynomials.
    words: Vec<u64>,
    polys: [Poly; 2],
    /// The results, whose memory each run reuses.
    out: [Poly; 6],
    value: u64,
    recurrence: flint::nmod_berlekamp_massey_struct,
    factors: flint::nmod_poly_factor_struct,
}

/// The task's size is the index of a term, or the length of a series. For a term, the operands are the
/// first terms and the characteristic polynomial.
pub fn new(name: &str, task: &Task) -> Option<Box<dyn Peer>> {
    let operation = match name.strip_prefix("flint ")? {
        "gcd" => Operation::Gcd,
        "xgcd" => Operation::Xgcd,
        "hgcd" => Operation::HalfGcd,
        "resultant" => Operation::Resultant,
        "invmod" => Operation::InvModulo,
        "berlekamp massey" => Operation::FindRecurrence,
        "term" => Operation::RecurrenceTerm,
        "find roots" => Operation::Roots,
        "compose" => Operation::Compose,
        "revert" => Operation::Revert,
        _ => return None,
    };
    let poly = |coefficients: &[u64]| Poly::new(task.modulus, coefficients);
    // SAFETY: both structures are pointers and integers, which their `init` functions fill.
    let (recurrence, factors) = unsafe {
        let (mut recurrence, mut factors) = std::mem::zeroed();
        flint::nmod_berlekamp_massey_init(&mut recurrence, task.modulus);
        flint::nmod_poly_factor_init(&mut factors);
        (recurrence, factors)
    };
    Some(Box::new(Euclid {
        operation,
        modulus: task.modulus,
        argument: task.size as u64,
        words: task.operands[0].to_vec(),
        polys: task.operands.map(poly),
        out: [(); 6].map(|()| poly(&[])),
        value: 0,
        recurrence,
        factors,
    }))
}

impl Peer for Euclid {
    fn run(&mut self) {
        let [f, g] = self.polys.each_ref().map(|poly| &raw const poly.0);
        let [out, s, t, u, v, w] = self.out.each_mut().map(|poly| &raw mut poly.0);
        let (argument, terms, count) =
            (self.argument, self.words.as_ptr(), self.words.len() as i64);
        // SAFETY: all structures are initialised, the outputs are distinct from the inputs, and the
        // words are valid for the lengths that go with them.
        unsafe {
            match self.operation {
                Operation::Gcd => flint::nmod_poly_gcd(out, f, g),
                Operation::Xgcd => flint::nmod_poly_xgcd(out, s, t, f, g),
                Operation::HalfGcd => _ = flint::nmod_poly_hgcd(s, t, u, v, w, out, f, g),
                Operation::Resultant => self.value = flint::nmod_poly_resultant(f, g),
                Operation::InvModulo => _ = flint::nmod_poly_invmod(out, g, f),
                Operation::FindRecurrence => {
                    flint::nmod_berlekamp_massey_start_over(&mut self.recurrence);
                    flint::nmod_berlekamp_massey_add_points(&mut self.recurrence, terms, count);
                    flint::nmod_berlekamp_massey_reduce(&mut self.recurrence);
                    let characteristic = flint::nmod_berlekamp_massey_V_poly(&self.recurrence);
                    flint::nmod_poly_make_monic(out, characteristic);
                }
                Operation::RecurrenceTerm => {
                    flint::nmod_poly_reverse(s, g, count + 1);
                    flint::nmod_poly_inv_series(t, s, count + 1);
                    flint::nmod_poly_powmod_x_ui_preinv(out, argument, g, t);
                    self.value = flint::_nmod_vec_dot3(
                        (*out).coeffs,
                        terms,
                        (*out).length,
                        (&raw const (*f).mod_).read(),
                    );
                }
                Operation::Roots => flint::nmod_poly_roots(&mut self.factors, f, 0),
                Operation::Compose => flint::nmod_poly_compose_series(out, f, g, argument as i64),
                Operation::Revert => flint::nmod_poly_revert_series(out, g, argument as i64),
            }
        }
    }

    /// Cofactors follow their gcd. A polynomial at the end is followed by zeros.
    fn result(&self) -> Vec<u64> {
        let ([out, s, t, ..], negated) = (&self.out, |c| (self.modulus - c) % self.modulus);
        let exact = |poly: &Poly| Vec::from_iter(poly.coefficients(poly.0.length as usize));
        match self.operation {
            Operation::Xgcd => [out, s, t].map(exact).concat(),
            Operation::Resultant | Operation::RecurrenceTerm => vec![self.value],
            Operation::FindRecurrence => {
                exact(out).into_iter().rev().skip(1).map(negated).collect()
            }
            Operation::Roots => {
                // SAFETY: there are so many factors, and each is monic and linear.
                let constant = |index| unsafe { *(*self.factors.p.add(index)).coeffs };
                let mut roots =
                    Vec::from_iter((0..self.factors.num as usize).map(constant).map(negated));
                roots.sort_unstable();
                roots
            }
            _ => out.coefficients(self.words.len()).collect(),
        }
    }
}

impl Drop for Euclid {
    fn drop(&mut self) {
        // SAFETY: both structures are initialised, and are not used again.
        unsafe {
            flint::nmod_berlekamp_massey_clear(&mut self.recurrence);
            flint::nmod_poly_factor_clear(&mut self.factors);
        }
    }
}
