//! Cases that between them take every rule, each against the definition of what it computes.

use crate::algorithms::{self, Kernel, RULES_TAKEN, from_text, words};
use crate::interpreter::{Call, interpret_functions};
use crate::steps::{digits, number};
use modpoly_codegen::arithmetic::Prime;
use modpoly_codegen::expr::Symbol;
use modpoly_codegen::formula::{Problem, Tags};
use modpoly_codegen::generator::Generator;
use modpoly_codegen::job::{Job, Role};
use modpoly_codegen::loops::{Input, Shape};
use modpoly_codegen::plan::RuleTree;
use modpoly_codegen::planner::{candidates, complete, default_plan};
use modpoly_codegen::program::LoopProgram;
use modpoly_codegen::{library, rules};
use modpoly_core::crt::Family;
use modpoly_core::modular::{inverse_mod, mul_mod, pow_mod};
use modpoly_core::{
    Coefficients, Kind, Operation, Polynomial, ProductTables, Reduction, Second, Simd,
};
use modpoly_spec::{Operator, Spec};
use num_bigint::BigInt;
use std::collections::BTreeSet;

/// A new rule fails this test until some case takes it.
#[test]
fn every_rule_is_taken_and_gives_the_right_result() {
    let cases = [
        algorithms::a_matrix_is_transformed_as_its_columns_are,
        algorithms::every_way_to_a_long_product_is_right,
        algorithms::the_library_serves_every_kind_and_window,
        algorithms::long_products_by_pairs_are_right,
        every_leaf_rule,
        a_transform_past_the_first_level_cache,
        kernels_change_their_ring,
        the_library_changes_its_ring,
        products_without_a_field,
        transforms_of_every_sort,
    ];
    let on_a_thread = |case: fn()| std::thread::spawn(move || (case(), RULES_TAKEN.take()).1);
    let taken: BTreeSet<_> =
        cases.map(on_a_thread).into_iter().flat_map(|thread| thread.join().unwrap()).collect();
    // These make no call of a program: `rows.rs` runs them on a machine of their own.
    let for_wide_coefficients = [
        "automorphism",
        "conversion",
        "positional",
        "sum of products",
        "weighted sum",
        "wide schoolbook",
    ];
    let names = rules::SET.rules.iter().map(|rule| rule.name);
    let idle: Vec<_> = names
        .filter(|name| !taken.contains(name) && !for_wide_coefficients.contains(name))
        .collect();
    assert_eq!(idle, [""; 0]);
}

fn exact_product([a, b]: [&[u64]; 2], value: impl Fn(u64) -> i128) -> Vec<BigInt> {
    let mut product = vec![BigInt::ZERO; a.len() + b.len() - 1];
    for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
        product[i + j] += BigInt::from(value(a[i])) * value(b[j]);
    }
    product
}

/// The product modulo a number, and by long division modulo a polynomial.
fn product(operands: [&[u64]; 2], modulus: u128, polynomial: Option<Polynomial>) -> Vec<i128> {
    let mut product = exact_product(operands, i128::from);
    if let Some(polynomial) = polynomial {
        for top in (polynomial.degree..product.len()).rev() {
            let high = &product[top] % modulus;
            polynomial.terms().for_each(|(exponent, coefficient)| {
                product[top - polynomial.degree + exponent] += &high * coefficient
            });
        }
        product.resize(polynomial.degree, BigInt::ZERO);
    }
    product.into_iter().map(|x| ((x % modulus + modulus) % modulus).try_into().unwrap()).collect()
}

fn words_of(bits: u32, len: usize, seed: u64) -> Vec<u64> {
    words(&Job::general(Prime::Known(3), bits, Simd::Scalar), len, seed)
}

/// The first candidate of the planner with each rule for leaves, and the other operations of a product.
fn every_leaf_rule() {
    for spec in [
        "cyclic, L = 768, prime = 7681, word = u16",
        "negacyclic, L = 256, prime = 3329, word = u16",
        "cyclic, L = 96, prime = 97",
        "tft, L = 32, prime = 97, unroll = full",
    ] {
        let (job, mut seen) = (from_text(spec, Simd::Avx2), BTreeSet::new());
        for plan in candidates(&job)
            .into_iter()
            .filter(|plan| seen.insert(Vec::from_iter(plan.rules().into_iter().map(|rule| rule.0))))
        {
            let (kernel, lens) =
                (Kernel::new(&job, &complete(&job, plan), 1), job.lens_for(job.len));
            kernel.check(lens, Second::Prepared, 1);
            kernel.check([lens[0], 1], Second::Plain, 1);
            let [a, b] = lens.map(|len| words(&job, len, 2));
            let sum = Call {
                spectra: vec![kernel.spectrum(&a), kernel.spectrum(&b)],
                ..Call::new(Operation::SumOfProducts, [&[], &[]], job.len)
            };
            assert_eq!(
                kernel.run(sum).out,
                kernel.run(Call::new(Operation::Product, [&a, &b], job.len)).out
            );
        }
    }
}

