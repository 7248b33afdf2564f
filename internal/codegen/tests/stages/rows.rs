//! The rules for wide coefficients, against their definitions, with the most terms and the greatest words.

use crate::row_machine::solve;
use modpoly_codegen::expr::Symbol::{self, *};
use modpoly_codegen::formula::Problem;
use modpoly_codegen::loops::read::region;
use modpoly_codegen::residues::PROBLEMS;
use modpoly_codegen::row_pass::{Binary, Instruction, Recorder, Row, Rows as Terms};
use modpoly_core::Simd;
use modpoly_core::modular::{mul_mod, pow_mod};
use modpoly_core::records::{self, NARROW, WeightedSum, encode_limb, limb_record_len, record_len};

/// The two sorts of row pass.
const SETS: [Simd; 2] = [Simd::Avx2, Simd::Scalar];
const MODULI: [u64; 6] = [2, 97, (1 << 32) + 1, (1 << 50) - 27, (1 << 62) - 57, 1 << 62];

fn problem(name: &'static str) -> Problem {
    assert!(PROBLEMS.contains(&Problem::Private(name)), "no program solves {name}");
    Problem::Private(name)
}

/// Words that look random, but for every third, which is the greatest.
fn words(seed: u64, len: usize) -> Vec<u64> {
    let word = |index| {
        if index % 3 == 0 { u64::MAX } else { pow_mod(seed + 2, index + 64, u64::MAX - 58) }
    };
    (0..len as u64).map(word).collect()
}

/// A sum of so many operands and digits from the first rows on, whose weights are all the greatest or else any.
fn sum(modulus: u64, counts: [usize; 2], is_extreme: bool) -> WeightedSum {
    let weight = |word: u64| if is_extreme { modulus - 1 } else { word % modulus };
    let terms = |count| records::Terms {
        first: 0,
        weights: words(modulus, count).into_iter().map(weight).collect(),
    };
    let [operands, digits] = counts.map(terms);
    WeightedSum { modulus, addend: weight(12345), operands, digits }
}

fn encoded(sums: &[WeightedSum]) -> (Vec<u64>, usize) {
    let len = record_len(sums.iter().map(WeightedSum::terms).max().unwrap());
    let mut words = vec![0; sums.len() * len];
    sums.iter().zip(words.chunks_mut(len)).for_each(|(sum, record)| sum.encode(record));
    (words, len)
}

/// The value of a sum, where the functions give the word of each row.
fn value(sum: &WeightedSum, operand: impl Fn(usize) -> u64, digit: impl Fn(usize) -> u64) -> u64 {
    let operands = (sum.operands.first..).map(operand).zip(&sum.operands.weights);
    let digits =
        sum.digits.weights.iter().zip(sum.digits.first..).map(|(weight, row)| (digit(row), weight));
    let terms = operands.take(sum.operands.weights.len()).chain(digits);
    terms.fold(sum.addend, |total, (x, &weight)| {
        (total + mul_mod(x, weight, sum.modulus)) % sum.modulus
    })
}

#[test]
fn a_weighted_sum_takes_the_most_rows() {
    let (count, columns) = (records::MAX_OPERAND_TERMS, 6);
    let (a, b) = (words(1, (count + 1) * columns), words(2, columns));
    for (simd, modulus, is_extreme) in
        SETS.into_iter().flat_map(|x| MODULI.map(|m| [(x, m, false), (x, m, true)])).flatten()
    {
        let sums = [sum(modulus, [count, records::MAX_DIGITS], is_extreme)];
        let vectors = [(Left, &a[..]), (Right, &b), (Records, &encoded(&sums).0)];
        let expected = (0..columns).map(|j| value(&sums[0], |row| a[row * columns + j], |_| b[j]));
        assert_eq!(
            solve(
                (problem("weighted_sum"), simd),
                &vectors,
                &[(Stride, columns), (HasSigns, 0)],
                columns
            ),
            Vec::from_iter(expected)
        );
    }
}

