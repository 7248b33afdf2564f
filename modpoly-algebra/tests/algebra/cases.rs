//! The moduli, lengths and seeded operands that the properties run on.

use crate::oracle::Oracle;
use modpoly_algebra::{PolyRing, Word};

/// A ring with its oracle and a source of operands. The tests keep all coefficients in `u64`.
pub struct Case<W: Word> {
    pub ring: PolyRing<W>,
    pub oracle: Oracle,
    pub modulus: u64,
    pub least_prime: u64,
    /// Whether it stands for its kind of modulus in the long cases.
    is_thorough: bool,
    state: u64,
}

/// Runs a property on each modulus: `(modulus, its least prime factor, whether it is thorough)`.
macro_rules! for_each_modulus {
    ($property:ident) => {
        for modulus in [(3329, 3329, false), (65535, 3, false)] {
            $property(&mut $crate::cases::Case::<u16>::new(modulus));
        }
        for modulus in [
            (2, 2, false),
            (7, 7, false),
            (12, 2, false),
            (257 * 257 * 263, 257, false),
            (998_244_353, 998_244_353, true),
            (1_000_000_007, 1_000_000_007, true),
            // The greatest modulus for which 16 products fit in 64 bits, and the next.
            (1 << 30, 2, false),
            ((1 << 30) + 1, 5, false),
            (0xffff_fffb, 0xffff_fffb, false),
        ] {
            $property(&mut $crate::cases::Case::<u32>::new(modulus));
        }
        for modulus in [
            (3, 3, false),
            (998_244_353, 998_244_353, false),
            (1 << 32, 2, false),
            ((1 << 61) - 1, (1 << 61) - 1, true),
            // Where the reduction changes, and where only ten products fit in 128 bits.
            ((1 << 62) - 1, 3, false),
            (5 << 60, 2, false),
            (0xffff_ffff_0000_0001, 0xffff_ffff_0000_0001, true),
            (0xffff_fffb * 0xffff_ffef, 0xffff_ffef, false),
            (u64::MAX - 58, u64::MAX - 58, false),
            (u64::MAX, 3, false),
        ] {
            $property(&mut $crate::cases::Case::<u64>::new(modulus));
        }
    };
}
pub(crate) use for_each_modulus;

impl<W: Word> Case<W> {
    pub fn new((modulus, least_prime, is_thorough): (u64, u64, bool)) -> Self {
        let ring = PolyRing::new(narrow(&[modulus])[0]).unwrap();
        Self { ring, oracle: Oracle(modulus), modulus, least_prime, is_thorough, state: modulus }
    }

    /// The SplitMix64 generator.
    pub fn random(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.random() % bound as u64) as usize
    }

    /// Any value of `W`.
    pub fn word(&mut self) -> u64 {
        self.random() & greatest::<W>()
    }

    pub fn unit(&mut self) -> u64 {
        loop {
            let word = self.word();
            if self.oracle.is_unit(word) {
                return word;
            }
        }
    }

    /// Random residues, random words, the greatest residue, or a mix of extreme values.
    pub fn operand(&mut self, len: usize) -> Vec<u64> {
        let (m, fill) = (self.modulus, self.below(6));
        let extremes = [0, 0, 1, m / 2, m - 1, m, greatest::<W>()];
        let coefficient = |_| match fill {
            0..3 => self.random() % m,
            3 => self.word(),
            4 => m - 1,
            _ => extremes[self.below(extremes.len())],
        };
        (0..len).map(coefficient).collect()
    }

    /// A series for `n` coefficients that starts with `first`. It may be shorter or longer.
    pub fn series(&mut self, first: u64, n: usize) -> Vec<u64> {
        let len = match self.below(6) {
            0 => self.below(n.min(40) + 1),
            1 => self.below(n + 1),
            _ => n + self.below(3),
        };
        let mut f = self.operand(len.max(1));
        f[0] = first;
        f
    }

    /// Every short length, and then `most`. Between them come those beside each power of two and
    /// random ones: all the way in a thorough case, and for a tenth of it in the others.
    pub fn lengths(&mut self, most: usize) -> Vec<usize> {
        let end = if self.is_thorough { most } else { most / 10 };
        let beside = (5..12).flat_map(|log| [1 << log, (1 << log) + 1 + self.below(9)]);
        let mut lengths: Vec<usize> = (0..20).chain(beside.filter(|&n| n <= end)).collect();
        let mut n = 20;
        while n < end {
            lengths.push(n);
            n += 1 + self.below(n);
        }
        lengths.push(most);
        lengths
    }
}

fn greatest<W>() -> u64 {
    u64::MAX >> (64 - 8 * size_of::<W>())
}

pub fn narrow<W: Word>(f: &[u64]) -> Vec<W> {
    f.iter().map(|&c| W::try_from(c).ok().unwrap()).collect()
}

pub fn widen<W: Word>(f: Vec<W>) -> Vec<u64> {
    f.into_iter().map(Into::into).collect()
}

/// `assert_eq!` that names the case, and does not print long operands.
macro_rules! check {
    ($case:expr, $left:expr, $right:expr, $($size:expr),+) => {
        assert!($left == $right, "modulo {}, at {:?}", $case.modulus, ($($size),+))
    };
}
pub(crate) use check;