fn a_transform_past_the_first_level_cache() {
    let job = from_text("cyclic, L = 8192, prime = 998244353", Simd::Avx2);
    Kernel::new(&job, &default_plan(&job), 1).check([8192, 300], Second::Prepared, 1);
}

fn kernels_change_their_ring() {
    for (text, simd) in [
        ("tft, L = 200, modulus = 1000000007", Simd::Avx2),
        ("tft, L = 200, modulus = 1000000007", Simd::Avx512),
        ("negacyclic, L = 64, modulus = 1 << 64", Simd::Avx2),
        ("negacyclic, L = 50, modulus = 8192, word = u16", Simd::Sse42),
        ("negacyclic, L = 50, modulus = 1000, word = u16", Simd::Sse42),
        ("negacyclic, L = 128, modulus = 4593", Simd::Avx2),
        ("tft, ring = \"x^150 - x - 1\", modulus = 7879, word = u16", Simd::Neon),
        ("cyclic, L = 509, modulus = 2048", Simd::Avx2),
        ("negacyclic, L = 333, modulus = 1 << 16, word = u16", Simd::Neon),
        ("tft, L = 300, modulus = 256, word = u64", Simd::Avx512),
        ("tft, ring = \"x^61 - x - 1\", modulus = 4096", Simd::Avx2),
        ("cyclic, L = 37, modulus = (1 << 61) - 1", Simd::Scalar),
        ("negacyclic, L = 256, prime = 3329", Simd::Avx2),
        ("tft, L = 100, prime = 998244353, word = u64", Simd::Neon),
        ("tft, ring = \"x^61 - x - 1\", modulus = 4591, word = u16", Simd::Avx2),
        ("tft, ring = \"x^40 + 3*x^39 - 7*x^20 + 5\", prime = 12289", Simd::Avx2),
        ("tft, ring = \"x^8 + 2*x^7 - 1\", modulus = (1 << 61) - 1", Simd::Scalar),
        ("linear, ring = \"x^30 - 2*x^17 + x^2\", modulus = (1 << 64) - 2", Simd::Scalar),
    ] {
        let spec = Spec::from_text(text).unwrap();
        let (job, modulus) = (spec.job(simd), spec.modulus.value());
        let (kernel, kind) = (Kernel::new(&job, &default_plan(&job), 2), job.role.kind());
        let ring = job.polynomial.or(kind.wraps().then(|| Polynomial::of_kind(kind, job.len)));
        let [left, right, _] = job.longest();
        for lens in [[left, right], [left - 3, 2], [5, 7]] {
            let [a, b] = [0, 1].map(|side| words_of(spec.word_bits, lens[side], side as u64));
            let expected = product([&a, &b], modulus, ring);
            let call = Call::new(Operation::Product, [&a, &b], expected.len());
            let multimodular =
                job.multimodular.map(|multimodular| (multimodular.basis.family, modulus));
            let call = Call { multimodular, polynomial: job.polynomial, ..call };
            let call = call
                .with(Symbol::Primes, job.primes_for(lens))
                .with(Symbol::WordBits, spec.word_bits as usize);
            assert!(kernel.run(call).out == expected, "{text} on {simd}, {lens:?}");
        }
    }
}

