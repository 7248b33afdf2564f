//! Whole programs on the interpreter, against the definitions of what they compute.

use crate::interpreter::{Call, Outcome, interpret};
use crate::trees::{planned, prime_of, products, transforms};
use modpoly_codegen::arithmetic::Prime;
use modpoly_codegen::expr::Symbol;
use modpoly_codegen::job::{Job, Role, Unroll};
use modpoly_codegen::plan::Position;
use modpoly_codegen::planner::{complete, default_plan};
use modpoly_codegen::program::LoopProgram;
use modpoly_codegen::rules;
use modpoly_core::modular::{mul_mod, pow_mod};
use modpoly_core::{Kind, Operation, Second, Simd};
use modpoly_spec::Spec;
use proptest::prelude::*;
use proptest::sample::Index;
use std::cell::RefCell;
use std::collections::BTreeSet;

/// Any words of the job's width, a third of them the greatest.
pub fn words(job: &Job, len: usize, seed: u64) -> Vec<u64> {
    let hash =
        |i: u64| (seed ^ len as u64 ^ i << 20).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
    (0..len as u64)
        .map(|i| if hash(i) % 3 == 0 { u64::MAX } else { hash(i) } >> (64 - job.word_bits))
        .collect()
}

fn schoolbook(kind: Kind, len: usize, [a, b]: [&[u64]; 2], prime: u64) -> Vec<i128> {
    let mut product = vec![0; len];
    for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
        let sign = if kind == Kind::Negacyclic && i + j >= len { -1 } else { 1 };
        product[(i + j) % len] += sign * i128::from(mul_mod(a[i], b[j], prime));
    }
    product.into_iter().map(|x| x.rem_euclid(prime.into())).collect()
}

thread_local! {
    /// The rules that this thread's calls have taken.
    pub static RULES_TAKEN: RefCell<BTreeSet<&'static str>> = const { RefCell::new(BTreeSet::new()) };
}

/// A program with what the runtime would tell it.
pub struct Kernel {
    program: LoopProgram,
    pub prime: u64,
    pub kind: Kind,
    pub max_len: usize,
    threads: usize,
}

impl Kernel {
    pub fn new(job: &Job, plan: &modpoly_codegen::plan::RuleTree, threads: usize) -> Self {
        let program = LoopProgram::generate(job, plan);
        Self { program, prime: prime_of(job), kind: job.role.kind(), max_len: job.len, threads }
    }

    pub fn job(&self) -> &Job {
        &self.program.generator.context.job
    }

    /// Also holds the counter to the operations that ran.
    pub fn run(&self, call: Call) -> Outcome {
        let call = call.with(Symbol::Threads, self.threads).with(Symbol::Kind, self.kind as usize);
        let bits = (Symbol::WordBits, self.job().word_bits as usize);
        let call = Call { numbers: [&[bits], &call.numbers[..]].concat(), ..call };
        let outcome = interpret(
            &self.program,
            self.prime,
            self.kind,
            &call.with(Symbol::MaxLen, self.max_len),
        );
        assert_eq!(outcome.counts, outcome.tally.counts);
        // A rule for leaves has no formula of its own: it is a part of every pass at the leaves.
        let in_plan = self.program.generator.context.plan.rules().into_iter().map(|rule| rule.0);
        let of_leaves = in_plan.filter(|name| {
            rules::choices()
                .any(|choice| choice.0 == *name && matches!(choice.1.place, Position::Leaf(_)))
        });
        RULES_TAKEN
            .with_borrow_mut(|taken| taken.extend(outcome.rules.iter().copied().chain(of_leaves)));
        outcome
    }

    fn product_len(&self, lens: [usize; 2]) -> usize {
        if self.kind.wraps() { self.max_len } else { lens[0] + lens[1] - 1 }
    }

    pub fn spectrum(&self, operand: &[u64]) -> Vec<i128> {
        let size = self.kind.transform_size(self.max_len);
        let call = Call::new(
            Operation::Spectrum,
            [operand, &[]],
            self.program.generator.context.geometry.padded(size),
        );
        self.run(call.with(Symbol::PreparedSize, size)).out
    }

    /// Checks one product, and that it fits the memory of the complete one.
    pub fn check(&self, lens: [usize; 2], second: Second, seed: u64) {
        let a = words(self.job(), lens[0], seed);
        let b = if second == Second::Same { a.clone() } else { words(self.job(), lens[1], !seed) };
        let len = self.product_len(lens);
        let mut call =
            Call::new(Operation::Product, [&a, &b], len).with(Symbol::Second, second as usize);
        call.spectra.extend((second == Second::Prepared).then(|| self.spectrum(&b)));
        let context = &self.program.generator.context;
        let expected = schoolbook(self.kind, len, [&a, &b], self.prime);
        assert!(
            self.run(call).out == expected,
            "{lens:?} {second:?} in {:?} by {}",
            context.job,
            context.plan
        );
    }
}

