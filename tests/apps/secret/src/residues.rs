//! The rings and conversions of `modpoly-rns`, on each of its programs that valgrind runs.

use crate::{check_first, secret};
use modpoly::{Kind, primes};
use modpoly_rns::__private::Entries;
use modpoly_rns::{Conversion, Error, Ring};

/// Of a degree below a vector, of one piece, and of two.
fn rings(program: &'static Entries) -> Result<(), Error> {
    for degree in [2, 512, 8192] {
        let primes =
            [30, 49, 62].map(|bits| primes(bits, Kind::Negacyclic, degree).next().unwrap());
        let r = Ring::new(&primes, degree)?.with_program(program);
        let [mut a, b, mut c] = [(); 3].map(|()| secret(r.poly_len()));
        r.mul(&a, &b, &mut c)?;
        r.forward(&mut c).and(r.inverse(&mut c))?;
        r.mul_pointwise(&a, &b, &mut c).and(r.mul_add_pointwise(&a, &b, &mut c))?;
        r.dot_pointwise(&[&a, &b], &[&b, &a], &mut c)?;
        r.add(&a, &b, &mut c).and(r.sub(&a, &b, &mut c)).and(r.neg(&a, &mut c))?;
        r.add_assign(&mut a, &b).and(r.sub_assign(&mut a, &b))?;
        r.automorphism_transformed(&a, 5, &mut c).and(r.automorphism(&a, 5, &mut c))?;
        check_first(c, 1);
    }
    Ok(())
}

/// With narrow sums and with others, on rows that end within a vector.
fn conversions(program: &'static Entries) -> Result<(), Error> {
    for bits in [49, 62] {
        let all = Vec::from_iter(primes(bits, Kind::Cyclic, 2).take(9));
        let (q, a) = (&all[..4], secret(9 * 37));
        for (conversion, expected) in [
            (Conversion::new(&all, &[1 << 45, 1 << 46, 1 << 47, 1 << 48])?, 1),
            (Conversion::scaling(&all, q, u64::MAX, q)?, 0),
            (Conversion::scaling(&all, q, 1, &all[8..])?, 0),
        ] {
            let mut out = vec![0; 4 * 37];
            conversion.with_program(program).apply(&a, &mut out)?;
            check_first(out, expected);
        }
    }
    Ok(())
}

pub fn check() {
    for program in Entries::available() {
        rings(program).and(conversions(program)).unwrap();
        println!("rings of several primes: {} checked", program.simd());
    }
}
