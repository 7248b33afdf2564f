//! The public interface, as an application sees it.

mod chosen_ways;
mod domain;
mod errors;
mod forms;
mod four_primes;
mod functions;
mod imports;
mod manual;
mod memory;
mod ml_kem;
mod modulus;
mod numbers;
mod prepared;
mod primes;
mod primes_of_30_bits;
mod signed;
mod threads;
mod ways;
mod windows;

modpoly::conv!(struct Tft4096, tft, L = 4096, prime = 0x7e00001, simd = sse42);
