//! Division, greatest common divisors, power series, evaluation, interpolation and roots of
//! polynomials modulo an integer, on the fast products of [`modpoly`].
//!
//! ```
//! let r = modpoly_algebra::PolyRing::<u32>::new(998_244_353)?;
//! // The Fibonacci numbers are the coefficients of 1 / (1 - x - x^2).
//! let minus_one = r.modulus() - 1;
//! assert_eq!(r.inv_series(&[1, minus_one, minus_one], 7)?, [1, 1, 2, 3, 5, 8, 13]);
//! # Ok::<(), modpoly_algebra::Error>(())
//! ```
//!
//! Make one [`PolyRing`] for a modulus, and keep it: it holds the tables that its calls build. Its
//! functions take slices. [`Poly`] adds operators and printing.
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
//! | [`gcd`](PolyRing::gcd), [`xgcd`](PolyRing::xgcd), [`partial_xgcd`](PolyRing::partial_xgcd), [`Modulo::inv`] | a remainder of Euclid's algorithm, and its cofactors | the same, for each divisor on the way |
//! | [`resultant`](PolyRing::resultant) | the resultant | the same |
//! | [`find_recurrence`](PolyRing::find_recurrence) | a shortest linear recurrence | the same |
//! | [`recurrence_term`](PolyRing::recurrence_term) | a far term of a linear recurrence | nothing |
//! | [`inv_series`](PolyRing::inv_series), [`div_series`](PolyRing::div_series) | `1 / g`, `f / g` | `g(0)` is a unit |
//! | [`log_series`](PolyRing::log_series) | `log f` | `f(0) = 1` and `n <= p` |
//! | [`exp_series`](PolyRing::exp_series) | `exp f` | `f(0) = 0` and `n <= p` |
//! | [`pow_series`](PolyRing::pow_series) | `f^e` | nothing; it is faster for `n <= p` |
//! | [`sqrt_series`](PolyRing::sqrt_series) | a square root, if there is one | nothing, unless the square of a prime divides the modulus |
//! | [`compose_series`](PolyRing::compose_series) | `f(g)` | `g(0) = 0` |
//! | [`revert_series`](PolyRing::revert_series) | the `h` with `f(h) = x` | `f(0) = 0`, and `f'(0)` is a unit |
//! | [`evaluate`](PolyRing::evaluate) | the values at many points | nothing |
//! | [`interpolate`](PolyRing::interpolate) | the polynomial with given values | the difference of any two points is a unit |
//! | [`roots`](PolyRing::roots) | the distinct roots | a prime |
//! | [`inv_scalar`](PolyRing::inv_scalar), [`pow_scalar`](PolyRing::pow_scalar) | `1 / a`, `a^e` | for the inverse, a unit |
//!
//! # Cost
//!
//! Division and most functions on series take the time of a few products, and memory in proportion to
//! their length `n`. `product`, `from_roots` and the Euclidean functions take a few times `log n`
//! products. So do `evaluate`, `interpolate`, `compose_series` and `revert_series`, whose memory grows as
//! `n log n`. `roots` takes a few products for each bit of the prime, and up to `log n` times as many if
//! it finds many. A prime with roots of unity of high order, such as 998244353, is several times as fast
//! as any other modulus.
//!
//! A length past [`MAX_LEN`] is an error, and so is a failure to allocate a polynomial. A long job first
//! asks for the memory that it is sure to need, so one that is far too large fails at once.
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
mod window;

mod series;

mod differences;
mod division;
mod tree;

mod euclid;
mod points;

mod composition;
mod linear_recurrence;
mod modulo;
mod product;
mod taylor;

mod poly;
mod roots;

pub use error::Error;
pub use memory::MAX_LEN;
pub use modulo::Modulo;
pub use poly::Poly;
pub use ring::PolyRing;
pub use word::Word;
