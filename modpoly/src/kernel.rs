//! The value that a macro or a `Conv` gives: no data, only a type that finds its instance.

use crate::{Multiplier, Transformer, TruncatedTransformer, Word};
use core::marker::PhantomData;

/// A type that stands for one kernel.
pub trait Source {
    /// What does the work.
    type Instance: 'static;
    /// Fails to compile where the kernel is invalid.
    const CHECK: () = ();

    /// The one instance.
    fn instance() -> &'static Self::Instance;
}

/// A kernel from [`conv!`](crate::conv), [`moddft!`](crate::moddft) or [`Conv`](crate::Conv).
///
/// It has no size, and dereferences to a [`Multiplier`], a [`Transformer`] or a
/// [`TruncatedTransformer`], which have the methods.
///
/// ```
/// let k = const { modpoly::conv!(tft, L = 64, prime = 257, simd = scalar) };
/// assert_eq!((size_of_val(&k), k.simd()), (0, "scalar"));
/// ```
pub struct Kernel<S>(PhantomData<fn() -> S>);

impl<S: Source> Kernel<S> {
    /// The kernel. Its tables are built at first use.
    #[must_use]
    pub const fn new() -> Self {
        let () = S::CHECK;
        Self(PhantomData)
    }

    /// The rule tree in use, as the macros' option `plan` takes it.
    pub fn plan(&self) -> &'static str
    where
        S::Instance: Planned,
    {
        S::instance().rule_tree()
    }
}

/// What has a rule tree.
pub trait Planned {
    fn rule_tree(&self) -> &str;
}

macro_rules! planned {
    ($($instance:ident),*) => {$(
        impl<W: Word> Planned for $instance<W> {
            fn rule_tree(&self) -> &str {
                self.plan()
            }
        }
    )*};
}

planned!(Multiplier, Transformer, TruncatedTransformer);

impl<S: Source> core::ops::Deref for Kernel<S> {
    type Target = S::Instance;

    #[inline]
    fn deref(&self) -> &S::Instance {
        S::instance()
    }
}

impl<S: Source> Default for Kernel<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S> Clone for Kernel<S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for Kernel<S> {}

impl<S: Source<Instance: core::fmt::Debug>> core::fmt::Debug for Kernel<S> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        S::instance().fmt(f)
    }
}
