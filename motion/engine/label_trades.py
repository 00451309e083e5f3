"""Keeps a movement in one piece when a webcam trades the labels of a lying person's legs."""

from collections import deque

import numpy as np

from motion.arrays import Floats, median_of_known
from motion.kinematics.readings import Readings

# In a trade, the readings cross within this many samples, each by this share of the movement.
WITHIN_SAMPLES, BY_SHARE = 6, 0.3
# Shins are told apart by knees that differ by this much, and a thigh is lowered once this far down.
UNLIKE_KNEES_DEG, LOWERED_DEG = 45.0, 10.0
_FIRST_SAMPLES = 10


class LabelTrades:
    """Only counting sees the mended rows. Neither labelling is known to be the true one."""

    def __init__(self, index: int) -> None:
        self._index, self.is_traded = index, False
        self._recent: deque[list[float]] = deque(maxlen=WITHIN_SAMPLES)

    def mended(self, row: Floats, held: tuple[int, float] | None) -> Floats:
        """`held` is the column of a limb that is being held, and how far it has come."""
        now: list[float] = row[self._index, :: -1 if self.is_traded else 1].tolist()
        if held and self._recent:
            (own, size), before = held, self._recent[0]
            fall, rise = before[own] - now[own], now[1 - own] - before[1 - own]
            if now[1 - own] > now[own] and fall > BY_SHARE * size and rise > BY_SHARE * size:
                self.is_traded = not self.is_traded
                self._recent.clear()
                now.reverse()
        self._recent.append(now)
        return row[:, ::-1] if self.is_traded else row


def with_own_shins(window: Readings) -> Readings:
    """A straight leg that is raised beside a bent one is often given the other's shin.

    Each knee then reads as the other did at first, from a moment when both thighs are raised.
    """
    knees, thighs = window["knee_flexion"], window["thigh_lift"]
    first = median_of_known(knees[:_FIRST_SAMPLES])
    if not (abs(first[0] - first[1]) > UNLIKE_KNEES_DEG and window["rough_any"][-1, 0] > 0):
        return window
    kept, crossed = (np.abs(knees - one).sum(axis=1) for one in (first, first[::-1]))
    # A patient who changes legs also trades the knees, but lowers the bent one's thigh.
    raised = np.fmax.reduce(median_of_known(thighs[:_FIRST_SAMPLES]))
    is_crossed, are_raised = crossed < kept, (thighs > raised - LOWERED_DEG).all(axis=1)
    begins = is_crossed & ~np.append(False, is_crossed[:-1])
    began_at = np.maximum.accumulate(np.arange(len(begins)) * begins)
    is_traded = is_crossed & are_raised[began_at]
    values = np.where(is_traded[:, None, None], window.values[..., ::-1], window.values)
    return Readings(window.names, window.t_s, values)
