//! Runs a compiled candidate on fixed inputs: checks its result, and times it against another.

use super::compile::Candidate;
use anyhow::{Result, ensure};
use modpoly::__private::{Primes, Recipe};
use modpoly::{Kind, Multiplier, Transformer, TruncatedTransformer, Word};
use modpoly_codegen::job::{Job, Role};
use modpoly_core::modular::{mul_mod, pow_mod, root_of_order};
use modpoly_core::{Domain, Order};
use std::time::{Duration, Instant};

/// A transform in place: forward, or else inverse.
type InPlace<W> = Box<dyn Fn(&mut [W], bool) -> Result<(), modpoly::Error>>;

/// One side of a round runs at least this long.
const ROUND: Duration = Duration::from_micros(700);

/// What a candidate is timed on.
#[derive(Clone)]
pub struct Workload {
    pub job: Job,
    pub threads: usize,
    /// The lengths of the operands, or of the input and the output of a transform.
    pub cases: Vec<[usize; 2]>,
}

impl Workload {
    /// The longest call; and a truncated one, where the kernel has those.
    pub fn typical(job: &Job, threads: usize) -> Self {
        let mut cases = vec![job.lens_for(job.len)];
        cases.extend(job.truncates().then(|| job.lens_for((job.len / 16 * 11).max(1))));
        cases.dedup();
        Self { job: *job, threads, cases }
    }

    /// The candidate, ready to be timed. Fails if its result is wrong.
    pub fn runner(&self, candidate: &Candidate) -> Result<Runner> {
        let run = match self.job.word_bits {
            16 => self.checked::<u16>(candidate)?,
            32 => self.checked::<u32>(candidate)?,
            _ => self.checked::<u64>(candidate)?,
        };
        let mut runner = Runner { run, repeats: 1 };
        while runner.time() * runner.repeats < ROUND {
            runner.repeats *= 2;
        }
        Ok(runner)
    }

