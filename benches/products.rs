//! Criterion benchmarks of our own kernels. `report` has the paired ratios against other libraries.
#![allow(missing_docs, reason = "criterion's macros define undocumented functions")]

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use modpoly::{Multiplier, Plan, conv, moddft};
use modpoly_workspace::inputs::{Coefficient, Fill, Random};

fn group<W: Coefficient>(criterion: &mut Criterion, name: &str, k: &Multiplier<W>, lens: &[usize]) {
    let (mut group, mut scratch) = (criterion.benchmark_group(name), k.scratch());
    for &len in lens {
        let lens = if k.kind().wraps() { [len; 2] } else { [len / 2 + 1, len.div_ceil(2)] };
        let [a, b] = lens.map(|len| Random(len as u64).operand(len, k.modulus(), Fill::Reduced));
        let mut out = vec![W::default(); len];
        group.throughput(Throughput::Elements(len as u64));
        group.bench_function(BenchmarkId::from_parameter(len), |bencher| {
            bencher.iter(|| k.mul_into(&a, &b, &mut out, &mut scratch).expect("the product fits"));
        });
    }
}

fn products(criterion: &mut Criterion) {
    let lens = [5, 1024, 2049, 3000, 4096, 1 << 16, 1 << 20];
    group(criterion, "tft", &conv!(tft, L = 1 << 20, prime = 0x7e00001, threads = 1), &lens);
    group(criterion, "linear", &conv!(linear, L = 1 << 20, prime = 0x7e00001, threads = 1), &lens);
    group(criterion, "ML-DSA", &conv!(negacyclic, L = 256, prime = 8380417), &[256]);
    group(
        criterion,
        "10^9 + 7",
        &Plan::<u32>::new(1_000_000_007, 1 << 20).expect("the plan is valid"),
        &lens,
    );
}

fn transforms(criterion: &mut Criterion) {
    let f = moddft!(L = 4096, prime = 998244353, order = bitrev);
    let mut x = Random(1).operand(4096, f.modulus(), Fill::Reduced);
    criterion.bench_function("moddft/4096", |bencher| bencher.iter(|| f.forward(&mut x)));
}

criterion_group!(benches, products, transforms);
criterion_main!(benches);
