//! Any window of a product, against the definition.

use modpoly::{Error, MAX_LEN, mul_window, mul_window_into};
use modpoly_workspace::inputs::{Coefficient, Fill, Random};
use modpoly_workspace::oracle::coefficient;

fn check<W: Coefficient>(modulus: W) {
    let mut random = Random(modulus.into());
    for round in 0..120 {
        let (most, fill) = ([4, 40, 400, 1500][round % 4], Fill::ALL[round % 5]);
        let [a_len, b_len, len] = [(); 3].map(|()| random.word() as usize % most);
        let from = random.word() as usize % (a_len + b_len + 2);
        let [a, other] = [a_len, b_len].map(|len| random.operand(len, modulus, fill));
        let b = if round % 3 == 0 { &a } else { &other };
        let window = mul_window(&a, b, from, len, modulus).unwrap();
        let expected = (from..from + len).map(|degree| coefficient(&a, b, degree, modulus.into()));
        assert!(window.iter().map(|&c| c.into()).eq(expected), "{modulus:?}, round {round}");
        let mut out = vec![modulus; len];
        mul_window_into(&a, b, from, modulus, &mut out).unwrap();
        assert_eq!(out, window);
    }
}

#[test]
fn a_window_is_a_part_of_the_product() {
    [2u16, 7, 3329].into_iter().for_each(check);
    [998_244_353u32, 1_000_000_007, 1 << 30, u32::MAX].into_iter().for_each(check);
    [0xffff_ffff_0000_0001, (1 << 61) - 1, u64::MAX].into_iter().for_each(check);
}

#[test]
fn a_bad_window_leaves_its_output() {
    let (mut out, max) = ([5u32; 2], MAX_LEN);
    let mut error = |from, modulus| mul_window_into(&[1], &[1], from, modulus, &mut out).err();
    assert_eq!(error(0, 1), Some(Error::ModulusTooSmall { modulus: 1 }));
    assert_eq!(error(max - 1, 7), Some(Error::ProductTooLong { len: max + 1, max }));
    assert!(matches!(error(usize::MAX, 7), Some(Error::ProductTooLong { .. })));
    assert_eq!(out, [5; 2]);
    assert_eq!(mul_window(&[1], &[1], max - 1, 1, 7u32), Ok(vec![0]));
}