pub fn from_text(spec: &str, simd: Simd) -> Job {
    Spec::from_text(spec).unwrap().job(simd)
}

proptest! {
    #![proptest_config(crate::seeded(120))]

    #[test]
    fn every_rule_tree_gives_the_product((job, plan) in planned(products()), seed: u64, picks: [Index; 8], threads in 1..4usize) {
        let kernel = Kernel::new(&job, &plan, threads);
        for (pick, second) in picks.chunks(2).zip([Second::Plain, Second::Plain, Second::Prepared, Second::Same]) {
            let most = if second == Second::Same && !kernel.kind.wraps() { job.len.div_ceil(2) } else { job.len };
            let z1 = 1 + pick[0].index(most);
            let z2 = 1 + pick[1].index(if kernel.kind.wraps() { job.len } else { job.len + 1 - z1 });
            kernel.check([z1, if second == Second::Same { z1 } else { z2 }], second, seed);
        }
        kernel.check(job.lens_for(job.len), Second::Plain, seed);

        let lens = job.lens_for(job.len);
        let operands = [0, 1, 2, 3].map(|index| words(&job, lens[index % 2], seed + index as u64));
        let mut sum = Call::new(Operation::SumOfProducts, [&[], &[]], job.len);
        sum.spectra = operands.iter().map(|operand| kernel.spectrum(operand)).collect();
        let [first, second] = [0, 2].map(|i| schoolbook(kernel.kind, job.len, [&operands[i], &operands[i + 1]], kernel.prime));
        let expected: Vec<_> = first.iter().zip(second).map(|(x, y)| (x + y) % i128::from(kernel.prime)).collect();
        prop_assert_eq!(kernel.run(sum).out, expected);
    }

    #[test]
    fn fixed_lengths_and_full_unrolling_give_the_product((mut job, plan) in planned(products()), seed: u64, pick: Index, unrolls: bool) {
        let z1 = 1 + pick.index(job.len);
        let lens = [z1, if job.role.kind().wraps() { job.len } else { job.len + 1 - z1 }];
        // Straight-line code has no rows that end inside a vector.
        let can_unroll = job.len <= 128 && (job.size().is_power_of_two() || job.binary_size() >= job.lanes());
        (job.lens, job.unroll) = (lens.map(Some), (unrolls && can_unroll).then_some(Unroll::Full));
        Kernel::new(&job, &plan, 1).check(lens, Second::Plain, seed);
    }

    #[test]
    fn every_rule_tree_gives_the_transform((job, plan) in planned(transforms()), seed: u64, picks: [Index; 2], threads in 1..4usize) {
        let (kernel, p) = (Kernel::new(&job, &plan, threads), prime_of(&job));
        let natural = job.role.has_dft() && (seed % 2 == 0 || !job.len.is_power_of_two());
        let [z, n] = picks.map(|pick| if job.role.has_dft() { job.len } else { 1 + pick.index(job.len) });

        let run = |operation, input: &[u64], len| {
            let mut call = Call::new(operation, [input, &[]], len).with(Symbol::Natural, natural.into());
            call.out.iter_mut().zip(input).for_each(|(to, &word)| *to = Some(word.into()));
            kernel.run(call)
        };
        let x = words(&job, z, seed);
        let forward = run(Operation::Forward, &x, n);
        let bits = forward.tally.roots.trailing_zeros();
        for (k, &value) in forward.out.iter().enumerate() {
            let exponent = if natural { k } else { (0..bits).fold(0, |reversed, bit| 2 * reversed + (k >> bit & 1)) };
            let exponent = if kernel.kind == Kind::Negacyclic { 2 * exponent + 1 } else { exponent };
            let point = pow_mod(forward.root, exponent as u64, p);
            let horner = |sum: i128, &next: &u64| (i128::from(mul_mod(sum as u64, point, p)) + i128::from(next)) % i128::from(p);
            prop_assert_eq!(value, x.iter().rev().fold(0, horner), "value {} by {}", k, plan);
        }
        let values: Vec<_> = run(Operation::Forward, &x, z).out.iter().map(|&value| value as u64).collect();
        let reduced: Vec<i128> = x.iter().map(|&word| (word % p).into()).collect();
        prop_assert_eq!(run(Operation::Inverse, &values, z).out, reduced, "{}", plan);
    }
}

