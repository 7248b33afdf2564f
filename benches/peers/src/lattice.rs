//! The lattice schemes' own AVX2 code: PQClean's for ML-KEM, ML-DSA and sntrup761, and `fn-dsa-comm`'s.

use crate::{Aligned, Peer, Task};
use fn_dsa_comm::mq_avx2 as falcon;
// These only link the symbols below. Their C code takes minutes to build, which clippy is spared.
#[cfg(feature = "pqclean")]
use {pqcrypto_mldsa as _, pqcrypto_mlkem as _, pqcrypto_ntruprime as _};

unsafe extern "C" {
    #[link_name = "PQCLEAN_MLKEM768_AVX2_poly_ntt"]
    fn kem_forward(x: *mut i16);
    #[link_name = "PQCLEAN_MLKEM768_AVX2_poly_invntt_tomont"]
    fn kem_inverse(x: *mut i16);
    #[link_name = "PQCLEAN_MLKEM768_AVX2_poly_basemul_montgomery"]
    fn kem_multiply(out: *mut i16, a: *const i16, b: *const i16);
    #[link_name = "PQCLEAN_MLKEM768_AVX2_poly_reduce"]
    fn kem_reduce(x: *mut i16);
    #[link_name = "PQCLEAN_MLKEM768_AVX2_poly_nttunpack"]
    fn kem_reorder(x: *mut i16);
    #[link_name = "PQCLEAN_MLDSA65_AVX2_poly_ntt"]
    fn dsa_forward(x: *mut i32);
    #[link_name = "PQCLEAN_MLDSA65_AVX2_poly_invntt_tomont"]
    fn dsa_inverse(x: *mut i32);
    #[link_name = "PQCLEAN_MLDSA65_AVX2_poly_pointwise_montgomery"]
    fn dsa_multiply(out: *mut i32, a: *const i32, b: *const i32);
    #[link_name = "PQCLEAN_MLDSA65_AVX2_poly_caddq"]
    fn dsa_reduce(x: *mut i32);
    #[link_name = "PQCLEAN_SNTRUP761_AVX2_crypto_core_multsntrup761"]
    fn ntru_multiply(out: *mut i16, a: *const i16, ternary: *const i8) -> i32;
}

/// From two operands to the first of three buffers.
type Run<T> = unsafe fn(&[Vec<T>; 2], &mut [Aligned<T>; 3]);

struct Scheme<T> {
    modulus: i64,
    operands: [Vec<T>; 2],
    buffers: [Aligned<T>; 3],
    run: Run<T>,
}

fn scheme<T: Copy + Default + TryFrom<u64> + Into<i64> + 'static>(
    task: &Task,
    run: Run<T>,
) -> Box<dyn Peer> {
    let words = |operand: &[u64]| Vec::from_iter(operand.iter().map_while(|&x| x.try_into().ok()));
    let (operands, mut buffers) =
        (task.operands.map(words), [(); 3].map(|()| Aligned::new(task.size)));
    buffers[0].fill_from(&operands[0]);
    Box::new(Scheme { modulus: task.modulus as i64, operands, buffers, run })
}

impl<T: Copy + Default + Into<i64>> Peer for Scheme<T> {
    fn run(&mut self) {
        // SAFETY: `new` has asked for AVX2, and checked the lengths. The buffers are aligned.
        unsafe { (self.run)(&self.operands, &mut self.buffers) }
    }

    fn result(&self) -> Vec<u64> {
        self.buffers[0].get().iter().map(|&x| x.into().rem_euclid(self.modulus) as u64).collect()
    }
}

macro_rules! product {
    ($forward:ident, $multiply:ident, $inverse:ident, $reduce:ident) => {
        // SAFETY: see `run`.
        |operands, [out, a, b]| unsafe {
            let [a, b] =
                [a.fill_from(&operands[0]), b.fill_from(&operands[1])].map(<[_]>::as_mut_ptr);
            let out = out.get_mut().as_mut_ptr();
            $forward(a);
            $forward(b);
            $multiply(out, a, b);
            $inverse(out);
            $reduce(out);
        }
    };
}

pub fn new(name: &str, task: &Task) -> Option<Box<dyn Peer>> {
    if !is_x86_feature_detected!("avx2") || task.operands.iter().any(|x| x.len() != task.size) {
        return None;
    }
    Some(match (name, task.size) {
        ("ml-kem", 256) => {
            scheme(task, product!(kem_forward, kem_multiply, kem_inverse, kem_reduce))
        }
        // Their transforms have an order of their own, so each takes one reordering. They export only one
        // direction of it, and the other has the same instructions.
        // SAFETY: see `run`.
        ("ml-kem forward", 256) => scheme::<i16>(task, |_, [x, ..]| unsafe {
            kem_forward(x.get_mut().as_mut_ptr());
            kem_reduce(x.get_mut().as_mut_ptr());
            kem_reorder(x.get_mut().as_mut_ptr());
        }),
        // SAFETY: see `run`.
        ("ml-kem inverse", 256) => scheme::<i16>(task, |_, [x, ..]| unsafe {
            kem_reorder(x.get_mut().as_mut_ptr());
            kem_inverse(x.get_mut().as_mut_ptr());
            kem_reduce(x.get_mut().as_mut_ptr());
        }),
        ("ml-dsa", 256) => {
            scheme(task, product!(dsa_forward, dsa_multiply, dsa_inverse, dsa_reduce))
        }
        // SAFETY: see `run`.
        ("falcon", 512 | 1024) => scheme::<u16>(task, |operands, [a, b, _]| unsafe {
            let (a, b) = (a.fill_from(&operands[0]), b.fill_from(&operands[1]));
            let log = a.len().ilog2();
            for x in [&mut *a, b] {
                falcon::mqpoly_ext_to_int(log, x);
                falcon::mqpoly_int_to_NTT(log, x);
            }
            falcon::mqpoly_mul_ntt(log, a, b);
            falcon::mqpoly_NTT_to_int(log, a);
            falcon::mqpoly_int_to_ext(log, a);
        }),
        ("sntrup761", 761) => {
            let ternary =
                task.operands[1].iter().map(|&x| if x > 1 { -1 } else { x as i8 }).collect();
            let operand = task.operands[0].iter().map(|&x| x as i16).collect();
            Box::new(Ntru { operand, ternary, out: vec![0; 761] })
        }
        _ => return None,
    })
}

/// The product modulo `x^761 - x - 1` and 4591, whose second operand has only -1, 0 and 1.
struct Ntru {
    operand: Vec<i16>,
    ternary: Vec<i8>,
    out: Vec<i16>,
}

impl Peer for Ntru {
    fn run(&mut self) {
        // SAFETY: `new` has asked for AVX2, and each vector has 761 entries.
        unsafe {
            ntru_multiply(self.out.as_mut_ptr(), self.operand.as_ptr(), self.ternary.as_ptr())
        };
    }

    fn result(&self) -> Vec<u64> {
        self.out.iter().map(|x| x.rem_euclid(4591) as u64).collect()
    }
}
