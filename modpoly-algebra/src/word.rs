//! The types of coefficient.

/// A type of coefficient: `u16`, `u32` or `u64`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a type of coefficient",
    note = "use `u16`, `u32` or `u64`; a literal needs its type, as in `998244353u32`"
)]
pub trait Word: modpoly::Word + TryFrom<u64> {}

impl<W: modpoly::Word + TryFrom<u64>> Word for W {}

/// The low bits of a number. After the mask the conversion cannot fail, so it compiles to nothing.
#[inline(always)]
pub(crate) fn word<W: Word>(value: u64) -> W {
    W::try_from(value & u64::MAX >> (64 - 8 * size_of::<W>())).unwrap_or_default()
}

#[inline(always)]
pub(crate) fn is_zero<W: Word>(value: W) -> bool {
    value == W::default()
}
