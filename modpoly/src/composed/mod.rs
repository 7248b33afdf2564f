//! Any modulus: the exact product from several transform primes, then reduced.

mod primes;
mod reduction;
mod residues;
mod wrapped;

pub(crate) use primes::Finish;
pub use primes::Primes;
pub(crate) use residues::{Digits, Residues};
pub use wrapped::Wrapped;

use crate::engine::Engine;
use crate::error::Error;
use crate::held::Held;
use crate::lanes::abi::Unsigned;
use crate::lanes::divisor::add_mod;
use crate::lanes::words;
use crate::memory::{Storage, as_same, cast, cast_mut, convert};
use crate::method::{Method, Operands, Pairs, Right, Transformed, Workspace};
use crate::pair::each;
use crate::threads::{Shared, ThreadLimit};
use alloc::sync::Arc;
use modpoly_core::Kind;
use modpoly_core::crt::{Basis, max_terms};
use modpoly_core::scratch::{for_rows, with_residues, words_holding};
use primes::RowProduct;
use reduction::Reduction;

/// Up to this length, a division for each coefficient costs less than the primes' fixed work.
const MAX_LEN_WITHOUT_PRIMES: usize = 24;

/// A product modulo one of the transform primes.
type PrimeProduct<'a, L> =
    dyn FnMut(&Engine<L>, Operands<L>, Workspace<L>) -> Result<(), Error> + 'a;

/// Products of one kind and length modulo any number that fits `L`, the word of the primes' lanes,
/// or is one more than its greatest. The operands' words are no wider.
pub struct Composed<L: 'static = u64> {
    primes: Held<Primes<L>>,
    kind: Kind,
    len: usize,
    reduction: Reduction<L>,
    /// What no word of each operand exceeds. Only the free functions look, and know more than the type says.
    bounds: [u64; 2],
}

/// What one product's operands call for.
#[derive(Clone, Copy)]
struct Inputs {
    basis: Basis,
    /// Whether the operands are reduced first.
    reduces: bool,
    /// The words for the copy of each operand; 0 for one that is used where it is.
    staged: [usize; 2],
}

/// How the result reaches the output.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Output {
    /// The output is the first row of residues. A failure spoils it, so it is never the user's.
    InPlace,
    Written,
    Added,
}

impl<L: Unsigned> Composed<L> {
    /// `primes` compute products of this kind and length.
    pub(crate) fn new(primes: Arc<Primes<L>>, kind: Kind, len: usize, modulus: u64) -> Self {
        let reduction = Reduction::new(&primes, modulus);
        Self { primes: Held::Shared(primes), kind, len, reduction, bounds: [u64::MAX; 2] }
    }

    /// For a small kernel, and the product of its primes.
    pub const fn fixed(primes: &'static Primes<L>, modulus: u64) -> Self {
        let (Engine { kind, len, .. }, reduction) =
            (&primes.engines[0], Reduction::new(primes, modulus));
        Self {
            primes: Held::Static(primes),
            kind: *kind,
            len: *len,
            reduction,
            bounds: [u64::MAX; 2],
        }
    }

    /// The same for operands whose words are at most these.
    #[cfg(library)]
    pub(crate) fn for_operands_up_to(self, bounds: [u64; 2]) -> Self {
        Self { bounds, ..self }
    }

    /// The first engine of a small kernel, and the words in the spectrum of an operand of this length.
    pub(crate) const fn of_fixed<W>(&self, len: usize) -> (&'static Engine<L>, usize) {
        let Held::Static(primes) = self.primes else { panic!("the kernel is not small") };
        let count = primes.family.basis(self.reduction.modulus, self.kind, self.len).count;
        let engine = &primes.engines[0];
        (engine, words_of::<W, L>(part_start(engine, len, engine.size, count)))
    }

    fn engine(&self) -> &Engine<L> {
        &self.primes.engines[0]
    }

