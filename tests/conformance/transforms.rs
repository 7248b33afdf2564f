//! Transforms, against the values of the polynomial at the powers of the root.

use crate::suite::{edges, thinning};
use libtest_mimic::Trial;
use modpoly::{Transformer, TruncatedTransformer};
use modpoly_workspace::inputs::{Coefficient, Fill, Random};
use modpoly_workspace::oracle::{power, value_at};

fn reversed(index: usize, len: usize) -> usize {
    (0..len.ilog2()).fold(0, |reversed, bit| 2 * reversed + (index >> bit & 1))
}

fn reduced<W: Coefficient>(x: &[W], prime: W) -> Vec<W> {
    x.iter().map(|&x| W::wrapping_from(x.into() % prime.into())).collect()
}

/// Checks all of a few values, and the ends and a sample of many.
fn check_values<W: Coefficient>(
    x: &[W],
    values: &[W],
    root: W,
    prime: W,
    exponent: impl Fn(usize) -> usize,
) {
    let (len, mut random) = (values.len(), Random(3));
    let is_small = x.len() * len <= 1 << 18;
    let sample: Vec<_> = if is_small {
        (0..len).collect()
    } else {
        (0..24).map(|_| random.below(len)).chain([0, len - 1]).collect()
    };
    for k in sample {
        let point = power(root.into(), exponent(k) as u64, prime.into());
        assert_eq!(
            values[k].into(),
            value_at(x, point, prime.into()),
            "value {k} of {len}, from {} coefficients",
            x.len()
        );
    }
}

fn check_transform<W: Coefficient>(f: &Transformer<W>, exponent: impl Fn(usize) -> usize + Copy) {
    let (len, prime, mut random) = (f.max_len(), f.modulus(), Random(4));
    let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
    for fill in Fill::ALL {
        let mut padded = random.operand(len + 1, prime, fill);
        let (x, y) = (padded[1..].to_vec(), &mut padded[1..]);
        f.forward(y).unwrap();
        check_values(&x, y, f.root(), prime, exponent);
        outputs.extend_from_slice(y);
        // The inverse takes unreduced words too, so go round the other way as well.
        y.copy_from_slice(&x);
        f.inverse(y).unwrap();
        check_values(y, &reduced(&x, prime), f.root(), prime, exponent);
        inputs.extend(x);
    }
    let mut batch = inputs.clone();
    f.forward_batch(&mut batch).unwrap();
    assert!(batch == outputs, "forward_batch");
    f.inverse_batch(&mut batch).unwrap();
    assert!(batch == reduced(&inputs, prime), "inverse_batch");
}

fn natural<W: Coefficient>(f: &Transformer<W>) {
    check_transform(f, |k| k);
}

fn bit_reversed<W: Coefficient>(f: &Transformer<W>) {
    check_transform(f, |k| reversed(k, f.max_len()));
}

fn truncated<W: Coefficient>(t: &TruncatedTransformer<W>) {
    let (len, prime, mut random) = (t.max_len(), t.modulus(), Random(5));
    let lens =
        (0..=len.min(140)).chain(edges(len).into_iter().filter(|&n| len <= 1 << 14 || n > len / 2));
    for (n, fill) in lens.step_by(thinning()).zip(Fill::ALL.into_iter().cycle()) {
        let z = random.below(len + 1);
        let (x, mut y) = (random.operand(z, prime, fill), random.operand(n, prime, fill));
        let values = reduced(&y, prime);
        t.inverse(&mut y).unwrap();
        check_values(&y, &values, t.root(), prime, |k| reversed(k, len));
        let coefficients = y.clone();
        t.forward(&coefficients, &mut y).unwrap();
        assert!(y == values, "forward does not undo inverse at {n}");
        t.forward(&x, &mut y).unwrap();
        check_values(&x, &y, t.root(), prime, |k| reversed(k, len));
    }
}

pub fn trials() -> Vec<Trial> {
    let mut trials: Vec<_> = on!([scalar sse42 avx2 avx512 neon] natural, moddft![
        (L = 1024, prime = 998244353)
        (L = 1008, prime = 0x7e00001)
        (L = 8, prime = 17, root = 2)
    ])
    .collect();
    trials.extend(on!([auto] natural, moddft![
        (L = 1, prime = 3)
        (L = 105, prime = 211)
        (L = 32, prime = 4293918721)
        (L = 1 << 18, prime = 0xffff_ffff_0000_0001)
    ]));
    trials.extend(on!([scalar avx2 avx512] bit_reversed, moddft![
        (L = 512, prime = 2013265921, order = bitrev)
        (L = 256, prime = 0x3_fff3_0000_0001, order = bitrev)
    ]));
    trials.extend(
        on!([scalar sse42 avx2 avx512 neon] truncated, moddft![(tft, L = 4096, prime = 998244353)]),
    );
    trials.extend(on!([auto] truncated, moddft![
        (tft, L = 1, prime = 3)
        (tft, L = 16, prime = 17)
        (tft, L = 512, prime = 0x3_fff3_0000_0001)
        (tft, L = 1 << 15, prime = 0x7e00001, plan = "parallel(1, truncate(8, shoup(split(4, split(8, split(8, block(128, definition(1))))))))")
    ]));
    trials
}
