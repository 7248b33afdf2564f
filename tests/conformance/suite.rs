//! The checks that every multiplier must pass.

use libtest_mimic::Trial;
use modpoly::__private::{Reduction, Simd, is_available};
use modpoly::{Multiplier, Prepared};
use modpoly_workspace::inputs::{Coefficient, Fill, Random, modulus_value};
use modpoly_workspace::oracle::Ring;
use std::collections::BTreeSet;
use std::sync::LazyLock;

/// A trial for each kernel on each of the instruction sets.
macro_rules! on {
    ([$($simd:ident)*] $check:path, $macro:ident! $kernels:tt) => {
        [$(on!(@each $simd $check, $macro $kernels)),*].into_iter().flatten()
    };
    (@each $simd:ident $check:path, $macro:ident [$(($($options:tt)*))*]) => {
        vec![$({
            let name = format!("{}!({}, simd = {})", stringify!($macro), stringify!($($options)*), stringify!($simd));
            if_in_target!($simd, $crate::suite::on_back_end(&name, stringify!($simd), || {
                let kernel = kernel!($simd, $macro, $($options)*);
                assert!([kernel.simd(), "auto"].contains(&stringify!($simd)));
                $check(&kernel)
            }), $crate::suite::trial(&name, || unreachable!("not built for this target")).with_ignored_flag(true))
        }),*]
    };
}

/// The scalar code has trials of its own, so a kernel for a named instruction set goes without it. One
/// for `auto` goes without the programs that `build.rs` finds idle.
macro_rules! kernel {
    ($simd:ident, $macro:ident, $($options:tt)*) => {
        modpoly::__for_target! { kernel_without_fallback modpoly; $macro; $($options)*, simd = $simd }
    };
}

/// A kernel for another architecture would be one more copy of the scalar one, and is not built. Clippy
/// is spared the same way, and so is a processor without AVX-512 (see `build.rs`). A build for an
/// emulator leaves the scalar kernels to its host, and one for the model of AVX-512 all other named sets.
macro_rules! if_in_target {
    (neon, $($arms:tt)*) => { if_in_target!(@target_arch = "aarch64", $($arms)*) };
    (simd128, $($arms:tt)*) => { if_in_target!(@target_arch = "wasm32", $($arms)*) };
    (avx512, $($arms:tt)*) => { if_in_target!(@all(target_arch = "x86_64", not(lacks_avx512)), $($arms)*) };
    (scalar, $($arms:tt)*) => { if_in_target!(@not(emulated), $($arms)*) };
    (auto, $then:expr, $otherwise:expr) => { $then };
    ($simd:ident, $($arms:tt)*) => { if_in_target!(@all(target_arch = "x86_64", not(modpoly_avx512_model)), $($arms)*) };
    (@$target:meta, $then:expr, $otherwise:expr) => {
        core::cfg_select! { all($target, not(clippy)) => { $then } _ => { $otherwise } }
    };
}

pub fn trial(name: &str, check: impl FnOnce() + Send + 'static) -> Trial {
    let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
    Trial::test(name, move || {
        check();
        Ok(())
    })
}

/// A back end that cannot run here is ignored. `auto` then tries the code that takes its place.
pub fn on_back_end(name: &str, simd: &str, check: fn()) -> Trial {
    let runs = Simd::named(simd).is_none_or(|simd| is_available(simd, Reduction::Montgomery));
    trial(name, check).with_ignored_flag(!runs)
}

/// Emulators and valgrind set `MODPOLY_QUICK`, to get one case in so many.
pub fn thinning() -> usize {
    static STEP: LazyLock<usize> = LazyLock::new(|| {
        std::env::var("MODPOLY_QUICK")
            .map_or(1, |step| step.parse().expect("MODPOLY_QUICK is a number"))
    });
    *STEP
}

pub fn ring_of<W: Coefficient>(k: &Multiplier<W>) -> Ring {
    Ring { kind: k.kind(), len: k.max_len(), modulus: modulus_value(k.modulus()) as u64 }
}

/// Lengths around every power of two, and around multiples of the blocks and rows.
pub fn edges(max: usize) -> BTreeSet<usize> {
    let powers = (0..=max.ilog2()).map(|log| 1usize << log);
    let multiples = powers.flat_map(|power| {
        [16, 17, 18, 20, 21, 24, 26, 28, 29, 31].map(|k| (power * k / 16).max(1))
    });
    let around = multiples.chain([max]).flat_map(|edge| [edge - 1, edge, edge + 1]);
    let tails = (6..=max.ilog2()).flat_map(|log| [9, 40].map(|tail| (1 << log) + tail));
    around.chain(tails).filter(|len| (1..=max).contains(len)).collect()
}

