//! modpoly's transforms as a drop-in for those of Plonky3, on BabyBear, KoalaBear and Goldilocks.
//!
//! Change one line of a prover's configuration. Its proofs stay the same, bit for bit.
//!
//! ```
//! # use p3_baby_bear::BabyBear;
//! // type Dft = p3_dft::Radix2DitParallel<BabyBear>;
//! type Dft = modpoly_plonky3::Dft<BabyBear>;
//!
//! # use p3_dft::TwoAdicSubgroupDft;
//! let values = BabyBear::new_array([3, 1]).to_vec(); // of 2 + x, at 1 and -1
//! assert_eq!(Dft::default().coset_lde(values, 1, BabyBear::new(5))[0], BabyBear::new(7));
//! ```
//!
//! It picks its instructions at run time, and so needs no `-C target-cpu`. Elements are neither copied
//! nor converted: each transform works in the memory of its matrix, which an extension first grows.
//! Beyond that it takes some KiB of stack, and tables of two words for each row of the result.
#![no_std]

extern crate alloc;

mod field;

pub use field::Field;

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::mem::MaybeUninit;
use field::{value, words};
use modpoly::__private::{Threads, prefer_huge_pages};
use modpoly::{Error, MAX_LEN, Order, TransformPlan, Transformer};
use once_cell::race::OnceBox;
use p3_dft::{Layout, TwoAdicSubgroupDft};
use p3_matrix::Matrix;
use p3_matrix::bitrev::{BitReversedMatrixView, BitReversibleMatrix};
use p3_matrix::dense::{RowMajorMatrix, RowMajorMatrixViewMut};

const SIZES: usize = MAX_LEN.ilog2() as usize + 1;

/// So much new memory is worth clearing on several threads.
const PARALLEL_BYTES: usize = 1 << 20;

/// By order, and by the logarithm of the height. Threads that race each make a plan, and never wait.
type Plans<W> = [[OnceBox<TransformPlan<W>>; SIZES]; 2];

/// A [`TwoAdicSubgroupDft`]. It keeps a plan for each height that it meets; clones share those, on
/// any thread.
///
/// # Panics
/// The trait has no errors. So a call panics, with the cause, if a height is no power of two or is past
/// 2^30 or the field's limit, if a shift is zero, or if memory runs out. An empty matrix has the height 0,
/// and every method refuses it. Arguments are checked before a matrix grows.
#[derive(Clone, Debug)]
pub struct Dft<F: Field> {
    plans: Arc<Plans<F::Word>>,
    threads: usize,
}

impl<F: Field> Default for Dft<F> {
    fn default() -> Self {
        Self::with_threads(0)
    }
}

impl<F: Field> Dft<F> {
    /// On at most so many threads. With 1 it never touches a rayon pool; 0, the default, lifts the limit.
    pub fn with_threads(threads: usize) -> Self {
        Self { plans: Arc::new([const { [const { OnceBox::new() }; SIZES] }; 2]), threads }
    }

    /// For a height that [`checked_height`] has given.
    fn plan(&self, height: usize, order: Order) -> Result<&TransformPlan<F::Word>, Error> {
        let log = height.ilog2() as usize;
        self.plans[usize::from(order == Order::Bitrev)][log].get_or_try_init(|| {
            let builder = TransformPlan::builder(F::word(F::ORDER_U64), height);
            builder
                .root(value(F::two_adic_generator(log)))
                .order(order)
                .threads(self.threads)
                .build()
                .map(Box::new)
        })
    }

    /// Applies a method of the transform of this height to the matrix, where it lies.
    fn apply(
        &self,
        mut matrix: RowMajorMatrix<F>,
        order: Order,
        method: impl FnOnce(&Transformer<F::Word>, &mut [F::Word]) -> Result<(), Error>,
    ) -> RowMajorMatrix<F> {
        let plan = self.plan(checked_height(&matrix, 0), order);
        // SAFETY: only a transform writes the words.
        let outcome = plan.and_then(|plan| method(plan, unsafe { words(&mut matrix.values) }));
        outcome.unwrap_or_else(|error| panic!("{error}"));
        matrix
    }

    fn forward(&self, matrix: RowMajorMatrix<F>, order: Order, shift: F) -> RowMajorMatrix<F> {
        self.apply(matrix, order, |f, words| f.forward_coset_columns(words, value(shift)))
    }

    /// Appends zeros up to a length that has been reserved. The first write to a page is slow, and on one
    /// thread with small pages these would take as long as the whole transform does on two.
    fn pad(&self, values: &mut Vec<F>, len: usize) {
        let added = len - values.len();
        let room = &mut values.spare_capacity_mut()[..added];
        prefer_huge_pages(room.as_mut_ptr(), added);
        Threads::for_batch(
            self.threads,
            size_of_val(room) >= PARALLEL_BYTES,
            room,
            |_, piece, _| piece.fill(MaybeUninit::new(F::ZERO)),
        );
        // SAFETY: the pieces cover all that was added.
        unsafe { values.set_len(len) }
    }

