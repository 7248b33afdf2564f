//! What the examples, tests and benchmarks share: seeded inputs, and oracles that have no code in
//! common with the library.

pub mod inputs;
pub mod oracle;
