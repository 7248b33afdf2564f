//! Plonky3's low-degree extension, as a commitment asks for it.

use crate::{Peer, Task};
use p3_baby_bear::BabyBear;
use p3_dft::{Radix2DFTSmallBatch, Radix2DitParallel, TwoAdicSubgroupDft};
use p3_field::{PrimeField64, TwoAdicField};
use p3_goldilocks::Goldilocks;
use p3_matrix::Matrix;
use p3_matrix::bitrev::BitReversibleMatrix;
use p3_matrix::dense::RowMajorMatrix;
use p3_monty_31::dft::RecursiveDft;

struct Extension<F, D> {
    dft: D,
    trace: RowMajorMatrix<F>,
    added_bits: usize,
    /// A copy of the trace, until a run makes the result of it.
    values: Vec<F>,
}

/// The operands are the trace, and its width with the added bits.
fn boxed<F: TwoAdicField + PrimeField64, D: TwoAdicSubgroupDft<F> + 'static>(
    task: &Task,
) -> Box<dyn Peer> {
    let [words, shape] = task.operands;
    let trace =
        RowMajorMatrix::new(words.iter().map(|&x| F::from_u64(x)).collect(), shape[0] as usize);
    Box::new(Extension {
        dft: D::default(),
        values: trace.values.clone(),
        trace,
        added_bits: shape[1] as usize,
    })
}

pub fn new(name: &str, task: &Task) -> Option<Box<dyn Peer>> {
    macro_rules! of {
        ($field:ty: $($dft:ident)*) => {$(
            if task.modulus == <$field>::ORDER_U64 && name == stringify!($dft) {
                return Some(boxed::<$field, $dft<$field>>(task));
            }
        )*};
    }
    of!(BabyBear: Radix2DitParallel Radix2DFTSmallBatch RecursiveDft);
    of!(Goldilocks: Radix2DitParallel Radix2DFTSmallBatch);
    None
}

impl<F: TwoAdicField + PrimeField64, D: TwoAdicSubgroupDft<F>> Peer for Extension<F, D> {
    fn reset(&mut self) {
        self.values = Vec::new();
        self.values = self.trace.values.clone();
    }

    fn run(&mut self) {
        let trace = RowMajorMatrix::new(std::mem::take(&mut self.values), self.trace.width);
        let extension = self.dft.coset_lde_batch(trace, self.added_bits, F::GENERATOR);
        self.values = extension.bit_reverse_rows().to_row_major_matrix().values;
    }

    /// About a thousand words, from all over the matrix.
    fn result(&self) -> Vec<u64> {
        self.values
            .iter()
            .step_by((self.values.len() / 1000) | 1)
            .map(F::as_canonical_u64)
            .collect()
    }
}