fn the_library_changes_its_ring() {
    let (family, lens) = (Family::Bits50, [70, 61]);
    let job = Job { max_primes: 4, ..Job::general(library::class_of(family), 64, Simd::Avx2) };
    let mut kernel = Kernel::new(&job, &default_plan(&job), 1);
    (kernel.prime, kernel.max_len) = (family.primes()[0], 256);
    let call = |coefficients: Coefficients,
                operands,
                len,
                modulus: u128,
                [primes, signed, fits_lanes]: [usize; 3]| {
        let call = Call {
            multimodular: Some((family, modulus)),
            ..Call::new(Operation::Product, operands, len)
        };
        let numbers = [
            (Symbol::Coefficients, coefficients as usize),
            (Symbol::Primes, primes),
            (Symbol::Signed, signed),
            (Symbol::FitsLanes, fits_lanes),
        ];
        numbers.into_iter().fold(call.with(Symbol::Reduces, fits_lanes), |call, (symbol, value)| {
            call.with(symbol, value)
        })
    };
    let ([a, b], len) = (lens.map(|len| words_of(64, len, 3)), lens[0] + lens[1] - 1);
    for (modulus, facts) in
        [(1 << 64, [3, 0, 0]), ((1 << 64) - 59, [4, 0, 0]), (1_000_000_007, [2, 0, 1])]
    {
        assert_eq!(
            kernel.run(call(Coefficients::Modulus, [&a, &b], len, modulus, facts)).out,
            product([&a, &b], modulus, None)
        );
    }

    let (polynomial, narrow) =
        (Polynomial::of_kind(Kind::Negacyclic, 70), lens.map(|len| words_of(16, len, 4)));
    let wrapped = call(Coefficients::Modulus, [&narrow[0], &narrow[1]], 70, 1000, [1, 1, 1]);
    let wrapped = Call { polynomial: Some(polynomial), ..wrapped }
        .with(Symbol::RingDegree, 70)
        .with(Symbol::WordBits, 16);
    assert_eq!(kernel.run(wrapped).out, product([&narrow[0], &narrow[1]], 1000, Some(polynomial)));

    let signed =
        [&a, &b].map(|words| Vec::from_iter(words.iter().map(|&word| (word as i64 >> 4) as u64)));
    let integers = kernel
        .run(call(Coefficients::Integers, [&signed[0], &signed[1]], len, 1 << 64, [3, 1, 0]))
        .out;
    assert!(
        integers
            .into_iter()
            .map(BigInt::from)
            .eq(exact_product([&signed[0], &signed[1]], |word| (word as i64).into()))
    );

    let mut limbs =
        call(Coefficients::Limbs, [&a, &b], len, 1 << 64, [4, 0, 0]).with(Symbol::OutLen, len);
    limbs.out.extend([Some(0); 3]);
    let expected = number(&limbs.operands[0], 64) * number(&limbs.operands[1], 64);
    assert_eq!(kernel.run(limbs).out[..=len], digits(&expected, 64, len + 1));

    let mut scaled =
        Call::new(Operation::ScaledTerms, [&a, &b[..2]], 60).with(Symbol::WindowStart, 11);
    scaled.factors = b[..2].iter().map(|word| word % kernel.prime).collect();
    assert_eq!(kernel.run(scaled).out, product([&a, &b[..2]], kernel.prime.into(), None)[11..]);
}

fn products_without_a_field() {
    let job = Job::general(Prime::Between(3, u64::MAX), 64, Simd::Avx2);
    let generator = Generator::uncalibrated(
        rules::context(&job, &RuleTree::bare(Reduction::Montgomery, None)),
        rules::SET,
    );
    for (name, modulus, bits, lens) in [
        ("window_by_dots", 1_000_003, 0, [9, 6]),
        ("square_by_dots", 1_000_003, 0, [9, 9]),
        ("window_by_runs", 1_000_003, 32, [50, 21]),
        ("window_by_pairs32", 8191, 0, [150, 64]),
        ("window_by_limbs", 7, 16, [700, 250]),
        ("window_by_bits", 2, 1, [3000, 1200]),
    ] {
        let top = Shape::new(Problem::Private(name), Tags::VECTOR, &[Input::Operand; 2]);
        let [functions, needs] =
            LoopProgram::slices(&generator, top, &[(&generator.tables(), &[])]);
        let [a, b] =
            lens.map(|len| Vec::from_iter(words_of(64, len, 5).into_iter().map(|word| word >> 48)));
        let mut whole = vec![0; lens[0] + lens[1] - 1];
        (0..a.len()).for_each(|i| {
            b.iter().zip(&mut whole[i..]).for_each(|(y, sum)| *sum = (*sum + a[i] * y) % modulus)
        });
        let call = Call::new(Operation::Window, [&a, &b], whole.len() - 3).with(Symbol::From, 2);
        let call = [Symbol::Summation, Symbol::Packing, Symbol::Runs]
            .into_iter()
            .fold(call, |call, symbol| call.with(symbol, bits))
            .with(Symbol::Modulus, modulus as usize);
        let outcome =
            interpret_functions(&generator, [&functions, &needs], &[], (modulus, Kind::Tft), &call);
        assert!(
            outcome
                .out
                .into_iter()
                .eq(whole[2..whole.len() - 1].iter().map(|&word| i128::from(word))),
            "{name}"
        );
        RULES_TAKEN.with_borrow_mut(|rules| rules.extend(outcome.rules));
    }
}

