//! Every function against its definition in `num-bigint` or in 128-bit words, on every program that runs here.

mod conversion;
mod errors;
mod inputs;
mod memory;
mod ring;
mod wide;
