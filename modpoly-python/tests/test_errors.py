"""Bad input raises an exception that names the cause. A panic would be none of these types."""

import os
import subprocess
import sys

import numpy as np
import pytest

from modpoly import Plan, PolyRing, Transform, convolve, mul, primes

TAKERS = {
    "mul": lambda x: mul(x, [1], 7),
    "mul by nothing": lambda x: mul([], x, 2**64),
    "wide mul": lambda x: mul([1], x, 2**99),
    "convolve": lambda x: convolve([1], x),
    "wide convolve": lambda x: convolve([2**99], x),
    "Plan.mul": lambda x: Plan(7, 9).mul([1], x),
    "Plan.square": lambda x: Plan(7, 9).square(x),
    "Plan.prepare": lambda x: Plan(7, 9).prepare(x),
    "Plan.mul_batch": lambda x: Plan(7, 9).mul_batch([([1], x)]),
    "Transform.forward": lambda x: Transform(7, 2).forward(x),
    "PolyRing.product": lambda x: PolyRing(7).product([x]),
    "PolyRing.div_rem": lambda x: PolyRing(7).div_rem(x, [1]),
}


def ones(length):
    """An operand that takes no memory."""
    return np.broadcast_to(np.int8(1), length)


@pytest.mark.parametrize("taker", TAKERS)
@pytest.mark.parametrize(
    ("operand", "exception", "cause"),
    [
        ([1, 2.0], TypeError, r"\[1\] must be an integer, not float"),
        ([2**99, "2"], TypeError, r"\[1\] must be an integer, not str"),
        ([[1], [2]], TypeError, r"\[0\] must be an integer, not list"),
        (np.array([1, None]), TypeError, r"\[1\] must be an integer, not NoneType"),
        (np.ones(2), TypeError, "must hold integers, not float64"),
        (np.ones(2, complex), TypeError, "must hold integers, not complex128"),
        (np.ones(2, "m8[s]"), TypeError, "must hold integers, not timedelta64"),
        (np.array(["1", "2"]), TypeError, "must hold integers, not .U1"),
        ("12", TypeError, "not str"),
        ("", TypeError, "not str"),
        (b"12", TypeError, "not bytes"),
        ({1, 2}, TypeError, "not set"),
        ({0: 1, 1: 2}, TypeError, "not dict"),
        (iter([1, 2]), TypeError, "not list_iterator"),
        (3, TypeError, "not int"),
        (None, TypeError, "not NoneType"),
        (np.array(3), ValueError, "has 0 dimensions"),
        (np.ones((2, 1), int), ValueError, "has 2 dimensions"),
        (memoryview(np.ones((2, 1), int)), ValueError, "has 2 dimensions"),
        (np.ma.array([1, 2], mask=[0, 1]), ValueError, "has masked values"),
        (range(2**40), ValueError, "1099511627776 coefficients"),
        (range(2**70), ValueError, "too many items"),
    ],
    ids=lambda argument: argument if isinstance(argument, str) else "",
)
def test_bad_operands(taker, operand, exception, cause):
    with pytest.raises(exception, match=cause):
        TAKERS[taker](operand)


