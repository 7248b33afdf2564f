//! The one place that chooses how a free function multiplies, by the lengths and the modulus.
//!
//! | Way | Where | Set-up for a new modulus |
//! |---|---|---|
//! | scalar, by definition | few terms, or a short operand and no vector way | a division |
//! | carry-less | modulo 2 | none |
//! | vectors, by definition | a short operand | a few divisions |
//! | one 27- to 31-bit prime | the exact product is below it | a few divisions |
//! | the modulus's own roots | it has them, and has been used enough | a primality test and tables |
//! | 50-bit primes | all else | a few divisions |
//!
//! The thresholds are where `cargo bench --bench report -- moduli` has the ways cross, on AVX2.

use super::schoolbook::{self, bound};
use super::{Lanes, Output, cache};
use crate::composed::Composed;
use crate::engine::{Engine, Rootless};
use crate::error::Error;
use crate::lanes::abi::Unsigned;
use crate::lanes::carryless;
use crate::lanes::divisor::Divisor;
use crate::memory::{Storage, as_same};
use crate::method::{Method, Operands};
use crate::program::{Program, has_carryless};
use modpoly_core::Kind;
use modpoly_core::crt::Family;

/// Up to this many terms, scalar code is done before a vector way has started.
const SCALAR_TERMS: usize = 200;
/// The same modulo 2.
const SCALAR_BITS: usize = 64;
/// Past this length of the shorter operand, a transform beats Karatsuba's rule modulo 2.
const LONGEST_CARRYLESS: usize = 1 << 21;
/// The longest operand for sums of products on vectors, where a transform would take one prime.
const LONGEST_SUMS: usize = 32;
/// The longest operand whose terms are scaled one by one, and the shortest partner for it.
const SCALED: [usize; 2] = [6, 32];
/// The longest operand for scalar code, for each 50-bit prime that a transform would take.
const LONGEST_SCALAR: usize = 18;

/// Writes the coefficients of a linear product from degree `from` on.
///
/// # Safety
/// The modulus is at least 2 and fits the word, or is 0 for 2^64 in scalar code. The output lies within the product, which has at
/// most `MAX_LEN` coefficients.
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
        if modulus == 0 || job.terms() <= if modulus == 2 { SCALAR_BITS } else { SCALAR_TERMS } {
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

    fn terms(&self) -> usize {
        self.short().saturating_mul(self.len.min(self.operands[0].len()))
    }

    unsafe fn by_scalars(self, out: Output<W>) -> Result<(), Error> {
        // SAFETY: the caller's promise, and the window is written whole.
        unsafe {
            out.write(|out| {
                schoolbook::window(self.operands, self.modulus, self.from, out, self.len);
                Ok(())
            })
        }
    }

    #[inline(never)]
    unsafe fn by_the_best_way(self, out: Output<W>) -> Result<(), Error> {
        let (modulus, short) = (self.modulus, self.short().min(self.len));
        let family = Family::for_product(modulus, Kind::Tft, self.product_len());
        let primes = family.needed(self.short() as u64, [modulus - 1; 2], false);
        // SAFETY: the caller's promise, and the carry-less way asks the processor first.
        unsafe {
            if modulus == 2 && short <= LONGEST_CARRYLESS && has_carryless() {
                return self.carryless(out);
            }
            if modulus >> 32 == 0 {
                if let Some(way) = self.way::<u32>(primes) {
                    return self.on_lanes::<u32>(out, |job, out| job.run(way, out));
                }
                let most = (u128::from(modulus - 1).pow(2) * self.short() as u128).try_into();
                let engine =
                    most.ok().and_then(|most| cache::small_prime(most, self.product_len()));
                if let Some(engine) = engine.filter(|_| short > SCALED[0]) {
                    return self.on_lanes::<u32>(out, |job, out| job.on_small_prime(engine, out));
                }
            } else if const { W::WIDTH == 64 }
                && let Some(way) = self.way::<u64>(primes)
            {
                return self.on_lanes::<u64>(out, |job, out| job.run(way, out));
            }
            if short <= LONGEST_SCALAR * primes {
                return self.by_scalars(out);
            }
        }
        let len = self.product_len();
        let composed = Composed::new(cache::primes(family, len), Kind::Tft, len, modulus);
        match out {
            Output::New(storage, _) if self.len == len => {
                *storage = composed.multiply_new(Operands::of(self.operands), len, 0)?
            }
            Output::New(storage, len) => {
                *storage = Storage::zeros(len)?;
                composed.window(self.operands, self.from, storage, true)?;
            }
            Output::Given(words) => composed.window(self.operands, self.from, words, false)?,
        }
        Ok(())
    }

    /// The way on the modulus itself, if there is one that beats so many 50-bit primes.
    fn way<L: Lanes>(&self, primes: usize) -> Option<Way<L>> {
        let (modulus, short) = (self.modulus, self.short().min(self.len));
        let roots = || cache::own_roots(modulus, self.product_len()).map(Way::Roots);
        if short > LONGEST_SUMS * primes || modulus == 2 {
            return roots();
        }
        if short > LONGEST_SUMS
            && let Some(way) = roots()
        {
            return Some(way);
        }
        // SAFETY: the program is chosen for the modulus and this processor.
        let rootless = unsafe { Rootless::new(Program::choose(L::products(), modulus), modulus) }?;
        // On integer lanes of 64 bits, a sum of products is no faster than on scalars.
        let sums_pay =
            rootless.has_sums() && (L::WIDTH == 32 || (1 << 34..1 << 50).contains(&modulus));
        let scales = self.short() <= if sums_pay { 2 } else { SCALED[0] } && self.len >= SCALED[1];
        (sums_pay || scales).then_some(Way::Terms(rootless, !scales))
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

    /// The processor must run `lanes::carryless`.
    unsafe fn carryless(self, out: Output<W>) -> Result<(), Error> {
        let [left, right] = self.operands.map(|operand| operand.len().div_ceil(64));
        let mut words = Storage::zeros(2 * (left + right) + 1)?;
        let (operands, product) = words.split_at_mut(left + right);
        let (a, b) = operands.split_at_mut(left);
        // SAFETY: the caller's promise. The product has its length, and one word to spare.
        unsafe {
            carryless::pack(self.operands[0], a);
            carryless::pack(self.operands[1], b);
            Rootless::carryless(u64::products()[0], [a, b], &mut product[..left + right])?;
            out.write(|out| {
                carryless::unpack(product, self.from, out, self.len);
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