    /// The primes for sums of so many products, of operands that are reduced or any words.
    fn primes_for<W: Unsigned>(&self, terms: u64, is_reduced: [bool; 2]) -> usize {
        let bounds = each([0, 1], |side| {
            let greatest = if is_reduced[side] {
                self.reduction.greatest()
            } else {
                u64::MAX >> (64 - W::WIDTH)
            };
            greatest.min(self.bounds[side])
        });
        self.primes.family.needed(terms, bounds, self.kind == Kind::Negacyclic)
    }

    /// The basis that serves any reduced operands.
    fn widest_basis(&self) -> Basis {
        self.primes.family.basis(self.reduction.modulus, self.kind, self.len)
    }

    /// The engines of all the primes that a product may need.
    fn engines(&self) -> &[Engine<L>] {
        &self.primes.engines[..self.widest_basis().count]
    }

    fn inputs<W: Unsigned>(&self, operands: &Operands<W>) -> Inputs {
        let [z1, z2] = operands.lens();
        let terms = z1.min(z2) as u64;
        let count = self.primes_for::<W>(terms, [true; 2]);
        // Reducing the operands takes a pass, so it is done only where it saves a prime.
        let reduces = count
            < self.primes_for::<W>(terms, [false, matches!(operands.right, Right::Prepared(_))]);
        let staged = match operands.right {
            _ if W::WIDTH == L::WIDTH && !reduces => [0, 0],
            Right::Plain(_) => [z1, z2],
            Right::Same | Right::Prepared(_) => [z1, 0],
        };
        Inputs { basis: Basis { count, signed: self.kind == Kind::Negacyclic }, reduces, staged }
    }

