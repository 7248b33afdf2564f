//! What modpoly's generator and its runtime must agree on: number theory, the operations of
//! a program, and the layout of its tables. Applications use the `modpoly` crate.
#![no_std]
#![forbid(unsafe_code)]

mod choices;
pub mod crt;
mod geometry;
mod layout;
pub mod modular;
mod operation;
pub mod support;

pub use choices::{Kind, Multiply, Simd};
pub use geometry::{Geometry, MAX_ODD_LEVELS, SIZE_CLASSES};
pub use layout::{Constant, Layout};
pub use operation::{Operation, Second};

/// The longest product or transform.
pub const MAX_LEN: usize = 1 << 30;
