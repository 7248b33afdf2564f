//! A part of a linear product: its low or its middle coefficients.

use super::Engine;
use super::product::Route;
use crate::lanes::abi::Buffer;
use crate::memory::Storage;
use crate::method::{Operands, Right};
use crate::threads::ThreadLimit;
use crate::{Error, Word};
use modpoly_core::Strategy;

impl<W: Word> Engine<W> {
    /// The coefficients of a linear product from `from` on, which must lie within it.
    ///
    /// A cyclic product of size `n` adds coefficient `n + i` to coefficient `i`. That spares the
    /// window if `n` reaches its end, and the product ends before `n + from`.
    ///
    /// `work` may be empty at first. It keeps the working memory for the next such call.
    pub fn window(
        &self,
        [a, b]: [&[W]; 2],
        from: usize,
        out: &mut [W],
        work: &mut Storage<W>,
        limit: ThreadLimit,
    ) -> Result<(), Error> {
        let (len, to, short) = (a.len() + b.len() - 1, from + out.len(), a.len().min(b.len()));
        // The window has about half the terms of the product, or only a few columns.
        if !self.has_transforms()
            || short.min(out.len() + self.schedule().lanes) <= 2 * self.schedule().short_up_to
        {
            let (walker, out) = (self.walker(1)?, Buffer::of_mut(out));
            // SAFETY: `out` is borrowed, and no root is used.
            self.on_threads(limit, out.len, |threads| unsafe {
                walker.define([a, b], from, out, None, threads)
            });
            return Ok(());
        }
        let operands = Operands { left: a, right: Right::Plain(b) };
        let size = self.shape_for(to.max(len - from).max(a.len()).max(b.len())).size;
        let (route, len) = match self.route(&operands) {
            Route::Looped(Strategy::Transform { .. }) if size < len => {
                (Route::Looped(Strategy::Transform { size, kept: size }), to)
            }
            route => (route, len),
        };
        out.copy_from_slice(&self.follow_in(route, operands, len, work, limit)?[from..to]);
        Ok(())
    }
}
