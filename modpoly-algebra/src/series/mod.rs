//! Power series.
//!
//! A quotient and an exponential both solve a triangular system. Coefficient `k` of the unknown `y`
//! follows from those before it, by
//!
//! ```text
//! pivot(k) y[k] + kernel[1] y[k - 1] + ... + kernel[k] y[0] = right[k]
//! ```
//!
//! `recurrence` solves that without transforms, and `blocks` by transforms of whole blocks. Both work
//! in place: the slice holds `right` at first, and `y` at the end.

mod block_len;
mod blocks;
mod exp;
mod pow;
mod quotient;
mod recurrence;
mod sqrt;
mod sqrt_blocks;

pub(crate) use exp::check_constant;
pub(crate) use quotient::Denominator;
