"""An adaptive noise gate: separates a real rise in a signal from jitter and tremor."""

import math
from collections import deque
from statistics import median

from motion.kinematics.smoothing import RATE_HZ

# Jitter and tremor reverse within this time. A deliberate movement takes longer each way.
LONGEST_SWING_S = 0.45
# A movement wobbles too, so swings are noise only in a run of so many. The last so many are kept.
LEAST_RUN, MOST_SWINGS = 7, 120
# With no run for so long, the noise has passed, as it does once a tracker has settled.
FORGET_S = 5.0
# In minutes of Gaussian noise, the highest and lowest values are about so many median swings apart.
PEAK_TO_PEAK, QUICK_MARGIN = 7.5, 2.0
# In least sizes: a larger swing is movement, and a few glitches must not hide a large repetition.
# That cap doubles as the swings add up.
LARGEST_SWING, MOST_NOISE = 2.0, 3.0
# In a rhythm, a swing of this many least sizes that takes this long is a beat. Tremor is quicker.
SMALLEST_BEAT, QUICKEST_BEAT_S = 1.0, 0.18
# An exponential moving average with this time constant keeps about this share of the noise.
AVERAGE_S, AVERAGED_SHARE = 0.4, 0.55


class NoiseGate:
    """Estimates the noise from quick swings, each the travel between two reversals.

    `least` is the minimum amplitude that counts without noise. A small, slow movement stands out in
    the moving average, and a large, quick one in the signal itself.
    """

    def __init__(self, least: float, is_rhythm: bool = False) -> None:
        self._is_rhythm = is_rhythm
        self.peak_to_peak, self.average = 0.0, math.nan
        self._least, self._samples = least, 0
        self._swings: deque[float] = deque(maxlen=MOST_SWINGS)
        self._run: list[float] = []
        self._run_length, self._run_s, self._is_rising = 0, math.inf, False
        self._last = self._last_s = self._turn = self._turn_s = math.nan

    def step(self, t_s: float, value: float) -> None:
        if value != self._last and (value > self._last) != self._is_rising:
            self._add_swing(abs(self._last - self._turn), self._last_s - self._turn_s)
            self._is_rising = not self._is_rising
            self._turn, self._turn_s = self._last, self._last_s
        self._last, self._last_s = value, t_s
        self._samples += 1
        weight = 1 / min(self._samples, AVERAGE_S * RATE_HZ)
        self.average = value if weight == 1 else self.average + weight * (value - self.average)

    def _add_swing(self, size: float, seconds: float) -> None:
        if self._last_s - self._run_s > FORGET_S:
            self._swings.clear()
            self.peak_to_peak = 0.0
        is_beat = seconds >= QUICKEST_BEAT_S and size >= SMALLEST_BEAT * self._least
        is_quick = seconds <= LONGEST_SWING_S and size <= LARGEST_SWING * self._least
        if not is_quick or (self._is_rhythm and is_beat):
            self._run, self._run_length = [], 0
            return
        self._run.append(size)
        self._run_length += 1
        if self._run_length >= LEAST_RUN:
            self._swings.extend(self._run)
            self._run, self._run_s = [], self._last_s
            most = MOST_NOISE * self._least * max(1, 2 * len(self._swings) / MOST_SWINGS)
            self.peak_to_peak = min(PEAK_TO_PEAK * median(self._swings), most)

    @property
    def settled_average(self) -> float:
        """NaN while too few samples are in it to have averaged the noise."""
        return self.average if self._samples >= AVERAGE_S * RATE_HZ else math.nan

    def passes(self, change: float, change_of_average: float, seconds: float = math.inf) -> bool:
        """A rise and return in so few `seconds` that it could be two swings needs a margin."""
        if seconds <= 2 * LONGEST_SWING_S and not self._is_rhythm:
            return change >= QUICK_MARGIN * self.peak_to_peak
        return (
            change >= self.peak_to_peak or change_of_average >= AVERAGED_SHARE * self.peak_to_peak
        )
