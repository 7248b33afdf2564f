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

#[derive(Clone, Copy)]
enum Product {
    Full,
    Low,
    Middle,
    Integers,
    GmpIntegers,
}

struct Flint {
    product: Product,
    modulus: flint::nmod_t,
    /// The longer first, as both libraries demand.
    operands: [Vec<u64>; 2],
    len: usize,
    /// Whether each run gets new memory for its result.
    allocates: bool,
    out: Vec<u64>,
}

/// A low product is as long as its longer operand.
pub fn new(name: &str, task: &Task) -> Option<Box<dyn Peer>> {
    let mut operands = task.operands.map(<[u64]>::to_vec);
    operands.sort_by_key(|operand| std::cmp::Reverse(operand.len()));
    let [long, short] = operands.each_ref().map(Vec::len);
    let (product, len) = match name {
        "flint" | "flint mul" => (Product::Full, long + short - 1),
        "flint low" => (Product::Low, long),
        "flint middle" => (Product::Middle, long - short + 1),
        "flint limbs" => (Product::Integers, long + short),
        "gmp" => (Product::GmpIntegers, long + short),
        _ => return None,
    };
    // SAFETY: the first call only sets up the thread's tables. A modulus is three integers, which
    // `nmod_init` fills.
    let modulus = unsafe {
        get_default_mpn_ctx();
        let mut modulus = std::mem::zeroed();
        flint::nmod_init(&mut modulus, task.modulus.max(1));
        modulus
    };
    Some(Box::new(Flint {
        product,
        modulus,
        operands,
        len,
        allocates: name != "flint",
        out: Vec::with_capacity(len),
    }))
}

impl Peer for Flint {
    fn run(&mut self) {
        let [(a, a_len), (b, b_len)] =
            self.operands.each_ref().map(|operand| (operand.as_ptr(), operand.len() as i64));
        if self.allocates {
            self.out = Vec::new();
            self.out = Vec::with_capacity(self.len);
        }
        let (out, modulus) = (self.out.as_mut_ptr(), flint::nmod_t { ..self.modulus });
        // SAFETY: the operands are valid for their lengths, and each product fills the output.
        unsafe {
            match self.product {
                Product::Full => flint::_nmod_poly_mul(out, a, a_len, b, b_len, modulus),
                Product::Low => flint::_nmod_poly_mullow(out, a, a_len, b, b_len, a_len, modulus),
                Product::Middle => {
                    flint::_nmod_poly_mulmid(out, a, a_len, b, b_len, b_len - 1, a_len, modulus)
                }
                Product::Integers => _ = _flint_mpn_mul(out, a, a_len, b, b_len),
                Product::GmpIntegers => _ = __gmpn_mul(out, a, a_len, b, b_len),
            }
            self.out.set_len(self.len);
        }
    }

    fn result(&self) -> Vec<u64> {
        self.out.clone()
    }
}
