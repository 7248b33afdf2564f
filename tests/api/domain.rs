//! Transforms: their known values, their defaults, and what they refuse.

use crate::ml_kem::Ntt;
use modpoly::{Error, Kind, MAX_LEN, Order, TransformPlan, Transformer, TruncatedTransformPlan};
use modpoly_workspace::inputs::Coefficient;

fn transform_of_power<W: Coefficient>(f: &Transformer<W>, degree: usize) -> Vec<W> {
    let mut x = vec![W::default(); f.max_len()];
    x[degree] = W::wrapping_from(1);
    f.forward(&mut x).map(|()| x).unwrap()
}

fn negacyclic<W: Coefficient>(prime: W, len: usize) -> modpoly::TransformBuilder<W> {
    TransformPlan::builder(prime, len).kind(Kind::Negacyclic).order(Order::Bitrev)
}

#[test]
fn the_transforms_of_the_lattice_standards_have_their_known_values() {
    let dsa = negacyclic(8380417u32, 256).root(1753).build().unwrap();
    assert_eq!(transform_of_power(&dsa, 1)[..2], [1753, 8378664]);
    let kem = negacyclic(3329u16, 256).root(17).threads(1).build().unwrap();
    assert_eq!(transform_of_power(&kem, 2)[..6], [17, 0, 3312, 0, 2761, 0]);
    assert_eq!(transform_of_power(&kem, 2), transform_of_power(&Ntt::new(), 2));
}

#[test]
fn the_default_root_gives_the_smallest_blocks() {
    // 3 is the least primitive root of both primes.
    let described =
        |prime: u32, len| negacyclic(prime, len).build().map(|f| (f.root(), f.block_len()));
    assert_eq!(described(3329, 256), Ok((3u32.pow(13) % 3329, 2)));
    assert_eq!(
        [4, 8, 16, 128].map(|len| described(17, len)),
        [(9, 1), (3, 1), (3, 2), (3, 16)].map(Ok)
    );
    assert_eq!(negacyclic(17u32, 8).root(16).build().unwrap().block_len(), 8);
}

#[test]
fn a_transform_that_does_not_exist_is_an_error_with_its_numbers() {
    let cyclic = |prime: u32, len| TransformPlan::new(prime, len).unwrap_err();
    for modulus in [0, 1, 2, 15] {
        assert_eq!(cyclic(modulus, 1), Error::NotOddPrime { modulus: modulus.into() });
    }
    assert_eq!(cyclic(17, 3), Error::NoRootOfUnity { prime: 17, order: 3 });
    assert_eq!(cyclic(17, 0), Error::TransformLength { len: 0, max: MAX_LEN / 2 });
    assert_eq!(
        cyclic(17, usize::MAX),
        Error::TransformLength { len: usize::MAX, max: MAX_LEN / 2 }
    );
    let errors = [
        (negacyclic(17u32, 256), Error::NoRootOfUnity { prime: 17, order: 32 }),
        (negacyclic(13, 6), Error::NotPowerOfTwo { len: 6 }),
        (negacyclic(17, 4).root(3), Error::RootOrder { root: 3, order: 16, expected: 8 }),
        (negacyclic(17, 4).root(34), Error::RootOrder { root: 34, order: 0, expected: 8 }),
    ];
    for (builder, error) in errors {
        assert_eq!(builder.build().unwrap_err(), error);
    }
    assert!(matches!(negacyclic(17u32, 4).kind(Kind::Tft).build(), Err(Error::WrongKind { .. })));
    assert_eq!(TruncatedTransformPlan::new(13u32, 6).unwrap_err(), Error::NotPowerOfTwo { len: 6 });
}

#[test]
fn a_wrong_shift_or_shape_leaves_the_data_as_they_were() {
    let (f, mut x) = (TransformPlan::new(17u32, 4).unwrap(), [20; 8]);
    assert_eq!(f.forward_coset(&mut x[..4], 0), Err(Error::ZeroShift { shift: 0, prime: 17 }));
    assert_eq!(f.inverse_coset(&mut x[..4], 34), Err(Error::ZeroShift { shift: 34, prime: 17 }));
    assert_eq!(
        f.extend_columns(&[1; 4], 2, 17, &mut x),
        Err(Error::ZeroShift { shift: 17, prime: 17 })
    );
    assert_eq!(f.forward_columns(&mut x[..7]), Err(Error::RaggedMatrix { len: 7, side: 4 }));
    assert_eq!(
        f.extend_columns(&[1; 3], 2, 3, &mut x),
        Err(Error::RaggedMatrix { len: 3, side: 2 })
    );
    assert_eq!(
        f.extend_columns(&[1; 3], 0, 3, &mut x),
        Err(Error::RaggedMatrix { len: 3, side: 0 })
    );
    for height in [0, 3, 8] {
        let error = Err(Error::TraceHeight { height, len: 4 });
        assert_eq!(f.extend_columns(&vec![1; 2 * height], 2, 3, &mut x), error);
        assert_eq!(f.extend_columns_in_place(&mut x, height, 3), error);
    }
    assert_eq!(
        f.extend_columns(&[1; 2], 1, 3, &mut x),
        Err(Error::OutputLength { len: 8, expected: 4 })
    );
    assert_eq!(
        f.mul_pointwise(&[1; 4], &[1; 3], &mut x[..4]),
        Err(Error::InputLength { len: 3, expected: 4 })
    );
    assert_eq!(
        f.mul_add_pointwise(&[1; 4], &[1; 4], &mut x),
        Err(Error::OutputLength { len: 8, expected: 4 })
    );
    let error =
        negacyclic(17u32, 4).build().unwrap().extend_columns(&[1; 4], 2, 3, &mut x).unwrap_err();
    assert_eq!(error.to_string(), "the transform is negacyclic, but must be cyclic");
    assert_eq!(
        (f.forward_columns(&mut []), f.extend_columns(&[], 0, 3, &mut []), x),
        (Ok(()), Ok(()), [20; 8])
    );
}
