//! The calls that are timed, each on seeded operands in plain vectors, as a user has them.

use crate::Call;
use crate::inputs::{Coefficient, Fill, Random};
use modpoly::{Error, Multiplier, Transformer, TruncatedTransformer};
use std::hint::black_box;
use std::ops::Deref;

/// A kernel or a plan, whatever its own type.
pub type Any<T> = Box<dyn Deref<Target = T>>;

fn operands<W: Coefficient, const N: usize>(lens: [usize; N], modulus: W) -> [Vec<W>; N] {
    let mut random = Random(7);
    lens.map(|len| random.operand(len, modulus, Fill::Reduced))
}

/// A call that leaves its result in `out`.
fn call<W: Coefficient>(
    mut out: Vec<W>,
    mut fill: impl FnMut(&mut Vec<W>) -> Result<(), Error> + 'static,
) -> Call {
    fill(&mut out).expect("the operands fit");
    let result = out.iter().map(|&word| word.into()).collect();
    (result, Box::new(move || fill(black_box(&mut out)).expect("the operands fit")))
}

/// The output and the scratch for a product.
fn buffers<W: Coefficient>(k: &Multiplier<W>, [a, b]: [usize; 2]) -> (Vec<W>, Vec<W>) {
    (vec![W::wrapping_from(0); k.product_len(a, b).expect("the product fits")], k.scratch())
}

pub fn product<W: Coefficient>(k: Any<Multiplier<W>>, lens: [usize; 2]) -> Call {
    let ([a, b], (out, mut scratch)) = (operands(lens, k.modulus()), buffers(&k, lens));
    call(out, move |out| k.mul_into(&a, &b, out, &mut scratch))
}

pub fn square<W: Coefficient>(k: Any<Multiplier<W>>, len: usize) -> Call {
    let ([a], (out, mut scratch)) = (operands([len], k.modulus()), buffers(&k, [len; 2]));
    call(out, move |out| k.square_into(&a, out, &mut scratch))
}

pub fn prepared<W: Coefficient>(k: Any<Multiplier<W>>, lens: [usize; 2]) -> Call {
    let ([a, b], (out, mut scratch)) = (operands(lens, k.modulus()), buffers(&k, lens));
    let b = k.prepare(&b).expect("the operand fits");
    call(out, move |out| k.mul_prepared_into(&a, &b, out, &mut scratch))
}

/// A sum of three products.
pub fn sum<W: Coefficient>(k: Any<Multiplier<W>>, len: usize) -> Call {
    let all = operands([len; 6], k.modulus()).map(|a| k.prepare(&a).expect("the operand fits"));
    let (out, mut scratch) = buffers(&k, [len; 2]);
    call(out, move |out| k.sum_of_products_into(&all[..3], &all[3..], out, &mut scratch))
}

/// A call that returns a new vector.
pub fn function<W: Coefficient>(
    lens: [usize; 2],
    modulus: W,
    multiply: impl Fn(&[W], &[W], W) -> Result<Vec<W>, Error> + 'static,
) -> Call {
    let [a, b] = operands(lens, modulus);
    call(Vec::new(), move |out| multiply(&a, &b, modulus).map(|product| *out = product))
}

#[derive(Clone, Copy)]
pub enum Direction {
    Forward,
    Inverse,
}

/// In place, so each run transforms the result of the last.
pub fn transform<W: Coefficient>(k: Any<Transformer<W>>, direction: Direction) -> Call {
    let [x] = operands([k.max_len()], k.modulus());
    call(x, move |x| match direction {
        Direction::Forward => k.forward(x),
        Direction::Inverse => k.inverse(x),
    })
}

pub fn truncated<W: Coefficient>(
    k: Any<TruncatedTransformer<W>>,
    len: usize,
    direction: Direction,
) -> Call {
    let [x, y] = operands([len; 2], k.modulus());
    call(y, move |y| match direction {
        Direction::Forward => k.forward(&x, y),
        Direction::Inverse => k.inverse(y),
    })
}
