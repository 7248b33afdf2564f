//! Products modulo the transform primes, and Garner's step from residues to digits.
//!
//! The digits `v` of a number are those with `x = v1 + v2 p1 + v3 p1 p2 + ...` and `vi < pi`.
//!
//! A product takes one prime at a time, in the same scratch. Before a fourth prime, the first three
//! rows are *folded* into two: the caller's result for `v1 + v2 p1 + v3 p1 p2`, and the share that
//! those digits have in `v4`. The fourth residues then take the third row.

use super::residues::{CHUNK, Digits, Residues};
use crate::engine::{Engine, bare_field, factor};
use crate::error::Error;
use crate::lanes::abi::{Factor, Field, Unsigned};
use crate::threads::ThreadLimit;
use modpoly_core::crt::{Family, MAX_PRIMES};
use modpoly_core::modular::{inverse_mod, mul_mod};

/// Writes the product modulo the prime of this index, with that prime's engine, to a row.
pub(crate) type RowProduct<'a, L> =
    dyn FnMut(usize, &Engine<L>, &mut [L]) -> Result<(), Error> + 'a;

/// Makes results from digits, a chunk at a time.
///
/// A product that folds makes two rounds. The first has three digits, and must leave each number's
/// result in the first row. The second has four: that word, two zeros and `v4`.
pub(crate) enum Finish<'a, L: 'static = u64> {
    /// In any order, on up to so many threads.
    Shared(&'a (dyn Fn(&mut Digits<L>) + Sync), ThreadLimit),
    /// In order, for results that carry something from chunk to chunk.
    #[cfg(library)]
    InOrder(&'a mut dyn FnMut(&mut Digits<L>)),
}

/// What one round over the rows does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Round {
    /// Finds all digits, from the residues of all primes.
    Whole,
    /// Finds three digits, and leaves their share of the fourth in the second row.
    Fold,
    /// Finds the fourth digit, from that share and the residues in the third row.
    Fourth,
}

/// An engine for each transform prime, on lanes of type `L`.
pub struct Primes<L: 'static = u64> {
    pub(crate) family: Family,
    pub(crate) engines: [Engine<L>; MAX_PRIMES],
    /// Whether the engines keep their tables for later products. If not, a product builds each
    /// prime's tables in turn, and drops them before the next.
    pub(crate) keeps_tables: bool,
    fields: [Field; MAX_PRIMES],
    /// `1 / (p1 p2 p3)` modulo `p4`: the weight of the fourth residue in the fourth digit.
    fourth_weight: Factor,
    /// For `i < k`, entry `[k][i]` is `1 / pi` modulo `pk`, and its negative.
    steps: [[[Factor; 2]; MAX_PRIMES]; MAX_PRIMES],
}

/// The inverse of prime `i` modulo prime `k`, at `[k][i]`.
const fn inverses(family: Family) -> [[u64; MAX_PRIMES]; MAX_PRIMES] {
    let mut inverses = [[1; MAX_PRIMES]; MAX_PRIMES];
    let mut entry = 0;
    while entry < MAX_PRIMES * MAX_PRIMES {
        let (k, i) = (entry / MAX_PRIMES, entry % MAX_PRIMES);
        if i < k {
            inverses[k][i] = inverse_mod(family.primes()[i], family.primes()[k]);
        }
        entry += 1;
    }
    inverses
}

impl<L: Unsigned> Primes<L> {
    /// The engines are for the same product, modulo each prime of the family in turn.
    pub const fn new(family: Family, engines: [Engine<L>; MAX_PRIMES]) -> Self {
        let inverses = match family {
            Family::Small => const { inverses(Family::Small) },
            Family::Narrow => const { inverses(Family::Narrow) },
            Family::Wide => const { inverses(Family::Wide) },
        };
        let first = bare_field(&engines[0].encoder());
        let (mut fields, mut steps) =
            ([first; MAX_PRIMES], [[[first.one; 2]; MAX_PRIMES]; MAX_PRIMES]);
        let mut entry = 0;
        while entry < MAX_PRIMES * MAX_PRIMES {
            let (k, i) = (entry / MAX_PRIMES, entry % MAX_PRIMES);
            let (encoder, inverse) = (&engines[k].encoder(), inverses[k][i]);
            if i < k {
                steps[k][i] =
                    [factor(encoder, inverse), factor(encoder, encoder.modulus - inverse)];
            } else if i == k {
                fields[k] = bare_field(encoder);
            }
            entry += 1;
        }
        let ([a, b, c, _], last) = (inverses[3], &engines[3].encoder());
        let fourth_weight = factor(last, mul_mod(mul_mod(a, b, last.modulus), c, last.modulus));
        Self { family, keeps_tables: true, fourth_weight, engines, fields, steps }
    }