/// The interpreter traps on a word that is read before it is written, or that lies outside its memory.
pub fn a_matrix_is_transformed_as_its_columns_are() {
    for (spec, simd) in [
        ("L = 256, prime = 998244353", Simd::Avx512),
        ("L = 128, prime = 7681, word = u16", Simd::Avx512),
        ("L = 8, prime = 17", Simd::Avx2),
        ("L = 48, prime = 97", Simd::Neon),
        ("L = 3 << 9, prime = 7681", Simd::Avx512),
        ("L = 64, prime = 0x3fff300000001", Simd::Avx512),
    ] {
        let job = from_text(spec, simd);
        let kernel = Kernel::new(&job, &default_plan(&job), 3);
        let run = |operation, words: &[u64], width| {
            let mut call = Call::new(operation, [words, &[]], words.len());
            call.out = words.iter().map(|&word| Some(word.into())).collect();
            kernel.run(call.with(Symbol::Natural, 1).with(Symbol::Width, width)).out
        };
        for (width, operation) in [3, 32, 50]
            .into_iter()
            .flat_map(|width| [(width, Operation::Forward), (width, Operation::Inverse)])
        {
            let matrix = words(&job, job.len * width, 7);
            let last = Vec::from_iter(matrix.iter().copied().skip(width - 1).step_by(width));
            let found = run(operation, &matrix, width).into_iter().skip(width - 1).step_by(width);
            assert!(found.eq(run(operation, &last, 1)), "{spec}, width {width}");
        }
    }
}

/// Tails, halves and overlap-save need longer products than the random jobs have.
pub fn every_way_to_a_long_product_is_right() {
    let job = from_text("tft, L = 1500, prime = 998244353", Simd::Sse42);
    let plan =
        "parallel(1, short(4, shoup(split(4, split(8, split(4, block(16, definition(2))))))))";
    for threads in [1, 3] {
        let kernel = Kernel::new(&job, &complete(&job, plan.parse().unwrap()), threads);
        let lens = [513, 520, 521, 540, 580, 645, 770, 1025, 1100, 1290, 1500]
            .map(|len| job.lens_for(len));
        for (lens, second) in
            lens.into_iter().zip([Second::Plain, Second::Prepared].into_iter().cycle())
        {
            kernel.check(lens, second, 1);
        }
        for lens in [[1400, 5], [17, 1400], [1300, 200], [200, 1300], [1498, 3], [1020, 9]] {
            kernel.check(lens, Second::Plain, 2);
            kernel.check(lens, Second::Prepared, 3);
        }
        kernel.check([540; 2], Second::Same, 4);
    }
}

/// A product of this length is staged in several parts, and a truncated one ends in half a block.
pub fn long_products_by_pairs_are_right() {
    for (kind, len, prime, tree) in [
        (Kind::Tft, 1500, 7681, "split(4, split(4, block(128, pairs(16, definition(4)))))"),
        (Kind::Tft, 1500, 3329, "split(8, split(4, block(64, pairs(32, definition(32)))))"),
        (Kind::Negacyclic, 1152, 97, "split(3, split(4, block(96, pairs(48, definition(48)))))"),
    ] {
        let job = Job::new(Role::Product(kind), len, Prime::Known(prime), 16, Simd::Avx2);
        let plan = complete(&job, format!("parallel(1, signed({tree}))").parse().unwrap());
        assert_eq!(plan.check(&job), Ok(()));
        for (threads, len, second) in
            [(1, 1090, Second::Plain), (3, job.len, Second::Plain), (1, 700, Second::Prepared)]
        {
            Kernel::new(&job, &plan, threads).check(job.lens_for(len), second, 1);
        }
    }
}

pub fn the_library_serves_every_kind_and_window() {
    let job = Job::general(Prime::Between(3, 1 << 30), 32, Simd::Avx2);
    let mut kernel = Kernel { prime: 998244353, ..Kernel::new(&job, &default_plan(&job), 2) };
    for (kind, max_len) in
        [(Kind::Tft, 1100), (Kind::Linear, 512), (Kind::Cyclic, 256), (Kind::Negacyclic, 512)]
    {
        (kernel.kind, kernel.max_len) = (kind, max_len);
        let most = if kind.wraps() { max_len } else { max_len / 2 };
        for (lens, second) in
            [([most; 2], Second::Plain), ([most, 3], Second::Plain), ([99, most], Second::Prepared)]
        {
            kernel.check(lens, second, 5);
        }
    }
    (kernel.kind, kernel.max_len) = (Kind::Tft, 4096);
    for (lens, from, len) in
        [([200, 399], 199, 200), ([300, 300], 0, 300), ([9, 700], 8, 692), ([99, 99], 90, 3)]
    {
        let [a, b] = lens.map(|len| words(&job, len, 6));
        let whole = schoolbook(Kind::Tft, lens[0] + lens[1] - 1, [&a, &b], kernel.prime);
        let window =
            kernel.run(Call::new(Operation::Window, [&a, &b], len).with(Symbol::WindowStart, from));
        assert!(window.out == whole[from..from + len], "{lens:?}");
    }
}
