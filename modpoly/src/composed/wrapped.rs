//! A ring without transforms of its own length: the linear product, wrapped around.

use crate::divisor::{add_mod, sub_mod};
use crate::method::{Method, Operands, Pairs, Room};
use crate::threads::ThreadLimit;
use crate::{Error, Word};
use alloc::sync::Arc;
use modpoly_core::Kind;

pub(crate) struct Wrapped<W> {
    /// Holds products of `2 len - 1` coefficients.
    pub linear: Arc<dyn Method<W>>,
    pub kind: Kind,
    pub len: usize,
    pub modulus: u64,
}

impl<W: Word> Wrapped<W> {
    fn wrap(
        &self,
        linear_len: usize,
        room: Room<W>,
        product: impl FnOnce(Room<W>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (linear, scratch) = room.scratch.split_at_mut(linear_len);
        product(Room { out: linear, scratch, threads: room.threads })?;
        let (low, high) = linear.split_at(linear_len.min(self.len));
        room.out[..low.len()].copy_from_slice(low);
        room.out[low.len()..].fill(W::default());
        let join = if self.kind == Kind::Negacyclic { sub_mod } else { add_mod };
        for (to, &high) in room.out.iter_mut().zip(high) {
            *to = W::truncate(join((*to).into(), high.into(), self.modulus));
        }
        Ok(())
    }
}

impl<W: Word> Method<W> for Wrapped<W> {
    fn scratch_len(&self, lens: [usize; 2]) -> usize {
        self.linear.scratch_len(lens).saturating_add(lens[0] + lens[1])
    }

    fn max_size(&self) -> usize {
        self.linear.max_size()
    }

    fn built_size(&self) -> usize {
        self.linear.built_size()
    }

    fn build_tables(&self, size: usize) -> Result<(), Error> {
        self.linear.build_tables(size)
    }

    fn spectrum_len(&self, len: usize, size: usize) -> usize {
        self.linear.spectrum_len(len, size)
    }

    fn multiply(&self, operands: Operands<W>, room: Room<W>) -> Result<(), Error> {
        let [z1, z2] = operands.lens();
        self.wrap(z1 + z2 - 1, room, |room| self.linear.multiply(operands, room))
    }

    fn prepare(
        &self,
        coefficients: &[W],
        size: usize,
        spectrum: &mut [W],
        threads: ThreadLimit,
    ) -> Result<(), Error> {
        self.linear.prepare(coefficients, size, spectrum, threads)
    }

    fn sum(&self, pairs: Pairs<W>, room: Room<W>) -> Result<(), Error> {
        self.wrap(2 * self.len - 1, room, |room| self.linear.sum(pairs, room))
    }
}
