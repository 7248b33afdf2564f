"""Each method of `PolyRing` and `Modulo`, against its definition."""

from functools import reduce
from math import prod

from hypothesis import given
from hypothesis import strategies as st
from oracle import (
    PRIMES,
    integers,
    operands,
    padded,
    plus,
    polynomials,
    product,
    reduced,
    remainder,
    residues,
    trimmed,
    value,
    word_moduli,
)

from modpoly import PolyRing

large_primes = st.sampled_from([p for p in PRIMES if p > 1000])
short = polynomials(max_size=8)
lengths = st.integers(0, 20)


def series(f, n, modulus):
    return reduced(padded(f, n), modulus)


def with_roots(roots):
    return reduce(product, ([-root, 1] for root in roots), [1])


def composed(f, g):
    return reduce(lambda high, c: plus(product(high, g), [c]), reversed(f), [])


@given(word_moduli, st.lists(operands, max_size=3), short)
def test_products(m, factors, roots):
    ring = PolyRing(m)
    assert ring.modulus == m
    assert residues(ring.product(factors)) == reduced(reduce(product, factors, [1]), m)
    assert residues(ring.mul(roots, [2, -1])) == reduced(product(roots, [2, -1]), m)
    assert residues(ring.from_roots(roots)) == reduced(with_roots(roots), m)


@given(word_moduli, short, integers)
def test_derivative_and_shift(m, f, c):
    ring = PolyRing(m)
    assert residues(ring.derivative(f)) == [i * x % m for i, x in enumerate(f)][1:]
    assert residues(ring.taylor_shift(f, c)) == reduced(composed(f, [c, 1]), m)


@given(word_moduli, polynomials(), short, st.integers(0, 5))
def test_division(m, f, low, e):
    ring, g = PolyRing(m), [*low, -1]
    q, r = ring.div_rem(f, g)
    assert residues(r) == trimmed(remainder(f, g, m), m)
    assert trimmed(plus(product(q, g), r), m) == trimmed(f, m)

    modulo = ring.modulo(g)
    assert (modulo.modulus, modulo.degree, residues(modulo.divisor)) == (m, len(low), reduced(g, m))
    assert residues(modulo.reduce(f)) == remainder(f, g, m)
    assert residues(modulo.mul(f, low)) == remainder(product(f, low), g, m)
    assert residues(modulo.pow(f, e)) == remainder(reduce(product, [f] * e, [1]), g, m)


@given(large_primes, short, short, lengths)
def test_series(p, f, tail, n):
    ring, g = PolyRing(p), [1, *tail]
    assert series(product(ring.inv_series(g, n), g), n, p) == series([1], n, p)
    assert series(product(ring.div_series(f, g, n), g), n, p) == series(f, n, p)
    assert residues(ring.pow_series(f, 3, n)) == series(product(product(f, f), f), n, p)
    assert residues(ring.sqrt_series(product(g, g), n)) == series(g, n, p)
    assert ring.sqrt_series([0, 1], n + 2) is None

    log = ring.log_series(g, n + 1)
    assert series(product(ring.derivative(log), g), n, p) == series(ring.derivative(g), n, p)
    assert residues(ring.exp_series(log, n)) == series(g, n, p)


@given(large_primes, short, st.lists(st.integers(-500, 500), min_size=8, max_size=20, unique=True))
def test_points(p, f, points):
    ring, values = PolyRing(p), [value(f, x, p) for x in points]
    assert residues(ring.evaluate(f, points)) == values
    assert residues(ring.interpolate(points, values)) == series(f, len(points), p)


@given(word_moduli, short, short, lengths)
def test_composition(m, f, tail, n):
    ring, g = PolyRing(m), [0, -1, *tail]
    assert residues(ring.compose_series(f, g, n)) == series(composed(f, g), n, m)
    assert series(composed(g, residues(ring.revert_series(g, n))), n, m) == series([0, 1], n, m)


@given(large_primes, *[st.sets(st.integers(-9, 9), min_size=1)] * 2)
def test_euclid(p, xs, ys):
    ring, f, g = PolyRing(p), with_roots(xs), with_roots(ys)
    gcd = reduced(with_roots(xs & ys), p)
    assert residues(ring.gcd(f, g)) == gcd
    assert residues(ring.roots(product(f, g))) == sorted(reduced(xs | ys, p))
    assert ring.resultant(f, g) == prod(x - y for x in xs for y in ys) % p

    d, s, t = ring.xgcd(f, g)
    assert residues(d) == gcd == trimmed(plus(product(s, f), product(t, g)), p)
    h, s, t = ring.partial_xgcd(f, g, len(xs))
    assert residues(h) == trimmed(plus(product(s, f), product(t, g)), p)
    assert len(h) <= len(xs)

    inverse = ring.modulo(g).inv(f)
    if xs & ys:
        assert inverse is None
    else:
        assert remainder(product(inverse, f), g, p) == padded([1], len(ys))


@given(large_primes, polynomials(1, 6), st.integers(0, 29))
def test_recurrences(p, c, k):
    ring, terms = PolyRing(p), [0] * (len(c) - 1) + [1]
    while len(terms) < 30:
        terms.append(sum(weight * terms[-1 - i] for i, weight in enumerate(c)) % p)
    assert residues(ring.find_recurrence(terms)) == reduced(c, p)
    assert ring.recurrence_term(c, terms[: len(c)], k) == terms[k]


@given(large_primes, integers, st.integers(0, 2**64 - 1))
def test_scalars(p, a, e):
    assert PolyRing(p).pow_scalar(a, e) == pow(a, e, p)
    if a % p:
        assert PolyRing(p).inv_scalar(a) == pow(a, -1, p)
