"""The start pose differs from day to day. These move it to where it was in the calibration."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from motion.arrays import Floats
from motion.movements.clock import RATE_HZ, trailing_mean
from motion.movements.segmenting import Levels, Ticks, smoothed
from motion.movements.signals import Signals

STILL_S, FARTHEST_M = 0.3, 0.25
# An older pose gives way to one that is farther off by this much for each second of its age.
AGEING_M_S = 0.002


def as_it_goes(signals: Signals, home: Floats, levels: Levels) -> Signals:
    """Causally: the start pose is the one nearest to `home` that has lately been held still."""
    if not len(ticks := np.flatnonzero(signals.measured)):
        return signals
    size, values = round(STILL_S * RATE_HZ), signals.values.copy()
    offsets = trailing_mean(values[ticks], size) - home
    earlier = offsets[(np.arange(len(ticks)) - size).clip(min=0)]
    still = np.linalg.norm(offsets - earlier, axis=1) < levels.moving_m_s * STILL_S / 2
    distance = np.linalg.norm(offsets, axis=1)
    aged = distance - AGEING_M_S * ticks / RATE_HZ
    cost = np.where(still & (distance < FARTHEST_M), aged, np.inf)
    least = np.minimum.accumulate(cost)
    best = np.maximum.accumulate(np.where(cost == least, np.arange(len(ticks)), 0))
    values[ticks] -= np.where(np.isfinite(least)[:, None], offsets[best], 0)
    return replace(signals, values=values)


def by_segment(signals: Signals, home: Floats, segments: Sequence[Ticks]) -> Signals:
    """Each movement as if it had left from `home`, with stillness between them."""
    pose = smoothed(signals.values)
    values = np.where(np.isnan(pose), np.nan, home)
    for start, end in segments:
        values[start:end] += pose[start:end] - pose[start]
    return replace(signals, values=values)