    fn extend(
        &self,
        mut matrix: RowMajorMatrix<F>,
        order: Order,
        added_bits: usize,
        shift: F,
    ) -> RowMajorMatrix<F> {
        let height = matrix.height();
        let len = reserve_extension(&mut matrix, added_bits, shift);
        self.pad(&mut matrix.values, len);
        self.apply(matrix, order, |f, words| f.extend_columns_in_place(words, height, value(shift)))
    }
}

/// The height of a matrix once it is extended by so many bits. Panics unless there is such a transform.
fn checked_height<F: Field>(matrix: &RowMajorMatrix<F>, added_bits: usize) -> usize {
    let (height, max_bits) = (matrix.height(), F::TWO_ADICITY.min(SIZES - 1));
    let (len, width, max) = (matrix.values.len(), matrix.width, 1usize << max_bits);
    assert!(
        height.is_power_of_two() && height <= max,
        "the height {height} is no power of two up to {max}"
    );
    assert!(len == height * width, "{len} elements do not fill rows of {width}");
    assert!(
        added_bits <= max_bits - height.ilog2() as usize,
        "the height {height}, extended by {added_bits} bits, is past the limit of {max}"
    );
    height << added_bits
}

/// Checks an extension, and only then finds its memory. Returns its number of elements.
fn reserve_extension<F: Field>(
    matrix: &mut RowMajorMatrix<F>,
    added_bits: usize,
    shift: F,
) -> usize {
    let (height, width) = (checked_height(matrix, added_bits), matrix.width);
    assert!(!shift.is_zero(), "{}", Error::ZeroShift { shift: 0, prime: F::ORDER_U64 });
    let len = height.checked_mul(width);
    // `reserve_exact` would abort the process where this fails.
    let len = len.filter(|len| matrix.values.try_reserve_exact(len - matrix.values.len()).is_ok());
    len.unwrap_or_else(|| panic!("could not allocate {height} rows of {width} elements"))
}

/// Matrices come out with their rows bit-reversed in memory, as a commitment wants them.
impl<F: Field> TwoAdicSubgroupDft<F> for Dft<F> {
    type Evaluations = BitReversedMatrixView<RowMajorMatrix<F>>;

    fn dft(&self, coefficients: Vec<F>) -> Vec<F> {
        self.coset_dft(coefficients, F::ONE)
    }

    fn dft_batch(&self, matrix: RowMajorMatrix<F>) -> Self::Evaluations {
        self.coset_dft_batch(matrix, F::ONE)
    }

    fn coset_dft(&self, coefficients: Vec<F>, shift: F) -> Vec<F> {
        self.forward(RowMajorMatrix::new_col(coefficients), Order::Natural, shift).values
    }

    fn coset_dft_batch(&self, matrix: RowMajorMatrix<F>, shift: F) -> Self::Evaluations {
        self.forward(matrix, Order::Bitrev, shift).bit_reverse_rows()
    }

    fn idft_batch(&self, matrix: RowMajorMatrix<F>) -> RowMajorMatrix<F> {
        self.coset_idft_batch(matrix, F::ONE)
    }

    fn coset_idft_batch(&self, matrix: RowMajorMatrix<F>, shift: F) -> RowMajorMatrix<F> {
        self.apply(matrix, Order::Natural, |f, words| f.inverse_coset_columns(words, value(shift)))
    }

    fn lde(&self, values: Vec<F>, added_bits: usize) -> Vec<F> {
        self.coset_lde(values, added_bits, F::ONE)
    }

    fn coset_lde(&self, values: Vec<F>, added_bits: usize, shift: F) -> Vec<F> {
        self.extend(RowMajorMatrix::new_col(values), Order::Natural, added_bits, shift).values
    }

    fn coset_lde_batch(
        &self,
        matrix: RowMajorMatrix<F>,
        added_bits: usize,
        shift: F,
    ) -> Self::Evaluations {
        self.extend(matrix, Order::Bitrev, added_bits, shift).bit_reverse_rows()
    }

    fn coset_lde_batch_with_transform<T>(
        &self,
        mut matrix: RowMajorMatrix<F>,
        added_bits: usize,
        shift: F,
        transform: T,
    ) -> Self::Evaluations
    where
        T: FnOnce(&mut RowMajorMatrixViewMut<'_, F>, Layout),
    {
        let len = reserve_extension(&mut matrix, added_bits, shift);
        let mut coefficients = self.idft_batch(matrix);
        transform(&mut coefficients.as_view_mut(), Layout::Natural);
        self.pad(&mut coefficients.values, len);
        self.coset_dft_batch(coefficients, shift)
    }
}
