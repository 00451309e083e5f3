"""NumPy forms of those Numba loops that are too slow as plain Python. The rest run as written."""

from collections.abc import Callable
from typing import Any

import numpy as np

from motion.arrays import Floats


def total_costs(a: Floats, b: Floats) -> Floats:
    """An antidiagonal at a time. Entry i + 1 of one is the cell in row i."""
    (angles, n), m = a.shape, b.shape[1]
    older, old = np.full((2, angles, n + 1), np.inf)
    older[:, 0] = 0.0
    for d in range(n + m - 1):
        i, end = max(0, d - m + 1), min(d + 1, n)
        least = np.minimum(older[:, i:end], np.minimum(old[:, i:end], old[:, i + 1 : end + 1]))
        older, old = old, np.full((angles, n + 1), np.inf)
        gaps = a[:, i:end] - b[:, d - end + 1 : d - i + 1][:, ::-1]
        old[:, i + 1 : end + 1] = gaps**2 + least
    return np.asarray(old[:, n])


def log_densities(frames: Floats, means: Floats, precisions: Floats, scales: Floats) -> Floats:
    gaps = frames[:, :, None] - means
    return np.asarray(-np.nansum(gaps * gaps * precisions + scales, axis=1))


VECTORISED: dict[str, Callable[..., Any]] = {
    "motion.engine.dtw._total_costs": total_costs,
    "motion.faults.hmm._log_densities": log_densities,
}
