//! FLINT's polynomial and integer products, and GMP's integer product.

use crate::{Peer, Task};
use flint3_sys as flint;
use std::ffi::c_void;

unsafe extern "C" {
    fn __gmpn_mul(out: *mut u64, a: *const u64, a_len: i64, b: *const u64, b_len: i64) -> u64;
    fn _flint_mpn_mul(out: *mut u64, a: *const u64, a_len: i64, b: *const u64, b_len: i64) -> u64;
    /// Part of `fft_small`, so a FLINT without its fast path fails to load.
    fn get_default_mpn_ctx() -> *mut c_void;
}

enum Product {
    Polynomials(flint::nmod_t),
    Integers,
    GmpIntegers,
}

struct Flint {
    product: Product,
    /// The longer first, as both libraries demand.
    operands: [Vec<u64>; 2],
    out: Vec<u64>,
}

pub fn new(name: &str, task: &Task) -> Option<Box<dyn Peer>> {
    let product = match name {
        // SAFETY: the type is three integers, and `nmod_init` fills them.
        "flint" => Product::Polynomials(unsafe {
            let mut modulus = std::mem::zeroed();
            flint::nmod_init(&mut modulus, task.modulus);
            modulus
        }),
        "flint limbs" => Product::Integers,
        "gmp" => Product::GmpIntegers,
        _ => return None,
    };
    // SAFETY: this only sets up the thread's tables.
    unsafe { get_default_mpn_ctx() };
    let mut operands = task.operands.map(<[u64]>::to_vec);
    operands.sort_by_key(|operand| std::cmp::Reverse(operand.len()));
    Some(Box::new(Flint { product, operands, out: vec![0; task.size] }))
}

impl Peer for Flint {
    fn run(&mut self) {
        let [(a, a_len), (b, b_len)] =
            self.operands.each_ref().map(|operand| (operand.as_ptr(), operand.len() as i64));
        let is_polynomial = matches!(self.product, Product::Polynomials(_));
        assert!(self.out.len() as i64 >= a_len + b_len - i64::from(is_polynomial));
        let out = self.out.as_mut_ptr();
        // SAFETY: the operands are valid for their lengths, and the output holds the product.
        unsafe {
            match &self.product {
                Product::Polynomials(modulus) => {
                    flint::_nmod_poly_mul(out, a, a_len, b, b_len, flint::nmod_t { ..*modulus })
                }
                Product::Integers => _ = _flint_mpn_mul(out, a, a_len, b, b_len),
                Product::GmpIntegers => _ = __gmpn_mul(out, a, a_len, b, b_len),
            }
        }
    }

    fn result(&self) -> Vec<u64> {
        self.out.clone()
    }
}
