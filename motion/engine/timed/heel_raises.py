"""The heel-raise test: raises on one leg, until they stop or two in a row fall short.

Trackers place the trunk far better than the heel, so a raise is the rise of the hips and shoulders.
"""

import math
from collections import deque
from statistics import median

import numpy as np
from msgspec.structs import replace

from motion.arrays import Floats
from motion.definitions.schema import Side, Timing
from motion.engine.timed.course import Course, rounded
from motion.engine.timed.sighting import Seen
from motion.engine.timed_result import Stop, Timed, TimedCue, Trouble, Unfinished
from motion.kinematics.smoothing import RATE_HZ
from motion.recording import SIDES

# The body has turned once it has come back this far. A raise is at least the second.
TURNED_M, LEAST_M = 0.014, 0.025
# A raise must reach this share of the usual height of their first few.
SHARE, FIRST = 0.5, 3
# With the hips and shoulders this far below where they stood, the knee has given.
SUNK_M = 0.04
# The other foot is up when the ankles are this much further apart in height than they stood.
# Two on the floor may read the second apart, or the third if a webcam sees one beyond the other.
LIFTED_M, UNEVEN_M, BEYOND_M, IN_LINE_M = 0.05, 0.06, 0.14, 0.1
# It ends when that foot has been down for so long, or with no raise for so long, or no first one.
DOWN_S, TIRED_S, FIRST_S = 1.2, 7.0, 15.0
OVERDUE_S = 2.5
FAULTS_IN_A_ROW, ON_BOTH_FEET = 2, 3
_CUES: dict[Stop, TimedCue] = {"too_low": "rise_higher", "knee_bent": "straighten_knee"}


class HeelRaises(Course):
    def __init__(self, timing: Timing, side: Side | None, start_s: float | None) -> None:
        super().__init__(timing, side, start_s)
        self._counted_s: list[float] = []
        self._partial_s: list[float] = []
        self._rises_m: list[float] = []
        self._stood: deque[tuple[float, float, float]] = deque(maxlen=round(3 * RATE_HZ))
        self._standing: Floats | None = None
        self._low: Floats = np.full(2, np.inf)
        self._low_s = self._top_s = self._top_m = self._up_s = -math.inf
        self._is_rising = False
        # For each sample of this raise: how far the left ankle is above the right.
        self._aparts_m: list[float] = []
        self._faults = self._on_both = self._on_other = 0

    def lead_in(self, seen: Seen) -> None:
        super().lead_in(seen)
        if seen.is_whole:
            along_m, apart_m, _ = np.abs(np.subtract(*seen.feet))
            is_beyond = seen.is_flat and along_m < IN_LINE_M
            apart_m = np.fmin(apart_m, BEYOND_M if is_beyond else UNEVEN_M)
            self._stood.append((seen.pelvis[1], seen.chest[1], apart_m))
            self._standing = np.median(self._stood, axis=0)

    def meet(self, trouble: Trouble) -> None:
        self.end(trouble, None if self._counted_s else "trouble")

    @property
    def if_cut_short(self) -> Unfinished | None:
        if self._counted_s:
            # A recording may be ended as soon as the foot is down, or the next raise overdue.
            is_overdue = not self._is_rising and self.now_s - self._top_s > OVERDUE_S
            return None if is_overdue or self.now_s - self._up_s > DOWN_S / 3 else "ended_early"
        return self._refusal or super().if_cut_short

    @property
    def _refusal(self) -> Unfinished | None:
        return "wrong_side" if self._on_other else "both_feet" if self._on_both else None

    def follow(self, seen: Seen) -> None:
        if self._standing is None or not (self.has_begun or self._is_rising):
            self.lead_in(seen)
        elif (trouble := self.watch.step(seen, travels=False)) and self.has_begun:
            self.meet(trouble)
            return
        apart_m = np.subtract(*seen.feet[:, 1])
        if self._is_up(apart_m):
            self._up_s = seen.t_s
        self._take(seen, apart_m)
        if self.start_s is not None:
            self._look_for_the_end(seen.t_s, self.start_s)

    def _is_up(self, apart_m: float) -> bool:
        """A foot that is hidden behind the other leg is given the benefit of the doubt."""
        return self._standing is not None and not abs(apart_m) < self._standing[2] + LIFTED_M

    def _take(self, seen: Seen, apart_m: float) -> None:
        now = np.array((seen.pelvis[1], seen.chest[1]))
        height_m = now.mean()
        if self._is_rising:
            self._aparts_m.append(apart_m)
            if height_m > self._top_m:
                self._top_m, self._top_s = height_m, seen.t_s
            elif height_m < self._top_m - TURNED_M:
                self._judge(seen)
                self._is_rising, self._low, self._low_s = False, now, seen.t_s
        elif height_m <= self._low.mean():
            self._low, self._low_s = now, seen.t_s
        elif height_m > self._low.mean() + TURNED_M:
            self._is_rising, self._top_m, self._aparts_m = True, height_m, [apart_m]
            self._low_s = max(self._low_s, seen.t_s - 0.5)

    def _judge(self, seen: Seen) -> None:
        rise_m, known = (
            self._top_m - self._low.mean(),
            [m for m in self._aparts_m if not math.isnan(m)],
        )
        if self._standing is None or (rise_m < LEAST_M and not self._counted_s):
            return
        if 2 * len(known) > len(self._aparts_m) and not self._is_up(median(map(abs, known))):
            if not self._counted_s:
                self._refuse("lift_foot")
            return
        side = SIDES[int(median(known) > 0)] if known else None
        # Side on, a webcam's tracker confuses the legs, so there the prescription is believed.
        if self.side and side not in (self.side, None) and not seen.is_flat:
            self._refuse("other_leg")
            return
        self.start_s = self._low_s if self.start_s is None else self.start_s
        least_m = SHARE * median(self._rises_m[:FIRST]) if self._rises_m else 0.0
        fault: Stop | None = None
        if (self._standing[:2] - self._low).min() > SUNK_M:
            fault = "knee_bent"
        elif rise_m < max(least_m, 0.8 * LEAST_M):
            fault = "too_low"
        self._faults, self.cue = (self._faults + 1, _CUES[fault]) if fault else (0, None)
        (self._partial_s if fault else self._counted_s).append(self._top_s)
        if not fault:
            self._rises_m.append(rise_m)
            self.side = self.side or side
        elif self._faults >= FAULTS_IN_A_ROW:
            self.end(fault)

    def _refuse(self, cue: TimedCue) -> None:
        self.cue = cue
        self._on_both += cue == "lift_foot"
        self._on_other += cue == "other_leg"
        if self.heard_go and self._on_both + self._on_other >= ON_BOTH_FEET:
            self.end(None, self._refusal)

    def _look_for_the_end(self, t_s: float, start_s: float) -> None:
        last_s = max((*self._counted_s[-1:], *self._partial_s[-1:]), default=None)
        if t_s - start_s >= self.timing.seconds:
            self.end()
        elif last_s is None:
            if t_s - start_s > FIRST_S:
                has_tried = self._up_s > start_s
                self.end("tired", self._refusal or (None if has_tried else "no_position"))
        elif t_s - self._up_s > DOWN_S:
            self.end("foot_down")
        elif t_s - last_s > TIRED_S:
            self.end("tired")

    def summed_up(self, timed: Timed) -> Timed:
        return replace(
            timed,
            value=None if timed.unfinished else len(self._counted_s),
            side=self.side,
            counted_s=rounded(self._counted_s),
            partial_s=rounded(self._partial_s),
        )
