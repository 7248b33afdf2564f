//! A ring without transforms of its own length: the linear product, wrapped around.

use crate::error::Error;
use crate::held::Held;
use crate::lanes::abi::Unsigned;
use crate::lanes::divisor::sub_mod;
use crate::lanes::scalar::words32;
use crate::method::{Method, Operands, Pairs, Workspace};
use crate::threads::ThreadLimit;
use modpoly_core::Kind;

/// Products in a ring, by a method for linear ones.
pub struct Wrapped<M: ?Sized + 'static> {
    /// Holds products of `2 len - 1` coefficients.
    pub(crate) linear: Held<M>,
    pub(crate) kind: Kind,
    pub(crate) len: usize,
    pub(crate) modulus: u64,
}

impl<M: ?Sized> Wrapped<M> {
    /// For a small kernel.
    pub const fn fixed(linear: &'static M, kind: Kind, len: usize, modulus: u64) -> Self {
        Self { linear: Held::Static(linear), kind, len, modulus }
    }

    fn wrap<W: Unsigned>(
        &self,
        linear_len: usize,
        space: Workspace<W>,
        product: impl FnOnce(Workspace<W>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (linear, scratch) = space.scratch.split_at_mut(linear_len);
        product(Workspace { out: linear, scratch, threads: space.threads })?;
        join_halves(linear.split_at(linear_len.min(self.len)), self.kind, self.modulus, space.out);
        Ok(())
    }
}

/// Writes the low coefficients plus or minus the high ones, which are fewer. It is compiled once for all methods.
#[inline(never)]
fn join_halves<W: Unsigned>((low, high): (&[W], &[W]), kind: Kind, modulus: u64, out: &mut [W]) {
    out[high.len()..low.len()].copy_from_slice(&low[high.len()..]);
    out[low.len()..].fill(W::default());
    // Compilers make vector code of this on 32-bit words, in which a modulus of 2^32 is 0.
    let sub = |a: u64, b: u64| match W::WIDTH {
        64 => sub_mod(a, b, modulus),
        _ => words32::add_if_below(a.wrapping_sub(b) as u32, modulus as u32, a as u32, b as u32)
            .into(),
    };
    let words = out.iter_mut().zip(low.iter().zip(high));
    if kind == Kind::Negacyclic {
        words.for_each(|(to, (&a, &b))| *to = W::truncate(sub(a.into(), b.into())));
    } else {
        words.for_each(|(to, (&a, &b))| {
            *to = W::truncate(sub(a.into(), modulus.wrapping_sub(b.into())))
        });
    }
}

impl<W: Unsigned, M: Method<W> + ?Sized> Method<W> for Wrapped<M> {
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

    fn multiply(&self, operands: Operands<W>, space: Workspace<W>) -> Result<(), Error> {
        let [z1, z2] = operands.lens();
        self.wrap(z1 + z2 - 1, space, |space| self.linear.multiply(operands, space))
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

    fn sum(&self, pairs: Pairs<W>, space: Workspace<W>) -> Result<(), Error> {
        self.wrap(2 * self.len - 1, space, |space| self.linear.sum(pairs, space))
    }
}
