"""Judges a hold, a stretch or a stance a second at a time, and cues it sparingly."""

import math
from collections import Counter
from statistics import median

import numpy as np
from msgspec.structs import replace

from motion.arrays import Floats, median_of_known
from motion.definitions.schema import Side
from motion.engine.plan import Plan
from motion.engine.reference import POINTS, Shape
from motion.engine.results import UNSAFE_SCORE, Cue, Fault, Hint, Repetition
from motion.engine.similarity import References
from motion.engine.verdict import by_urgency, judge
from motion.kinematics.readings import Readings
from motion.kinematics.smoothing import RATE_HZ

SECOND = int(RATE_HZ)
# A fault counts once it has lasted for this share of the hold.
LASTING_SHARE = 0.25
# It is cued after so many seconds in a row. Going too far waits less.
CUED_AFTER, OVER_CUED_AFTER = 3, 2
BETWEEN_CUES_S, MOST_CUES_A_FAULT = 10.0, 2
# Beyond this many seconds, every other one is dropped, so that memory stays flat.
MOST_KEPT = 120


class _Steady(Shape):
    """Its curves are level, and are already counted from the start pose."""

    @property
    def judged(self) -> dict[str, Floats]:
        return self.curves


class HoldVerdict:
    def __init__(self, plan: Plan, side: Side | None, names: tuple[str, ...]) -> None:
        self._plan, self._side, self._names = plan, side, names
        self._times: list[float] = []
        self._rows: list[Floats] = []
        self._seconds: list[Repetition] = []
        self._count, self._stride = 0, 1
        self._unsafe: dict[str, Fault] = {}
        self._streaks: dict[str, int] = {}
        self._cued: Counter[str] = Counter()
        self._cued_s = -math.inf

    def step(self, t_s: float, row: Floats) -> Hint | None:
        """Takes a sample at which the position was kept."""
        self._times.append(t_s)
        self._rows.append(row.copy())
        return self._hint(t_s, self._judge_second()) if len(self._rows) == SECOND else None

    def verdict(self, start_s: float, end_s: float) -> Repetition:
        if len(self._rows) >= (SECOND // 3 if self._seconds else 2):
            self._judge_second()
        # The first and the last second are the way in and the way out.
        seconds = self._seconds[1:-1] if len(self._seconds) > 3 else self._seconds
        judged = sorted((one for one in seconds if one.score is not None), key=_badness)
        usual, reach = seconds[0], None
        if 2 * len(judged) >= len(seconds):
            usual = judged[int((1 - LASTING_SHARE) * (len(judged) - 1) + 0.5)]
            reach = round(median(one.reach for one in judged if one.reach is not None), 1)
        elif unjudged := [one for one in seconds if one.score is None]:
            usual = unjudged[0]
        usual = replace(
            usual, start_s=round(start_s, 3), end_s=round(end_s, 3), reach=reach, rom_deg=None
        )
        if not self._unsafe:
            return usual
        others = (fault for fault in usual.faults if fault.code != "safety")
        faults = by_urgency([*self._unsafe.values(), *others])
        score = None if usual.score is None else min(usual.score, UNSAFE_SCORE)
        cue = Cue(code="safety", key=faults[0].key)
        return replace(usual, ok=False, faults=faults, score=score, cue=cue)

    def _judge_second(self) -> Repetition:
        window = Readings(self._names, np.array(self._times), np.array(self._rows))
        self._times, self._rows = [], []
        plan, shape = self._plan, self._steady(window)
        second = judge(plan, window, self._side, References(plan, ()), shape=shape)
        for fault in second.faults:
            if fault.code == "safety" and fault.value >= self._unsafe.get(fault.key, fault).value:
                self._unsafe[fault.key] = fault
        if self._count % self._stride == 0:
            self._seconds.append(second)
        self._count += 1
        if len(self._seconds) > MOST_KEPT:
            self._seconds, self._stride = self._seconds[::2], 2 * self._stride
        return second

    def _steady(self, window: Readings) -> Shape:
        definition = self._plan.definition
        medians = median_of_known(window.values)[:, :: 1 if self._side == "left" else -1]
        levels = dict(zip(self._names, medians, strict=True))
        origins = {
            (item.measure, column): self._plan.origins.get(item.key, 0)
            for item in definition.checked
            for column in ((int(item.other),) if definition.sides == "one" else (0, 1))
        }
        for (measure, column), origin in origins.items():
            levels[measure][column] -= origin
        return _Steady({name: np.broadcast_to(two, (POINTS, 2)) for name, two in levels.items()})

    def _hint(self, t_s: float, second: Repetition) -> Hint | None:
        self._streaks = {one.way: self._streaks.get(one.way, 0) + 1 for one in second.faults}
        # After an alarm, the only thing to do is to come back.
        if any(fault.code == "safety" for fault in second.faults):
            return None
        for fault in second.faults:
            # Easing off cannot wait for its turn.
            is_urgent = fault.code == "over" and not self._cued[fault.way]
            if (
                self._streaks[fault.way] >= (OVER_CUED_AFTER if is_urgent else CUED_AFTER)
                and self._cued[fault.way] < MOST_CUES_A_FAULT
                and (is_urgent or t_s - self._cued_s >= BETWEEN_CUES_S)
            ):
                self._cued[fault.way] += 1
                self._cued_s = t_s
                return Hint(t_s=round(t_s, 3), cue=Cue(code=fault.code, key=fault.key), fault=fault)
        return None


def _badness(second: Repetition) -> tuple[bool, float]:
    return not second.ok, -(second.score or 0)
