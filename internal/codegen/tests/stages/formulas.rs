//! What the rules and the rewriting make of a problem.

use modpoly_codegen::codelet::{Access, Buffer, Holding};
use modpoly_codegen::expr::{Symbol, Values};
use modpoly_codegen::formula::{Formula, Problem, Tags, Work};
use modpoly_codegen::generator::Generator;
use modpoly_codegen::pass::{Pass, Sweep, rows};
use modpoly_codegen::planner::default_plan;
use modpoly_codegen::rules;
use modpoly_codegen::spl::{Node, Spl, Unrolled};
use modpoly_core::Simd;
use modpoly_spec::Spec;

fn generator(spec: &str, simd: Simd) -> Generator {
    let job = Spec::from_text(spec).unwrap().job(simd);
    Generator::new(rules::context(&job, &default_plan(&job)), rules::SET)
}

#[test]
fn strict_transforms_keep_to_the_bound_of_n_log_l_over_2_plus_l() {
    let generator = generator("tft, L = 64, prime = 257", Simd::Scalar);
    for (size, n) in (1..=8).flat_map(|log| (1..=1 << log).map(move |n| (1usize << log, n))) {
        let step = |problem| {
            let sizes = vec![(Symbol::Size, size), (Symbol::Kept, n), (Symbol::Next, 0)];
            Spl::Unrolled(Unrolled {
                problem,
                tags: Tags::COLUMN,
                sizes,
                node: Some(Node::fixed(0)),
                width: size,
            })
        };
        let edge = (n < size).then(|| step(Problem::Edge { is_root: false }));
        let inverse =
            Spl::Compose(edge.into_iter().chain([step(Problem::Forest(Work::Inverse))]).collect());
        for (body, inputs) in [(step(Problem::Forest(Work::Forward)), size), (inverse, n)] {
            let words = |buffer, count| rows(buffer, Holding::Word, Access::Whole, count);
            let pass = Pass::new(
                ("", ""),
                Sweep::Once,
                body,
                &[words(Buffer::Left, inputs)],
                words(Buffer::Out, n),
            );
            let (count, log) =
                (generator.codelet(&pass).counts(1).butterflies, size.ilog2() as usize);
            assert!(2 * count <= n * log + 2 * size, "{n} of {size} take {count} butterflies");
            assert!(n < size || 2 * count == size * log, "all of {size} take {count} butterflies");
        }
    }
}

#[test]
fn the_product_is_derived_depth_first_and_keeps_its_tags_across_the_cross() {
    let generator = generator("cyclic, L = 1 << 20, prime = 998244353", Simd::Avx2);
    let (context, problem) =
        (&generator.context, Problem::Transform { work: Work::Product, is_truncated: false });
    let formula = rules::SET.break_down(context, problem, context.tags());
    let shown = formula.show(&Values::of(&[(Symbol::Second, 0)]), &generator.tables());
    let (radix, row) = (context.radices[20], (1 << 20) / context.radices[20]);
    let level = format!("Level(radix {radix}, columns {row})");
    assert_eq!(
        shown,
        format!("Scale ∘ I{level} ∘ Tree-product(size {row}, count {radix}) ∘ ({level} × {level})")
    );

    let mut inner = &formula;
    while let Formula::Rule(_, formula) = inner {
        inner = formula;
    }
    let Formula::Compose(factors) = inner else { panic!("{shown} is no composition") };
    let Formula::Cross(pair) = &factors[2] else { panic!("{shown} does not start with a cross") };
    let (Formula::Call(left), Formula::If(_, arms)) = (&pair[0], &pair[1]) else {
        panic!("{pair:?}")
    };
    assert_eq!((left.tags.to_string().as_str(), &arms[0]), ("[threads, vector]", &pair[0]));
}
