//! What the generator takes for granted: the domain of each step, its interval and its value.

use super::back_ends::Step;
use super::tester::{Expected, Tester};
use modpoly::__private::Reduction;
use modpoly_workspace::oracle::power;
use std::collections::BTreeSet;

pub fn check_all(t: &mut Tester) {
    let claims: &[fn(&mut Tester)] = match (t.contract.reduction, t.contract.word_bits) {
        (Reduction::Shoup, 32) => &[sums, folds, trim, dots, folded_dots],
        (Reduction::Shoup, _) => &[sums, folds, trim, dots],
        (Reduction::Ifma, _) => &[sums, folds, import, dots],
        (Reduction::Fma, _) => &[sums, folds, import, conversions, product],
        (Reduction::Signed, 64) => {
            &[sums, folds, folds_in, signed_import, product_of_halves, margins]
        }
        (Reduction::Signed, _) => &[sums, folds, signed_import, signed_product],
        (Reduction::Montgomery | Reduction::Goldilocks, _) => &[reduced_sums, product],
    };
    [scale, reduce].iter().chain(claims).for_each(|claim| claim(t));
}

fn exactly(x: i128) -> Expected {
    (x..x + 1, x)
}

fn times(a: i128, b: i128, p: i128) -> i128 {
    (a.rem_euclid(p) as u128 * b.rem_euclid(p) as u128 % p as u128) as i128
}

/// `2^-bits` modulo `p`.
fn halved(bits: u32, p: i128) -> i128 {
    power((p / 2 + 1) as u64, bits.into(), p as u64).into()
}

/// A reduction stores `w`, or `w` times a power of two, or a quotient whose error is that product modulo `p`. These
/// factors put whatever is stored at the ends of its range.
fn extreme_factors(t: &mut Tester) -> BTreeSet<i128> {
    let (contract, p) = (t.contract, t.p);
    let mut factors = BTreeSet::from([0, t.random_in(&(0..p)), t.random_in(&(0..p))]);
    for unit in [0, 32, contract.operand_bits()].map(|bits| halved(bits, p)) {
        let ends = [1, p / 2, 1 << 31, (1 << 32) - 1].into_iter().flat_map(|end| [end, -end]);
        factors.extend(ends.map(|end| times(end, unit, p)));
    }
    // Near 2^62, these times 2^32 and 2^64 are both close to `p / 2`.
    factors.extend([1 << 29, -1 << 29].map(|step| times(p / 2 - step, halved(32, p), p)));
    factors
}

fn scale(t: &mut Tester) {
    let (contract, p) = (t.contract, t.p);
    for w in extreme_factors(t) {
        let mut check = |is_negated, value| {
            let expect = |x| (contract.products(p), times(x, value, p));
            t.unary(Step::Scale { w: w as u64, is_negated }, contract.operands(), expect);
            if contract.reduction == Reduction::Signed {
                t.unary(
                    Step::ScaleWord { w: w as u64, is_negated },
                    0..1 << contract.word_bits,
                    expect,
                );
            }
        };
        check(false, w);
        // `negate` is only for roots, and no root is zero.
        if w != 0 {
            check(true, -w);
        }
    }
}

/// Where it counts, an operand that stays `s` from `±2p` gives a product that stays `s / 16` from `±p`. A word has `s = 2^61`.
fn margins(t: &mut Tester) {
    let p = t.p;
    if 4 * p <= t.contract.count() {
        return;
    }
    for w in extreme_factors(t) {
        let expect = |s: i128| move |x| (s / 16 - p..p - s / 16, times(x, w, p));
        let w = w as u64;
        for s in [1 << 37, 1 << 49, 1 << 61] {
            t.unary(Step::Scale { w, is_negated: false }, s - 2 * p..2 * p - s, expect(s));
        }
        t.unary(Step::ScaleWord { w, is_negated: false }, 0..1 << 64, expect(1 << 61));
    }
}

fn reduce(t: &mut Tester) {
    let (contract, p) = (t.contract, t.p);
    t.unary(Step::Reduce, contract.operands(), |x| (contract.products(p), x));
}

/// It takes the place of `reduce` wherever the greatest word comes out below `2p`.
fn trim(t: &mut Tester) {
    let (p, words) = (t.p, t.contract.operands());
    let (bits, greatest) = (p.ilog2() + 1, words.end - 1);
    if greatest - (greatest >> bits) * p < 2 * p {
        t.unary(Step::Trim { bits }, words, |x| (0..2 * p, x));
    }
}

fn import(t: &mut Tester) {
    let (contract, p) = (t.contract, t.p);
    t.unary(Step::Import, 0..1 << 64, |x| (contract.products(p), x));
}

fn signed_import(t: &mut Tester) {
    let p = t.p;
    t.unary(Step::Import, 0..1 << t.contract.word_bits, |x| (0..2 * p, x));
}

/// With `C` the capacity, the factors may lie within `j p` and `k p` of zero while `j k <= C / 2`.
fn signed_product(t: &mut Tester) {
    let (p, half, unit) = (t.p, t.contract.capacity(t.p) / 2, halved(t.contract.word_bits, t.p));
    for j in 1..=half {
        let domains = [j, half / j].map(|k| -k * p..k * p);
        t.binary(Step::Product, domains, |a, b| (-p..p, times(times(a, b, p), unit, p)));
    }
}

