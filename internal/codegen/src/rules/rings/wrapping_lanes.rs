//! A product modulo a power of two up to 2^16. That divides the range of 16-bit lanes, so their sums may wrap around.
//!
//! `Product(Z/2^k) -> Reduce ∘ Product(Z/2^16)`, by the [runs](pair_runs) of a schoolbook product.
//!
//! Modulo `x^L - w`, the product with `a` is the Toeplitz matrix whose diagonals are `w a` and `a`, end to end.
//! Karatsuba's rule takes such a matrix to three of half the size, and needs no division:
//!
//! `[T0 T-; T+ T0] (b0, b1) -> (P + (T- - T0) b1, P - (T0 - T+) b0)`, with `P = T0 (b0 + b1)`
//!
//! Sums of prepared products still go through primes, where each further term takes only a pointwise product.

use crate::expr::Symbol::{self, Left, LeftLen, OutLen, Right, RightLen, Start};
use crate::expr::{Expr, Index, select};
use crate::formula::{Formula, Narrowing, Primitive, Problem, Ring, Tags};
use crate::rules::multimodular::modulo_the_modulus;
use crate::rules::pair_runs::{MAX_VECTORS, Runs, in_room, read, write};
use crate::rules::{Breakdown, Context, Rule};
use modpoly_core::cost::measured::{LINEAR_WRAPPING_PERCENT, TOEPLITZ_OVERHEAD};
use modpoly_core::{Coefficients, Kind, Operation, cost};

pub const RULE: Rule = Rule { priority: 3, ..Rule::new("wrapping lanes", break_down) };

/// Each level triples the statements.
const MAX_LEVELS: u32 = 3;

fn break_down(context: &Context, problem: Problem, _: Tags) -> Breakdown {
    let Problem::Operation(Ring { coefficients: Coefficients::Modulus, is_sparse, .. }) = problem
    else {
        return None;
    };
    let (job, lanes) = (&context.job, context.job.simd.lanes(16));
    let (modulus, [left, right, _]) = (job.multimodular?.modulus, job.longest());
    let kind = if is_sparse { job.polynomial?.kind()? } else { job.role.kind() };
    let halving = (0..=MAX_LEVELS)
        .map(|levels| Halving { levels, leaf: left.div_ceil(lanes << levels) * lanes });
    let halving = halving.min_by_key(Halving::terms).expect("there are levels");
    let terms = match kind.wraps() {
        true => halving.terms(),
        false => (left as u64 * right as u64).saturating_mul(LINEAR_WRAPPING_PERCENT) / 100,
    };
    if lanes == 1 || !cost::wraps_in_lanes(modulus, terms, job.len, context.plan.reduction) {
        return None;
    }
    let runs = Runs {
        modulus: (modulus as usize).expr(),
        bits: job.caller_bits,
        lanes,
        vectors: MAX_VECTORS,
    };
    let product = match kind.wraps() {
        true => in_ring(&runs, (kind, left), halving),
        false => in_room(runs.linear(0.expr()), runs.linear_room(left + right)),
    };
    Some((Symbol::Operation.is(Operation::Product), product))
}

/// A Toeplitz matrix that is halved so many times, down to leaves of whole vectors.
#[derive(Clone, Copy)]
struct Halving {
    levels: u32,
    leaf: usize,
}

impl Halving {
    fn size(&self) -> usize {
        self.leaf << self.levels
    }

    /// Its price, in schoolbook terms.
    fn terms(&self) -> u64 {
        (self.leaf as u64)
            .saturating_mul((self.leaf + TOEPLITZ_OVERHEAD) as u64)
            .saturating_mul(3u64.pow(self.levels))
    }
}

fn in_ring(runs: &Runs, (kind, degree): (Kind, usize), halving: Halving) -> Formula {
    let swaps = LeftLen.at_most(RightLen);
    let [long, short] = [[Right, Left], [Left, Right]].map(|[yes, no]| select(&swaps, yes, no));
    let [long_len, short_len] =
        [[RightLen, LeftLen], [LeftLen, RightLen]].map(|[yes, no]| select(&swaps, yes, no));
    let (size, long) = (halving.size(), || [long.clone(), long_len.clone()]);
    // The diagonals take twice the size. The last run of a whole matrix may read on into the factors.
    let (factors, result, free) = (2 * size, 3 * size, 4 * size);
    let wrapped = if kind == Kind::Negacyclic { Narrowing::Negated } else { Narrowing::Plain };
    let padded = size.next_multiple_of(runs.vectors * runs.lanes);
    let numbers = [Start + size, 0.expr(), short_len.clone()];
    let whole = runs.all([0.expr(), factors.expr()], numbers, OutLen).typed(runs.bits);
    let reduce = modulo_the_modulus(Formula::Primitive(Primitive::Remainders, Vec::new()));
    let halved = Formula::Accumulate(vec![
        toeplitz(runs, halving, [0, factors, result, free]),
        Formula::compose([reduce, read(result, degree)]).typed(runs.bits),
    ]);
    let is_short = short_len.at_most(halving.terms() as usize / size) | (halving.levels == 0);
    let steps = vec![
        write(Formula::clear(), 0, size - degree),
        write(runs.narrow(wrapped, long()), size - degree, degree),
        write(runs.narrow(Narrowing::Plain, long()), size, size),
        write(runs.narrow(Narrowing::Paired, [short, short_len]), factors, padded),
        Formula::choose(is_short, whole, halved),
    ];
    in_room(Formula::Accumulate(steps), (free + 5 * (size - halving.leaf)).max(factors + padded))
}

/// Word `i` of the result is the sum of `diagonals[size + i - j] factors[j]`. The words from `free` on are its scratch.
fn toeplitz(
    runs: &Runs,
    halving: Halving,
    [diagonals, factors, result, free]: [usize; 4],
) -> Formula {
    let size = halving.size();
    if halving.levels == 0 {
        let part = |start: usize, len: usize| {
            let runs = Runs {
                modulus: (1usize << 16).expr(),
                vectors: (len / runs.lanes).min(MAX_VECTORS),
                ..*runs
            };
            let numbers: [Expr; 3] = [Start + size + start, 0.expr(), size.expr()];
            write(runs.all([diagonals.expr(), factors.expr()], numbers, len), result + start, len)
        };
        let rest = size % (MAX_VECTORS * runs.lanes);
        let parts = [(0, size - rest), (size - rest, rest)].into_iter().filter(|part| part.1 > 0);
        return Formula::DirectSum(parts.map(|(start, len)| part(start, len)).collect());
    }
    let (half, child) = (size / 2, Halving { levels: halving.levels - 1, ..halving });
    let combine = |subtracts, [x, y, to]: [usize; 3], len: usize| {
        let step = Formula::Primitive(Primitive::Combine { subtracts }, Vec::new());
        write(Formula::compose([step, Formula::Fan(vec![read(x, len), read(y, len)])]), to, len)
    };
    let (differences, sums, shared, free) =
        (free, free + 3 * half, free + 4 * half, free + 5 * half);
    Formula::Accumulate(vec![
        combine(true, [diagonals, diagonals + half, differences], 3 * half),
        combine(false, [factors, factors + half, sums], half),
        toeplitz(runs, child, [diagonals + half, sums, shared, free]),
        toeplitz(runs, child, [differences, factors + half, result, free]),
        toeplitz(runs, child, [differences + half, factors, result + half, free]),
        combine(false, [shared, result, result], half),
        combine(true, [shared, result + half, result + half], half),
    ])
}
