//! Carries out a free function's product in the way that was chosen for it.

use super::short::Window;
use super::{Lanes, Output};
use crate::composed::{Composed, Primes};
use crate::engine::{Engine, Rootless};
use crate::error::Error;
use crate::lanes::abi::Unsigned;
use crate::lanes::divisor::Divisor;
use crate::memory::{Storage, as_same};
use crate::method::{Method, Operands};
use crate::pair::each;
use crate::program::Program;
use alloc::sync::Arc;
use modpoly_core::Kind;
use modpoly_programs::scalars::packing::bound;

/// A window of a product. The longer operand comes first.
#[derive(Clone, Copy)]
pub(super) struct Job<'a, W> {
    pub operands: [&'a [W]; 2],
    pub modulus: u64,
    pub from: usize,
    pub len: usize,
}

/// How to multiply.
pub(super) enum Way {
    Scalars,
    /// Modulo 2, on a processor with carry-less products.
    Bits,
    /// As digits of natural numbers, which the product must fit.
    Digits,
    /// Schoolbook sums on 32-bit lanes, in runs of neighbouring coefficients.
    Runs,
    Lanes32(Way32),
    Lanes64(Direct<u64>),
    LargePrimes(Arc<Primes>),
}

/// A way on 32-bit lanes, for a modulus up to 2^32.
pub(super) enum Way32 {
    Direct(Direct<u32>),
    /// The exact product of the reduced operands lies below this engine's prime.
    SinglePrime(&'static Engine<u32>),
    SmallPrimes(&'static Arc<Primes<u32>>),
}

/// What the modulus itself offers on lanes of type `L`.
pub(super) enum Direct<L: 'static> {
    /// By definition: as sums of products, or else as scaled terms.
    Terms(Rootless<L>, bool),
    Roots(Arc<Engine<L>>),
}

/// Each function here is safe where [`product`](super::product) is, for an output of the job's length.
impl<W: Unsigned> Job<'_, W> {
    pub fn lens(&self) -> [usize; 2] {
        [self.operands[0].len(), self.operands[1].len()]
    }

    pub fn product_len(&self) -> usize {
        self.operands[0].len() + self.operands[1].len() - 1
    }

    fn window(&self) -> Window<'_, W> {
        Window { operands: self.operands, from: self.from, len: self.len }
    }

    /// The way must serve the job.
    #[inline]
    pub unsafe fn run(self, way: Way, out: Output<W>) -> Result<(), Error> {
        // SAFETY: the caller's promise, and each way writes the whole window.
        unsafe {
            match way {
                Way::Scalars => self.by_scalars(out),
                Way::Bits => out.write(|out| self.window().by_bits(out)),
                Way::Digits => out.write(|out| self.window().by_digits(self.modulus, out)),
                Way::Runs => out.write(|out| self.window().by_runs(self.modulus, out)),
                Way::Lanes32(way) => self.on_lanes(out, |job, out| match way {
                    Way32::Direct(way) => job.directly(way, out),
                    Way32::SinglePrime(engine) => job.on_single_prime(engine, out),
                    Way32::SmallPrimes(primes) => job.on_primes(primes.clone(), out),
                }),
                Way::Lanes64(way) if const { W::WIDTH == 64 } => {
                    self.on_lanes(out, |job, out| job.directly(way, out))
                }
                Way::Lanes64(_) => unreachable!("the modulus fits the word"),
                Way::LargePrimes(primes) => self.on_primes(primes, out),
            }
        }
    }

    #[inline]
    pub unsafe fn by_scalars(self, out: Output<W>) -> Result<(), Error> {
        // SAFETY: the caller's promise, and the window is written whole.
        unsafe {
            out.write(|out| {
                self.window().by_scalars(self.modulus, out);
                Ok(())
            })
        }
    }

    /// The primes must hold the product, and their words the residues of the modulus.
    unsafe fn on_primes<L: Lanes>(
        self,
        primes: Arc<Primes<L>>,
        out: Output<W>,
    ) -> Result<(), Error> {
        let len = self.product_len();
        let composed = Composed::new(primes, Kind::Tft, len, self.modulus)
            .for_operands_up_to(each(self.operands, bound));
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

    /// Does `work` on the same job in words of another type, which holds the residues.
    unsafe fn on_lanes<L: Lanes>(
        self,
        out: Output<W>,
        work: impl FnOnce(Job<L>, Output<L>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Self { operands: [a, b], modulus, from, len } = self;
        if const { W::WIDTH == L::WIDTH } {
            // SAFETY: words of equal width are of one type.
            let out = unsafe { core::mem::transmute::<Output<W>, Output<L>>(out) };
            return work(Job { operands: each([a, b], as_same), modulus, from, len }, out);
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
    unsafe fn directly(self, way: Direct<L>, out: Output<L>) -> Result<(), Error> {
        // SAFETY: the caller's promise, and the window is written whole.
        unsafe {
            match way {
                Direct::Roots(engine) => self.on_engine(&engine, out),
                Direct::Terms(rootless, by_sums) => out.write(|out| {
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
    unsafe fn on_single_prime(self, engine: &Engine<u32>, out: Output<u32>) -> Result<(), Error> {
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
