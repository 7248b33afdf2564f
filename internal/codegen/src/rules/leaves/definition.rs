//! The products at the leaves, modulo `x^d - w`, and the rule `definition` for them.
//!
//! Leaves come in pairs, modulo `x^d - w` and `x^d + w`, and each lane has a pair of its own.

use crate::codelet::{Access, Buffer, Holding};
use crate::expr::Expr;
use crate::formula::Formula;
use crate::pass::{Argument, Pass, Sweep, rows};
use crate::rules::{Choice, Context, LeafRule, Numbers, Position, Rule, pairs};
use crate::spl::{MatrixEntry, Node, Spl};

pub const RULE: Rule = Rule {
    choice: Some(Choice {
        numbers: Some(Numbers {
            contains: |degree| degree > 0,
            description: "a degree from 1 to 16",
        }),
        meaning: |degree, _| match degree {
            0 => "every term of the product".into(),
            1 => "pointwise products".into(),
            _ => format!("products modulo x^{degree} - w"),
        },
        place: Position::Leaf(LeafRule {
            growth: 1,
            product: |leaf, wrap| Spl::Pointwise { degree: leaf.degree, wrap },
            price: |leaf, model| {
                leaf.degree as f64 * model.dot(leaf.degree)
                    + (leaf.degree - 1) as f64 * model.twiddle()
            },
        }),
    }),
    ..Rule::new(crate::plan::SCHOOLBOOK, |_, _, _| None)
};

/// From this degree, a pair of leaves would not fit the registers, so they go one at a time.
const LONE_LEAF_DEGREE: usize = 4;

/// Whether the code for leaves outweighs all other passes, so that only products should get any.
pub(crate) fn are_large(context: &Context) -> bool {
    context.geometry.leaf_degree >= 16 || pairs::is_alone(context)
}

/// What is done at each leaf.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LeafWork {
    Multiply,
    Square,
    /// The product is added to what is there.
    Accumulate,
}

/// The step on `len` words of leaves, from word `first` of their level. Both are whole nodes.
pub(crate) fn products(context: &Context, step: LeafWork, first: Expr, len: Expr) -> Formula {
    if pairs::is_alone(context) {
        return pairs::products(context, first, len);
    }
    let pair = context.leaf_pair();
    Formula::tensor(
        pass(context, step),
        &[(Argument::Node, &(first / &pair)), (Argument::Count, &(len / pair))],
    )
}

pub(crate) fn pass(context: &Context, step: LeafWork) -> Pass {
    let leaf = &context.plan.tree.as_ref().expect("only a tree has leaves").leaf;
    let (degree, lanes) = (leaf.degree, context.geometry.lanes);
    let root = MatrixEntry::root(Node::VARIABLE.child(lanes, 0), (lanes > 1).then_some(0));
    let (sweep, body) = match degree {
        LONE_LEAF_DEGREE.. => (Sweep::Leaves(degree), leaf.product(root)),
        _ => (
            Sweep::Blocks(2 * degree),
            Spl::direct_sum([1, -1].map(|sign| leaf.product(root.times(sign)))),
        ),
    };
    let whole = |buffer, holding| rows(buffer, holding, Access::Whole, body.width());
    let (verb, right) = match step {
        LeafWork::Multiply => ("multiply", Buffer::Right),
        LeafWork::Square => ("square", Buffer::Left),
        LeafWork::Accumulate => ("accumulate", Buffer::Right),
    };
    let inputs = [Buffer::Left, right].map(|buffer| whole(buffer, Holding::Spectrum));
    let output = whole(Buffer::Data, Holding::Inverse);
    Pass {
        accumulates: step == LeafWork::Accumulate,
        ..Pass::new((verb, "leaves"), sweep, body, &inputs, output)
    }
}
