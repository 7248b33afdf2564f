//! Division, power series, evaluation and interpolation of polynomials modulo an integer, on the
//! fast products of [`modpoly`].
//!
//! ```
//! let r = modpoly_algebra::PolyRing::<u32>::new(998_244_353)?;
//! // The Fibonacci numbers are the coefficients of 1 / (1 - x - x^2).
//! let minus_one = r.modulus() - 1;
//! assert_eq!(r.inv_series(&[1, minus_one, minus_one], 7)?, [1, 1, 2, 3, 5, 8, 13]);
//! # Ok::<(), modpoly_algebra::Error>(())
//! ```
//!
//! Make one [`PolyRing`] for a modulus, and keep it: it holds the tables that its calls build.
//!
//! # Conventions
//!
//! A polynomial is a slice of `u16`, `u32` or `u64`, lowest degree first. Any input is read modulo
//! the modulus, and every output is fully reduced. Operands may be empty or end in zeros. A function
//! on series gives exactly `n` coefficients. It reads the first `n` of each operand, and takes those
//! that are missing as zero. So with `n = 0` it always succeeds.
//!
//! # What each function needs of the modulus
//!
//! The modulus is any integer from 2. A *unit* is a number with no factor in common with it; modulo
//! a prime, that is every number but zero. Below, `p` is the least prime factor of the modulus. A
//! call whose need is not met returns an [`Error`] that names the cause.
//!
//! | Function | Gives | Needs |
//! |---|---|---|
//! | [`mul`](PolyRing::mul), [`product`](PolyRing::product) | a product of two, or of many | nothing |
//! | [`from_roots`](PolyRing::from_roots) | the product of all `x - root` | nothing |
//! | [`derivative`](PolyRing::derivative) | `f'` | nothing |
//! | [`taylor_shift`](PolyRing::taylor_shift) | `f(x + c)` | nothing; it is faster for up to `p` coefficients |
//! | [`div_rem`](PolyRing::div_rem) | a quotient and a remainder | a divisor whose leading coefficient is a unit |
//! | [`modulo`](PolyRing::modulo) | arithmetic [modulo a polynomial](Modulo) | the same |
//! | [`inv_series`](PolyRing::inv_series), [`div_series`](PolyRing::div_series) | `1 / g`, `f / g` | `g(0)` is a unit |
//! | [`log_series`](PolyRing::log_series) | `log f` | `f(0) = 1` and `n <= p` |
//! | [`exp_series`](PolyRing::exp_series) | `exp f` | `f(0) = 0` and `n <= p` |
//! | [`pow_series`](PolyRing::pow_series) | `f^e` | nothing; it is faster for `n <= p` |
//! | [`sqrt_series`](PolyRing::sqrt_series) | a square root, if there is one | nothing, unless the square of a prime divides the modulus |
//! | [`evaluate`](PolyRing::evaluate) | the values at many points | nothing |
//! | [`interpolate`](PolyRing::interpolate) | the polynomial with given values | the difference of any two points is a unit |
//!
//! # Cost
//!
//! Division and the functions on series take the time of a few products, and memory in proportion to
//! their length `n`. `product` and `from_roots` take about `log n` products. So do `evaluate` and
//! `interpolate`, whose memory grows as `n log n`. A prime with roots of unity of high order, such as
//! 998244353, is several times as fast as any other modulus.
//!
//! A length past [`MAX_LEN`] is an error, and so is a failure to allocate a polynomial.
//!
//! The time of a call depends on the coefficients, and nothing is wiped: this crate is not for secrets.
//!
//! # Features
//!
//! `std` and `threads` are on by default, and turn on those of `modpoly`. Large products then get
//! help from the rayon pool that the caller is in, or else from the global one. Without the two, the
//! crate needs only `alloc`.
#![no_std]

extern crate alloc;

// Each module imports only from those above it in this list.
mod error;
mod word;

mod memory;

mod scalar;

mod thresholds;

mod ring;

mod cyclic;
mod short;

mod series;

mod division;
mod tree;

mod modulo;
mod points;
mod product;
mod taylor;

pub use error::Error;
pub use memory::MAX_LEN;
pub use modulo::Modulo;
pub use ring::PolyRing;
pub use word::Word;
