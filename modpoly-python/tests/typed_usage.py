"""For mypy: the stubs take what users pass. An ignore that is not needed is an error too."""

import numpy as np
from numpy.typing import NDArray

import modpoly

signed: NDArray[np.int16] = np.zeros(4, np.int16)
plan = modpoly.Plan(3329, 256, kind="negacyclic")
product: NDArray[np.uint64] = plan.mul(signed, [1, 2**70])
batch: list[NDArray[np.uint64]] = plan.mul_batch([(signed, product), ([1], range(3))])
quotient, remainder = modpoly.PolyRing(np.int64(7)).div_rem(product, (1, 1))
modpoly.convolve(modpoly.mul(quotient, remainder, 5), signed)

modpoly.convolve([1.5], [1])  # type: ignore[list-item]
modpoly.Transform(17, 4, kind="tft")  # type: ignore[arg-type]
