"""Recentres a recording, so that the day's start pose matches the calibration's."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from motion.arrays import Floats, Ints, Mask
from motion.movements.resampling import RATE_HZ, trailing_mean
from motion.movements.segmenting import LONGEST_S, Levels, Ticks, smoothed
from motion.movements.signals import Signals

STILL_S, FARTHEST_M = 0.3, 0.25
# A hold can lie a little nearer to the calibrated pose than the day's start pose does.
MUCH_NEARER = 0.5
# As a share of the smallest movement.
AT_HOME = 0.25


def as_it_goes(signals: Signals, home: Floats, levels: Levels) -> Signals:
    """Recentres causally: the start pose is one near `home` that is held still, and returned to."""
    if not len(ticks := np.flatnonzero(signals.measured)):
        return signals
    size, values = round(STILL_S * RATE_HZ), signals.values.copy()
    offsets = trailing_mean(values[ticks], size) - home
    earlier = offsets[(np.arange(len(ticks)) - size).clip(min=0)]
    still = np.linalg.norm(offsets - earlier, axis=1) < levels.moving_m_s * STILL_S / 2
    distance, chosen = np.linalg.norm(offsets, axis=1), np.full(len(ticks), -1)
    start, visited = -1, 0
    for k in np.flatnonzero(still & (distance < FARTHEST_M)).tolist():
        forsaken = start < 0 or k - visited > LONGEST_S * RATE_HZ
        if forsaken or distance[k] < MUCH_NEARER * distance[start]:
            chosen[k] = start = k
        if np.linalg.norm(offsets[k] - offsets[start]) < levels.smallest_m:
            visited = k
    chosen = np.maximum.accumulate(chosen)
    values[ticks] -= np.where(chosen[:, None] < 0, 0, offsets[chosen])
    return replace(signals, values=values)


def is_at_home(signals: Signals, home: Floats, levels: Levels, ticks: Ints) -> Mask:
    """Whether a recentred pose has lately been too near the start to have begun any movement."""
    known = np.flatnonzero(signals.measured)
    offsets = trailing_mean(signals.values[known], round(STILL_S * RATE_HZ)) - home
    distance = np.linalg.norm(offsets[np.searchsorted(known, ticks)], axis=1)
    return np.asarray(distance < AT_HOME * levels.smallest_m)


def by_segment(signals: Signals, home: Floats, segments: Sequence[Ticks]) -> Signals:
    """Each movement as if it had left from `home`, with stillness between them."""
    pose = smoothed(signals.values)
    values = np.where(np.isnan(pose), np.nan, home)
    for start, end in segments:
        values[start:end] += pose[start:end] - pose[start]
    return replace(signals, values=values)
