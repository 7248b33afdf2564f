"""The definitions, on Python's own integers, and the inputs to try them on."""

import numpy as np
from hypothesis import strategies as st

INTEGER_TYPES = ["i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "q", "Q"]
PRIMES = [2, 7, 3329, 998244353, 10**9 + 7, 2**32 - 5, 2**32 + 15, 2**61 - 1, 2**64 - 59]
WORD_MODULI = [*PRIMES, 10, 2**16, 2**32 - 1, 2**32, 2**63, 2**64 - 1]
# The numbers at which some machine integer ends.
EDGES = [s * 2**bits + d for s in (1, -1) for bits in (31, 32, 63, 64, 127) for d in (-1, 0, 1)]

word_moduli = st.sampled_from(WORD_MODULI) | st.integers(2, 2**64 - 1)
integers = st.integers(-9, 9) | st.sampled_from(EDGES) | st.integers(-(2**200), 2**200)


def polynomials(min_size=0, max_size=24):
    return st.lists(integers, min_size=min_size, max_size=max_size)


def ints(coefficients):
    return [int(c) for c in coefficients]


def reduced(coefficients, modulus):
    return [int(c) % modulus for c in coefficients]


def trimmed(coefficients, modulus):
    result = reduced(coefficients, modulus)
    while result and result[-1] == 0:
        result.pop()
    return result


def padded(coefficients, length):
    return (ints(coefficients) + [0] * length)[:length]


def plus(a, b):
    length = max(len(a), len(b))
    return [x + y for x, y in zip(padded(a, length), padded(b, length), strict=True)]


def product(a, b):
    a, b = ints(a), ints(b)
    result = [0] * (len(a) + len(b) - 1 if a and b else 0)
    for i, x in enumerate(a):
        for j, y in enumerate(b):
            result[i + j] += x * y
    return result


def remainder(f, g, modulus):
    """Modulo a `g` whose last coefficient is a unit. It has `len(g) - 1` coefficients."""
    rest, inverse = padded(f, max(len(f), len(g))), pow(int(g[-1]), -1, modulus)
    while len(rest) >= len(g):
        factor = rest.pop() * inverse % modulus
        for i, c in enumerate(g[:-1], len(rest) - len(g) + 1):
            rest[i] -= factor * int(c)
    return reduced(rest, modulus)


def value(f, x, modulus):
    result = 0
    for c in reversed(ints(f)):
        result = (result * x + c) % modulus
    return result


def residues(result):
    """The values of a result, which must be a new array of `uint64`."""
    assert result.dtype == np.uint64
    assert result.flags.owndata
    assert result.flags.writeable
    return result.tolist()


def _unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1)


def _read_only(array):
    array.flags.writeable = False
    return array


LAYOUTS = {
    "plain": lambda array: array,
    "strided": lambda array: array.repeat(3)[::3],
    "reversed": lambda array: array[::-1].copy()[::-1],
    "swapped": lambda array: array.astype(array.dtype.newbyteorder()),
    "unaligned": _unaligned,
    "read-only": _read_only,
    "objects": lambda array: array.astype(object),
    "scalars": list,
    "memoryview": memoryview,
}


@st.composite
def arrays(draw):
    dtype = draw(st.sampled_from(INTEGER_TYPES))
    limits = np.iinfo(dtype)
    values = draw(st.lists(st.integers(limits.min, limits.max), max_size=24))
    return LAYOUTS[draw(st.sampled_from(list(LAYOUTS)))](np.array(values, dtype))


operands = polynomials() | arrays()
