//! Our transform in the place of Plonky3's: method by method, and in a whole proof.

use modpoly_plonky3::{Dft, Field};
use p3_air::{Air, AirBuilder, BaseAir, WindowAccess};
use p3_baby_bear::BabyBear;
use p3_challenger::SerializingChallenger32;
use p3_commit::ExtensionMmcs;
use p3_dft::{NaiveDft, Radix2Dit, Radix2DitParallel, TwoAdicSubgroupDft};
use p3_field::PrimeCharacteristicRing;
use p3_field::extension::BinomialExtensionField;
use p3_fri::{FriParameters, TwoAdicFriPcs};
use p3_goldilocks::Goldilocks;
use p3_keccak::Keccak256Hash;
use p3_koala_bear::KoalaBear;
use p3_matrix::Matrix;
use p3_matrix::dense::RowMajorMatrix;
use p3_merkle_tree::MerkleTreeMmcs;
use p3_symmetric::{CompressionFunctionFromHasher, SerializingHasher};
use p3_uni_stark::{StarkConfig, prove, verify};

/// A third of the elements come from the greatest word, which Goldilocks keeps unreduced.
fn matrix<F: Field>(height: usize, width: usize) -> RowMajorMatrix<F> {
    let element = |i: u64| {
        F::from_u64(if i.is_multiple_of(3) {
            u64::MAX
        } else {
            i.wrapping_mul(0x9e37_79b9_7f4a_7c15)
        })
    };
    RowMajorMatrix::new((0..(height * width) as u64).map(element).collect(), width)
}

fn results<F: Field>(dft: &impl TwoAdicSubgroupDft<F>, m: &RowMajorMatrix<F>) -> Vec<Vec<F>> {
    let (shift, column) = (F::GENERATOR, || m.values[..m.height()].to_vec());
    let evaluations = [
        dft.dft_batch(m.clone()),
        dft.coset_dft_batch(m.clone(), shift),
        dft.lde_batch(m.clone(), 0),
        dft.coset_lde_batch(m.clone(), 1, shift),
        dft.coset_lde_batch_with_transform(m.clone(), 1, shift, |coefficients, _| {
            coefficients.values[0] = F::TWO
        }),
    ];
    let others = [
        dft.idft_batch(m.clone()).values,
        dft.coset_idft_batch(m.clone(), shift).values,
        dft.dft(column()),
        dft.coset_dft(column(), shift),
        dft.lde(column(), 1),
        dft.coset_lde(column(), 2, shift),
    ];
    evaluations.map(|x| x.to_row_major_matrix().values).into_iter().chain(others).collect()
}

fn check<F: Field>() {
    let dft = Dft::<F>::default();
    for (height, width) in [(1, 1), (2, 5), (16, 17)] {
        assert_eq!(
            results(&dft, &matrix(height, width)),
            results(&NaiveDft, &matrix(height, width))
        );
    }
    // Threads share the plans, and make the same ones at once.
    std::thread::scope(|scope| {
        for width in [1, 3, 16, 20] {
            let (dft, m) = (dft.clone(), matrix(512, width));
            scope.spawn(move || {
                assert!(results(&dft, &m) == results(&Radix2Dit::default(), &m), "width {width}")
            });
        }
    });
}

#[test]
fn every_method_gives_what_the_stock_transforms_do() {
    check::<BabyBear>();
    check::<KoalaBear>();
    check::<Goldilocks>();
}

/// Each row holds two neighbours of a Fibonacci sequence. The public value is its last term.
struct Fibonacci;

impl<F> BaseAir<F> for Fibonacci {
    fn width(&self) -> usize {
        2
    }

    fn num_public_values(&self) -> usize {
        1
    }
}

impl<B: AirBuilder> Air<B> for Fibonacci {
    fn eval(&self, builder: &mut B) {
        let (main, last) = (builder.main(), builder.public_values()[0]);
        let (row, next) = (main.current_slice(), main.next_slice());
        builder.when_first_row().assert_zero(row[0]);
        builder.when_first_row().assert_one(row[1]);
        builder.when_transition().assert_eq(next[0], row[1]);
        builder.when_transition().assert_eq(next[1], row[0] + row[1]);
        builder.when_last_row().assert_eq(row[1], last);
    }
}

/// The bytes of a proof that has been verified.
fn proof<D: TwoAdicSubgroupDft<BabyBear> + Sync>() -> Vec<u8> {
    type Challenge = BinomialExtensionField<BabyBear, 4>;
    let compress = CompressionFunctionFromHasher::<_, 2, 32>::new(Keccak256Hash);
    let tree = MerkleTreeMmcs::<BabyBear, u8, _, _, 2, 32>::new(
        SerializingHasher::new(Keccak256Hash),
        compress,
        0,
    );
    let parameters = FriParameters {
        log_blowup: 2,
        log_final_poly_len: 1,
        max_log_arity: 1,
        num_queries: 8,
        batch_proof_of_work_bits: 0,
        commit_proof_of_work_bits: 0,
        query_proof_of_work_bits: 0,
        mmcs: ExtensionMmcs::<_, Challenge, _>::new(tree.clone()),
    };
    let challenger = SerializingChallenger32::from_hasher(Vec::new(), Keccak256Hash);
    let config = StarkConfig::<_, Challenge, _>::new(
        TwoAdicFriPcs::new(D::default(), tree, parameters),
        challenger,
    );
    let rows =
        std::iter::successors(Some([BabyBear::ZERO, BabyBear::ONE]), |&[a, b]| Some([b, a + b]));
    let trace = RowMajorMatrix::new(rows.take(256).flatten().collect(), 2);
    let last = trace.values[511];
    let proof = prove(&config, &Fibonacci, trace, &[last]).unwrap();
    verify(&config, &Fibonacci, &proof, &[last]).unwrap();
    assert!(verify(&config, &Fibonacci, &proof, &[last + BabyBear::ONE]).is_err());
    postcard::to_allocvec(&proof).unwrap()
}

#[test]
fn a_proof_is_the_same_as_with_the_stock_transform() {
    assert!(proof::<Dft<BabyBear>>() == proof::<Radix2DitParallel<BabyBear>>());
}
