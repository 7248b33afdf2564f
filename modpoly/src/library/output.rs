//! Where the result of a free function goes.

use crate::error::Error;
use crate::lanes::abi::Unsigned;
use crate::memory::Storage;

/// A result, of at least one word.
pub(super) enum Output<'a, W> {
    /// So many words in new memory, which a way to multiply may first use for its own ends.
    New(&'a mut Storage<W>, usize),
    /// The caller's words, which a failure must leave as they were.
    Given(&'a mut [W]),
}

impl<W: Unsigned> Output<'_, W> {
    /// # Safety
    /// `write` must write all words from the address that it is given, or fail and write none.
    #[inline]
    pub(super) unsafe fn write(
        &mut self,
        write: impl FnOnce(*mut W) -> Result<(), Error>,
    ) -> Result<(), Error> {
        match self {
            Self::Given(words) => write(words.as_mut_ptr()),
            Self::New(storage, len) => {
                let mut new = Storage::reserved(*len)?;
                write(new.as_uninit_ptr())?;
                // SAFETY: the caller's promise.
                unsafe { new.set_len(*len) };
                **storage = new;
                Ok(())
            }
        }
    }
}