#[test]
fn a_sum_with_signs_takes_any_words() {
    let edges = [0, 1, (1 << 33) - 1, 1 << 63, u64::MAX - (1 << 33), u64::MAX - 1, u64::MAX];
    let (a, b) = (
        [&edges.repeat(7), &words(1, 300)[..]].concat(),
        [edges.map(|x| [x; 7]).as_flattened(), &words(2, 300)].concat(),
    );
    for modulus in [NARROW.start, NARROW.start + 12_345, NARROW.end, (1 << 62) - 57, 1 << 62] {
        for (simd, signs) in
            SETS.into_iter().flat_map(|simd| (0..9).map(move |x| (simd, [x / 3, x % 3])))
        {
            let mut sum = sum(modulus, [0, 0], true);
            [sum.operands.weights, sum.digits.weights] =
                signs.map(|sign| [&[][..], &[1], &[modulus - 1]][sign].into());
            let vectors =
                [(Left, &a[..]), (Right, &b), (Records, &encoded(&[sum.with_signs().unwrap()]).0)];
            let out = solve(
                (problem("weighted_sum"), simd),
                &vectors,
                &[(Stride, 0), (HasSigns, 1)],
                a.len(),
            );
            assert!(
                out.into_iter().eq(a.iter().zip(&b).map(|(&a, &b)| value(&sum, |_| a, |_| b))),
                "{sum:?}"
            );
        }
    }
}

#[test]
fn a_sum_of_products_takes_the_most_pairs() {
    let (rows, old) = (words(3, 6 * records::MAX_PAIRS), words(4, 3));
    let addresses =
        Vec::from_iter((0..2 * records::MAX_PAIRS).map(|row| (region(Right) + 3 * row) as u64));
    for (simd, modulus) in SETS.into_iter().flat_map(|simd| MODULI.map(|modulus| (simd, modulus))) {
        let mut sum = sum(modulus, [0, 1], false);
        let expected = (0..3).map(|j| {
            let products = rows.chunks(6).map(|pair| mul_mod(pair[j], pair[3 + j], modulus));
            products
                .fold(value(&sum, |_| 0, |_| old[j]), |total, product| (total + product) % modulus)
        });
        let expected = Vec::from_iter(expected);
        sum.operands.weights = [0, 32, 64, 96].map(|exponent| pow_mod(2, exponent, modulus)).into();
        let vectors =
            [(Left, &addresses[..]), (Right, &rows), (Out, &old), (Records, &encoded(&[sum]).0)];
        assert_eq!(solve((problem("sum_of_products"), simd), &vectors, &[], 3), expected);
    }
}

/// The digits of one residue, in sums that each take all the digits before.
fn digits(sums: &[WeightedSum], residue: u64) -> Vec<u64> {
    let mut digits = Vec::new();
    for sum in sums {
        digits.push(value(sum, |_| residue, |row| digits[row]));
    }
    digits
}

#[test]
fn a_conversion_fills_its_tile_and_goes_on_to_the_next() {
    let narrow = [NARROW.start, NARROW.end - 1, NARROW.end - 27];
    for (simd, is_narrow) in SETS.into_iter().flat_map(|simd| [(simd, false), (simd, true)]) {
        for (count, columns) in [(0, 3), (20, 130), (records::MAX_DIGITS, 2)] {
            let moduli = if is_narrow { &narrow[..] } else { &MODULI };
            let row = |index: usize| {
                sum(moduli[index % moduli.len()], [1, index.min(count)], index % 2 == 1)
            };
            let (sums, a) = (Vec::from_iter((0..count + 3).map(row)), words(5, columns));
            let (records, len) = encoded(&sums);
            let numbers = [
                (Rows, 3),
                (Stride, columns),
                (Columns, columns),
                (RecordLen, len),
                (IsNarrow, is_narrow.into()),
                (Digits, count),
            ];
            let out = solve(
                (problem("convert"), simd),
                &[(Left, &a), (Records, &records)],
                &numbers,
                3 * columns,
            );
            for (j, &residue) in a.iter().enumerate() {
                assert!(
                    out[j..].iter().step_by(columns).eq(&digits(&sums, residue)[count..]),
                    "column {j} of {count} digits"
                );
            }
        }
    }
}

#[test]
fn limbs_become_residues() {
    let (sums, numbers) = (MODULI.map(|modulus| sum(modulus, [18, 0], false)), words(6, 20 * 140));
    let (records, len) = encoded(&sums);
    let sizes = [
        (Rows, 6),
        (Stride, 140),
        (Columns, 140),
        (RecordLen, len),
        (Limbs, 18),
        (FlipsTop, 1),
        (Pitch, 20),
    ];
    let residue =
        |sum, limbs: &[u64]| value(sum, |row| limbs[row] ^ u64::from(row == 17) << 63, |_| 0);
    let expected = Vec::from_iter(
        sums.iter().flat_map(|sum| numbers.chunks(20).map(move |limbs| residue(sum, limbs))),
    );
    for simd in SETS {
        assert!(
            solve(
                (problem("to_residues"), simd),
                &[(Left, &numbers), (Records, &records)],
                &sizes,
                6 * 140
            ) == expected
        );
    }
}

