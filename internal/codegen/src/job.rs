//! What one generated program must do, on which instruction set.

use crate::arithmetic::{Arithmetic, Prime};
use crate::formula::{Problem, Ring};
use modpoly_core::crt::Basis;
use modpoly_core::{
    Algorithm, Coefficients, Kind, MAX_LEN, Polynomial, Reduction, Simd, modular, support,
};

/// The operator of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// One kind of product.
    Product(Kind),
    /// Every kind of product at every power of two: the general-size library.
    AnyProduct,
    /// The cyclic or the negacyclic transform, with all that is done in its domain.
    Dft(Kind),
    /// The truncated transform and its inverse.
    Tft,
    /// Every kind of transform at every length: the other half of that library.
    AnyTransform,
}

impl Role {
    /// Whether it multiplies.
    pub fn is_product(self) -> bool {
        matches!(self, Self::Product(_) | Self::AnyProduct)
    }

    /// Whether its kind and length are symbols.
    pub fn is_general(self) -> bool {
        matches!(self, Self::AnyProduct | Self::AnyTransform)
    }

    /// Whether it has the complete transform as an operation.
    pub fn has_dft(self) -> bool {
        matches!(self, Self::Dft(_) | Self::AnyTransform)
    }

    /// Whether it has the truncated one.
    pub fn has_tft(self) -> bool {
        matches!(self, Self::Tft | Self::AnyTransform)
    }

    /// Whether it has the low-degree extension.
    pub fn extends(self) -> bool {
        matches!(self, Self::Dft(Kind::Cyclic) | Self::AnyTransform)
    }

    /// Whether it also runs at the powers of two below its size.
    pub fn has_smaller_sizes(self) -> bool {
        !self.kind().wraps()
    }

    /// The product whose roots it needs.
    pub fn kind(self) -> Kind {
        match self {
            Self::Product(kind) | Self::Dft(kind) => kind,
            Self::AnyProduct | Self::Tft | Self::AnyTransform => Kind::Tft,
        }
    }
}

/// The greatest `L` of a kernel whose tables are printed, and not built at run time.
pub const MAX_SMALL_SIZE: usize = 1024;

/// The greatest `L` of a transform by a product whose tables are printed. Its scratch is on the stack too.
const MAX_SMALL_BY_PRODUCT: usize = 128;

/// How much is straight-line code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unroll {
    /// Blocks of about this many coefficients.
    Block(usize),
    /// The whole product.
    Full,
}

/// A product modulo any number, from its residues modulo several primes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Multimodular {
    /// The caller's modulus; 0 for 2^64.
    pub modulus: u64,
    /// The primes.
    pub basis: Basis,
}

/// The order for one program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Job {
    /// The operator, in the ring of its transforms.
    pub role: Role,
    /// Its length.
    pub len: usize,
    /// The prime.
    pub prime: Prime,
    /// The width of a lane: 16, 32 or 64.
    pub word_bits: u32,
    /// The instruction set.
    pub simd: Simd,
    /// The lengths of the operands, where they are fixed.
    pub lens: [Option<usize>; 2],
    /// How much to unroll, unless the planner decides.
    pub unroll: Option<Unroll>,
    /// Whether it may use several threads.
    pub has_threads: bool,
    /// Whether it may use IFMA, which some processors with AVX-512 lack.
    pub has_ifma: bool,
    /// The one reduction that it may take, where plans tell its job by that.
    pub only_reduction: Option<Reduction>,
    /// The width of the caller's words, in a kernel.
    pub caller_bits: u32,
    /// How a kernel gets the caller's modulus from the primes of its class, unless it works modulo its own prime.
    pub multimodular: Option<Multimodular>,
    /// The polynomial that a kernel wraps its linear products around.
    pub polynomial: Option<Polynomial>,
    /// The most primes in a multimodular product by a program of the library; 0 if it has none.
    pub max_primes: usize,
    /// The words in a block of a transform's values.
    pub degree: usize,
    /// The degree at which that transform's tree stops. Where it is less than `degree`, the words
    /// of a block are columns, and `len` counts the blocks.
    pub leaf_degree: usize,
    /// The greatest binary radix that the planner takes.
    pub max_radix: usize,
    /// The greatest odd radix in a program of the library.
    pub max_odd_radix: usize,
    /// Whether such a program takes only rings, and only powers of two.
    pub is_for_rings: bool,
}

impl Job {
    /// A job that leaves all else open.
    pub fn new(role: Role, len: usize, prime: Prime, word_bits: u32, simd: Simd) -> Self {
        Self {
            role,
            len,
            prime,
            word_bits,
            simd,
            lens: [None; 2],
            unroll: None,
            has_threads: true,
            has_ifma: true,
            only_reduction: None,
            caller_bits: word_bits,
            multimodular: None,
            polynomial: None,
            max_primes: 0,
            degree: 1,
            leaf_degree: 1,
            max_radix: 16,
            max_odd_radix: 7,
            is_for_rings: false,
        }
    }

    /// The products of the general-size library for some primes.
    pub fn general(prime: Prime, word_bits: u32, simd: Simd) -> Self {
        Self::new(Role::AnyProduct, MAX_LEN, prime, word_bits, simd)
    }

