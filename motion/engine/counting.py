"""Repetition counting: segments one signal into repetitions, a sample at a time."""

import math
from array import array
from bisect import bisect_left, bisect_right
from collections import deque
from statistics import median
from typing import NamedTuple, Protocol

from motion.definitions.schema import Counting, Definition
from motion.engine.noise import AVERAGED_SHARE, NoiseGate
from motion.kinematics.smoothing import DELAY_S, RATE_HZ

SHORTEST_S, LONGEST_S = 0.4, 60.0
SHORTEST_BEAT_S = 0.2
MOST_SAMPLES = int(LONGEST_S * RATE_HZ)
# Shares of the way out. Back at the first, the repetition is done. People also come to rest a
# little short of where they began, or set off again from there.
RETURNED, SETTLED, TURNED = 0.2, 0.35, 0.5
SETTLING_S = 0.7
# Beside large repetitions, a movement under this share of their size is fidgeting.
LEAST_OF_USUAL = 0.25
# A circle takes three swings in a row, which noise seldom makes at its full size.
CIRCLE_NOISE_SHARE = 0.75


class Excursion(NamedTuple):
    start_s: float
    end_s: float

    @property
    def seconds(self) -> float:
        return self.end_s - self.start_s


class Counter(Protocol):
    at_rest: bool
    """Whether the last sample was at the start position."""
    is_resumable: bool
    """Set while a hold is unfinished: rising again from part of the way down goes on with it."""

    @property
    def is_moving(self) -> bool:
        """Whether a movement that has one top is under way."""

    @property
    def rest_level(self) -> float: ...

    def step(self, t_s: float, value: float) -> Excursion | None: ...

    def wait(self, seconds: float) -> None:
        """In place of a step: a hold is no part of the longest movement, nor its tremor noise."""

    def cut_off(self) -> Excursion | None:
        """The recording ends here."""


def counter_for(definition: Definition) -> Counter:
    if definition.counting.pattern == "circle":
        return CircleCounter(definition.counting)
    return ReturnCounter(definition.counting)


class ReturnCounter:
    """Counts a rise and the return from it, independent of speed and of the resting level."""

    def __init__(self, counting: Counting) -> None:
        self._least = self._threshold = counting.least
        self._floor = -math.inf if counting.floor is None else counting.floor
        self._most, self._overran_s = counting.most or math.inf, -math.inf
        self._is_rhythm = counting.pattern == "rhythm"
        self._shortest_s = SHORTEST_BEAT_S if self._is_rhythm else SHORTEST_S
        self._noise = NoiseGate(counting.least, self._is_rhythm)
        self._sizes: deque[float] = deque(maxlen=5)
        self._times, self._values = array("d"), array("d")
        self._previous, self.is_resumable = Excursion(0, 0), False
        self._rest_at(math.inf)

    @property
    def is_moving(self) -> bool:
        return self._moving

    @property
    def rest_level(self) -> float:
        # The valley is the low edge of the noise, and the average lags after a return.
        return min(max(self._valley, self._lowest_average), self._valley + self._least / 2)

    def wait(self, seconds: float) -> None:
        self._left_s += seconds

    def cut_off(self) -> Excursion | None:
        """A movement counts if it was half way back, with what the filter had yet to pass on."""
        lag, size = round(DELAY_S * RATE_HZ), self._peak - self._valley
        if not self._moving or len(self._values) <= lag or self._values[-1] > self._low:
            return None
        last = 2 * self._values[-1] - self._values[-1 - lag]
        return self._finish(size) if last - self._valley <= TURNED * size else None

    def _rest_at(self, value: float) -> None:
        self._moving = self.at_rest = False
        self._valley = self._peak = self._low = value
        # Below the floor too, because the noise does not stop there.
        self._lowest, self._lowest_average = value, math.inf
        self._rise = self._rise_of_average = 0.0
        self._left_s = self._peak_s = self._low_s = self._fell_s = self._fell_to = 0.0

    def step(self, t_s: float, value: float) -> Excursion | None:
        if math.isnan(value):
            return None
        self._follow_noise(t_s, value)
        value = max(value, self._floor)
        self._times.append(t_s)
        self._values.append(value)
        if len(self._times) > MOST_SAMPLES:
            del self._times[0], self._values[0]
        if self._overruns(t_s, value):
            self._rest_at(value)
        if not self._moving:
            self._valley = min(self._valley, value)
            self.at_rest = value - self._valley < self._least / 5
            if value - self._valley >= self._threshold and self._is_above_noise():
                self._moving, self._left_s = True, t_s
                self._peak_at(t_s, value)
            return None
        if t_s - self._left_s > LONGEST_S:
            self._rest_at(value)
            return None
        return self._step_out(t_s, value)

    def _overruns(self, t_s: float, value: float) -> bool:
        """Whether the rise is too large for a repetition, or has only just been."""
        if value - self._valley > self._most:
            self._overran_s = t_s
        return t_s - self._overran_s < SETTLING_S

    def _follow_noise(self, t_s: float, value: float) -> None:
        self._noise.step(t_s, value)
        average = self._noise.settled_average
        if self._moving:
            self._rise = max(self._rise, value - self._lowest)
            self._rise_of_average = max(self._rise_of_average, average - self._lowest_average)
        else:
            self._lowest = min(self._lowest, value)
            self._lowest_average = min(self._lowest_average, average)
            self._rise = value - self._lowest
            self._rise_of_average = max(0.0, average - self._lowest_average)

    def _is_above_noise(self) -> bool:
        return self._noise.passes(self._rise, self._rise_of_average)

    def _peak_at(self, t_s: float, value: float) -> None:
        self._peak = self._low = self._fell_to = value
        self._peak_s = self._low_s = self._fell_s = t_s

    def _step_out(self, t_s: float, value: float) -> Excursion | None:
        size = self._peak - self._valley
        if value < self._low:
            self._low, self._low_s = value, t_s
            if value < self._fell_to - 0.03 * size:
                self._fell_to, self._fell_s = value, t_s
        left = (self._low - self._valley) / size
        turned = value - self._low > max(self._threshold, 0.5 * (self._peak - self._low))
        if turned and self.is_resumable:
            self._low = self._fell_to = value
            self._low_s = self._fell_s = t_s
            return None
        if (
            left <= RETURNED
            or (left <= SETTLED and t_s - self._fell_s > SETTLING_S)
            or (left <= TURNED and turned and self._low_s - self._peak_s > self._shortest_s)
        ):
            return self._finish(size)
        if value > self._peak:
            self._peak_at(t_s, value)
        return None

    def _finish(self, size: float) -> Excursion | None:
        excursion = Excursion(self._onset_s(size), self._low_s)
        # More is known of the noise than when the rise began.
        is_noise = not self._noise.passes(self._rise, self._rise_of_average, excursion.seconds)
        self._rest_at(self._low)
        past = bisect_left(self._times, excursion.end_s)
        del self._times[:past], self._values[:past]
        if is_noise or excursion.seconds < self._shortest_s or self._is_rebound(excursion, size):
            return None
        self._previous = excursion
        self._sizes.append(size)
        self._threshold = max(self._least, LEAST_OF_USUAL * median(self._sizes))
        return excursion

    def _is_rebound(self, excursion: Excursion, size: float) -> bool:
        """A smaller, briefer rise straight after a return is the tail of that repetition."""
        return (
            excursion.start_s - self._previous.end_s < 0.3 * self._previous.seconds
            and excursion.seconds < 0.8 * self._previous.seconds
            and size < 0.6 * self._sizes[-1]
        )

    def _onset_s(self, size: float) -> float:
        """When the rise left the level that it had just before, however long the rest was."""
        count = max(bisect_right(self._times, self._peak_s), 1)
        rise = list(zip(self._times[:count], self._values[:count], strict=True))

        def last_below(level: float) -> float:
            return next((t for t, value in reversed(rise) if value <= level), rise[0][0])

        under_way_s = last_below(self._valley + 0.3 * size)
        nearly_there_s = last_below(self._valley + 0.7 * size)
        earliest_s = under_way_s - max(0.5, 2 * (nearly_there_s - under_way_s))
        level = min(value for t, value in rise if t >= earliest_s)
        return last_below(level + 0.04 * size)


