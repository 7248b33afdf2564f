//! Bad arguments are errors that name them, and leave the output as it was.

use modpoly_rns::{
    Conversion, Error, IntegerMultiplier, ModMultiplier, Ring, mul_integers, mul_mod,
};

#[track_caller]
fn says<T>(outcome: Result<T, Error>, message: &str) {
    assert_eq!(outcome.err().map(|error| error.to_string()).as_deref(), Some(message));
}

#[test]
fn a_basis_has_distinct_odd_primes_below_the_limit() {
    for (primes, message) in [
        (&[][..], "a basis needs at least one prime"),
        (&[17, 97, 17], "the prime 17 is named twice"),
        (&[17, 33], "33 is no odd prime"),
        (&[2], "2 is no odd prime"),
        (&[0], "0 is no odd prime"),
        (&[1], "1 is no odd prime"),
        (&[0xffff_ffff_0000_0001], "the modulus 18446744069414584321 is past 2^62"),
    ] {
        says(Ring::new(primes, 8), message);
        says(Conversion::new(primes, &[5]), message);
    }
}

#[test]
fn a_ring_needs_its_roots_and_its_lengths() {
    assert_eq!(
        Ring::new(&[7681, 3329], 256).err(),
        Some(Error::NoRootOfUnity { prime: 3329, order: 512 })
    );
    for degree in [0, 3, 1 << 21] {
        says(
            Ring::new(&[97], degree),
            &format!("the degree {degree} is no power of two up to 1048576"),
        );
    }
    let (r, good, short, mut out) = (Ring::new(&[17, 41], 4).unwrap(), [1; 8], [1; 7], [9; 8]);
    type Binary = fn(&Ring, &[u64], &[u64], &mut [u64]) -> Result<(), Error>;
    let dot: Binary = |r, x, y, out| r.dot_pointwise(&[&[1; 8], x], &[&[1; 8], y], out);
    let (operand, output) = (
        Err(Error::InputLength { len: 7, expected: 8 }),
        Err(Error::OutputLength { len: 7, expected: 8 }),
    );
    for call in [Ring::mul, Ring::mul_pointwise, Ring::mul_add_pointwise, Ring::add, Ring::sub, dot]
    {
        assert_eq!(call(&r, &short, &good, &mut out), operand);
        assert_eq!(call(&r, &good, &short, &mut out), operand);
        assert_eq!(call(&r, &good, &good, &mut out[1..]), output);
    }
    for call in [Ring::automorphism, Ring::automorphism_transformed] {
        says(call(&r, &good, 4, &mut out), "the exponent 4 is even, and so gives no automorphism");
        assert_eq!(call(&r, &short, 3, &mut out), operand);
        assert_eq!(call(&r, &good, 3, &mut out[1..]), output);
    }
    let outcomes = [
        r.forward(&mut out[1..]),
        r.inverse(&mut out[1..]),
        r.neg(&short, &mut out),
        r.add_assign(&mut out, &short),
    ];
    assert!(outcomes.iter().all(|outcome| *outcome == operand));
    assert_eq!(
        r.dot_pointwise(&[good], &[good; 2], &mut out),
        Err(Error::PairCount { left: 1, right: 2 })
    );
    assert_eq!(out, [9; 8]);
}

#[test]
fn a_conversion_checks_its_moduli_and_its_rows() {
    let many = Vec::from_iter(modpoly::primes(20, modpoly::Kind::Cyclic, 1).take(65));
    says(Conversion::new(&many, &[5]), "a conversion starts from at most 64 primes, not 65");
    says(Conversion::new(&[3], &[5, 1]), "the modulus 1 is below 2");
    says(Conversion::new(&[3], &[(1 << 62) + 1]), "the modulus 4611686018427387905 is past 2^62");
    says(Conversion::scaling(&[3, 5], &[2], 1, &[7]), "the dropped prime 7 is not in the basis");
    says(Conversion::scaling(&[3, 5], &[2], 1, &[5, 5]), "the prime 5 is named twice");
    let (up, mut out) = (Conversion::new(&[3, 5], &[7, 8, 9]).unwrap(), [9; 5]);
    says(up.apply(&[0; 3], &mut out), "3 words do not divide into 2 rows, one for each prime");
    says(up.apply(&[0; 4], &mut out), "the output has 5 words, and the result has 6");
    assert_eq!(out, [9; 5]);
}

#[test]
fn wide_products_check_their_limbs() {
    says(mul_mod(&[], &[], &[]), "a coefficient needs at least one limb");
    says(mul_integers(&[1], 1, &[], 0), "a coefficient needs at least one limb");
    says(mul_mod(&[1, 1], &[1, 1], &[1, 0]), "the modulus 1 is below 2");
    says(ModMultiplier::new(&[0]), "the modulus 0 is below 2");
    says(
        mul_mod(&[1, 1], &[1, 1, 1], &[1, 1]),
        "3 words do not divide into coefficients of 2 limbs",
    );
    says(mul_integers(&[1; 5], 3, &[], 1), "5 words do not divide into coefficients of 3 limbs");
    let zeros = vec![0; 1 << 15];
    let message =
        "a product of 32768 coefficients of 32770 limbs is past the limit of 1073741824 limbs";
    says(mul_integers(&zeros, 1, &zeros, 1 << 15), message);
    let mut out = [9; 2];
    says(
        IntegerMultiplier::new().mul_into(&[1], 1, &[1], 1, &mut out),
        "the output has 2 words, and the result has 3",
    );
    says(
        ModMultiplier::new(&[5]).unwrap().mul_into(&[1], &[1], &mut out),
        "the output has 2 words, and the result has 1",
    );
    assert_eq!(out, [9; 2]);
}

#[test]
fn the_types_go_between_threads() {
    fn debug<T: Clone + Send + Sync + std::fmt::Debug>(value: T) -> String {
        format!("{value:?}")
    }
    assert_eq!(debug(Ring::new(&[17], 4).unwrap()), "Ring(L = 4, primes = [17])");
    assert_eq!(debug(Conversion::new(&[17], &[4]).unwrap()), "Conversion(from = [17], to = [4])");
    assert_eq!(debug(ModMultiplier::new(&[17, 0]).unwrap()), "ModMultiplier(modulus = [17, 0])");
    assert_eq!(debug(IntegerMultiplier::new()), "IntegerMultiplier");
}