    /// The operand in the primes' words, copied into `staging` unless it can be used as it is.
    fn staged<'a, W: Unsigned>(
        &self,
        operand: &'a [W],
        reduces: bool,
        staging: &'a mut [L],
    ) -> &'a [L] {
        assert!(W::WIDTH <= L::WIDTH, "a copy would cut the words");
        if W::WIDTH == L::WIDTH && !reduces {
            return as_same(operand);
        }
        if reduces {
            self.reduction.remainders(operand, staging);
        } else {
            convert(operand, staging);
        }
        &staging[..operand.len()]
    }

    /// A prepared operand as one prime's engine sees it.
    fn part<'a, W: Unsigned>(
        &self,
        prepared: Transformed<'a, W>,
        prime: usize,
    ) -> Transformed<'a, L> {
        let (words, len, size): (&[L], _, _) =
            (cast(prepared.spectrum), prepared.coefficients.len(), prepared.size);
        let [start, end] =
            each([prime, prime + 1], |prime| part_start(self.engine(), len, size, prime));
        Transformed { coefficients: &words[..len], spectrum: &words[start..end], size }
    }

    /// Writes a product that is done before the primes would have started, and tells whether it is one.
    fn without_primes<W: Unsigned>(&self, operands: &Operands<W>, out: &mut [W]) -> bool {
        let is_tiny = out.len() <= MAX_LEN_WITHOUT_PRIMES && !self.kind.wraps();
        let Some(divisor) = self.reduction.divisor.filter(|_| is_tiny) else { return false };
        // SAFETY: the output is borrowed.
        unsafe { words::window(&divisor, operands.coefficients(), 0, out.as_mut_ptr(), out.len()) };
        true
    }

    /// [`Self::by_primes`] with no more scratch than these operands need, beside the engine's.
    /// If `is_own`, the output is the library's, and a failure may spoil it.
    fn by_primes_new<W: Unsigned>(
        &self,
        operands: Operands<W>,
        out: &mut [W],
        is_own: bool,
        engine_scratch: usize,
        threads: ThreadLimit,
        product: &mut PrimeProduct<L>,
    ) -> Result<(), Error> {
        let inputs = self.inputs(&operands);
        let output = if W::WIDTH == L::WIDTH && is_own { Output::InPlace } else { Output::Written };
        let rows = inputs.basis.rows() - usize::from(output == Output::InPlace);
        let words = [for_rows(rows, out.len()), inputs.staged[0], inputs.staged[1], engine_scratch];
        let words = words_of::<W, L>(words.into_iter().fold(0, usize::saturating_add));
        // SAFETY: a product takes nothing from the scratch that it is given.
        let scratch = &mut unsafe { Storage::arbitrary(words)? };
        self.by_primes(operands, inputs, output, Workspace { out, scratch, threads }, product)
    }

    /// Runs `product` for each prime that the operands need, and reduces the result.
    fn by_primes<W: Unsigned>(
        &self,
        operands: Operands<W>,
        Inputs { basis, reduces, staged }: Inputs,
        output: Output,
        Workspace { out, scratch, threads }: Workspace<W>,
        product: &mut PrimeProduct<L>,
    ) -> Result<(), Error> {
        let rows = basis.rows() - usize::from(output == Output::InPlace);
        let (rows, rest) = cast_mut(scratch).split_at_mut(for_rows(rows, out.len()));
        let (first, rest) = rest.split_at_mut(staged[0]);
        let (second, scratch) = rest.split_at_mut(staged[1]);
        let left = self.staged(operands.left, reduces, first);
        let plain = match operands.right {
            Right::Plain(b) => self.staged(b, reduces, second),
            _ => &[],
        };
        self.reconstruct(basis, rows, out, output, threads, &mut |prime, engine, out| {
            let right = match operands.right {
                Right::Plain(_) => Right::Plain(plain),
                Right::Same => Right::Same,
                Right::Prepared(prepared) => Right::Prepared(self.part(prepared, prime)),
            };
            product(engine, Operands { left, right }, Workspace { out, scratch, threads })
        })
    }

    /// Gives the output the numbers whose residues `product` writes, modulo the modulus.
    fn reconstruct<W: Unsigned>(
        &self,
        basis: Basis,
        rows: &mut [L],
        out: &mut [W],
        output: Output,
        threads: ThreadLimit,
        product: &mut RowProduct<L>,
    ) -> Result<(), Error> {
        let (len, out) = (out.len(), Shared(out.as_mut_ptr()));
        let first = (output == Output::InPlace).then(|| {
            assert_eq!(W::WIDTH, L::WIDTH);
            // SAFETY: `W` is `L`, and the output is borrowed and used only through this row.
            unsafe { core::slice::from_raw_parts_mut(out.0.cast(), len) }
        });
        let (modulus, addend) =
            (self.reduction.modulus, self.reduction.addend(&self.primes, basis));
        let finish = |digits: &mut Digits<L>| {
            self.reduction.sum_places(digits, addend);
            if output == Output::InPlace || digits.count() < basis.count {
                return;
            }
            let values = &*digits.rows[0];
            assert!(digits.offset + values.len() <= len);
            // SAFETY: the output is borrowed, and the chunks are disjoint and lie within it.
            let out =
                unsafe { core::slice::from_raw_parts_mut(out.at(digits.offset), values.len()) };
            let pairs = out.iter_mut().zip(values);
            if output == Output::Added {
                pairs.for_each(|(to, &value)| {
                    *to = W::truncate(add_mod((*to).into(), value.into(), modulus))
                });
            } else {
                pairs.for_each(|(to, &value)| *to = W::truncate(value.into()));
            }
        };
        let (residues, _) = Residues::take(basis, len, first, rows);
        self.primes.multiply(residues, product, Finish::Shared(&finish, threads))
    }

    /// The coefficients of a linear product from `from` on, which must lie within it. The primes must
    /// be of the general-size library. If `is_own`, a failure may spoil the output.
    #[cfg(library)]
    pub(crate) fn window<W: Unsigned>(
        &self,
        operands: [&[W]; 2],
        from: usize,
        out: &mut [W],
        is_own: bool,
    ) -> Result<(), Error> {
        assert!(from + out.len() < operands[0].len() + operands[1].len());
        let mut work = Storage::default();
        let mut window = |engine: &Engine<L>, operands: Operands<L>, space: Workspace<L>| {
            // SAFETY: the output is borrowed, and was just checked.
            unsafe {
                engine.window(
                    operands,
                    from,
                    (space.out.as_mut_ptr(), space.out.len()),
                    &mut work,
                    0,
                )
            }
        };
        self.by_primes_new(Operands::of(operands), out, is_own, 0, 0, &mut window)
    }
}