class CircleCounter:
    """Counts a swing to each side and the return to the middle, wherever the middle is."""

    is_moving, is_resumable, rest_level = False, False, math.nan

    def __init__(self, counting: Counting) -> None:
        self._least = counting.least
        self._noise = NoiseGate(counting.least)
        self._direction, self.at_rest = 0, False
        self._extreme = self._middle = self._start_s = math.nan
        self._clearance = self._least / 2
        self._turns: list[float] = []

    def wait(self, seconds: float) -> None:
        """A circle has no top to wait at."""

    def cut_off(self) -> Excursion | None:
        return None

    def step(self, t_s: float, value: float) -> Excursion | None:
        if math.isnan(value):
            return None
        self._noise.step(t_s, value)
        reversal = max(0.75 * self._least, CIRCLE_NOISE_SHARE * self._noise.peak_to_peak)
        # The average also shrinks a brisk circle, so it is followed only where noise matters.
        if reversal > 0.75 * self._least:
            value, reversal = self._noise.average, max(AVERAGED_SHARE * reversal, 0.6 * self._least)
        if math.isnan(self._middle) or t_s - self._start_s > LONGEST_S:
            self._middle = self._extreme = value
            self._start_s, self._direction, self._turns = t_s, 1, []
        self.at_rest = not self._turns and abs(self._extreme - self._middle) < self._least / 4
        if self.at_rest:
            self._start_s = t_s
        beyond = (value - self._extreme) * self._direction
        if beyond > 0:
            self._extreme = value
        elif -beyond > max(self._clearance, reversal):
            # Setting off the other way from the middle is not yet a swing.
            if self._turns or (self._extreme - self._middle) * self._direction > self._clearance:
                self._turns.append(self._extreme)
            self._direction, self._extreme = -self._direction, value
        if len(self._turns) < 2:
            return None
        first, second = self._turns[:2]
        if len(self._turns) == 2 and abs(value - second) < 0.4 * abs(first - second):
            return None
        excursion = Excursion(self._start_s, t_s)
        self._middle, self._start_s, self._turns = (first + second) / 2, t_s, []
        self._clearance = max(self._least / 2, 0.2 * abs(first - second))
        return excursion
