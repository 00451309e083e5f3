"""Times how long the top of one repetition is kept, a sample at a time.

The top is where the movement comes to a stop, whatever the target is. A patient who cannot reach
the target can still hold, and slowing down on the way through a position is not holding it.
"""

import math
from collections import deque

from motion.engine.status import HoldState
from motion.kinematics.smoothing import RATE_HZ

# Speed is the change between two means of so many samples. Each spans one cycle of a tremor.
AVERAGED = 6
# It has stopped once below this share of its fastest, or of its size for each such change.
STILL_OF_FASTEST, STILL_OF_SIZE = 0.2, 0.02
# Short of the target, a stop may be a hesitation until it has stayed this long within this share.
CONFIRMING_S, UNCONFIRMED_BAND = 1.0, 0.12
# The share of the way out that may be lost during a hold; more if it is still on target.
SAG, SAG_ON_TARGET = 0.2, 0.35
# Rising by this share from a stop short of the target shows that it was not the top.
FURTHER = 0.25
# The clock is not stopped by a dip, or by lost tracking, that is over within these times.
DIP_S, LOST_S = 0.5, 2.0


class TopClock:
    """`least` is the smallest movement that counts, and `seconds` any hold that is prescribed."""

    def __init__(self, least: float, seconds: float | None, t_s: float) -> None:
        self._least, self._seconds = least, seconds or math.inf
        self._recent: deque[float] = deque(maxlen=2 * AVERAGED)
        self._now_s = self._seen_s = t_s
        self._fastest = self._highest = self._size = 0.0
        self._start_afresh()

    def _start_afresh(self) -> None:
        self.spans_s: list[tuple[float, float]] = []
        self.still_s, self.unseen_s = -math.inf, 0.0
        self._earlier_s = self._kept_s = 0.0
        self._has_stopped = False
        self._drop()

    def _drop(self) -> None:
        self._earlier_s = max(self._earlier_s, self._kept_s)
        self.running_s = self._kept_s = self._away_s = 0.0
        self._first = self.level = math.nan
        self._is_confirmed = self._began_on_target = False

    @property
    def is_up(self) -> bool:
        return self._is_confirmed and self.running_s >= self._seconds

    @property
    def held_s(self) -> float:
        """Up to when it was last still. Somebody who was told to come down has held it in full."""
        return max(self._earlier_s, self._kept_s, self._seconds if self.is_up else 0)

    @property
    def state(self) -> HoldState:
        if not self._is_confirmed:
            return "waiting"
        if self.is_up:
            return "release"
        is_lost = self._now_s - self._seen_s > LOST_S
        return "stopped" if is_lost or self._away_s > DIP_S else "holding"

    @property
    def is_kept(self) -> bool:
        """Whether the position is being held at this very sample."""
        return self.state == "holding" and not self._away_s

    @property
    def is_lowering(self) -> bool:
        return self._size < (1 - SAG) * max(self.level, 0) or (
            not self._is_confirmed and self._size < (1 - SAG) * self._highest
        )

    def step(self, t_s: float, size: float, is_on_target: bool) -> None:
        """`size` is how far the limb is from where it set out, or NaN if it is not seen."""
        before_s, self._now_s = self._now_s, t_s
        passed_s = max(0.0, min(t_s, self._seen_s + LOST_S) - before_s)
        self.unseen_s += t_s - before_s - passed_s
        if math.isnan(size):
            self._recent.clear()
            if self._is_confirmed and not self._away_s:
                self._run(passed_s)
            return
        self._seen_s = t_s
        is_still = self._smooth(size)
        if not math.isnan(self.level):
            self._follow(passed_s, is_still, is_on_target)
        if math.isnan(self.level) and is_still and self._is_a_top():
            self._first = self.level = self._size
            self._began_on_target = is_on_target
            # After an overshoot, a second stop may be only a slow way down.
            self._is_confirmed = is_on_target and not self._has_stopped
            self._has_stopped, self.still_s = True, t_s

    def _smooth(self, size: float) -> bool:
        """Takes a sample, and says whether the movement has stopped."""
        self._recent.append(size)
        recent = list(self._recent)
        latest = recent[-AVERAGED:]
        self._size = sum(latest) / len(latest)
        self._highest = max(self._highest, self._size)
        if len(recent) < 2 * AVERAGED:
            return False
        speed = abs(self._size - sum(recent[:AVERAGED]) / AVERAGED)
        self._fastest = max(self._fastest, speed)
        return speed <= max(STILL_OF_FASTEST * self._fastest, STILL_OF_SIZE * self._size)

    def _is_a_top(self) -> bool:
        return self._size >= max(0.6 * self._least, 0.5 * self._highest)

    def _follow(self, passed_s: float, is_still: bool, is_on_target: bool) -> None:
        further = FURTHER if self._is_confirmed else UNCONFIRMED_BAND
        if (
            not self._began_on_target
            and self._first < (0.5 if self.is_up else 1 - further) * self._size
        ):
            self._start_afresh()
            return
        band = (SAG_ON_TARGET if is_on_target else SAG) if self._is_confirmed else UNCONFIRMED_BAND
        if self._size < (1 - band) * self.level:
            self._away_s += passed_s
            # It overshot, and may yet settle lower.
            if not self._is_confirmed or (self.running_s < CONFIRMING_S and not self.is_up):
                self._drop()
            return
        self._run(passed_s + (self._away_s if self._away_s <= DIP_S else 0))
        self._away_s = 0.0
        self.level += max(0.0, self._size - self.level) / RATE_HZ
        self._is_confirmed |= self.running_s >= CONFIRMING_S
        if is_still:
            self._kept_s, self.still_s = self.running_s, self._now_s

    def _run(self, seconds: float) -> None:
        self.running_s += seconds
        extend_spans(self.spans_s, self._now_s - seconds, self._now_s)


def extend_spans(spans_s: list[tuple[float, float]], start_s: float, end_s: float) -> None:
    """Adds a time in which a clock ran, joined to the last if they touch."""
    if spans_s and start_s - spans_s[-1][1] < 1e-3:
        spans_s[-1] = (spans_s[-1][0], end_s)
    elif end_s > start_s:
        spans_s.append((start_s, end_s))
