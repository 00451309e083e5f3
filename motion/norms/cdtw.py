"""Circular dynamic time warping: the closest phase that never runs backward."""

import numpy as np
from numba import njit

from motion.arrays import Floats, Ints

STEPS = 50
# Per frame, so at 30 Hz no cycle is shorter than about half a second.
MOST_ADVANCE = 3


def fit_forward(phase: Floats, steps: int = STEPS) -> Ints:
    """Phases are in turns, and NaN is free. Returns steps that count on from cycle to cycle."""
    fitted: Ints = _cheapest_path(np.ascontiguousarray(phase, dtype=float) * steps, steps)
    return fitted


@njit(cache=True)
def _cheapest_path(position: Floats, steps: int) -> Ints:
    came_by = np.zeros((len(position), steps), np.int8)
    cost, before = np.zeros(steps), np.zeros(steps)
    for k in range(len(position)):
        cost, before = before, cost
        for step in range(steps):
            best, advance = before[step], 0
            for by in range(1, MOST_ADVANCE + 1):
                if before[step - by] < best:
                    best, advance = before[step - by], by
            gap = abs(position[k] % steps - (step + 0.5))
            cost[step] = best if np.isnan(gap) else best + min(gap, steps - gap)
            came_by[k, step] = advance
    path = np.zeros(len(position), np.int64)
    at = int(cost.argmin())
    for k in range(len(position) - 1, -1, -1):
        path[k] = at
        at -= came_by[k, at % steps]
    path -= path[0] // steps * steps
    return path
