//! What modpoly's generator and its runtime must agree on: number theory, the operations of
//! a program, and its tables. Applications use the `modpoly` crate.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod cargo;
mod choices;
mod constant;
pub mod cost;
pub mod crt;
mod encode;
pub mod factors;
pub mod fields;
mod geometry;
mod layout;
pub mod modular;
mod operation;
mod product_tables;
pub mod records;
mod ring;
pub mod scratch;
mod simd;
pub mod support;
mod tables;
pub mod transform;
mod wide_prices;

pub use choices::{Kind, Reduction};
pub use constant::{Constant, MAX_TERMS};
pub use encode::Encoder;
pub use geometry::{Geometry, MAX_LANES, MAX_ODD_LEVELS, ODD_RADICES, SIZE_CLASSES};
pub use layout::Layout;
pub use operation::{Operation, Second};
pub use product_tables::{ProductTable, ProductTables};
pub use ring::{Coefficients, Polynomial};
pub use simd::{Facts, Simd, Target};
pub use tables::{Root, RootTable, Sections, Tables};
pub use transform::{Algorithm, Domain, Order};
pub use wide_prices::WidePrices;

/// The longest product or transform.
pub const MAX_LEN: usize = 1 << 30;

/// The most limbs of the shorter number, in a product of natural numbers without transforms.
pub const MAX_SHORT_LIMBS: usize = 120;

/// The limbs of that number that stay in registers for one sweep over the other.
pub const STRIP_LIMBS: usize = 4;

/// The neighbouring coefficients in a run of a schoolbook product.
pub const RUN_LEN: usize = 16;

/// The terms of a run come in groups of so many.
pub const RUN_TERMS: usize = 8;
