//! FLINT's product of polynomials over the integers. A coefficient is as many limbs as the task's size, in two's
//! complement.

use crate::{Peer, Task};
use flint3_sys as flint;

/// It keeps the memory of its result from run to run.
struct Integers {
    operands: [flint::fmpz_poly_struct; 2],
    out: flint::fmpz_poly_struct,
    limbs: usize,
}

fn polynomial(words: &[u64], limbs: usize) -> flint::fmpz_poly_struct {
    let len = words.len() / limbs;
    // SAFETY: `init2` fills the struct and gives it so many zeros, and each coefficient has its limbs.
    unsafe {
        let mut poly: flint::fmpz_poly_struct = std::mem::zeroed();
        flint::fmpz_poly_init2(&mut poly, len as i64);
        for (index, number) in words.chunks(limbs).enumerate() {
            flint::fmpz_set_signed_ui_array(poly.coeffs.add(index), number.as_ptr(), limbs as i64);
        }
        poly.length = len as i64;
        flint::_fmpz_poly_normalise(&mut poly);
        poly
    }
}

pub fn new(name: &str, task: &Task) -> Option<Box<dyn Peer>> {
    (name == "flint integers").then(|| {
        let operands = task.operands.map(|words| polynomial(words, task.size));
        Box::new(Integers { operands, out: polynomial(&[], 1), limbs: 2 * task.size + 1 }) as _
    })
}

impl Peer for Integers {
    fn run(&mut self) {
        // SAFETY: all three are initialised.
        unsafe { flint::fmpz_poly_mul(&mut self.out, &self.operands[0], &self.operands[1]) }
    }

    fn result(&self) -> Vec<u64> {
        let mut words = vec![0; self.out.length as usize * self.limbs];
        for (index, number) in words.chunks_mut(self.limbs).enumerate() {
            // SAFETY: the product has this coefficient, and the number has so many limbs.
            unsafe {
                flint::fmpz_get_signed_ui_array(
                    number.as_mut_ptr(),
                    self.limbs as i64,
                    self.out.coeffs.add(index),
                );
            }
        }
        words
    }
}

impl Drop for Integers {
    fn drop(&mut self) {
        for poly in self.operands.iter_mut().chain([&mut self.out]) {
            // SAFETY: it is initialised, and is not used again.
            unsafe { flint::fmpz_poly_clear(poly) }
        }
    }
}
