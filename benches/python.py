"""The Python package against python-flint and SciPy, paired, on one thread. It prints Markdown.

    pip install ./modpoly-python python-flint scipy && python benches/python.py

Each side gets its own type of operand, built beforehand, and allocates its result.
"""

import os
import statistics
import timeit
from importlib.metadata import version

import flint
import numpy as np
from scipy.signal import fftconvolve

import modpoly

LENGTHS = [16, 100, 1_000, 30_000, 100_000, 1_000_000]
MODULI = {"998244353": 998244353, "10^9 + 7": 10**9 + 7, "2^61 - 1": 2**61 - 1}
# Seconds for the slower side's turn, unless one call takes longer, and for all its turns.
TURN, BUDGET = 0.002, 0.1
FEWEST_ROUNDS = 5


def speed(ours, theirs):
    """The median of their time over ours, in rounds in which the two take turns."""
    timers = [timeit.Timer(ours), timeit.Timer(theirs)]
    call = max(timer.timeit(1) for timer in timers)
    repeats = max(1, int(TURN / call))
    ratios = []
    for index in range(max(FEWEST_ROUNDS, int(BUDGET / (call * repeats)))):
        times = {side: timers[side].timeit(repeats) for side in (index % 2, 1 - index % 2)}
        ratios.append(times[1] / times[0])
    return statistics.median(ratios)


def random_pair(low, high, length, dtype):
    return np.random.default_rng(length).integers(low, high, (2, length), dtype)


def check(ours, theirs):
    """FLINT drops trailing zeros."""
    assert np.trim_zeros(ours, "b").tolist() == [int(c) for c in theirs.coeffs()]


def against_nmod_poly(length, modulus):
    a, b = random_pair(0, modulus, length, np.uint64)
    f, g = (flint.nmod_poly(x.tolist(), modulus) for x in (a, b))
    check(modpoly.mul(a, b, modulus), f * g)
    return speed(lambda: modpoly.mul(a, b, modulus), lambda: f * g)


def against_fmpz_poly(length):
    a, b = random_pair(-(2**15), 2**15, length, np.int16)
    f, g = (flint.fmpz_poly(x.tolist()) for x in (a, b))
    check(modpoly.convolve(a, b), f * g)
    return speed(lambda: modpoly.convolve(a, b), lambda: f * g)


def against_fftconvolve(length):
    a, b = random_pair(-(2**15), 2**15, length, np.int16)
    x, y = a.astype(float), b.astype(float)
    assert np.allclose(modpoly.convolve(a, b), fftconvolve(x, y), rtol=0, atol=1)
    return speed(lambda: modpoly.convolve(a, b), lambda: fftconvolve(x, y))


def print_row(name, measure, *arguments):
    cells = " | ".join(f"{measure(length, *arguments):.2f}" for length in LENGTHS)
    print(f"| {name} | {cells} |", flush=True)


def main():
    # The first long product reads this. The peers take one thread unless told otherwise.
    os.environ["RAYON_NUM_THREADS"] = "1"
    peers = ", ".join(f"{name} {version(name)}" for name in ("python-flint", "scipy"))
    print(f"{peers}; modpoly on {modpoly.Plan(998244353, 1024).simd}\n")
    print("| Our speed, by the length of each operand |", *(f"{n:,} |" for n in LENGTHS))
    print("|---|" + "--:|" * len(LENGTHS))
    for name, modulus in MODULI.items():
        print_row(f"`mul` modulo {name}, over `nmod_poly`", against_nmod_poly, modulus)
    print_row("`convolve` of 16-bit values, over `fmpz_poly`", against_fmpz_poly)
    print_row("`convolve` of 16-bit values, over `fftconvolve`", against_fftconvolve)


if __name__ == "__main__":
    main()
