//! The choice of a method, by the prices of the generator's cost model.

use super::Workspace;
use super::operand::Operand;
use super::tables::{MAX_CHUNK_LIMBS, PRIME_BITS};
use crate::steps::unrolled_limbs;
use modpoly_core::records::MAX_PRODUCT_PRIMES;

/// A way to multiply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Every coefficient by every other.
    Schoolbook,
    /// Modulo several primes. A coefficient of more than so many limbs is first cut into chunks of that size, which
    /// become coefficients of their own by Kronecker's substitution.
    Multimodular(usize),
}

/// The sizes of a multimodular product.
///
/// Chunk `t` of coefficient `i` becomes coefficient `t len + i`, where `len` is that of the result. So the chunks of
/// one rank lie side by side, and those of the product do not meet.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// The limbs of a chunk.
    pub chunk_limbs: usize,
    /// The chunks in a coefficient of either operand.
    pub chunks: [usize; 2],
    /// The coefficients of the result.
    pub len: usize,
    /// The coefficients of either operand after the substitution.
    pub lens: [usize; 2],
    pub primes: usize,
    /// The limbs that hold a chunk of the product with its sign, and with what the one before carries into it.
    pub limbs: usize,
}

impl Layout {
    /// The layout for chunks of this size, unless it would take too many primes.
    pub fn new(operands: [Operand; 2], chunk_limbs: usize) -> Option<Self> {
        let ([a, b], chunks) = (operands, operands.map(|x| x.limbs.div_ceil(chunk_limbs.max(1))));
        let terms = a.len.min(b.len) * chunks[0].min(chunks[1]);
        let bits: u64 = operands.iter().map(|x| x.bits.min(64 * chunk_limbs as u64)).sum();
        // A chunk of the product is at most 2^bits in magnitude, and `k` primes tell apart over 2^(50 k - 1) values.
        let bits = bits as usize + terms.next_power_of_two().ilog2() as usize;
        let (primes, len) = ((bits + 2).div_ceil(PRIME_BITS), a.len + b.len - 1);
        let lens = [0, 1].map(|side| (chunks[side] - 1) * len + operands[side].len);
        let is_possible =
            (1..=MAX_CHUNK_LIMBS).contains(&chunk_limbs) && primes <= MAX_PRODUCT_PRIMES;
        is_possible.then_some(Self {
            chunk_limbs,
            chunks,
            len,
            lens,
            primes,
            limbs: (bits + 3).div_ceil(64),
        })
    }

    /// The chunks in a coefficient of the product.
    pub fn ranks(&self) -> usize {
        self.chunks[0] + self.chunks[1] - 1
    }

    /// The coefficients of the product modulo one prime.
    pub fn columns(&self) -> usize {
        self.ranks() * self.len
    }

    /// The words that it works in: a row for each prime and one more, a scratch, and the roots of one prime.
    fn memory(&self) -> u64 {
        (self.primes as u64 + 1) * self.columns() as u64
            + 3 * (self.columns() as u64).next_power_of_two()
    }
}

/// Below so many words, memory is no reason to choose a slower method.
const SMALL_MEMORY: u64 = 1 << 16;

/// The cheapest layout, or none for the schoolbook product. `out_len` counts the words of the result. `division` is
/// the price of reducing one coefficient in scalar code, which a layout without chunks is spared.
pub(super) fn choose(
    space: &Workspace,
    operands: [Operand; 2],
    out_len: usize,
    division: f32,
) -> Option<Layout> {
    match space.forced {
        Some(Method::Schoolbook) => return None,
        Some(Method::Multimodular(limbs)) if let Some(layout) = Layout::new(operands, limbs) => {
            return Some(layout);
        }
        _ => {}
    }
    let ([a, b], prices) = (operands, &space.program.prices);
    let limbs = [a.limbs, b.limbs];
    let divisions = (a.len + b.len - 1) as f32 * division;
    let schoolbook = prices.schoolbook([a.len, b.len], limbs, unrolled_limbs(limbs)) + divisions;
    if schoolbook <= prices.least_multimodular(limbs) {
        return None;
    }
    let room = SMALL_MEMORY + 4 * (a.words.len() + b.words.len()) as u64 + 3 * out_len as u64;
    let mut best = (false, schoolbook, None);
    for layout in (1..=a.limbs.max(b.limbs).min(MAX_CHUNK_LIMBS))
        .filter_map(|limbs| Layout::new(operands, limbs))
    {
        let chunks =
            [0, 1].map(|side| [layout.chunks[side], operands[side].len, operands[side].limbs]);
        let price = prices.multimodular(layout.primes, layout.limbs, chunks);
        let price = price + if layout.ranks() > 1 { divisions } else { 0.0 };
        // The schoolbook product always fits, but is no way out for a long one.
        let is_too_large = layout.memory() > room;
        if price < schoolbook && (best.2.is_none() || (is_too_large, price) < (best.0, best.1)) {
            best = (is_too_large, price, Some(layout));
        }
    }
    best.2
}
