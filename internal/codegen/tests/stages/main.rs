//! Every stage of the generator, checked exactly.

mod algorithms;
mod every_rule;
mod expansion;
mod formulas;
mod interpreter;
mod lanes;
mod numbers;
mod operators;
mod own_roots;
mod parsers;
mod ranges;
mod row_machine;
mod rows;
mod steps;
mod trees;

use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
