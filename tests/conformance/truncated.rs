//! Truncated transforms, against the values of the polynomial at the powers of the root.

use crate::suite::{edges, thinning, trial};
use crate::transforms::{Points, reduced};
use libtest_mimic::Trial;
use modpoly::{Kind, Order, TruncatedTransformPlan, TruncatedTransformer};
use modpoly_workspace::inputs::{Coefficient, Fill, Random};

pub fn conforms<W: Coefficient>(t: &TruncatedTransformer<W>) {
    let (len, prime, mut random) = (t.max_len(), t.modulus(), Random(5));
    let points = Points {
        kind: Kind::Cyclic,
        order: Order::Bitrev,
        len,
        degree: 1,
        root: t.root().into(),
        prime: prime.into(),
    };
    let lens =
        (0..=len.min(140)).chain(edges(len).into_iter().filter(|&n| len <= 1 << 14 || n > len / 2));
    for (n, fill) in lens.step_by(thinning()).zip(Fill::ALL.into_iter().cycle()) {
        let z = random.below(len + 1);
        let (x, mut y) = (random.operand(z, prime, fill), random.operand(n, prime, fill));
        let values = reduced(&y, prime);
        t.inverse(&mut y).unwrap();
        points.check(&y, 1, &values);
        let coefficients = y.clone();
        t.forward(&coefficients, &mut y).unwrap();
        assert!(y == values, "forward does not undo inverse at {n}");
        t.forward(&x, &mut y).unwrap();
        points.check(&x, 1, &y);
    }
}

fn plan<W: Coefficient>((prime, len): (W, usize)) -> Trial {
    let name = format!("TruncatedTransformPlan<{}>({prime:?}, {len})", std::any::type_name::<W>());
    trial(&name, move || conforms(&TruncatedTransformPlan::new(prime, len).unwrap()))
}

pub fn trials() -> Vec<Trial> {
    let each = on!([scalar sse42 avx2 avx512 neon simd128] conforms, moddft![(tft, L = 4096, prime = 998244353)]);
    let others = on!([auto] conforms, moddft![
        (tft, L = 1, prime = 3)
        (tft, L = 16, prime = 17)
        (tft, L = 256, prime = 7681, word = u16)
        (tft, L = 512, prime = 0x3_fff3_0000_0001)
        (tft, L = 1 << 15, prime = 0x7e00001, plan = "parallel(1, truncate(8, shoup(split(4, split(8, split(8, block(128, definition(1))))))))")
    ]);
    let narrow = [(3u32, 1), (17, 16), (998244353, 2048), (2013265921, 512), (4293918721, 256)];
    let wide = [(17u64, 4), (0x3_fff3_0000_0001, 512), (0xffff_ffff_0000_0001, 256)];
    each.chain(others)
        .chain(narrow.map(plan))
        .chain(wide.map(plan))
        .chain([plan((7681u16, 512))])
        .collect()
}