#[test]
fn digits_become_limbs() {
    const COUNT: usize = records::MAX_PRODUCT_PRIMES;
    const M: u128 = (1 << 64) - 59;
    let sums = Vec::from_iter((0..COUNT).map(|index| sum(NARROW.end - 1, [1, index], false)));
    let (a, (records, len), weights) = (words(7, 70), encoded(&sums), words(8, COUNT));
    // The quotient's word, and two limbs, for either part of each digit and then of the quotient.
    let weight = |x: u128| [(((x % M) << 64) / M) as u64, (x % M) as u64, 0];
    let mut rows = Vec::from_iter(
        weights.iter().map(|&x| [0, 25].map(|shift| weight(u128::from(x) << shift))),
    );
    rows.push([M, M << 25].map(u128::wrapping_neg).map(|x| [0, x as u64, (x >> 64) as u64]));
    for (simd, modulus) in
        SETS.into_iter().flat_map(|simd| [(simd, &[][..]), (simd, &[M as u64, 0])])
    {
        let mut limb_records = vec![0; 3 * limb_record_len(COUNT + 1)];
        for (index, record) in limb_records.chunks_mut(limb_record_len(COUNT + 1)).enumerate() {
            let terms = COUNT + usize::from(index > 0 && !modulus.is_empty());
            encode_limb(
                0,
                &Vec::from_iter(rows[..terms].iter().map(|pair| pair.map(|x| x[index]))),
                record,
            );
        }
        let vectors =
            [(Left, &a[..]), (Right, modulus), (Records, &records), (LimbRecords, &limb_records)];
        let numbers: [(Symbol, usize); 9] = [
            (Kept, 0),
            (Stride, 70),
            (Columns, 70),
            (RecordLen, len),
            (IsNarrow, 1),
            (Digits, COUNT),
            (Limbs, 2),
            (Pitch, 3),
            (Room, 3),
        ];
        let out = solve((problem("to_limbs"), simd), &vectors, &numbers, 3 * 70);
        for (limbs, &residue) in out.chunks(3).zip(&a) {
            let parts = digits(&sums, residue)
                .into_iter()
                .flat_map(|digit| [digit % (1 << 25), digit >> 25]);
            let total: u128 = parts
                .zip(rows.as_flattened())
                .map(|(part, x)| u128::from(part) * u128::from(x[1]))
                .sum();
            let expected = if modulus.is_empty() { total } else { total % M };
            assert_eq!(limbs, [expected as u64, (expected >> 64) as u64, 0]);
        }
    }
}

#[test]
fn automorphisms_move_whole_rows() {
    for degree in [4, 1024] {
        let (a, mut difference) = (words(9, degree), sum(97, [1, 1], true));
        (difference.addend, difference.operands.weights[0]) = (0, 1);
        // 1 - L is its own inverse modulo 2 L, and takes x^j to ±x^j. On a transform it swaps neighbours.
        let run = |name, sum: &WeightedSum| {
            let vectors = [(Left, &a[..]), (Records, &encoded(std::slice::from_ref(sum)).0)];
            solve(
                (problem(name), Simd::Avx2),
                &vectors,
                &[(Exponent, degree + 1), (HasSigns, 0)],
                degree,
            )
        };
        let signed = (0..degree).map(|j| mul_mod(a[j], [1, 96][j % 2], 97));
        assert_eq!(run("permute_coefficients", &difference), Vec::from_iter(signed));
        difference.digits.weights.clear();
        assert_eq!(
            run("permute_values", &difference),
            Vec::from_iter((0..degree).map(|j| a[j ^ 1] % 97))
        );
    }
}

#[test]
fn the_wide_schoolbook_product_pairs_all_coefficients() {
    // (1 - 2x + 3x^2) (4 + 5x)
    let vectors = [(Left, &[1, 0, 2, u64::MAX, 3, 0][..]), (Right, &[4, 0, 0, 5, 0, 0])];
    let numbers = [(Rows, 3), (Columns, 2), (Limbs, 1), (RightLimbs, 2), (Pitch, 1), (Room, 1)];
    let out = solve((Problem::Private("schoolbook"), Simd::Scalar), &vectors, &numbers, 4);
    assert_eq!(out, [4, -3, 2, 15].map(i64::cast_unsigned));
}

#[test]
#[should_panic(expected = "a sum would overflow")]
fn range_analysis_refuses_one_term_too_many() {
    let mut recorder = Recorder::new(Simd::Avx2);
    let zero = recorder.push(Instruction::Number(0));
    recorder.repeat((Terms::Digits, 16), [zero], |recorder, [total]| {
        let word = recorder.push(Instruction::Load(Row::Term, 1 << 60));
        [recorder.binary(Binary::Add, total, word)]
    });
}
