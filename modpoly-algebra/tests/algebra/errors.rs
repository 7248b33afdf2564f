//! A call without an answer names the cause.

use modpoly_algebra::{Error, MAX_LEN, Modulo, PolyRing};

#[test]
fn each_error_names_its_cause() {
    let ring = |modulus| PolyRing::<u32>::new(modulus).unwrap();
    let r = ring(45);
    let errors = [
        (PolyRing::<u64>::new(0).err(), "the modulus is 0, but must be at least 2"),
        (PolyRing::<u16>::new(1).err(), "the modulus is 1, but must be at least 2"),
        (r.div_rem(&[1], &[]).err(), "the divisor is the zero polynomial"),
        (r.modulo(&[45, 0]).err(), "the divisor is the zero polynomial"),
        (r.div_rem(&[], &[1, 48, 0]).err(), "the leading coefficient 3 is no unit modulo 45"),
        (r.modulo(&[5]).err(), "the leading coefficient 5 is no unit modulo 45"),
        (r.inv_series(&[], 1).err(), "the constant coefficient 0 is no unit modulo 45"),
        (r.div_series(&[3], &[3, 1], 2).err(), "the constant coefficient 3 is no unit modulo 45"),
        (r.log_series(&[], 1).err(), "the constant coefficient is 0, but must be 1"),
        (r.exp_series(&[46], 1).err(), "the constant coefficient is 1, but must be 0"),
        (
            r.exp_series(&[0, 1], 4).err(),
            "a series of 4 coefficients needs the inverse of 3, which is no unit modulo 45; \
             at most 3 coefficients exist",
        ),
        (
            r.sqrt_series(&[0, 0, 30], 3).err(),
            "modulo 9 the series starts with 3 at degree 2, which is no unit, but a square root \
             needs its inverse",
        ),
        (
            ring(12).sqrt_series(&[1], 2).err(),
            "2 is no unit modulo 12, but a square root needs its inverse",
        ),
        (r.interpolate(&[1, 2, 46], &[0; 3]).err(), "points 0 and 2 are equal modulo 45"),
        (
            r.interpolate(&[1, 2, 12], &[0; 3]).err(),
            "points 1 and 2 differ by 10, which is no unit modulo 45",
        ),
        (r.interpolate(&[1, 2], &[0]).err(), "there are 2 points, but 1 values"),
        (r.inv_scalar(51).err(), "6 is no unit modulo 45"),
        (r.gcd(&[1, 0, 1], &[2, 1]).err(), "the leading coefficient 5 is no unit modulo 45"),
        (r.xgcd(&[3], &[]).err(), "the leading coefficient 3 is no unit modulo 45"),
        (r.find_recurrence(&[3, 1]).err(), "the leading coefficient 3 is no unit modulo 45"),
        (r.roots(&[0, 1]).err(), "the modulus 45 is no prime, but finding roots needs one"),
        (ring(7).roots(&[7]).err(), "the polynomial is zero, so every number is a root"),
        (r.compose_series(&[], &[2], 1).err(), "the constant coefficient is 2, but must be 0"),
        (r.revert_series(&[1, 1], 1).err(), "the constant coefficient is 1, but must be 0"),
        (r.revert_series(&[0, 48], 2).err(), "the coefficient of x, 3, is no unit modulo 45"),
        (
            r.recurrence_term(&[1, 1], &[1], 0).err(),
            "a recurrence of order 2 needs as many first terms, but has 1",
        ),
    ];
    for (error, message) in errors {
        assert_eq!(error.expect(message).to_string(), message);
    }
}

#[test]
fn no_coefficients_need_nothing() {
    let r = PolyRing::<u32>::new(4).unwrap();
    for f in [&[][..], &[0], &[2, 1]] {
        let results =
            [r.inv_series(f, 0), r.log_series(f, 0), r.exp_series(f, 0), r.div_series(f, f, 0)];
        assert_eq!(results, [const { Ok(vec![]) }; 4]);
        assert_eq!([r.compose_series(f, f, 0), r.revert_series(f, 0)], [const { Ok(vec![]) }; 2]);
        assert_eq!((r.pow_series(f, 0, 0), r.sqrt_series(f, 0)), (Ok(vec![]), Ok(Some(vec![]))));
    }
}

#[test]
fn huge_lengths_are_errors() {
    let r = PolyRing::<u64>::new(u64::MAX - 58).unwrap();
    for len in [MAX_LEN + 1, usize::MAX / 2 + 1, usize::MAX] {
        let errors = [
            r.inv_series(&[1], len).err(),
            r.div_series(&[1], &[1], len).err(),
            r.log_series(&[1], len).err(),
            r.exp_series(&[], len).err(),
            r.pow_series(&[1], 0, len).err(),
            r.sqrt_series(&[], len).err(),
            r.compose_series(&[], &[], len).err(),
            r.revert_series(&[0, 1], len).err(),
        ];
        assert_eq!(errors.to_vec(), vec![Some(Error::TooLong { len, max: MAX_LEN }); 8]);
    }
    let factor = vec![1; (1 << 15) + 1];
    let error = Error::TooLong { len: (1 << 29) + 1, max: MAX_LEN };
    assert_eq!(r.product(&vec![&factor; 1 << 14]), Err(error));
}

/// The bound on a logarithm shows the least prime factor that the ring has found.
#[test]
fn hard_moduli_are_factored() {
    // Strong pseudoprimes to the first prime bases, a Carmichael number, and powers of primes.
    let hard = [(3_215_031_751, 151), (3_825_123_056_546_413_051, 149_491), (252_601, 41)];
    let powers =
        [(41u64.pow(11), 41), (2_642_239u64.pow(3), 2_642_239), (65_521u64.pow(4), 65_521)];
    let least_prime = |n: u64| (2..).find(|&k| n.is_multiple_of(k)).unwrap();
    for (modulus, prime) in
        hard.into_iter().chain(powers).chain((2..4000).map(|n| (n, least_prime(n))))
    {
        let (r, len) = (PolyRing::new(modulus).unwrap(), prime as usize + 1);
        assert_eq!(r.log_series(&[1], len), Err(Error::PastCharacteristic { len, prime, modulus }));
    }
}

#[test]
fn threads_share_a_ring() {
    fn shared<T: Clone + Send + Sync + 'static>(value: T) -> T {
        value
    }
    let r = shared(PolyRing::<u32>::new(998_244_353).unwrap());
    let m: Modulo<u32> = shared(r.modulo(&[998_244_352, 0, 0, 1]).unwrap());
    std::thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| {
                assert_eq!(r.inv_series(&[1; 900], 900).unwrap()[..3], [1, 998_244_352, 0]);
                assert_eq!(m.pow(&[0, 1], 1 << 40).unwrap(), [0, 1, 0]);
            });
        }
    });
}