    fn checked<W: Word + TryFrom<u64>>(&self, candidate: &Candidate) -> Result<Box<dyn FnMut()>> {
        let (Job { role, len, lens, .. }, threads) = (self.job, self.threads);
        let prime = self.job.multimodular.map_or(self.job.prime.bounds().0, |multimodular| {
            multimodular.basis.family.primes()[0]
        });
        let programs = [candidate.program(&self.job)?];
        let words = |len: usize, seed: u64| -> Vec<W> {
            let word = |index: u64| {
                (index + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_mul(index ^ seed)
                    >> (64 - self.job.word_bits)
            };
            (0..len as u64).filter_map(|index| word(index).try_into().ok()).collect()
        };
        let mut cases: Vec<[Vec<W>; 2]> = self
            .cases
            .iter()
            .map(|&[first, second]| [words(first, 0x5555), words(second, 0x3333)])
            .collect();
        let wrong =
            format!("the candidate {} gave a wrong result; please report this", candidate.plan);
        if let Role::Product(kind) = role {
            // SAFETY: the candidate checked that it was generated for this job.
            let k = unsafe {
                Multiplier::choose(
                    Recipe { kind, len, modulus: prime, polynomial: None, threads, lens },
                    &[(programs[0], (kind, len), Primes::Own(prime))],
                )
            };
            let mut outputs =
                cases.iter().map(|[a, b]| k.mul(a, b)).collect::<Result<Vec<_>, _>>()?;
            ensure!(
                cases.iter().zip(&outputs).all(|([a, b], c)| is_product(kind, [a, b, c], prime)),
                wrong
            );
            let mut scratch = k.try_scratch()?;
            let mut run = move || {
                cases
                    .iter()
                    .zip(&mut outputs)
                    .try_for_each(|([a, b], c)| k.mul_into(a, b, c, &mut scratch))
            };
            return Ok(Box::new(move || run().expect("it ran before")));
        }
        // Reordering is the same under every plan, so it is left out where it can be.
        let (kind, degree) = (role.kind(), self.job.leaf_degree);
        let order = if len.is_power_of_two() { Order::Bitrev } else { Order::Natural };
        let mut domain = Domain { kind, len, prime, root: 0, degree, order };
        domain.root = root_of_order(domain.root_order(), prime);
        let step: InPlace<W> = if role.has_dft() {
            // SAFETY: as above.
            let f = unsafe { Transformer::new(domain, threads, &programs, None) };
            Box::new(move |x, forward| if forward { f.forward(x) } else { f.inverse(x) })
        } else {
            // SAFETY: as above.
            let t = unsafe { TruncatedTransformer::new(domain, threads, &programs, None) };
            Box::new(
                move |x, forward| {
                    if forward { t.forward(&Vec::from(&*x), x) } else { t.inverse(x) }
                },
            )
        };
        for [x, y] in &mut cases {
            y.clone_from(x);
            step(y, true)?;
            // Word i of a block is the value of the coefficients whose degree is i modulo the block.
            let expected = |place: usize| {
                let (block, bits) = (place / degree, domain.blocks().ilog2());
                let k = if order == Order::Natural || block == 0 {
                    block
                } else {
                    block.reverse_bits() >> (usize::BITS - bits)
                };
                let exponent = if kind == Kind::Negacyclic { 2 * k + 1 } else { k };
                let part: Vec<W> = x.iter().skip(place % degree).step_by(degree).copied().collect();
                value_at(&part, pow_mod(domain.root, exponent as u64, prime), prime)
            };
            ensure!(sample(y.len()).all(|place| y[place].into() == expected(place)), wrong);
            step(y, false)?;
            ensure!(x.iter().zip(&*y).all(|(&x, &y)| x.into() % prime == y.into()), wrong);
        }
        let mut run =
            move || cases.iter_mut().try_for_each(|[_, y]| step(y, true).and(step(y, false)));
        Ok(Box::new(move || run().expect("it ran before")))
    }
}

fn sample(len: usize) -> impl Iterator<Item = usize> {
    (0..len).step_by(len / 3 + 1).chain([len - 1])
}

fn add_mod(a: u64, b: u64, prime: u64) -> u64 {
    ((u128::from(a) + u128::from(b)) % u128::from(prime)) as u64
}

fn value_at<W: Word>(coefficients: &[W], point: u64, prime: u64) -> u64 {
    coefficients
        .iter()
        .rev()
        .fold(0, |value, &next| add_mod(mul_mod(value, point, prime), next.into(), prime))
}

/// Some coefficients by definition, and all of them through the value at a point of the ring.
fn is_product<W: Word>(kind: Kind, [a, b, c]: [&[W]; 3], prime: u64) -> bool {
    let linear = |degree: usize| {
        let terms = (degree + 1).saturating_sub(b.len())..a.len().min(degree + 1);
        terms.fold(0, |sum, i| {
            add_mod(sum, mul_mod(a[i].into(), b[degree - i].into(), prime), prime)
        })
    };
    let wrap = if kind == Kind::Negacyclic { prime - 1 } else { 1 };
    let expected = |degree: usize| {
        add_mod(linear(degree), mul_mod(wrap, linear(degree + c.len()), prime), prime)
    };
    let order = if kind == Kind::Negacyclic { 2 * c.len() } else { c.len() } as u64;
    let candidates = (2..34)
        .map(|base| if kind.wraps() { pow_mod(base, (prime - 1) / order, prime) } else { base });
    let mut points =
        candidates.filter(|&x| !kind.wraps() || pow_mod(x, c.len() as u64, prime) == wrap).take(1);
    sample(c.len()).all(|degree| c[degree].into() == expected(degree))
        && points.all(|x| {
            value_at(c, x, prime) == mul_mod(value_at(a, x, prime), value_at(b, x, prime), prime)
        })
}

pub struct Runner {
    run: Box<dyn FnMut()>,
    repeats: u32,
}

impl Runner {
    /// The time of one run.
    pub fn time(&mut self) -> Duration {
        let start = Instant::now();
        (0..self.repeats).for_each(|_| (self.run)());
        start.elapsed() / self.repeats
    }

    /// This runner's time over the baseline's, from alternating rounds that fill about `duration`:
    /// the lower quartile, the median and the upper quartile.
    pub fn against(&mut self, baseline: &mut Self, duration: Duration) -> [f64; 3] {
        let (start, mut ratios) = (Instant::now(), Vec::new());
        while ratios.len() < 3 || start.elapsed() < duration {
            // Each side goes first once, so that neither always finds the cache warm.
            let times = [self.time(), baseline.time(), baseline.time(), self.time()];
            ratios.push(
                (times[0] + times[3]).as_secs_f64()
                    / (times[1] + times[2]).as_secs_f64().max(1e-12),
            );
        }
        ratios.sort_by(f64::total_cmp);
        [1, 2, 3].map(|quarter| ratios[ratios.len() * quarter / 4])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_coefficient_anywhere_is_caught() {
        let (a, b) = ([3u32; 20], [5u32; 21]);
        let product: Vec<u32> =
            (0..40).map(|degree| 15 * (degree + 1).min(40 - degree).min(20)).collect();
        assert!(is_product(Kind::Tft, [&a, &b, &product], 12289));
        for degree in 0..product.len() {
            let mut wrong = product.clone();
            wrong[degree] += 1;
            assert!(!is_product(Kind::Tft, [&a, &b, &wrong], 12289));
        }
    }
}