/// Any operand times a number below 2^62, within a bound that grows with both.
fn product_of_halves(t: &mut Tester) {
    let (p, unit) = (t.p, halved(64, t.p));
    for domains in [[-p..p, -p..p], [t.contract.operands(), -p..p], [-p..p, 1 - (1 << 62)..1 << 62]]
    {
        t.binary(Step::Product, domains, |a, b| {
            let reach = 3 * p / 4 + ((a * b).abs() >> 64) + (b.abs() >> 32) + 2;
            (-reach..reach + 1, times(times(a, b, p), unit, p))
        });
    }
}

fn conversions(t: &mut Tester) {
    t.unary(Step::Lift, 0..1 << 52, exactly);
    t.unary(Step::Export, 0..1 << 52, exactly);
}

/// Sums of doubles are exact up to 2^53, and sums of integers wrap around.
fn sums(t: &mut Tester) {
    let (contract, p, capacity) = (t.contract, t.p, t.contract.capacity(t.p));
    let words = 0..1 << contract.word_bits;
    let lane = |x: i128| exactly(if contract.is_float() { x } else { x.rem_euclid(words.end) });
    let terms = if contract.is_float() { contract.operands() } else { words.clone() };
    t.binary(Step::Add, [terms.clone(), terms.clone()], |a, b| lane(a + b));
    t.binary(Step::Sub, [terms.clone(), terms], |a, b| lane(a - b));
    for k in [1, capacity / 2, capacity - 1, capacity].into_iter().flat_map(|k| [k, -k]) {
        // Both the value and the result stay within `capacity` multiples of zero.
        let domain = (-capacity - k.min(0)) * p..(capacity - k.max(0)) * p;
        t.unary(Step::Offset(k), domain, |x| lane(x + k * p));
    }
}

fn reduced_sums(t: &mut Tester) {
    let p = t.p;
    t.binary(Step::Add, [0..p, 0..p], |a, b| (0..p, a + b));
    t.binary(Step::Sub, [0..p, 0..p + 1], |a, b| (0..p, a - b));
}

fn folds(t: &mut Tester) {
    for k in 1..=t.contract.capacity(t.p) / 2 {
        let m = k * t.p;
        t.unary(Step::FoldDown(k), 0..2 * m, |x| exactly(x.rem_euclid(m)));
        t.unary(Step::FoldUp(k), -m..m, |x| exactly(x.rem_euclid(m)));
    }
}

fn folds_in(t: &mut Tester) {
    let p = t.p;
    for k in 2..=t.contract.capacity(p) / 2 {
        let half = (k + 1) / 2;
        t.unary(Step::FoldIn(half), -k * p..k * p, |x| (-half * p..half * p, x));
    }
}

fn product(t: &mut Tester) {
    let (p, interval) = (t.p, t.contract.products(t.p));
    let unit = halved(if t.contract.is_float() { 0 } else { t.contract.word_bits }, p);
    let expect = |a, b| (interval.clone(), times(times(a, b, p), unit, p));
    t.binary(Step::Product, [interval.clone(), interval.clone()], expect);
}

/// With `C` the capacity, a sum below `s p^2` reduces to less than `(s / C + 1) p`, rounded up to a
/// multiple of `p`, as long as `s <= C (C - 1)`.
fn dots(t: &mut Tester) {
    // Enough for the widest operands to fill the greatest capacity.
    const MAX_TERMS: i128 = 64;
    let capacity = t.contract.capacity(t.p);
    for width in [1, 2, 4, 8] {
        let most = (capacity * (capacity - 1) / (width * width)).min(MAX_TERMS);
        // The interval is tightest where `s` is a multiple of `C`.
        let counts = BTreeSet::from([1, 2, capacity / (width * width), most]);
        for &terms in counts.range(1..most + 1) {
            let high = (terms * width * width + capacity - 1) / capacity + 1;
            dot(t, Step::Dot, terms as usize, width, high);
        }
    }
}

/// Where the capacity is 2, any number of products of reduced values goes to `[0, 2p)`.
fn folded_dots(t: &mut Tester) {
    for terms in [1, 2, 3, 4, 5, 6, 7, 16] {
        dot(t, Step::FoldedDot, terms, 1, 2);
    }
}

/// A sum of so many products of values in `[0, width p)` gives a value in `[0, high p)`.
fn dot(t: &mut Tester, step: Step, terms: usize, width: i128, high: i128) {
    let (p, end, unit) = (t.p, width * t.p, halved(t.contract.operand_bits(), t.p));
    let mut inputs = vec![0; 2 * terms];
    // One value varies, and with it the multiple of `p` that `redc` adds to a sum near its bound.
    for first in t.values(0..end) {
        inputs.push(first);
        inputs.extend(std::iter::repeat_n(end - 1, 2 * terms - 1));
    }
    for range in [0..end, end - 1 - end / 64..end] {
        inputs.extend((0..4 * 2 * terms).map(|_| t.random_in(&range)));
    }
    t.check(step, 2 * terms, &inputs, &|case| {
        let sum: u128 = case.chunks(2).map(|pair| pair[0] as u128 * pair[1] as u128).sum();
        (0..high * p, times((sum % p as u128) as i128, unit, p))
    });
}
