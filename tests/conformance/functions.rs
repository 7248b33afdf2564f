//! One product for each way of the free functions. `tests/api` tries their thresholds, but only on
//! the host's own processor.

use crate::suite::trial;
use libtest_mimic::Trial;
use modpoly_workspace::inputs::{Coefficient, Fill, Random};
use modpoly_workspace::oracle::Ring;

fn windows<W: Coefficient>(modulus: W, [long, short]: [usize; 2]) -> Trial {
    trial(
        &format!("mul, mul_low and mul_middle of {long} by {short} modulo {modulus:?}"),
        move || {
            for fill in [Fill::Greatest, Fill::Unreduced] {
                let [a, b] =
                    [long, short].map(|len| Random(len as u64).operand(len, modulus, fill));
                let full = modpoly::mul(&a, &b, modulus).unwrap();
                Ring::linear(modulus.into()).verify(&a, &b, &full).unwrap();
                assert!(modpoly::mul_low(&a, &b, long, modulus).unwrap() == full[..long]);
                assert!(modpoly::mul_middle(&a, &b, modulus).unwrap() == full[short - 1..long]);
            }
        },
    )
}

pub fn trials() -> Vec<Trial> {
    let (by_transforms, by_schoolbook) = ([411, 300], [150, 9]);
    let mut trials = vec![
        windows(3u16, by_schoolbook),
        windows(65521u16, by_transforms),
        windows(1_000_000_006u32, [200, 2]),
        windows(10u64.pow(18), [200, 2]),
        windows((1u64 << 62) - 2, [200, 2]),
    ];
    let narrow = [2, 251, (1 << 24) + 6, 985_661_440, 1_000_000_007, (1u32 << 31) + 1];
    trials.extend(narrow.map(|modulus| windows(modulus, by_transforms)));
    trials.extend([2, 1_000_000_007u32].map(|modulus| windows(modulus, by_schoolbook)));
    trials.extend(
        [1 << 32, 10u64.pow(18), u64::MAX - 58].map(|modulus| windows(modulus, by_transforms)),
    );
    trials
}
