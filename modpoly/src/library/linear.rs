//! The one place that chooses how a free function multiplies, by the lengths and the modulus.
//!
//! | Way | Where | Set-up for a new modulus |
//! |---|---|---|
//! | scalar, by definition | few terms, or a short operand and no vector way | a division |
//! | carry-less | modulo 2 | none |
//! | digits of natural numbers | a tiny modulus, and a short operand | a division |
//! | vectors, by definition | a short operand | a few divisions |
//! | one 27- to 31-bit prime | the exact product is below it | a few divisions |
//! | the modulus's own roots | it has them, and has been used enough | a primality test and tables |
//! | 50-bit primes | all else | a few divisions |
//!
//! The thresholds are where `cargo bench --bench report -- moduli` has the ways cross, on AVX2.

use super::short::{MAX_PACKED_MODULUS, Window};
use super::{Lanes, Output, cache};
use crate::composed::Composed;
use crate::engine::{Engine, Rootless};
use crate::error::Error;
use crate::lanes::abi::Unsigned;
use crate::lanes::divisor::Divisor;
use crate::memory::{Storage, as_same};
use crate::method::{Method, Operands};
use crate::program::{Program, has_carryless};
use core::cell::LazyCell;
use modpoly_core::crt::Family;
use modpoly_core::{Kind, Multiply};
use modpoly_programs::scalars::packing::bound;

/// Up to this many terms, scalar code is done before a vector way has started.
const SCALAR_TERMS: u64 = 300;

/// The same for a modulus whose coefficients are packed.
const SCALAR_PACKED_TERMS: u64 = 80;

/// Past this length of the shorter operand, a transform beats Karatsuba's rule modulo 2.
const LONGEST_CARRYLESS: usize = 1 << 21;

/// The longest operand whose terms are scaled one by one, and the shortest partner for it.
const SCALED: [usize; 2] = [2, 32];

/// A short transform costs as much as the next multiple of this length.
const TRANSFORM_STEP: usize = 128;

/// What the coefficient of a product costs by one transform, in terms by definition.
mod worth {
    /// On 32-bit lanes, in terms on such lanes, and in packed ones.
    pub const NARROW: usize = 20;
    pub const NARROW_IN_DIGITS: usize = 80;
    /// For each 50-bit prime, in terms on 32-bit lanes, and on 64-bit ones or scalars.
    pub const WIDE: usize = 48;
    pub const WIDE_IN_WORDS: usize = 16;
}

/// The terms in a window of `len` coefficients, at most 2^60.
#[inline]
const fn terms([long, short]: [usize; 2], len: usize) -> u64 {
    short as u64 * if len < long { len } else { long } as u64
}

/// The terms for each coefficient that a transform would compute, at most `short`. A low product has
/// half of them.
#[inline]
const fn density([long, short]: [usize; 2], from: usize, len: usize) -> usize {
    let is_halved = from == 0 && len <= long && 2 * short > long;
    let transformed = (long + short - 1 - from).next_multiple_of(TRANSFORM_STEP);
    ((terms([long, short], len) >> is_halved as u32) / transformed as u64) as usize
}

// With a 32-bit `usize` too, the longest products must not look sparse.
const _: () = assert!(density([1 << 29; 2], 0, 1 << 29) == 1 << 27);

/// Writes the coefficients of a linear product from degree `from` on.
///
/// # Safety
/// The modulus is at least 2 and fits the word, or is 0 for 2^64 in scalar code. The output lies
/// within the product, which has at most `MAX_LEN` coefficients.
#[inline]
pub(crate) unsafe fn product<W: Unsigned>(
    [a, b]: [&[W]; 2],
    modulus: u64,
    from: usize,
    out: Output<W>,
) -> Result<(), Error> {
    let operands = if a.len() < b.len() { [b, a] } else { [a, b] };
    let job = Job { operands, modulus, from, len: out.len() };
    // SAFETY: the caller's promise.
    unsafe {
        if modulus == 0
            || job.terms()
                <= if modulus <= MAX_PACKED_MODULUS { SCALAR_PACKED_TERMS } else { SCALAR_TERMS }
        {
            job.by_scalars(out)
        } else {
            job.by_the_best_way(out)
        }
    }
}

/// A window of a product. The longer operand comes first.
#[derive(Clone, Copy)]
struct Job<'a, W> {
    operands: [&'a [W]; 2],
    modulus: u64,
    from: usize,
    len: usize,
}

/// What the modulus offers on lanes of type `L`.
enum Way<L: 'static> {
    /// By definition: as sums of products, or else as scaled terms.
    Terms(Rootless<L>, bool),
    Roots(alloc::sync::Arc<Engine<L>>),
}