fn value_at(coefficients: &[u64], point: u64, p: u64) -> i128 {
    coefficients
        .iter()
        .rev()
        .fold(0, |value, &next| (mul_mod(value, point, p) + next % p) % p)
        .into()
}

fn transforms_of_every_sort() {
    for text in [
        "L = 11, prime = 23",
        "L = 22, prime = 23",
        "L = 256, prime = 7681",
        "L = 48, prime = 97",
        "moddft!(tft, L = 64, prime = 257)",
    ] {
        let spec = Spec::from_text(text).unwrap();
        let (Operator::Transform(domain), job) = (spec.operator, spec.job(Simd::Avx2)) else {
            unreachable!()
        };
        let (kernel, p, len) = (Kernel::new(&job, &default_plan(&job), 2), domain.prime, job.len);
        let in_place = |operation, words: &[u64]| {
            let mut call = Call::new(operation, [words, &[]], words.len()).with(Symbol::Natural, 1);
            call.out = words.iter().map(|&word| Some(word.into())).collect();
            if spec.inner_product().is_some() {
                let layout = ProductTables::of(&domain);
                let mut tables = layout.lens().map(|len| vec![0; len]);
                layout.fill(&mut |table, place, value| tables[table as usize][place] = value);
                call.vectors
                    .push((Symbol::Chirp, tables[1].iter().map(|&word| word.into()).collect()));
                (call.child_operand, call.generator_powers) =
                    (tables[0].clone(), tables[2].iter().map(|&power| power as usize).collect());
            }
            call
        };
        let x = words(&job, len, 6);
        let forward = kernel.run(in_place(Operation::Forward, &x));
        let values = Vec::from_iter(forward.out.iter().map(|&value| value as u64));
        assert!(
            kernel
                .run(in_place(Operation::Inverse, &values))
                .out
                .into_iter()
                .eq(x.iter().map(|&word| i128::from(word % p))),
            "{text}"
        );
        if job.role == Role::Tft {
            continue;
        }
        let root = if spec.inner_product().is_some() { domain.root } else { forward.root };
        let on_coset = |words: &[u64], shift| {
            Vec::from_iter(
                (0..len).map(|k| value_at(words, mul_mod(shift, pow_mod(root, k as u64, p), p), p)),
            )
        };
        assert_eq!(forward.out, on_coset(&x, 1), "{text}");

        let squares = kernel.run(Call::new(Operation::Pointwise, [&x, &x], len)).out;
        assert!(
            squares.into_iter().eq(x.iter().map(|&word| i128::from(mul_mod(word, word, p)))),
            "{text}"
        );
        let factors = |scale| {
            Vec::from_iter(
                (0..2 * len as u64)
                    .flat_map(|j| [1, scale].map(|c| mul_mod(c, pow_mod(5, j, p), p))),
            )
        };
        let twisted =
            kernel.run(Call { factors: factors(1), ..in_place(Operation::Twist, &x) }).out;
        assert!(
            twisted.into_iter().eq((0..len).map(|j| i128::from(mul_mod(
                x[j],
                pow_mod(5, j as u64, p),
                p
            )))),
            "{text}"
        );

        // Two equal columns, from the values of a polynomial of half the degree at every other point.
        if len % 2 == 0 {
            let (half, twice) = (&x[..len / 2], |values: Vec<i128>| {
                Vec::from_iter(values.into_iter().flat_map(|value| [value; 2]))
            });
            let mut call = in_place(Operation::Extension, &vec![0; 2 * len])
                .with(Symbol::Width, 2)
                .with(Symbol::Height, len / 2);
            call.vectors
                .push((Symbol::Trace, twice(on_coset(half, 1).into_iter().step_by(2).collect())));
            call.factors = factors(inverse_mod(len as u64 / 2, p));
            assert_eq!(kernel.run(call).out, twice(on_coset(half, 5)), "{text}");
        }
    }
}
