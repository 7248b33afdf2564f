//! Any modulus: the exact product from several transform primes, then reduced.

mod primes;
mod wrapped;

pub(crate) use primes::{Digits, Primes, Residues};
pub(crate) use wrapped::Wrapped;

use crate::divisor::{Divisor, add_mod};
use crate::engine::{Encoder, Engine};
use crate::lanes::abi::{Factor, Field};
use crate::memory::{LINE_WORDS, as_wide, as_wide_mut, zeros};
use crate::method::{Method, Operands, Pairs, Right, Room, Transformed};
use crate::threads::{Shared, ThreadLimit};
use crate::{Error, Word};
use alloc::sync::Arc;
use modpoly_core::crt::{MAX_PRIMES, max_terms};
use modpoly_core::modular::mul_mod;
use modpoly_core::{Kind, Multiply};

/// A product modulo one of the transform primes.
type PrimeProduct<'a> = dyn Fn(&Engine<u64>, Operands<u64>, Room<u64>) -> Result<(), Error> + 'a;

pub(crate) struct Composed {
    primes: Arc<Primes>,
    kind: Kind,
    len: usize,
    divisor: Divisor,
    /// The value of each digit's place, modulo the modulus.
    places: [u64; MAX_PRIMES],
    /// The modulus and those values for the program's own pass, where that can take the modulus.
    vector: Option<(Field<u64>, [Factor<u64>; MAX_PRIMES])>,
}

impl Composed {
    /// `primes` compute products of this kind and length.
    pub fn new(primes: Arc<Primes>, kind: Kind, len: usize, modulus: u64) -> Self {
        let mut place = 1;
        let places = primes.family.primes().map(|prime| {
            let next = mul_mod(place, prime, modulus);
            core::mem::replace(&mut place, next)
        });
        let outline = &primes.engines[0].program.outline;
        let encoder = Encoder::new(outline.form, modulus);
        let is_served = modulus < primes.engines[0].prime && outline.form != Multiply::Montgomery;
        let vector =
            is_served.then(|| (encoder.field(), places.map(|place| encoder.factor(place))));
        Self { primes, kind, len, divisor: Divisor::new(modulus), places, vector }
    }

    fn engine(&self) -> &Engine<u64> {
        &self.primes.engines[0]
    }

    /// The primes for sums of so many products, of operands that are reduced or any words.
    fn primes_for<W: Word>(&self, terms: u64, is_reduced: [bool; 2]) -> usize {
        let bounds = is_reduced.map(|reduced| {
            if reduced { self.divisor.modulus - 1 } else { u64::MAX >> (64 - W::WIDTH) }
        });
        self.primes.family.needed(terms, bounds, self.kind == Kind::Negacyclic)
    }

    fn max_primes(&self) -> usize {
        self.primes_for::<u64>(max_terms(self.kind, self.len), [true; 2])
    }

