//! Signed values, against division in 128 bits.

use modpoly::{Error, Signed, from_signed, from_signed_into, to_signed, to_signed_into};
use modpoly_workspace::inputs::{Coefficient, Fill, Random};

/// Both ends of the type, the neighbours of zero and of the modulus and its half, and random words.
fn words(bits: u32, modulus: u64) -> Vec<u64> {
    let middles = [0, 1 << (bits - 1), modulus, modulus.wrapping_neg(), modulus / 2];
    let near = middles.into_iter().flat_map(|x| [x.wrapping_sub(1), x, x.wrapping_add(1)]);
    near.chain(Random(modulus).operand(150, u64::MAX, Fill::Unreduced)).collect()
}

fn residues<S: Signed, W: Coefficient>(modulus: W, cast: fn(u64) -> S) {
    let m = i128::from(modulus.into());
    let values = Vec::from_iter(words(8 * size_of::<S>() as u32, m as u64).into_iter().map(cast));
    let residue = |&x: &S| W::wrapping_from(i128::from(x.into()).rem_euclid(m) as u64);
    assert_eq!(from_signed(&values, modulus), Ok(values.iter().map(residue).collect()));
}

fn both_ways<W: Coefficient>(moduli: &[W]) {
    for &modulus in moduli {
        residues(modulus, |x| x as i8);
        residues(modulus, |x| x as i16);
        residues(modulus, |x| x as i32);
        residues(modulus, |x| x as i64);

        let m = i128::from(modulus.into());
        let words = words(8 * size_of::<W>() as u32, m as u64);
        let words = Vec::from_iter(words.into_iter().map(W::wrapping_from));
        let values = to_signed(&words, modulus).unwrap();
        assert_eq!(values.len(), words.len());
        for (word, value) in words.into_iter().zip(values.into_iter().map(i128::from)) {
            let is_congruent = (i128::from(word.into()) - value) % m == 0;
            assert!(
                is_congruent && -m < 2 * value && 2 * value <= m,
                "{word:?} modulo {m}: {value}"
            );
        }
    }
}

#[test]
fn every_type_converts_modulo_every_width() {
    both_ways(&[2u16, 3, 8, 3329, 1 << 15, u16::MAX]);
    both_ways(&[2u32, 7, (1 << 31) - 1, 1 << 31, (1 << 31) + 1, u32::MAX - 1, u32::MAX]);
    both_ways(&[2u64, 7, 1 << 32, (1 << 63) - 1, 1 << 63, (1 << 63) + 1, u64::MAX - 1, u64::MAX]);
}

#[test]
fn a_refused_conversion_leaves_its_output() {
    let (mut words, mut values) = ([9u32; 2], [9; 2]);
    let wrong_len = Err(Error::OutputLength { len: 2, expected: 1 });
    assert_eq!(from_signed_into(&[-1], 7, &mut words), wrong_len);
    assert_eq!(to_signed_into(&[6u32], 7, &mut values), wrong_len);
    for modulus in [0, 1] {
        let too_small = Err(Error::ModulusTooSmall { modulus: modulus.into() });
        assert_eq!(from_signed_into(&[-1, 1], modulus, &mut words), too_small);
        assert_eq!(to_signed_into(&[0, 0], modulus, &mut values), too_small);
    }
    assert_eq!((words, values), ([9; 2], [9; 2]));
    assert_eq!((from_signed::<i8, _>(&[], 7u16), to_signed(&[], 7u16)), (Ok(vec![]), Ok(vec![])));
}