    /// Runs `product` for each prime of the residues' basis, and hands the digits to `finish`.
    pub(crate) fn multiply(
        &self,
        mut residues: Residues<L>,
        product: &mut RowProduct<L>,
        mut finish: Finish<L>,
    ) -> Result<(), Error> {
        let (count, rows) = (residues.basis.count, residues.basis.rows());
        for prime in 0..rows {
            self.fill_row(prime, residues.rows[prime], product)?;
        }
        if count == rows {
            self.run(Round::Whole, &mut residues, &mut finish);
        } else {
            self.run(Round::Fold, &mut residues, &mut finish);
            self.fill_row(3, residues.rows[2], product)?;
            self.run(Round::Fourth, &mut residues, &mut finish);
        }
        Ok(())
    }

    fn fill_row(
        &self,
        prime: usize,
        row: &mut [L],
        product: &mut RowProduct<L>,
    ) -> Result<(), Error> {
        let engine = &self.engines[prime];
        if self.keeps_tables {
            product(prime, engine, row)
        } else {
            product(prime, &engine.unused_copy(), row)
        }
    }

    fn run(&self, round: Round, residues: &mut Residues<L>, finish: &mut Finish<L>) {
        let (len, signed) = (residues.rows[0].len(), residues.basis.signed);
        let (engine, chunks) = (&self.engines[0], residues.chunks());
        let task = |part: core::ops::Range<usize>, finish: &mut dyn FnMut(&mut Digits<L>)| {
            for offset in part.step_by(CHUNK) {
                // SAFETY: the residues are borrowed, and parts start at multiples of a chunk.
                let mut digits = Digits { engine, offset, rows: unsafe { chunks.at(offset) } };
                if round == Round::Whole {
                    self.garner(&mut digits, signed);
                    finish(&mut digits);
                } else {
                    self.folding_step(round, digits, finish);
                }
            }
        };
        match *finish {
            #[cfg(library)]
            Finish::InOrder(ref mut finish) => task(0..len, finish),
            Finish::Shared(finish, limit) => {
                let threads = engine.threads(limit, len / 2);
                threads.share(len, CHUNK, |part| task(part, &mut |digits| finish(digits)));
            }
        }
    }

    /// Turns residues into digits.
    fn garner(&self, digits: &mut Digits<L>, signed: bool) {
        let last = digits.count() - 1;
        let bias = if signed { self.engines[last].prime / 2 } else { 0 };
        for (k, i) in (1..=last).flat_map(|k| (0..k).map(move |i| (k, i))) {
            let addend = if i + 1 == last { bias } else { 0 };
            digits.combine(&self.fields[k], k, i, self.steps[k][i], addend);
        }
        if signed && last == 0 {
            digits.combine(&self.fields[0], 0, 0, [self.fields[0].one, Factor::default()], bias);
        }
    }

    /// One chunk of a product that folds. The fourth digit is linear in the fourth residue, so
    /// Garner's step with a residue of zero gives the share of the other digits.
    #[inline(never)]
    fn folding_step(
        &self,
        round: Round,
        digits: Digits<L>,
        finish: &mut dyn FnMut(&mut Digits<L>),
    ) {
        let Digits { engine, offset, rows: [first, second, third, _] } = digits;
        let zeros = &mut [L::default(); CHUNK][..first.len()];
        if round == Round::Fold {
            let mut digits = Digits { engine, offset, rows: [first, second, third, zeros] };
            self.garner(&mut digits, false);
            let share = core::mem::take(&mut digits.rows[3]);
            finish(&mut digits);
            digits.rows[1].copy_from_slice(share);
        } else {
            let mut digits = Digits { engine, offset, rows: [first, second, zeros, third] };
            digits.combine(&self.fields[3], 3, 1, [self.fourth_weight, self.fields[3].one], 0);
            digits.rows[1].fill(L::default());
            finish(&mut digits);
        }
    }
}
