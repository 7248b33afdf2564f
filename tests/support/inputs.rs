//! Seeded operands.

/// A type of coefficient, with the conversions that tests need.
pub trait Coefficient: modpoly::Word {
    /// The low bits of `value`.
    fn wrapping_from(value: u64) -> Self;
}

impl<W: modpoly::Word + TryFrom<u64>> Coefficient for W {
    #[inline(always)]
    fn wrapping_from(value: u64) -> Self {
        Self::try_from(value & (u64::MAX >> (64 - 8 * size_of::<W>()))).unwrap_or_default()
    }
}

/// The number that a modulus stands for: 0 is 2 to the width of the word.
pub fn modulus_value<W: Coefficient>(modulus: W) -> u128 {
    u128::from(W::wrapping_from(modulus.into().wrapping_sub(1)).into()) + 1
}

/// What an operand is filled with.
#[derive(Clone, Copy, Debug)]
pub enum Fill {
    /// Random residues.
    Reduced,
    /// Random words.
    Unreduced,
    /// The modulus less 1.
    Greatest,
    /// The greatest word.
    AllOnes,
    /// A random mix of the values around 0, the modulus and the ends of the word.
    Extremes,
}

impl Fill {
    /// Every fill.
    pub const ALL: [Self; 5] =
        [Self::Reduced, Self::Unreduced, Self::Greatest, Self::AllOnes, Self::Extremes];
}

/// The SplitMix64 generator, from its seed.
pub struct Random(pub u64);

impl Random {
    /// The next word.
    #[inline(always)]
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// A number in `0..bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        (self.word() % bound as u64) as usize
    }

    /// An operand.
    pub fn operand<W: Coefficient>(&mut self, len: usize, modulus: W, fill: Fill) -> Vec<W> {
        let (m, greatest) = (modulus_value(modulus), (modulus_value(modulus) - 1) as u64);
        let extremes =
            [0, 1, m / 2, m - 1, m - 1, m, m + 1, 1 << 15, 1 << 31, 1 << 63, !0].map(|x| x as u64);
        let mut words = vec![W::default(); len];
        // The tests make a great many, in builds that do not inline iterators.
        let mut index = 0;
        while index < len {
            let value = match fill {
                Fill::Reduced => ((u128::from(self.word()) * m) >> 64) as u64,
                Fill::Unreduced => self.word(),
                Fill::Greatest => greatest,
                Fill::AllOnes => u64::MAX,
                Fill::Extremes => extremes[self.below(extremes.len())],
            };
            words[index] = W::wrapping_from(value);
            index += 1;
        }
        words
    }
}
