"""Range, speed, smoothness and path length of one arm in one movement."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from motion.arrays import Floats, length
from motion.definitions.schema import Data

RATE_HZ = 60.0
# As a low-pass filter at about 4 Hz. Without it, a sensor's noise would pass for path length.
BLUR_S = 0.035
# A hold says nothing of speed or smoothness, so they use only what is above this share of the peak.
MOVING_SHARE = 0.1
LONGEST_GAP_S, LEAST_SAMPLES = 0.35, 5
# Spectral arc length, with the settings of Balasubramanian et al. 2015.
HIGHEST_HZ, LEAST_AMPLITUDE, PADDING = 10.0, 0.05, 4


class ArmMeasures(Data, frozen=True, kw_only=True):
    """`smoothness` is mean over peak speed. `sparc` is of the way out: nearer 0 is smoother."""

    range_cm: float
    speed_cm_s: float
    smoothness: float
    sparc: float
    path_cm: float


def measures_of(t_s: Floats, hand: Floats) -> ArmMeasures | None:
    """None if the hand was not seen throughout."""
    known = ~np.isnan(hand).any(axis=1)
    if known.sum() < LEAST_SAMPLES or t_s[-1] - t_s[0] < LEAST_SAMPLES / RATE_HZ:
        return None
    if np.diff([t_s[0], *t_s[known], t_s[-1]]).max() > LONGEST_GAP_S:
        return None
    even = np.arange(t_s[0], t_s[-1], 1 / RATE_HZ)
    path = np.column_stack([np.interp(even, t_s[known], axis) for axis in hand[known].T])
    path = 100 * gaussian_filter1d(path, BLUR_S * RATE_HZ, axis=0, mode="nearest")
    speed, distance = RATE_HZ * length(np.diff(path, axis=0)), length(path - path[0])
    if len(speed) < LEAST_SAMPLES or not speed.max() > 0:
        return None
    moving = speed[speed >= MOVING_SHARE * speed.max()]
    arrived = int(np.argmax(distance >= 0.97 * distance.max()))
    return ArmMeasures(
        range_cm=round(float(distance.max()), 1),
        speed_cm_s=round(float(moving.mean()), 1),
        smoothness=round(float(moving.mean() / speed.max()), 3),
        sparc=round(spectral_arc_length(speed[: max(arrived + 3, LEAST_SAMPLES)], RATE_HZ), 2),
        path_cm=round(float(moving.sum() / RATE_HZ), 1),
    )


def spectral_arc_length(speed: Floats, rate_hz: float) -> float:
    size = 2 ** (int(np.ceil(np.log2(len(speed)))) + PADDING)
    amplitude = np.abs(np.fft.rfft(speed, size))[np.fft.rfftfreq(size, 1 / rate_hz) <= HIGHEST_HZ]
    amplitude = amplitude / max(amplitude.max(), 1e-12)
    kept = amplitude[: np.flatnonzero(amplitude >= LEAST_AMPLITUDE).max(initial=1) + 1]
    return -float(np.hypot(1 / (len(kept) - 1), np.diff(kept)).sum())
