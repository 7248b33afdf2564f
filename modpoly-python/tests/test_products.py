"""`mul`, `convolve` and `Plan`, on every form of operand."""

import array

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import (
    INTEGER_TYPES,
    LAYOUTS,
    WORD_MODULI,
    ints,
    operands,
    polynomials,
    product,
    reduced,
    remainder,
    residues,
    value,
    word_moduli,
)

import modpoly

WIDE_MODULI = [2**64 + 1, 2**127 - 1, 2**128 - 1, 2**128, 2**255 - 19, 3**2000]
moduli = word_moduli | st.just(2**64)


def check_exact(a, b):
    result, expected = modpoly.convolve(a, b), product(a, b)
    assert result.tolist() == expected
    assert result.dtype == (np.int64 if all(-(2**63) <= c < 2**63 for c in expected) else object)


@given(operands, operands, moduli)
def test_mul(a, b, modulus):
    assert residues(modpoly.mul(a, b, modulus)) == reduced(product(a, b), modulus)
    assert residues(modpoly.mul(a, a, modulus)) == reduced(product(a, a), modulus)


@given(operands, operands, st.sampled_from(WIDE_MODULI) | st.integers(2**64 + 1, 2**600))
def test_mul_with_a_wide_modulus(a, b, modulus):
    result = modpoly.mul(a, b, modulus)
    assert result.dtype == object
    assert result.tolist() == reduced(product(a, b), modulus)


@given(operands, operands)
def test_convolve(a, b):
    check_exact(a, b)


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ([2**63 - 1], [1]),
        ([-(2**63)], [1]),
        ([-(2**63)], [-1]),
        ([2**62, 2**62], [1, 1]),
        ([2**62, -(2**62)], [1, 1]),
        ([2**63], [-1]),
        ([2**63], [1]),
        ([-(2**63)] * 2, [-(2**63)] * 2),
        ([-(2**63)] * 2, [-(2**63), 1 - 2**63]),
        ([2**99], [0, 0]),
        ([3**50000, -1], [-(7**30000), 0, 1]),
        ([], [1]),
        ([], [2**99]),
    ],
)
def test_convolve_at_the_ends_of_machine_integers(a, b):
    check_exact(a, b)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("dtype", INTEGER_TYPES)
def test_every_type_and_layout_is_read_and_left_alone(dtype, layout):
    limits = np.iinfo(dtype)
    values = [limits.min, limits.max, 0, 1, limits.max - 1, limits.min + 1] * 12
    a, b = LAYOUTS[layout](np.array(values, dtype)), [3, -1]
    for modulus in [*WORD_MODULI, 2**64]:
        assert residues(modpoly.mul(a, b, modulus)) == reduced(product(values, b), modulus)
    assert modpoly.mul(a, b, 3**50).tolist() == reduced(product(values, b), 3**50)
    check_exact(a, b)
    transform = modpoly.Transform(73, len(values))
    assert residues(transform.inverse(transform.forward(a))) == reduced(values, 73)
    assert ints(a) == values


@pytest.mark.parametrize(
    "a",
    [
        (1, -2),
        range(-3, 4),
        array.array("h", [1, -2]),
        [True, False, True],
        np.array([True, False, True]),
        np.broadcast_to(np.int16(-7), 5),
        np.ma.array([1, 2]),
        np.arange(6).reshape(3, 2)[:, 1],
    ],
    ids=lambda a: type(a).__name__,
)
def test_other_operands(a):
    check_exact(a, [5, -1])
    check_exact(a, [2**99])
    assert residues(modpoly.mul(a, [5, -1], np.uint8(251))) == reduced(product(a, [5, -1]), 251)


@pytest.mark.parametrize("modulus", [2, 998244353, 10**9 + 7, 2**61 - 1, 2**64, 2**255 - 19, None])
def test_long_products_have_the_product_of_the_values(modulus):
    random = np.random.default_rng(1)
    a, b = (random.integers(-(2**50), 2**50, length) for length in (70001, 30000))
    result = modpoly.convolve(a, b) if modulus is None else modpoly.mul(a, b, modulus)
    assert len(result) == 100000
    m = modulus or 2**127 - 1
    for x in (1, 3**40):
        assert value(result, x, m) == value(a, x, m) * value(b, x, m) % m


@given(
    polynomials(max_size=12),
    polynomials(max_size=12),
    moduli,
    st.integers(23, 70),
    st.sampled_from(["tft", "linear", "cyclic", "negacyclic"]),
)
def test_plan(a, b, modulus, length, kind):
    wrap = {"cyclic": -1, "negacyclic": 1}.get(kind)
    if wrap:
        length -= 11

    def expected(a, b):
        if wrap:
            return remainder(product(a, b), [wrap] + [0] * (length - 1) + [1], modulus)
        return reduced(product(a, b), modulus)

    plan = modpoly.Plan(modulus, length, kind=kind)
    assert (plan.modulus, plan.length, plan.kind, plan.threads) == (modulus, length, kind, None)
    assert residues(plan.mul(a, b)) == expected(a, b)
    assert residues(plan.square(a)) == expected(a, a)
    assert residues(plan.mul_prepared(a, plan.prepare(b))) == expected(a, b)
    batch = plan.mul_batch([(a, b), (b, b)])
    assert [residues(c) for c in batch] == [expected(a, b), expected(b, b)]


def test_a_batch_may_be_one_array():
    pairs = np.arange(12).reshape(3, 2, 2)
    batch = modpoly.Plan(1009, 3).mul_batch(pairs)
    assert [residues(c) for c in batch] == [product(a, b) for a, b in pairs]