fn operand_lens<W: Coefficient>(k: &Multiplier<W>, random: &mut Random) -> Vec<[usize; 2]> {
    let max = k.max_len();
    let mut lens: Vec<_> =
        (0..=max.min(64)).flat_map(|a| (0..=max.min(64)).map(move |b| [a, b])).collect();
    if max > 128 {
        lens.retain(|&[a, b]| a.max(b) < 4);
    }
    for len in edges(max).into_iter().filter(|&len| max <= 1 << 14 || len > max / 4) {
        let short = [len.div_ceil(2), 1 + random.below(len), 1 + random.below(len.min(200))];
        let long = |short: usize| if k.kind().wraps() { len } else { len + 1 - short };
        lens.extend(short.map(|short| {
            if random.below(2) == 0 { [short, long(short)] } else { [long(short), short] }
        }));
    }
    lens.retain(|&[a, b]| k.product_len(a, b).is_ok());
    if max > 1 << 14 {
        lens.retain(|_| random.below(4) == 0);
    }
    lens.retain(|_| random.below(thinning()) == 0);
    lens.push(if k.kind().wraps() { [max; 2] } else { [max / 2 + 1, max.div_ceil(2)] });
    lens
}

/// All methods, at every pair of small lengths and around every edge.
pub fn conforms<W: Coefficient>(k: &Multiplier<W>) {
    let lens = operand_lens(k, &mut Random(k.max_len() as u64));
    conforms_at(k, &lens);
}

/// All methods at these lengths, on unaligned slices and dirty memory. The last gets more fills.
pub fn conforms_at<W: Coefficient>(k: &Multiplier<W>, lens: &[[usize; 2]]) {
    let (ring, mut random) = (ring_of(k), Random(1));
    let mut scratch = random.operand(k.scratch().len() + 3, k.modulus(), Fill::Unreduced);
    // Emulators get the two fills with the greatest values.
    let for_last = if thinning() >= 40 { &[Fill::Greatest, Fill::AllOnes][..] } else { &Fill::ALL };
    let fills = lens
        .iter()
        .zip(Fill::ALL.iter().cycle())
        .chain(lens.last().into_iter().cycle().zip(for_last));
    for (case, (&[z1, z2], &fill)) in fills.enumerate() {
        let context = format!("{k:?}, lengths {z1} and {z2}, {fill:?}");
        let offset = case % 4;
        let [a, b] = [z1, z2].map(|len| random.operand(offset + len, k.modulus(), fill));
        let (a, b) = (&a[offset..], &b[offset..]);
        let product = k.mul(a, b).expect(&context);
        ring.verify(a, b, &product).expect(&context);

        let canary = W::wrapping_from(0xdead_beef);
        let mut padded = vec![canary; offset + product.len() + 20];
        let (out, scratch) = (offset..offset + product.len(), &mut scratch[offset..]);
        k.mul_into(a, b, &mut padded[out.clone()], scratch).expect(&context);
        assert!(padded[out.clone()] == product, "mul_into: {context}");

        if case % 3 == 0 || case >= lens.len() {
            let prepared = k.prepare(b).expect(&context);
            padded[out.clone()].fill(canary);
            k.mul_prepared_into(a, &prepared.clone(), &mut padded[out.clone()], scratch)
                .expect(&context);
            assert!(padded[out.clone()] == product, "mul_prepared_into: {context}");
            assert!(
                k.mul_prepared(a, &prepared).expect(&context) == product,
                "mul_prepared: {context}"
            );
            check_sum(k, [k.prepare(a).expect(&context), prepared], &product, &context);
        }
        if k.product_len(z1, z1).is_ok() {
            assert!(
                k.square(a).expect(&context) == k.mul(a, a).expect(&context),
                "square: {context}"
            );
        }
        padded.drain(out);
        assert!(padded.iter().all(|&word| word == canary), "wrote outside the output: {context}");
    }
}

fn check_sum<W: Coefficient>(
    k: &Multiplier<W>,
    pair: [Prepared<W>; 2],
    product: &[W],
    context: &str,
) {
    let [a, b] = pair.map(|prepared| vec![prepared; 3]);
    let thrice =
        |&x: &W| W::wrapping_from((3 * u128::from(x.into()) % modulus_value(k.modulus())) as u64);
    let expected: Vec<W> = product.iter().map(thrice).collect();
    assert!(k.sum_of_products(&a, &b).expect(context) == expected, "sum_of_products: {context}");
}