    /// The operand in 64-bit words, copied into `staging` unless it can be used as it is.
    fn staged<'a, W: Word>(
        &self,
        operand: &'a [W],
        reduces: bool,
        staging: &'a mut [u64],
    ) -> &'a [u64] {
        // SAFETY: every bit pattern is a word of either width.
        if let (64, false, ([], words, [])) = (W::WIDTH, reduces, unsafe { operand.align_to() }) {
            return words;
        }
        if reduces {
            self.divisor.remainders(operand, staging);
        } else {
            staging.iter_mut().zip(operand).for_each(|(to, &from)| *to = from.into());
        }
        &staging[..operand.len()]
    }

    /// A spectrum holds the reduced coefficients, then their transform for each prime.
    fn part<'a, W: Word>(
        &self,
        prepared: Transformed<'a, W>,
        prime: usize,
    ) -> Transformed<'a, u64> {
        let (words, each) = (as_wide(prepared.spectrum), self.engine().spectrum_len());
        let spectrum = &words[Residues::words_for(1, self.len) + prime * each..][..each];
        Transformed { coefficients: &words[..prepared.coefficients.len()], spectrum }
    }

    /// Runs `product` for each prime that the operands need, and reduces the result.
    fn by_primes<W: Word>(
        &self,
        operands: Operands<W>,
        room: Room<W>,
        product: &PrimeProduct,
    ) -> Result<(), Error> {
        let ([a, b], threads) = (operands.coefficients(), room.threads);
        let terms = a.len().min(b.len()) as u64;
        let count = self.primes_for::<W>(terms, [true; 2]);
        // Reducing the operands takes a pass, so it is done only where it saves a prime.
        let reduces = count
            < self.primes_for::<W>(terms, [false, matches!(operands.right, Right::Prepared(_))]);
        let (mut residues, rest) = Residues::take(as_wide_mut(room.scratch), count, room.out.len());
        let (staging, scratch) = rest.split_at_mut(a.len() + b.len());
        let (first, second) = staging.split_at_mut(a.len());
        let left = self.staged(a, reduces, first);
        let plain = if let Right::Plain(b) = operands.right {
            self.staged(b, reduces, second)
        } else {
            &[]
        };
        for (prime, engine) in self.primes.engines[..count].iter().enumerate() {
            let right = match operands.right {
                Right::Plain(_) => Right::Plain(plain),
                Right::Same => Right::Same,
                Right::Prepared(prepared) => Right::Prepared(self.part(prepared, prime)),
            };
            product(
                engine,
                Operands { left, right },
                Room { out: residues.row(prime), scratch, threads },
            )?;
        }
        self.reduce(residues, room.out, false, threads)
    }

    /// Writes the numbers with these residues modulo the modulus, or adds them to `out`.
    fn reduce<W: Word>(
        &self,
        residues: Residues,
        out: &mut [W],
        adds: bool,
        limit: ThreadLimit,
    ) -> Result<(), Error> {
        let (count, modulus, signed) =
            (residues.count, self.divisor.modulus, self.kind == Kind::Negacyclic);
        let shift = if signed {
            mul_mod(self.places[count - 1], self.primes.engines[count - 1].prime / 2, modulus)
        } else {
            0
        };
        let (len, out) = (out.len(), Shared(out.as_mut_ptr()));
        let finish = |mut digits: Digits| {
            self.sum_places(&mut digits, count, (modulus - shift) % modulus);
            let values = &*digits.rows[0];
            assert!(digits.offset + values.len() <= len);
            // SAFETY: `out` is borrowed, and the chunks are disjoint and lie within it.
            let pairs =
                unsafe { core::slice::from_raw_parts_mut(out.at(digits.offset), values.len()) }
                    .iter_mut()
                    .zip(values);
            if adds {
                pairs.for_each(|(to, &value)| {
                    *to = W::truncate(add_mod((*to).into(), value, modulus))
                });
            } else {
                pairs.for_each(|(to, &value)| *to = W::truncate(value));
            }
        };
        self.primes.digits(residues, signed, limit, &finish)
    }

    /// Leaves in the first row each number plus `addend`, modulo the modulus.
    fn sum_places(&self, digits: &mut Digits, count: usize, addend: u64) {
        if let Some((field, places)) = &self.vector {
            let second = if count > 1 { places[1] } else { Factor::default() };
            digits.combine(field, 0, 1.min(count - 1), [places[0], second], addend);
            (2..count).for_each(|row| digits.combine(field, 0, row, [places[0], places[row]], 0));
            return;
        }
        match count {
            1 => self.sum_wide::<1>(digits, addend),
            2 => self.sum_wide::<2>(digits, addend),
            3 => self.sum_wide::<3>(digits, addend),
            _ => self.sum_wide::<4>(digits, addend),
        }
    }

    /// The digits are below 2^50, so the sum is below `2^53` times the modulus.
    fn sum_wide<const COUNT: usize>(&self, digits: &mut Digits, addend: u64) {
        let divisor = self.divisor;
        let (places, addend) = (
            self.places.map(|place| u128::from(divisor.shifted(place))),
            u128::from(divisor.shifted(addend)),
        );
        let [first, others @ ..] = &mut digits.rows;
        for (index, value) in first.iter_mut().enumerate() {
            let term = |row: usize| {
                places[row]
                    .wrapping_mul(if row == 0 { *value } else { others[row - 1][index] }.into())
            };
            *value =
                divisor.shifted_remainder((0..COUNT).map(term).fold(addend, u128::wrapping_add));
        }
    }

    /// See [`Engine::window`].
    pub fn window<W: Word>(
        &self,
        [a, b]: [&[W]; 2],
        from: usize,
        out: &mut [W],
        threads: ThreadLimit,
    ) -> Result<(), Error> {
        let wide_words =
            Residues::words_for(MAX_PRIMES, out.len()).saturating_add(a.len() + b.len());
        let room = Room { out, scratch: &mut zeros(words_of::<W>(wide_words))?, threads };
        let window = |engine: &Engine<u64>, operands: Operands<u64>, room: Room<u64>| {
            engine.window(operands.coefficients(), from, room.out, room.threads)
        };
        self.by_primes(Operands { left: a, right: Right::Plain(b) }, room, &window)
    }
}