/// Each function here is safe where [`product`] is, for an output of the job's length.
impl<W: Unsigned> Job<'_, W> {
    fn short(&self) -> usize {
        self.operands[1].len()
    }

    fn product_len(&self) -> usize {
        self.operands[0].len() + self.short() - 1
    }

    fn terms(&self) -> u64 {
        terms(self.operands.map(<[W]>::len), self.len)
    }

    fn window(&self) -> Window<'_, W> {
        Window { operands: self.operands, from: self.from, len: self.len }
    }

    #[inline]
    unsafe fn by_scalars(self, out: Output<W>) -> Result<(), Error> {
        // SAFETY: the caller's promise, and the window is written whole.
        unsafe {
            out.write(|out| {
                self.window().by_scalars(self.modulus, out);
                Ok(())
            })
        }
    }

    #[inline(never)]
    unsafe fn by_the_best_way(self, out: Output<W>) -> Result<(), Error> {
        let (modulus, density) =
            (self.modulus, density(self.operands.map(<[W]>::len), self.from, self.len));
        // SAFETY: the caller's promise. The carry-less way asks the processor first, and the digits fit.
        unsafe {
            if modulus == 2 && self.short() <= LONGEST_CARRYLESS && has_carryless() {
                return out.write(|out| self.window().by_bits(out));
            }
            if density <= worth::NARROW_IN_DIGITS && self.window().fits_digits(modulus) {
                return out.write(|out| self.window().by_digits(modulus, out));
            }
        }
        let family = || Family::for_product(modulus, Kind::Tft, self.product_len());
        let primes = || family().needed(self.short() as u64, [modulus - 1; 2], false);
        // SAFETY: the caller's promise.
        unsafe {
            if modulus >> 32 == 0 {
                let engine = LazyCell::new(|| {
                    let most = u128::from(modulus - 1).pow(2) * self.short() as u128;
                    cache::small_prime(most.try_into().ok()?, self.product_len())
                });
                let rival =
                    || if engine.is_some() { worth::NARROW } else { worth::WIDE * primes() };
                if let Some(way) = self.way::<u32>(density, rival) {
                    return self.on_lanes::<u32>(out, |job, out| job.run(way, out));
                }
                if density > worth::NARROW / 4
                    && let Some(engine) = *engine
                {
                    return self.on_lanes::<u32>(out, |job, out| job.on_small_prime(engine, out));
                }
            } else if const { W::WIDTH == 64 }
                && let Some(way) = self.way::<u64>(density, || 0)
            {
                return self.on_lanes::<u64>(out, |job, out| job.run(way, out));
            }
            // The low word of a product takes half the time of both.
            let limit = worth::WIDE_IN_WORDS << usize::from(modulus.is_power_of_two());
            if density <= limit || density <= limit * primes() {
                return self.by_scalars(out);
            }
        }
        let len = self.product_len();
        let composed = Composed::new(cache::primes(family(), len), Kind::Tft, len, modulus)
            .for_operands_up_to(self.operands.map(bound));
        match out {
            Output::New(storage, _) if self.len == len => {
                *storage = composed.multiply_new(Operands::of(self.operands), len, 0)?
            }
            Output::New(storage, len) => {
                // SAFETY: the window is written whole, or dropped.
                *storage = unsafe { Storage::arbitrary(len)? };
                composed.window(self.operands, self.from, storage, true)?;
            }
            Output::Given(words) => composed.window(self.operands, self.from, words, false)?,
        }
        Ok(())
    }

    /// The way on the modulus itself, if there is one. `rival` gives the worth of other transforms.
    fn way<L: Lanes>(&self, density: usize, rival: impl Fn() -> usize) -> Option<Way<L>> {
        let modulus = self.modulus;
        if density > worth::NARROW {
            let roots = cache::own_roots(modulus, self.product_len());
            if roots.is_some() || density > rival() {
                return roots.map(Way::Roots);
            }
        }
        if modulus == 2 || L::WIDTH == 64 && modulus.is_power_of_two() {
            return None;
        }
        let program = Program::choose(L::products(), modulus);
        // Scalars sum products as fast as 64-bit lanes do, unless those are IFMA's. On lanes,
        // the reduction of a sum needs an odd modulus.
        let sums_pay = L::WIDTH == 32 || program.outline.form == Multiply::Ifma;
        let has_sums = sums_pay && modulus % 2 == 1;
        let longest_scaled = if has_sums || L::WIDTH == 64 { SCALED[0] } else { worth::NARROW };
        let scales = self.short() <= longest_scaled && self.len >= SCALED[1];
        // SAFETY: the program was chosen for the modulus and this processor.
        let rootless =
            (has_sums || scales).then(|| unsafe { Rootless::new(program, modulus) })??;
        Some(Way::Terms(rootless, !scales))
    }

    /// Does `work` on the same job in words of another type, which holds the modulus.
    unsafe fn on_lanes<L: Lanes>(
        self,
        out: Output<W>,
        work: impl FnOnce(Job<L>, Output<L>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Self { operands: [a, b], modulus, from, len } = self;
        if const { W::WIDTH == L::WIDTH } {
            // SAFETY: words of equal width are of one type.
            let out = unsafe { core::mem::transmute::<Output<W>, Output<L>>(out) };
            return work(Job { operands: [a, b].map(as_same), modulus, from, len }, out);
        }
        let is_square = core::ptr::eq(a, b);
        let mut copies = Storage::<L>::reserved(a.len() + b.len())?;
        for words in [a, b].into_iter().take(if is_square { 1 } else { 2 }) {
            if W::WIDTH < L::WIDTH || bound(words) >> 32 == 0 {
                copies.extend(words.iter().map(|&word| L::truncate(word.into())));
            } else {
                let divisor = Divisor::new(modulus);
                copies
                    .extend(words.iter().map(|&word| L::truncate(divisor.remainder(word.into()))));
            }
        }
        let (operands, mut result) =
            ([&copies[..a.len()], &copies[copies.len() - b.len()..]], Storage::default());
        work(Job { operands, modulus, from, len }, Output::New(&mut result, len))?;
        drop(copies);
        // SAFETY: the result is as long as the output.
        unsafe {
            out.write(|out| {
                result
                    .iter()
                    .enumerate()
                    .for_each(|(index, &word)| out.add(index).write(W::truncate(word.into())));
                Ok(())
            })
        }
    }
}