@pytest.mark.parametrize(
    "taker", [lambda m: mul([1], [1], m), lambda m: Plan(m, 4), lambda m: Transform(m, 4), PolyRing]
)
@pytest.mark.parametrize(
    ("modulus", "exception", "cause"),
    [
        (0, ValueError, "is 0, but must be at least 2"),
        (1, ValueError, "is 1, but must be at least 2"),
        (-7, ValueError, "is -7, but must be at least 2"),
        pytest.param(-(2**99999), ValueError, "a negative number of 100000 bits", id="huge"),
        (7.0, TypeError, "modulus must be an integer, not float"),
        ("7", TypeError, "modulus must be an integer, not str"),
    ],
)
def test_bad_moduli(taker, modulus, exception, cause):
    with pytest.raises(exception, match=cause):
        taker(modulus)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: mul(ones(2**30), ones(2**30), 7), "product has 2147483647 coefficients"),
        (lambda: convolve(ones(2**30), [1, 1]), "product has 1073741825 coefficients"),
        (lambda: convolve([2**2**23] + [0] * 10**4, [1]), "131073 limbs"),
        (lambda: Plan(2**64 + 1, 4), "a Plan needs one of at most 2.64"),
        (lambda: Plan(7, -1), "length is -1"),
        (lambda: Plan(7, 2**64), "length is 18446744073709551616"),
        (lambda: Plan(7, 2**31), "at most 1073741824 fit"),
        (lambda: Plan(7, 0, "cyclic"), "degree 0"),
        (lambda: Plan(7, 4, "acyclic"), 'kind is "acyclic", but must be "cyclic" or'),
        (lambda: Plan(7, 4, threads=-1), "threads is -1"),
        (lambda: Plan(7, 4).mul([1] * 3, [1] * 3), "has 5 coefficients, but at most 4"),
        (lambda: Plan(7, 4, "cyclic").prepare([1] * 5), "has 5 coefficients, but at most 4"),
        (lambda: Plan(7, 4).mul_batch([([1], [1], [1])]), "2 operands, not 3"),
        (lambda: Plan(7, 4).mul_prepared([1], Plan(11, 4).prepare([1])), "another modulus"),
        (lambda: Plan(7, 4).mul_prepared([1], Plan(2**40, 4).prepare([1])), "another modulus"),
        (lambda: Transform(15, 2), "odd prime"),
        (lambda: Transform(2**64, 2), "a Transform needs one below 2.64"),
        (lambda: Transform(17, 0), "has length 0"),
        (lambda: Transform(17, 3), "no root of unity of order 3"),
        (lambda: Transform(17, 4, root=2), "root 2 has order 8"),
        (lambda: Transform(17, 4, kind="tft"), 'must be "cyclic" or "negacyclic"'),
        (lambda: Transform(17, 4, order="reversed"), 'must be "natural" or "bitrev"'),
        (lambda: Transform(3329, 256, "negacyclic", block_len=1), "order 512"),
        (lambda: Transform(17, 4).inverse([1]), "has 1 coefficients, but must have 4"),
        (lambda: Transform(17, 2).mul_pointwise([1, 1], [1]), "but must have 2"),
        (lambda: PolyRing(2**64), "a PolyRing needs one below 2.64"),
        (lambda: PolyRing(7).div_rem([1], [7]), "zero polynomial"),
        (lambda: PolyRing(10).inv_series([4], 3), "4 is no unit modulo 10"),
        (lambda: PolyRing(7).inv_series([1], 2**64 - 1), "must be at most 536870912"),
        (lambda: PolyRing(7).pow_series([1], -1, 3), "e is -1"),
        (lambda: PolyRing(10).roots([1, 1]), "10 is no prime"),
        (lambda: primes(2**32, "cyclic", 4, 1), "bits is 4294967296"),
    ],
)
def test_bad_values(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Plan(7, 4.0), "length must be an integer, not float"),
        (lambda: Plan(7, 4).mul_prepared([1], [1]), "b must be a Prepared, not list"),
        (lambda: Plan(7, 4).mul_batch([1]), "a pair must be a sequence, not int"),
        (lambda: Transform(17, 4, root=4.0), "root must be an integer, not float"),
        (lambda: PolyRing(7).taylor_shift([1], 0.5), "c must be an integer, not float"),
    ],
)
def test_bad_types(call, cause):
    with pytest.raises(TypeError, match=cause):
        call()


def test_the_exception_of_an_operand_comes_through():
    class Faulty:
        def __index__(self):
            raise KeyError("its own")

    with pytest.raises(KeyError, match="its own"):
        mul([Faulty()], [1], 7)


# The limit rises in steps until the call succeeds, so that each large allocation fails in turn.
# The threads start beforehand: their small allocations abort on failure, as any in Rust do.
WITH_LITTLE_MEMORY = """
import os, resource, sys
import numpy as np
from modpoly import *

x = np.arange(1, 2**17 + 1)
mul(x, x, 2**61 - 1)
call = eval("lambda: " + sys.argv[1])
limits = resource.getrlimit(resource.RLIMIT_AS)
with open("/proc/self/statm") as status:
    used = int(status.read().split()[0]) * os.sysconf("SC_PAGE_SIZE")
for failures in range(1000):
    resource.setrlimit(resource.RLIMIT_AS, (used + failures * 2**19, limits[1]))
    try:
        result = call()
        break
    except MemoryError:
        pass
    finally:
        resource.setrlimit(resource.RLIMIT_AS, limits)
assert failures > 0
assert np.array_equal(result, call())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's limit on the address space")
@pytest.mark.parametrize(
    "call",
    [
        "mul(x, x[::-1], 10**9 + 7)",
        "mul(range(2**17), -x, 2**64)",
        "mul(x[:20000], -x[:20000], 2**255 - 19)",
        "convolve(x, x)",
        "convolve(x[:20000], [3**400, 1])",
        "convolve(x << 40, x)",
        "Plan(2**61 - 1, 2**18).mul_batch([(x, x)] * 2)",
        "Transform(998244353, 2**17).forward(x)",
        "PolyRing(998244353).inv_series(x, 2**17)",
    ],
)
def test_a_lack_of_memory_raises_memory_error(call):
    # With these, glibc keeps no spare address space from which it could serve a large allocation.
    settings = {**os.environ, "MALLOC_ARENA_MAX": "1", "MALLOC_MMAP_THRESHOLD_": "65536"}
    command = [sys.executable, "-c", WITH_LITTLE_MEMORY, call]
    subprocess.run(command, env=settings, check=True, timeout=300)