/// The words that hold so many 64-bit ones, from a cache line on.
fn words_of<W: Word>(wide_words: usize) -> usize {
    wide_words.saturating_mul(64 / W::WIDTH as usize).saturating_add(LINE_WORDS)
}

impl<W: Word> Method<W> for Composed {
    fn scratch_len(&self, lens: [usize; 2]) -> usize {
        let both = lens[0] + lens[1];
        let (len, staged) = if self.kind.wraps() {
            (self.len, both)
        } else {
            (both.min(self.len), both.min(self.len + 1))
        };
        let wide_words =
            [Residues::words_for(self.max_primes(), len), staged, self.engine().scratch_len(lens)];
        words_of::<W>(wide_words.into_iter().fold(0, usize::saturating_add))
    }

    fn spectrum_len(&self) -> usize {
        words_of::<W>(
            self.engine()
                .spectrum_len()
                .saturating_mul(self.max_primes())
                .saturating_add(Residues::words_for(1, self.len)),
        )
    }

    fn build_tables(&self) -> Result<(), Error> {
        self.primes.engines[..self.max_primes()].iter().try_for_each(Method::build_tables)
    }

    fn multiply(&self, operands: Operands<W>, room: Room<W>) -> Result<(), Error> {
        self.by_primes(operands, room, &|engine, operands, room| engine.multiply(operands, room))
    }

    fn prepare(
        &self,
        coefficients: &[W],
        spectrum: &mut [W],
        threads: ThreadLimit,
    ) -> Result<(), Error> {
        Method::<W>::build_tables(self)?;
        let (staging, spectra) =
            as_wide_mut(spectrum).split_at_mut(Residues::words_for(1, self.len));
        let (reduced, each) =
            (self.staged(coefficients, true, staging), self.engine().spectrum_len());
        let mut engines = self.primes.engines[..self.max_primes()].iter().enumerate();
        engines.try_for_each(|(prime, engine)| {
            engine.prepare(reduced, &mut spectra[prime * each..][..each], threads)
        })
    }

    /// A long sum could outgrow the prepared primes, so it goes in batches that cannot.
    fn sum(&self, pairs: Pairs<W>, room: Room<W>) -> Result<(), Error> {
        let primes_for = |batch: usize| {
            self.primes_for::<W>(
                max_terms(self.kind, self.len).saturating_mul(batch as u64),
                [true; 2],
            )
        };
        let mut batch = pairs.count.min(1 << 30);
        while primes_for(batch) > self.max_primes() {
            batch = batch.div_ceil(2);
        }
        for first in (0..pairs.count).step_by(batch) {
            let (mut residues, scratch) =
                Residues::take(as_wide_mut(room.scratch), self.max_primes(), room.out.len());
            for (prime, engine) in self.primes.engines[..residues.count].iter().enumerate() {
                let get =
                    |index| (pairs.get)(first + index).map(|prepared| self.part(prepared, prime));
                let part = Pairs { count: batch.min(pairs.count - first), get: &get };
                engine
                    .sum(part, Room { out: residues.row(prime), scratch, threads: room.threads })?;
            }
            self.reduce(residues, room.out, first > 0, room.threads)?;
        }
        Ok(())
    }
}