/// A spectrum holds the reduced coefficients, then their transform for each prime. This is where the
/// transform for a prime starts, in the primes' words.
const fn part_start<L: Unsigned>(
    engine: &Engine<L>,
    len: usize,
    size: usize,
    prime: usize,
) -> usize {
    engine.padded(size).saturating_mul(prime).saturating_add(for_rows(1, len))
}

/// The words that hold so many of type `L`, from a cache line on.
const fn words_of<W, L>(lanes: usize) -> usize {
    words_holding(lanes, [size_of::<L>(), size_of::<W>()])
}

impl<W: Unsigned, L: Unsigned> Method<W> for Composed<L> {
    fn scratch_len(&self, lens: [usize; 2]) -> usize {
        let (both, scratch) = (lens[0] + lens[1], self.engine().scratch_len(lens));
        let bytes = [size_of::<L>(), size_of::<W>()];
        with_residues((self.kind, self.len), self.widest_basis(), both, scratch, bytes)
    }

    fn max_size(&self) -> usize {
        self.engine().max_size()
    }

    fn built_size(&self) -> usize {
        self.engines().iter().map(Method::built_size).min().unwrap_or(0)
    }

    fn build_tables(&self, size: usize) -> Result<(), Error> {
        self.engines().iter().try_for_each(|engine| engine.build_tables(size))
    }

    fn spectrum_len(&self, len: usize, size: usize) -> usize {
        words_of::<W, L>(part_start(self.engine(), len, size, self.widest_basis().count))
    }

    fn multiply(&self, operands: Operands<W>, space: Workspace<W>) -> Result<(), Error> {
        if self.without_primes(&operands, space.out) {
            return Ok(());
        }
        self.by_primes(
            operands,
            self.inputs(&operands),
            Output::Written,
            space,
            &mut Engine::multiply,
        )
    }

    fn multiply_new(
        &self,
        operands: Operands<W>,
        len: usize,
        threads: ThreadLimit,
    ) -> Result<Storage<W>, Error> {
        // SAFETY: either way below writes the whole output.
        let mut out = unsafe { Storage::arbitrary(len)? };
        let scratch = self.engine().scratch_len(operands.lens());
        if !self.without_primes(&operands, &mut out) {
            self.by_primes_new(operands, &mut out, true, scratch, threads, &mut Engine::multiply)?;
        }
        Ok(out)
    }

    fn prepare(
        &self,
        coefficients: &[W],
        size: usize,
        spectrum: &mut [W],
        threads: ThreadLimit,
    ) -> Result<(), Error> {
        let len = coefficients.len();
        let (staging, spectra) =
            cast_mut(spectrum).split_at_mut(part_start(self.engine(), len, size, 0));
        let (reduced, words) =
            (self.staged(coefficients, true, staging), self.engine().spectrum_len(len, size));
        self.engines().iter().enumerate().try_for_each(|(prime, engine)| {
            engine.prepare(reduced, size, &mut spectra[prime * words..][..words], threads)
        })
    }

    /// A long sum could outgrow the prepared primes, so it goes in batches that cannot.
    fn sum(&self, pairs: Pairs<W>, space: Workspace<W>) -> Result<(), Error> {
        let primes_for = |batch: usize| {
            self.primes_for::<W>(
                max_terms(self.kind, self.len).saturating_mul(batch as u64),
                [true; 2],
            )
        };
        let (mut batch, basis) = (pairs.count.min(1 << 30), self.widest_basis());
        while primes_for(batch) > basis.count {
            batch = batch.div_ceil(2);
        }
        let Workspace { out, scratch, threads } = space;
        let (rows, scratch) = cast_mut(scratch).split_at_mut(for_rows(basis.rows(), out.len()));
        for first in (0..pairs.count).step_by(batch) {
            let output = if first == 0 { Output::Written } else { Output::Added };
            self.reconstruct(basis, rows, out, output, threads, &mut |prime, engine, out| {
                let get = |index| Some(each((pairs.get)(first + index)?, |x| self.part(x, prime)));
                let part = Pairs { count: batch.min(pairs.count - first), get: &get };
                engine.sum(part, Workspace { out, scratch, threads })
            })?;
        }
        Ok(())
    }
}
