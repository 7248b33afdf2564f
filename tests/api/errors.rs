//! Bad input gives an error with its numbers, and leaves the output alone.

use crate::Tft4096;
use modpoly::{Error, Kind, MAX_LEN, Plan, conv, moddft};

#[test]
fn wrong_lengths_leave_the_output_untouched() {
    let (k, mut out) = (Tft4096::new(), [7; 5]);
    let mut scratch = k.scratch();
    let needed = scratch.len();
    assert_eq!(
        k.mul_into(&[1; 4000], &[1; 98], &mut out, &mut scratch),
        Err(Error::ProductTooLong { len: 4097, max: 4096 })
    );
    assert_eq!(
        k.mul_into(&[1; 3], &[1; 2], &mut out, &mut scratch),
        Err(Error::OutputLength { len: 5, expected: 4 })
    );
    assert_eq!(
        k.mul_into(&[], &[1; 2], &mut out, &mut scratch),
        Err(Error::OutputLength { len: 5, expected: 0 })
    );
    assert_eq!(
        k.square_into(&[1; 3], &mut out, &mut scratch[1..]),
        Err(Error::ScratchTooShort { len: needed - 1, needed })
    );
    assert_eq!(out, [7; 5]);
    assert_eq!(k.prepare(&[1; 4097]).unwrap_err(), Error::OperandTooLong { len: 4097, max: 4096 });
    assert_eq!(
        k.mul_batch(&[(vec![1], vec![1]), (vec![1; 4096], vec![1; 2])]),
        Err(Error::ProductTooLong { len: 4097, max: 4096 })
    );
    assert_eq!(
        k.product_len(usize::MAX, usize::MAX),
        Err(Error::ProductTooLong { len: usize::MAX, max: 4096 })
    );
    assert_eq!(
        k.square(&[1; 3000]).unwrap_err().to_string(),
        "the product has 5999 coefficients, but at most 4096 fit"
    );
}

#[test]
fn rings_and_fixed_lengths_check_each_operand() {
    let k = conv!(cyclic, L = 4, prime = 17, z1 = 2, simd = scalar);
    assert_eq!(k.mul(&[1; 2], &[1; 5]), Err(Error::OperandTooLong { len: 5, max: 4 }));
    assert_eq!(k.mul(&[1; 3], &[1; 4]), Err(Error::InputLength { len: 3, expected: 2 }));
    assert_eq!(k.mul(&[1; 2], &[]), Ok(vec![0; 4]));
}

#[test]
fn a_prepared_operand_serves_only_its_own_sort_of_kernel() {
    let plan = |modulus: u32, len| Plan::new(modulus, len).unwrap();
    let mut prepared = plan(12289, 512).prepare(&[2; 100]).unwrap();
    assert_eq!(plan(12289, 512).mul_prepared(&[3], &prepared), Ok(vec![6; 100]));
    for other in
        [plan(7681, 512), plan(12289, 1024), Plan::with_kind(Kind::Cyclic, 12289, 512).unwrap()]
    {
        assert_eq!(other.mul_prepared(&[3], &prepared), Err(Error::ForeignPrepared));
        assert_eq!(other.prepare_into(&[3], &mut prepared), Err(Error::ForeignPrepared));
    }
    assert_eq!(
        plan(12289, 512).sum_of_products(&[prepared], &[]),
        Err(Error::PairCount { left: 1, right: 0 })
    );
}

#[test]
fn transforms_check_their_lengths() {
    let (f, t) =
        (moddft!(L = 4, prime = 17, simd = scalar), moddft!(tft, L = 4, prime = 17, simd = scalar));
    let mut x = [20; 5];
    assert_eq!(f.forward(&mut x), Err(Error::InputLength { len: 5, expected: 4 }));
    assert_eq!(f.inverse_batch(&mut x), Err(Error::BatchLength { len: 5, each: 4 }));
    assert_eq!(t.forward(&[1], &mut x), Err(Error::OperandTooLong { len: 5, max: 4 }));
    assert_eq!(t.forward(&[1; 6], &mut x[..2]), Err(Error::OperandTooLong { len: 6, max: 4 }));
    assert_eq!(t.inverse(&mut x), Err(Error::OperandTooLong { len: 5, max: 4 }));
    assert_eq!((f.forward_batch(&mut []), x), (Ok(()), [20; 5]));
}

#[test]
fn bad_moduli_and_sizes_fail_at_once() {
    for modulus in [0u32, 1] {
        let error = Error::ModulusTooSmall { modulus: modulus.into() };
        assert_eq!(Plan::new(modulus, 8).unwrap_err(), error);
        assert_eq!(modpoly::mul(&[], &[1], modulus), Err(error.clone()));
        assert_eq!(modpoly::mul_middle(&[], &[1], modulus), Err(error));
    }
    for len in [MAX_LEN + 1, usize::MAX] {
        assert_eq!(Plan::new(17u32, len).unwrap_err(), Error::ProductTooLong { len, max: MAX_LEN });
        assert_eq!(
            modpoly::mul_low(&[1], &[1], len, 17u32),
            Err(Error::ProductTooLong { len, max: MAX_LEN })
        );
    }
    assert_eq!(Plan::with_kind(Kind::Cyclic, 17u32, 0).unwrap_err(), Error::EmptyRing);
    assert_eq!(Plan::new(17u32, 0).unwrap().mul(&[], &[1]), Ok(vec![]));
    assert_eq!(Plan::new(10u32, MAX_LEN).unwrap().mul(&[3; 100], &[7]), Ok(vec![1; 100]));
}

#[test]
fn shapes_must_match_their_coefficients() {
    let product =
        |a: &[usize], b: &[usize]| modpoly::mul_multivariate(&[1; 4], a, &[1; 4], b, 17u32);
    assert_eq!(product(&[2, 2], &[4]), Err(Error::VariableCount { left: 2, right: 1 }));
    assert_eq!(product(&[2, 3], &[2, 2]), Err(Error::InputLength { len: 4, expected: 6 }));
    assert_eq!(
        product(&[1 << 31; 3], &[2, 2, 1]),
        Err(Error::ShapeOverflow { variable: 2, extent: 1 << 31 })
    );
    // An extent of 0 empties a shape, however large the others are.
    let empty =
        |extent| modpoly::mul_multivariate(&[], &[usize::MAX, 2, 0], &[], &[extent, 1, 0], 17u32);
    assert_eq!(empty(1), Ok((vec![], vec![usize::MAX, 2, 0])));
    assert_eq!(empty(2), Err(Error::ShapeOverflow { variable: 0, extent: usize::MAX }));
}

#[test]
fn a_length_past_the_word_is_not_given_as_exact() {
    let error = Tft4096::new().product_len(usize::MAX, 5).unwrap_err().to_string();
    let expected = format!("the product has 2^{} - 1 or more coefficients", usize::BITS);
    assert!(error.starts_with(&expected), "{error}");
}
