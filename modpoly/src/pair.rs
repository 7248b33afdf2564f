//! One step for both operands of a product.

/// `pair.map(step)`. That takes nine functions for each closure, which made a seventh of this crate's
/// code before optimisation.
#[inline(always)]
pub fn each<T, U>([first, second]: [T; 2], step: impl Fn(T) -> U) -> [U; 2] {
    [step(first), step(second)]
}
