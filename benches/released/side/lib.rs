//! One side of the comparison. The packages `old` and `new` both compile this source, each against
//! its own modpoly, so it uses only the public interface.

mod calls;
#[path = "../../../tests/support/inputs.rs"]
pub mod inputs;
mod kernels;
mod rows;

pub use rows::rows;

/// The result of a call, and a closure that makes the call again.
pub type Call = (Vec<u64>, Box<dyn FnMut()>);

/// One kind of call, at several sizes.
pub struct Row {
    /// The heading that it stands under.
    pub table: &'static str,
    pub name: String,
    /// The logarithms of its sizes.
    pub logs: &'static [u32],
    /// Whether it runs on all threads, not on one.
    pub uses_threads: bool,
    /// Makes the call for a size, on fresh buffers.
    pub call: Box<dyn Fn(usize) -> Call>,
}

/// The instruction set that the macro kernels and the plans run on.
pub fn simd() -> &'static str {
    let plan = modpoly::Plan::new(998_244_353u32, 1 << 20).expect("the plan is valid");
    assert_eq!(plan.simd(), kernels::Tft30.simd(), "plans and kernels run on different sets");
    plan.simd()
}
