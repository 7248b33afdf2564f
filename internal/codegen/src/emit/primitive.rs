//! Where the runtime has the code of each scalar step.

use crate::formula::{Digit, Narrowing, Primitive};
use modpoly_core::Coefficients;

/// The path of its function, and the arguments that come before the step's own.
pub(super) fn callee(primitive: Primitive) -> (&'static str, &'static str) {
    let (field, powers) = ("call.field(), ", "call.generator_powers, ");
    match primitive {
        Primitive::Copy => ("moves::copy", ""),
        Primitive::Clear => ("moves::clear", ""),
        Primitive::Prefetch => ("moves::prefetch", ""),
        Primitive::CopyRows => ("moves::copy_rows", ""),
        Primitive::PadRows => ("moves::pad_rows", ""),
        Primitive::ReverseTiles => ("permute::reverse_tiles", ""),
        Primitive::ReverseRows => ("permute::reverse_rows", ""),
        Primitive::GatherRows => ("permute::gather_rows", ""),
        Primitive::ScatterReversed => ("permute::scatter_reversed", ""),
        Primitive::GatherReversed => ("permute::gather_reversed", ""),
        Primitive::Mirror => ("permute::mirror", ""),
        Primitive::GatherPowers => ("permute::gather_powers", powers),
        Primitive::ScatterPowers => ("permute::scatter_powers", powers),
        Primitive::Coefficients => ("words::coefficients", field),
        Primitive::AddMultiple => ("words::add_multiple", field),
        Primitive::Fill => ("words::fill", field),
        Primitive::Total => ("words::total", field),
        Primitive::Remainders => ("digits::remainders", field),
        Primitive::LiftSigned => ("digits::lift_signed", field),
        Primitive::Evaluate(Coefficients::Prime | Coefficients::Modulus) => {
            ("digits::residues", field)
        }
        Primitive::Evaluate(Coefficients::Integers) => ("digits::integers", "call.radices(), "),
        Primitive::Evaluate(Coefficients::Limbs) => ("digits::limbs", "call.radices(), "),
        Primitive::Add(Digit::Limb) => ("limbs::add", ""),
        Primitive::Difference(Digit::Limb) => ("limbs::difference", ""),
        Primitive::SubtractFrom(Digit::Limb) => ("limbs::subtract_from", ""),
        Primitive::Signs => ("limbs::signs", ""),
        Primitive::Strip => ("limbs::strip", ""),
        Primitive::AddStrip => ("limbs::add_strip", ""),
        Primitive::Add(Digit::Bits) | Primitive::SubtractFrom(Digit::Bits) => ("bits::add", ""),
        Primitive::Difference(Digit::Bits) => ("bits::difference", ""),
        Primitive::Carryless => ("bits::multiply", ""),
        Primitive::Pack => ("packing::pack", ""),
        Primitive::Unpack => ("packing::unpack", ""),
        Primitive::Dot => ("sums::dot", ""),
        Primitive::DotPair => ("sums::dot_pair", ""),
        Primitive::SquareDot => ("sums::square_dot", ""),
        Primitive::DotRun => ("runs::dot_run", ""),
        Primitive::Narrow(Narrowing::Plain) => ("pair_runs::narrow::<_, false, false>", ""),
        Primitive::Narrow(Narrowing::Negated) => ("pair_runs::narrow::<_, true, false>", ""),
        Primitive::Narrow(Narrowing::Paired) => ("pair_runs::narrow::<_, false, true>", ""),
        Primitive::PairRun(vectors) => {
            let paths = [
                "pair_runs::run::<_, 1>",
                "pair_runs::run::<_, 2>",
                "pair_runs::run::<_, 3>",
                "pair_runs::run::<_, 4>",
            ];
            (paths[vectors - 1], "")
        }
        Primitive::Combine { subtracts: false } => ("pair_runs::combine::<false>", ""),
        Primitive::Combine { subtracts: true } => ("pair_runs::combine::<true>", ""),
        Primitive::Row(step) => (step.path(), ""),
    }
}
