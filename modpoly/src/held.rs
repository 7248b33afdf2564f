//! A part of a kernel or a plan, wherever it lives.

use alloc::sync::Arc;

/// A small kernel has its parts in statics. Anything that is made at run time has them on the heap.
pub(crate) enum Held<T: 'static> {
    Static(&'static T),
    Shared(Arc<T>),
}

impl<T> Clone for Held<T> {
    fn clone(&self) -> Self {
        match self {
            Self::Static(part) => Self::Static(part),
            Self::Shared(part) => Self::Shared(part.clone()),
        }
    }
}

impl<T> core::ops::Deref for Held<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        match self {
            Self::Static(part) => part,
            Self::Shared(part) => part,
        }
    }
}
