//! A value that is made at first use.

use alloc::boxed::Box;
use once_cell::race::OnceBox;

/// A value that is made at first use. Threads that race each make one, and never wait.
pub struct Lazy<T>(OnceBox<T>);

impl<T> Lazy<T> {
    /// None yet.
    #[expect(clippy::new_without_default, reason = "only statics hold one")]
    pub const fn new() -> Self {
        Self(OnceBox::new())
    }

    /// The value.
    #[inline]
    pub fn get(&self, make: impl FnOnce() -> T) -> &T {
        self.0.get_or_init(|| Box::new(make()))
    }
}
