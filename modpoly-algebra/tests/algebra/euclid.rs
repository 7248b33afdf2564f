//! The Euclidean functions, against the remainder sequence by long division.

use crate::cases::{Case, check, for_each_modulus, narrow, widen};
use crate::oracle::Oracle;
use modpoly_algebra::{Error, PolyRing, Word};

/// A remainder with its two cofactors.
type Row = [Vec<u64>; 3];

/// The rows down to the remainder zero, or down to a divisor whose leading coefficient is no unit.
fn rows(oracle: Oracle, f: &[u64], g: &[u64]) -> Vec<Row> {
    let mut rows = vec![[oracle.trimmed(f), vec![1], vec![]], [oracle.trimmed(g), vec![], vec![1]]];
    if rows[0][0].len() < rows[1][0].len() {
        rows.push(rows[0].clone());
    }
    while let [.., dividend, divisor] = &rows[..]
        && let Some(quotient) = oracle.quotient(&dividend[0], &divisor[0])
    {
        let less = |i: usize| oracle.sub(&dividend[i], &oracle.mul(&quotient, &divisor[i]));
        rows.push([0, 1, 2].map(|i| oracle.trimmed(&less(i))));
    }
    rows
}

/// Two polynomials of about `len` coefficients. Most are built from the end of their remainder sequence,
/// so that they have a common factor and steps of any length, and work modulo composite numbers.
fn operands<W: Word>(case: &mut Case<W>, len: usize) -> [Vec<u64>; 2] {
    let kind = case.below(6);
    if kind == 0 {
        return [len, len - case.below(len.min(3) + 1)].map(|len| case.operand(len));
    }
    let with_unit = |case: &mut Case<W>, degree| [case.operand(degree), vec![case.unit()]].concat();
    let common = if case.below(2) == 0 { 0 } else { case.below(len / 2 + 1) };
    let mut pair = [with_unit(case, common), vec![]];
    while pair[0].len() < len {
        let most = match kind {
            1 | 2 => 1,
            3 => 3,
            _ if case.below(len / 6 + 1) == 0 => len - pair[0].len(),
            _ => 1,
        };
        let degree = 1 + case.below(most);
        let product = case.oracle.mul(&with_unit(case, degree), &pair[0]);
        pair = [case.oracle.add(&product, &pair[1]), std::mem::take(&mut pair[0])];
    }
    match case.below(5) {
        0 => pair.reverse(),
        1 => pair[1] = case.oracle.add(&pair[0], &pair[1]),
        2 => pair[0].extend([0, case.modulus]),
        _ => {}
    }
    pair
}

fn check_pair<W: Word>(case: &mut Case<W>, f: &[u64], g: &[u64]) {
    let (oracle, ring, modulus) = (case.oracle, case.ring.clone(), case.modulus);
    let (rows, (a, b), lens) = (rows(oracle, f, g), (narrow(f), narrow(g)), [f.len(), g.len()]);
    let widened = |(h, s, t)| [h, s, t].map(widen::<W>);
    let last = &rows[rows.len() - 1][0];
    let lead = last.last().or(rows[rows.len() - 2][0].last()).copied().unwrap_or(1);
    let error = Error::LeadingNotUnit { coefficient: lead, modulus };

    let extended = oracle.inverse(lead).ok_or(error.clone()).map(|inverse| {
        let row = &rows[rows.len() - 2];
        let factor = if row[0].is_empty() { 0 } else { inverse };
        row.each_ref().map(|f| oracle.trimmed(&oracle.mul(f, &[factor])))
    });
    check!(case, ring.xgcd(&a, &b).map(widened), extended, lens);
    check!(case, ring.gcd(&a, &b).map(widen), extended.clone().map(|[d, ..]| d), lens);

    for n in [0, case.below(f.len() + 2), f.len() / 2] {
        let expected = rows.iter().find(|row| row[0].len() <= n).cloned().ok_or(error.clone());
        check!(case, ring.partial_xgcd(&a, &b, n).map(widened), expected, lens, n);
    }

    let (f, g) = (&rows[0][0], &rows[1][0]);
    if let (Ok(m), Ok([d, _, t]), true) = (ring.modulo(&a), &extended, g.len() <= f.len()) {
        let expected = (d.len() == 1).then(|| oracle.series(t, f.len() - 1));
        // An operand as long as the divisor is reduced first, and then meets other leading coefficients.
        if g.len() < f.len() || modulus == case.least_prime {
            check!(case, m.inv(&b).unwrap().map(widen), expected, lens);
        }
    }

    let resultant = ring.resultant(&a, &b).map(Into::into);
    if last.len() > 1 {
        check!(case, resultant, Err(error), lens);
    } else if f.len() + g.len() <= 16 {
        check!(case, resultant, Ok(oracle.sylvester_determinant(f, g)), lens);
    } else {
        check!(case, resultant, Ok(resultant_by_steps(oracle, &rows)), lens);
    }
}

