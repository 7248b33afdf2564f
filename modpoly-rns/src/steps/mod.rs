//! The scalar steps of the generated programs. The generator's `RowStep` says what each takes.
//!
//! An operand and a result come as an address and a length, and the caller vouches for the words that a step names.
#![allow(clippy::too_many_arguments, reason = "vectors come as generated code has them")]

mod limbs;
mod long_products;
mod permute;

pub use limbs::{fold_limbs, join_limbs, sign_of, split_limbs};
pub use long_products::{long_products_spare, sum_of_long_products, unrolled_limbs};
pub use permute::{gather_coefficients, gather_values};
