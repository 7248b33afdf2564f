//! What modpoly's generator and its runtime must agree on: number theory, the names of the
//! generated passes, and the order in which they run. Applications use the `modpoly` crate.
#![no_std]
#![forbid(unsafe_code)]

mod choices;
pub mod crt;
mod layout;
pub mod modular;
mod schedule;
mod slot;
mod strategy;
pub mod support;

pub use choices::{Kind, Multiply, Simd};
pub use layout::{Constant, Layout};
pub use schedule::{MAX_ODD_LEVELS, SIZE_CLASSES, Schedule};
pub use slot::{DEFINITION_TERMS, Entry, Slot};
pub use strategy::{MAX_SHORT, SCALAR_TAIL, Strategy};

/// The longest product or transform.
pub const MAX_LEN: usize = 1 << 30;