/// By `res(a, b) = (-1)^(deg a deg b) lead(b)^(deg a - deg r) res(b, r)`, down to `res(a, c) = c^deg a`.
fn resultant_by_steps(oracle: Oracle, rows: &[Row]) -> u64 {
    let mut value = 1;
    for (index, pair) in rows.windows(2).enumerate() {
        let (a, b) = (&pair[0][0], &pair[1][0]);
        let (Some(_), Some(&lead)) = (a.last(), b.last()) else { break };
        let rest = if b.len() == 1 { 1 } else { rows[index + 2][0].len() };
        value = (rest..a.len()).fold(value, |value, _| oracle.mul_add(value, lead, 0));
        if b.len() == 1 {
            return value;
        } else if a.len() % 2 == 0 && b.len() % 2 == 0 {
            value = oracle.mul_add(value, oracle.0 - 1, 0);
        }
    }
    0
}

#[test]
fn each_function_follows_the_remainder_sequence() {
    fn property<W: Word>(case: &mut Case<W>) {
        for len in case.lengths(600).into_iter().chain([70, 90, 130, 170, 260, 360, 420, 520]) {
            let [f, g] = operands(case, len);
            check_pair(case, &f, &g);
        }
    }
    for_each_modulus!(property);
}

#[test]
fn zeros_constants_and_equal_operands() {
    fn property<W: Word>(case: &mut Case<W>) {
        let long = [case.operand(300), vec![1]].concat();
        let operands =
            [vec![], vec![0, case.modulus], vec![1], vec![case.word()], vec![0, 1], long];
        for f in &operands {
            operands.iter().for_each(|g| check_pair(case, f, g));
        }
    }
    for_each_modulus!(property);
}

/// Modulo 2 and 3, many steps drop several degrees. So do all those of `x^m - 1` and `x^n - 1`.
#[test]
fn remainders_drop_many_degrees() {
    for prime in [2, 3, 998_244_353] {
        let case = &mut Case::<u32>::new((prime, prime, false));
        let binomial = |degree: usize| [vec![prime - 1], vec![0; degree - 1], vec![1]].concat();
        for _ in 0..12 {
            let [m, n] = [(); 2].map(|()| 1 + case.below(1500));
            check_pair(case, &binomial(m), &binomial(n));
            let [f, g] = [m, n].map(|len| {
                let term = |_| if case.below(len / 4 + 1) == 0 { case.word() } else { 0 };
                Vec::from_iter((0..len / 2).map(term))
            });
            check_pair(case, &f, &g);
        }
    }
}

/// Too long for the oracle's loop. `s f + t g = d` for a `d` that divides both shows that it is the gcd.
#[test]
fn long_cofactors_solve_their_equation() {
    fn property<W: Word>(case: &mut Case<W>) {
        if case.least_prime < case.modulus {
            return;
        }
        let (oracle, ring, len) = (case.oracle, case.ring.clone(), 3000 + case.below(6000));
        let mut random = |len| Vec::from_iter((0..len).map(|_| case.word()).chain([1]));
        let [common, f, g] = [len / 5, len, len - 1].map(&mut random).map(|f| narrow::<W>(&f));
        let [f, g] = [f, g].map(|f| ring.mul(&f, &common).unwrap());
        let (d, s, t) = ring.xgcd(&f, &g).unwrap();
        assert!(s.len() + d.len() <= g.len() && t.len() + d.len() <= f.len());
        assert!([&f, &g].iter().all(|f| ring.div_rem(f, &d).unwrap().1.is_empty()));
        let [sf, tg] = [(s, &f), (t, &g)].map(|(a, b)| widen(ring.mul(&a, b).unwrap()));
        check!(case, oracle.trimmed(&oracle.add(&sf, &tg)), widen(d.clone()), len);
        check!(case, ring.gcd(&f, &g), Ok(d), len);

        let (roots, g) = (random(1100), random(1200));
        let f = ring.from_roots(&narrow(&roots)).unwrap();
        let product =
            roots.iter().fold(1, |product, &x| oracle.mul_add(product, oracle.value(&g, x), 0));
        check!(case, ring.resultant(&f, &narrow(&g)).map(Into::into), Ok(product), len);
    }
    for_each_modulus!(property);
}

#[test]
fn all_is_a_unit_modulo_a_constant() {
    let m = PolyRing::<u32>::new(7).unwrap().modulo(&[3]).unwrap();
    assert_eq!([m.inv(&[]), m.inv(&[1, 2])], [const { Ok(Some(vec![])) }; 2]);
}