    /// The problem that the runtime poses.
    pub fn problem(&self) -> Problem {
        if self.role == Role::AnyProduct {
            return Problem::AnyRing;
        }
        Problem::Operation(Ring {
            coefficients: self.multimodular.map_or(Coefficients::Prime, |_| Coefficients::Modulus),
            is_sparse: self.polynomial.is_some(),
            has_caller_words: self.multimodular.is_some() || self.caller_bits != self.word_bits,
        })
    }

    /// The lengths of the longest operands, and of their product.
    pub fn longest(&self) -> [usize; 3] {
        let [left, right] = self.lens_for(self.len);
        self.polynomial.map_or([left, right, self.len], |polynomial| [polynomial.degree; 3])
    }

    /// The primes that a multimodular kernel takes for operands of these lengths; else 0.
    pub fn primes_for(&self, [left, right]: [usize; 2]) -> usize {
        self.multimodular.map_or(0, |Multimodular { basis, .. }| {
            basis.count(left.min(right) as u64, basis.gains_by_reducing())
        })
    }

    /// Whether it computes a part of a transform's values.
    pub fn truncates(&self) -> bool {
        self.role.kind() == Kind::Tft && !self.is_for_rings
    }

    /// Whether it has the operations that only the free functions ask for.
    pub fn has_windows(&self) -> bool {
        self.role == Role::AnyProduct && !self.is_for_rings
    }

    /// How a kernel's transform is computed.
    pub fn algorithm(&self) -> Algorithm {
        match self.role.has_dft() && modular::rough_part(self.len as u64) != 1 {
            true => Algorithm::by_product(self.len),
            false => Algorithm::Tree,
        }
    }

    /// Whether the kernel, a product or a transform, has static tables and needs no heap.
    pub fn is_small(&self) -> bool {
        self.size() * self.degree / self.leaf_degree <= MAX_SMALL_SIZE
            && (self.algorithm() == Algorithm::Tree || self.len <= MAX_SMALL_BY_PRODUCT)
    }

    /// The size of its largest transform.
    pub fn size(&self) -> usize {
        self.role.kind().transform_size(self.len)
    }

    /// The power of two in that size.
    pub fn binary_size(&self) -> usize {
        1 << self.size().trailing_zeros()
    }

    /// The lengths of balanced operands whose result has this length, or is as near to it as fixed
    /// lengths allow. A transform has its input first, and then its output.
    pub fn lens_for(&self, len: usize) -> [usize; 2] {
        let is_linear = self.role.is_product() && !self.role.kind().wraps();
        match self.lens {
            [None, None] if is_linear => [len / 2 + 1, len.div_ceil(2)],
            [Some(z), None] | [None, Some(z)] if is_linear => {
                self.lens.map(|fixed| fixed.unwrap_or((len + 1).saturating_sub(z).max(1)))
            }
            _ => self.lens.map(|fixed| fixed.unwrap_or(len)),
        }
    }

    /// The words in so many bytes.
    pub fn words_in(&self, bytes: usize) -> usize {
        bytes * 8 / self.word_bits as usize
    }

    /// The words in a vector.
    pub fn lanes(&self) -> usize {
        self.simd.lanes(self.word_bits)
    }

    /// Whether its instruction set has any reduction for its prime.
    pub fn has_table(&self) -> bool {
        self.reductions().next().is_some()
    }

    /// The reductions that serve its prime on its instruction set.
    pub fn reductions(&self) -> impl Iterator<Item = Reduction> + '_ {
        let (least, greatest) = self.prime.bounds();
        Reduction::ALL.iter().copied().filter(move |reduction| {
            let is_listed =
                self.word_bits < 64 || self.simd.facts().wide_reductions.contains(reduction);
            let has_instructions = is_listed && (self.has_ifma || *reduction != Reduction::Ifma);
            has_instructions
                && self.only_reduction.is_none_or(|only| only == *reduction)
                && reduction
                    .primes(self.word_bits)
                    .is_some_and(|(low, high)| low <= least && greatest <= high)
        })
    }

    /// One of its reductions, with the prime.
    pub fn arithmetic(&self, reduction: Reduction) -> Arithmetic {
        Arithmetic { reduction, word_bits: self.word_bits, prime: self.prime, simd: self.simd }
    }

    /// Whether its transform can stop at factors of this degree. A prime of the library is taken to
    /// have the roots; the runtime checks.
    pub fn reaches(&self, leaf_degree: usize) -> bool {
        let size = self.size();
        match self.prime {
            _ if !self.role.is_product() => {
                leaf_degree == self.leaf_degree && self.algorithm() == Algorithm::Tree
            }
            Prime::Known(prime) => support::reaches(self.role.kind(), self.len, prime, leaf_degree),
            Prime::Between(..) if let Some(Multimodular { basis, .. }) = self.multimodular => {
                let reaches =
                    |&prime: &u64| support::reaches(self.role.kind(), self.len, prime, leaf_degree);
                basis.family.primes().iter().all(reaches)
            }
            // The library's programs share the calls of their leaves, and those name a node.
            Prime::Between(..) if self.role.is_general() && leaf_degree == 1 => false,
            Prime::Between(..) => leaf_degree == 1 || size.is_multiple_of(2 * leaf_degree),
        }
    }
}
