"""Fast and exact polynomial products, modulo any number or over the integers.

>>> import modpoly
>>> modpoly.mul([1, 2, 3], [4, 5], 998244353).tolist()
[4, 13, 22, 15]

A polynomial is its coefficients, lowest degree first: a one-dimensional NumPy array of any integer
type, or a sequence of Python integers of any size and sign. It is never changed. A result is a new
array, and nothing in it wraps around or is rounded.
"""

from ._modpoly import (
    Modulo,
    Plan,
    PolyRing,
    Prepared,
    Transform,
    __version__,
    convolve,
    mul,
    primes,
)

__all__ = [
    "Modulo",
    "Plan",
    "PolyRing",
    "Prepared",
    "Transform",
    "__version__",
    "convolve",
    "mul",
    "primes",
]
