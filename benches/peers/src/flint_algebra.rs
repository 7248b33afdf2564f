//! FLINT's division, power series, evaluation and interpolation, through `nmod_poly`.

use crate::{Peer, Task};
use flint3_sys as flint;

/// An `nmod_poly_t` that frees itself.
pub struct Poly(pub flint::nmod_poly_struct);

impl Poly {
    pub fn new(modulus: u64, coefficients: &[u64]) -> Self {
        // SAFETY: the structure is a pointer and integers, which `nmod_poly_init` fills.
        unsafe {
            let mut poly = Self(std::mem::zeroed());
            flint::nmod_poly_init(&mut poly.0, modulus);
            for (degree, &c) in coefficients.iter().enumerate().rev() {
                flint::nmod_poly_set_coeff_ui(&mut poly.0, degree as i64, c);
            }
            poly
        }
    }

    pub fn coefficients(&self, len: usize) -> impl Iterator<Item = u64> {
        // SAFETY: the polynomial is initialised, and any degree may be read.
        (0..len as i64).map(|degree| unsafe { flint::nmod_poly_get_coeff_ui(&self.0, degree) })
    }
}

impl Drop for Poly {
    fn drop(&mut self) {
        // SAFETY: the polynomial is initialised, and is not used again.
        unsafe { flint::nmod_poly_clear(&mut self.0) }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Operation {
    DivRem,
    Inverse,
    Quotient,
    Log,
    Exp,
    Pow,
    PowByLog,
    Sqrt,
    Evaluate,
    Interpolate,
    TaylorShift,
    FromRoots,
    Reduce,
    MulModulo,
    PowModulo,
}

struct Algebra {
    operation: Operation,
    /// An exponent or a shift, where the operation has one.
    argument: u64,
    /// The operands as words, and as polynomials.
    words: [Vec<u64>; 2],
    polys: [Poly; 2],
    /// For work modulo the second operand: the inverse series of its reverse, and two factors.
    inverse: Poly,
    factors: [Poly; 2],
    /// The results, whose memory each run reuses.
    out: [Poly; 2],
    values: Vec<u64>,
}

/// The task's size is the exponent or the shift. A series is as long as the first operand. For
/// `mulmod`, the halves of the first operand are the factors.
pub fn new(name: &str, task: &Task) -> Option<Box<dyn Peer>> {
    let operation = match name.strip_prefix("flint ")? {
        "divrem" => Operation::DivRem,
        "inv" => Operation::Inverse,
        "div" => Operation::Quotient,
        "log" => Operation::Log,
        "exp" => Operation::Exp,
        "pow" => Operation::Pow,
        "pow by log" => Operation::PowByLog,
        "sqrt" => Operation::Sqrt,
        "evaluate" => Operation::Evaluate,
        "interpolate" => Operation::Interpolate,
        "shift" => Operation::TaylorShift,
        "roots" => Operation::FromRoots,
        "rem" => Operation::Reduce,
        "mulmod" => Operation::MulModulo,
        "powmod" => Operation::PowModulo,
        _ => return None,
    };
    let poly = |coefficients: &[u64]| Poly::new(task.modulus, coefficients);
    let [f, g] = task.operands;
    let mut inverse = poly(&[]);
    if matches!(operation, Operation::Reduce | Operation::MulModulo | Operation::PowModulo) {
        let reverse = poly(&Vec::from_iter(g.iter().rev().copied()));
        // SAFETY: both polynomials are initialised.
        unsafe { flint::nmod_poly_inv_series(&mut inverse.0, &reverse.0, g.len() as i64) };
    }
    Some(Box::new(Algebra {
        operation,
        argument: task.size as u64,
        words: task.operands.map(<[u64]>::to_vec),
        polys: task.operands.map(poly),
        inverse,
        factors: <[_; 2]>::from(f.split_at(f.len() / 2)).map(poly),
        out: [poly(&[]), poly(&[])],
        values: vec![0; g.len()],
    }))
}

impl Peer for Algebra {
    fn run(&mut self) {
        let ([f, g], [a, b]) = (&self.polys, &self.factors);
        let [f, g, a, b, inverse] = [f, g, a, b, &self.inverse].map(|poly| &raw const poly.0);
        let [out, other] = self.out.each_mut().map(|poly| &raw mut poly.0);
        let [(x, n), (y, count)] =
            self.words.each_ref().map(|words| (words.as_ptr(), words.len() as i64));
        let (argument, values) = (self.argument, self.values.as_mut_ptr());
        // SAFETY: the polynomials are initialised, the outputs are distinct from the inputs, and
        // the words are valid for the lengths that go with them.
        unsafe {
            match self.operation {
                Operation::DivRem => flint::nmod_poly_divrem(out, other, f, g),
                Operation::Inverse => flint::nmod_poly_inv_series(out, f, n),
                Operation::Quotient => flint::nmod_poly_div_series(out, f, g, n),
                Operation::Log => flint::nmod_poly_log_series(out, f, n),
                Operation::Exp => flint::nmod_poly_exp_series(out, f, n),
                Operation::Pow => flint::nmod_poly_pow_trunc(out, f, argument, n),
                Operation::PowByLog => {
                    flint::nmod_poly_log_series(other, f, n);
                    flint::nmod_poly_scalar_mul_nmod(other, other, argument % (*f).mod_.n);
                    flint::nmod_poly_exp_series(out, other, n);
                }
                Operation::Sqrt => flint::nmod_poly_sqrt_series(out, f, n),
                Operation::Evaluate => flint::nmod_poly_evaluate_nmod_vec(values, f, y, count),
                Operation::Interpolate => {
                    flint::nmod_poly_interpolate_nmod_vec(out, y, x, n.min(count));
                }
                Operation::TaylorShift => flint::nmod_poly_taylor_shift(out, f, argument),
                Operation::FromRoots => flint::nmod_poly_product_roots_nmod_vec(out, x, n),
                Operation::Reduce => {
                    flint::nmod_poly_divrem_newton_n_preinv(other, out, f, g, inverse);
                }
                Operation::MulModulo => flint::nmod_poly_mulmod_preinv(out, a, b, g, inverse),
                Operation::PowModulo => {
                    flint::nmod_poly_powmod_ui_binexp_preinv(out, f, argument, g, inverse);
                }
            }
        }
    }

    /// A remainder follows its quotient. Any other result is followed by zeros.
    fn result(&self) -> Vec<u64> {
        let ([out, other], [f_len, g_len]) = (&self.out, self.words.each_ref().map(Vec::len));
        match self.operation {
            Operation::Evaluate => self.values.clone(),
            Operation::DivRem => {
                out.coefficients(f_len + 1 - g_len).chain(other.coefficients(g_len)).collect()
            }
            _ => out.coefficients(f_len + 1).collect(),
        }
    }
}
