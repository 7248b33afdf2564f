//! The steps of the generated products that need no field.
//!
//! Unlike the lanes, these may look at their operands. A vector comes as its address and its length.
#![allow(clippy::missing_safety_doc, reason = "pointers must be valid for the words named")]
#![allow(clippy::too_many_arguments, reason = "vectors come as generated code has them")]

pub mod bits;
pub mod limbs;
pub mod packing;
pub mod reciprocal;
pub mod runs;
pub mod sums;

pub use packing::Packing;
pub use runs::Runs;
pub use sums::Summation;
