//! One linear product, or a part of it, by the method that the cache has for its modulus.

use super::Programs;
use super::cache::{self, LinearMethod};
use crate::error::Error;
use crate::lanes::abi::Unsigned;
use crate::memory::Storage;
use crate::method::{Method, Operands, Right};
use alloc::vec::Vec;

/// The product of two non-empty operands.
pub(crate) fn mul<W: Unsigned>(
    programs: Programs<W>,
    [a, b]: [&[W]; 2],
    modulus: u64,
) -> Result<Vec<W>, Error> {
    let right = if core::ptr::eq(a, b) { Right::Same } else { Right::Plain(b) };
    let (operands, len) = (Operands { left: a, right }, a.len() + b.len() - 1);
    let product = cache::with_method(programs, modulus, len, |method| match method {
        LinearMethod::Direct(engine) => engine.multiply_new(operands, len, 0),
        LinearMethod::Composed(composed) => composed.multiply_new(operands, len, 0),
    });
    product.map(Storage::into_vec)
}

/// The coefficients of that product from `from` on, which must lie within it.
pub(crate) fn window<W: Unsigned>(
    programs: Programs<W>,
    operands: [&[W]; 2],
    modulus: u64,
    from: usize,
    out: &mut [W],
) -> Result<(), Error> {
    let len = operands[0].len() + operands[1].len() - 1;
    cache::with_method(programs, modulus, len, |method| match method {
        LinearMethod::Direct(engine) => {
            engine.window(operands, from, out, &mut Storage::reserved(0)?, 0)
        }
        LinearMethod::Composed(composed) => composed.window(operands, from, out, 0),
    })
}
