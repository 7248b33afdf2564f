"""Pickles, other processes and other threads."""

import copy
import multiprocessing
import pickle
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import modpoly
from modpoly import Plan, PolyRing, Transform

# Long enough for the library to start its threads.
LONG = np.arange(1, 2**18 + 1)


def jobs(x):
    """Functions with their arguments. Together they hold an object of each class."""
    plan, ring = Plan(2**64, 2 * len(x)), PolyRing(998244353)
    return [
        (modpoly.mul, x, x, 10**9 + 7),
        (modpoly.mul, x[:4096], -x[:4096], 2**255 - 19),
        (modpoly.convolve, x, -x),
        (Plan(3329, len(x), "negacyclic").mul, x, x),
        (plan.mul_prepared, x, plan.prepare(-x)),
        (Transform(998244353, len(x), "negacyclic", "bitrev", block_len=2).forward, x),
        (ring.inv_series, x, len(x)),
        (ring.modulo(x).mul, x, x),
    ]


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_pickles_give_the_same_results(protocol):
    for job in jobs(LONG[:16]):
        function, *arguments = pickle.loads(pickle.dumps(job, protocol))
        assert np.array_equal(function(*arguments), job[0](*job[1:]))


@pytest.mark.parametrize(
    "original",
    [
        Plan(2**64, 5, "cyclic", threads=1),
        Transform(17, 4, order="bitrev", root=4, threads=3),
        Transform(17, 4, root=13),
        PolyRing(2**64 - 1),
    ],
    ids=repr,
)
def test_copies_keep_every_option(original):
    options = [name for name in dir(original) if not callable(getattr(original, name))]
    for clone in (pickle.loads(pickle.dumps(original)), copy.deepcopy(original)):
        assert [getattr(clone, name) for name in options] == [
            getattr(original, name) for name in options
        ]
    assert repr(eval(repr(original))) == repr(original)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", ["spawn", "fork"])
def test_processes(method):
    if method not in multiprocessing.get_all_start_methods():
        pytest.skip(f"this system has no {method}")
    work = jobs(LONG)
    # First here, so that a forked child inherits a pool without its threads.
    expected = [function(*arguments) for function, *arguments in work]
    with ProcessPoolExecutor(2, multiprocessing.get_context(method)) as pool:
        futures = [pool.submit(*job) for job in work]
        for future, result in zip(futures, expected, strict=True):
            assert np.array_equal(future.result(timeout=300), result)


def test_threads_share_objects():
    with ThreadPoolExecutor(4) as pool:
        futures = [(job, pool.submit(*job)) for job in jobs(LONG[:8192]) for _ in range(4)]
    for (function, *arguments), future in futures:
        assert np.array_equal(future.result(), function(*arguments))


def test_long_work_releases_the_lock():
    ticks, is_over = [0], threading.Event()

    def tick():
        while not is_over.is_set():
            ticks[0] += 1
            time.sleep(0.0001)

    def lets_it_tick(function, *arguments):
        before = ticks[0]
        function(*arguments)
        return ticks[0] > before

    # With this interval, the other thread runs only where this one gives up the lock.
    interval, thread, work = sys.getswitchinterval(), threading.Thread(target=tick), jobs(LONG)
    sys.setswitchinterval(1000)
    thread.start()
    try:
        assert not lets_it_tick(sum, range(10**6))
        for job in work:
            assert any(lets_it_tick(*job) for _ in range(200)), job[0]
    finally:
        is_over.set()
        sys.setswitchinterval(interval)
        thread.join()
