"""`Transform` and `primes`."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import polynomials, product, reduced, remainder, residues

import modpoly


@pytest.mark.parametrize(
    ("prime", "length", "kind", "order", "block_len"),
    [
        (17, 4, "cyclic", "natural", 1),
        (23, 11, "cyclic", "natural", 1),
        (998244353, 16, "cyclic", "bitrev", 1),
        (2**61 - 1, 6, "cyclic", "natural", 1),
        (2**64 - 2**32 + 1, 8, "negacyclic", "natural", 1),
        (17, 32, "negacyclic", "bitrev", 4),
    ],
)
@settings(max_examples=10)
@given(data=st.data())
def test_transform(prime, length, kind, order, block_len, data):
    a, b = (data.draw(polynomials(length, length)) for _ in range(2))
    t = modpoly.Transform(prime, length, kind=kind, order=order)
    assert (t.modulus, t.length, t.kind, t.order) == (prime, length, kind, order)
    assert t.block_len == block_len

    blocks, expected = length // block_len, []
    for place in range(blocks):
        k = int(f"{place:0{blocks.bit_length() - 1}b}"[::-1], 2) if order == "bitrev" else place
        point = pow(t.root, k if kind == "cyclic" else 2 * k + 1, prime)
        expected += remainder(a, [-point] + [0] * (block_len - 1) + [1], prime)
    assert residues(t.forward(a)) == expected
    assert residues(t.inverse(expected)) == reduced(a, prime)

    ring = [-1 if kind == "cyclic" else 1] + [0] * (length - 1) + [1]
    values = t.mul_pointwise(t.forward(a), t.forward(b))
    assert residues(t.inverse(values)) == remainder(product(a, b), ring, prime)


@pytest.mark.parametrize("root", [4, 13, -4, 13 + 17 * 2**70])
def test_a_given_root_is_used(root):
    t = modpoly.Transform(17, 4, root=root)
    assert residues(t.forward([0, 1, 0, 0])) == [pow(root, k, 17) for k in range(4)]


def test_a_demanded_block_is_used():
    assert modpoly.Transform(3329, 256, "negacyclic", block_len=4).block_len == 4


@pytest.mark.parametrize(("kind", "order"), [("cyclic", 24), ("negacyclic", 48), ("tft", 32)])
def test_primes(kind, order):
    expected = [p for p in range(1023, 2, -1) if p % order == 1 and all(p % d for d in range(2, p))]
    assert modpoly.primes(10, kind, 24, 2**60) == expected
    assert modpoly.primes(10, kind, 24, count=2) == expected[:2]
