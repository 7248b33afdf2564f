//! What the examples, tests and benchmarks share: seeded inputs, and oracles that have no code in
//! common with the library.

pub mod inputs;
pub mod oracle;

// The examples in the manual run as tests.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/algebra.md")]
#[doc = include_str!("../../docs/choosing.md")]
#[doc = include_str!("../../docs/options.md")]
#[doc = include_str!("../../docs/transforms.md")]
#[doc = include_str!("../../docs/wide.md")]
struct Manual;
