//! What modpoly's generator and its runtime must agree on: number theory, the operations of
//! a program, and its tables. Applications use the `modpoly` crate.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod choices;
pub mod crt;
mod encode;
pub mod factors;
mod geometry;
mod layout;
pub mod modular;
mod operation;
pub mod scratch;
mod simd;
pub mod support;
mod tables;
pub mod transform;

pub use choices::{Kind, Multiply};
pub use encode::Encoder;
pub use geometry::{Geometry, MAX_LANES, MAX_ODD_LEVELS, ODD_RADICES, SIZE_CLASSES};
pub use layout::{Constant, Layout};
pub use operation::{Operation, Second};
pub use simd::{Facts, Simd, Target};
pub use tables::{Root, RootTable, Sections, Tables};
pub use transform::{Algorithm, Domain, Order};

/// The longest product or transform.
pub const MAX_LEN: usize = 1 << 30;
