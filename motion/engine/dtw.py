"""Dynamic time warping of one angle against its reference, on squared differences."""

import numpy as np
from numba import njit

from motion.arrays import Floats


@njit(cache=True)
def accumulated_cost(a: Floats, b: Floats) -> Floats:
    """Entry (i + 1, j + 1) is the cost of the cheapest path from the start to (i, j)."""
    cost = np.empty((len(a) + 1, len(b) + 1))
    for j in range(len(b) + 1):
        cost[0, j] = np.inf if j else 0.0
    for i in range(len(a)):
        cost[i + 1, 0] = np.inf
        for j in range(len(b)):
            cost[i + 1, j + 1] = (a[i] - b[j]) ** 2 + min(
                cost[i, j], cost[i, j + 1], cost[i + 1, j]
            )
    return cost


def distance(a: Floats, b: Floats) -> float:
    """The cheapest path's cost as a root mean square, so in the angle's own unit."""
    cost = accumulated_cost(np.array(a, dtype=float), np.array(b, dtype=float))
    return float(np.sqrt(cost[-1, -1] / max(len(a), len(b))))


def alignment(a: Floats, b: Floats) -> list[tuple[int, int]]:
    """The cheapest path, as pairs of indices into `a` and `b`."""
    cost = accumulated_cost(np.array(a, dtype=float), np.array(b, dtype=float))
    i, j = len(a), len(b)
    path = []
    while i and j:
        path.append((i - 1, j - 1))
        i, j = min((i - 1, j - 1), (i - 1, j), (i, j - 1), key=lambda step: cost[step])
    return path[::-1]
