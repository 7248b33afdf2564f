//! The named choices of a kernel: its kind and its reduction.

macro_rules! named_choices {
    ($(#[$doc:meta])* $choice:ident { $($(#[$each:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $choice { $($(#[$each])* $variant,)* }

        impl $choice {
            /// Every choice.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name that macros and plans use.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// The choice of that name.
            pub fn named(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|choice| choice.name() == name)
            }
        }

        impl core::fmt::Display for $choice {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.pad(self.name())
            }
        }
    };
}

pub(crate) use named_choices;

named_choices! {
    /// Which product a kernel computes.
    Kind {
        /// `a * b`, by truncated transforms.
        Tft = "tft",
        /// `a * b`, padded to a power of two.
        Linear = "linear",
        /// `a * b mod (x^L - 1)`.
        Cyclic = "cyclic",
        /// `a * b mod (x^L + 1)`.
        Negacyclic = "negacyclic",
    }
}

impl Kind {
    /// Whether the product wraps around at `L`.
    pub const fn wraps(self) -> bool {
        matches!(self, Self::Cyclic | Self::Negacyclic)
    }

    /// The size of the largest transform in a kernel of this length.
    pub const fn transform_size(self, len: usize) -> usize {
        if self.wraps() { len } else { len.next_power_of_two() }
    }
}

named_choices! {
    /// A way to reduce a product modulo a prime.
    Reduction {
        /// A stored quotient beside each root, and lazy sums. Below 2^31, or 2^62 in 64-bit words.
        Shoup = "shoup",
        /// Montgomery's reduction, with every value fully reduced. Any odd prime.
        Montgomery = "montgomery",
        /// Shoup's reduction on the 52-bit multiplier of AVX-512 IFMA. From 2^34 to 2^50.
        Ifma = "ifma",
        /// Double-precision fused multiply-add. From 2^34 to 2^50.
        Fma = "fma",
        /// The special reduction modulo 2^64 - 2^32 + 1.
        Goldilocks = "goldilocks",
        /// Signed lanes, with lazy sums: Montgomery's reduction below 2^15 in 16-bit lanes, and Shoup's by half
        /// words below 2^62 in 64-bit ones.
        Signed = "signed",
    }
}

impl Reduction {
    /// The least and the greatest prime that this reduction serves in words of the given width.
    pub const fn primes(self, word_bits: u32) -> Option<(u64, u64)> {
        const GOLDILOCKS: u64 = 0xffff_ffff_0000_0001;
        match (self, word_bits) {
            (Self::Montgomery, _) => Some((3, u64::MAX >> (64 - word_bits))),
            (Self::Signed, 16) => Some((3, 1 << 15)),
            (Self::Signed, 64) => Some((3, 1 << 62)),
            (Self::Signed, _) | (_, 16) => None,
            (Self::Shoup, 32) => Some((3, 1 << 31)),
            (Self::Shoup, _) => Some((3, 1 << 62)),
            (_, 32) => None,
            (Self::Ifma | Self::Fma, _) => Some((1 << 34, 1 << 50)),
            (Self::Goldilocks, _) => Some((GOLDILOCKS, GOLDILOCKS)),
        }
    }

    /// The product of two coefficients comes out divided by two to this power.
    pub const fn montgomery_bits(self, word_bits: u32) -> u32 {
        match self {
            Self::Shoup | Self::Montgomery | Self::Goldilocks | Self::Signed => word_bits,
            Self::Ifma => 52,
            Self::Fma => 0,
        }
    }
}