impl<L: Lanes> Job<'_, L> {
    unsafe fn run(self, way: Way<L>, out: Output<L>) -> Result<(), Error> {
        // SAFETY: the caller's promise, and the window is written whole.
        unsafe {
            match way {
                Way::Roots(engine) => self.on_engine(&engine, out),
                Way::Terms(rootless, by_sums) => out.write(|out| {
                    rootless.window(self.operands, self.from, out, self.len, by_sums);
                    Ok(())
                }),
            }
        }
    }

    /// The engine must hold the product.
    unsafe fn on_engine(self, engine: &Engine<L>, out: Output<L>) -> Result<(), Error> {
        match out {
            Output::New(storage, len) if len == self.product_len() => {
                *storage = engine.multiply_new(Operands::of(self.operands), len, 0)?;
                Ok(())
            }
            // SAFETY: the caller's promise, and an engine fails before it writes.
            out => unsafe {
                out.write(|out| {
                    engine.window(
                        Operands::of(self.operands),
                        self.from,
                        (out, self.len),
                        &mut Storage::default(),
                        0,
                    )
                })
            },
        }
    }
}

impl Job<'_, u32> {
    /// The exact product of the reduced operands must lie below the engine's prime.
    unsafe fn on_small_prime(self, engine: &Engine<u32>, out: Output<u32>) -> Result<(), Error> {
        let modulus = self.modulus;
        // SAFETY: the program is chosen for the modulus and this processor.
        let vector = (modulus > 2)
            .then(|| unsafe { Rootless::new(Program::choose(u32::products(), modulus), modulus) });
        let reduce = |words: &mut [u32]| match &vector {
            Some(Some(rootless)) if !modulus.is_power_of_two() => rootless.reduce(words),
            _ if modulus.is_power_of_two() => {
                words.iter_mut().for_each(|word| *word &= modulus as u32 - 1)
            }
            _ => words.iter_mut().for_each(|word| *word %= modulus as u32),
        };
        let ([a, b], mut copies) = (self.operands, Storage::default());
        if u128::from(bound(a) * bound(b)) * b.len() as u128 >= engine.prime.into() {
            copies = Storage::reserved(a.len() + b.len())?;
            copies.extend(a.iter().copied());
            copies.extend(b.iter().copied().take(if core::ptr::eq(a, b) { 0 } else { b.len() }));
            reduce(&mut copies);
        }
        let reduced = || [&copies[..a.len()], &copies[copies.len() - b.len()..]];
        let job = Job { operands: if copies.is_empty() { [a, b] } else { reduced() }, ..self };
        // SAFETY: the caller's promise.
        let exact: &mut [u32] = unsafe {
            match out {
                Output::New(storage, len) => {
                    job.on_engine(engine, Output::New(storage, len)).map(|()| &mut **storage)?
                }
                Output::Given(words) => {
                    job.on_engine(engine, Output::Given(words)).map(|()| words)?
                }
            }
        };
        reduce(exact);
        Ok(())
    }
}
