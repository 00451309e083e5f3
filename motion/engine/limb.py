"""Follows the movement of one side: its counter, its progress and the clock at its top."""

import math

from motion.arrays import Floats
from motion.definitions.schema import Side
from motion.engine.counting import Excursion, counter_for
from motion.engine.plan import Plan
from motion.engine.signals import Signal
from motion.engine.status import HoldStatus, Pace, Stage
from motion.engine.top_clock import TopClock
from motion.kinematics.measures import MEASURES

# After so long at the top, a prescribed hold is plainly no noise and no change of posture.
ESTABLISHED_S = 2.0


class Limb:
    """`clock` and `furthest` (progress) describe the movement under way, or else the last one."""

    def __init__(self, plan: Plan, side: Side | None, names: tuple[str, ...]) -> None:
        definition, self.side, self._plan = plan.definition, side, plan
        self._counter = counter_for(definition)
        self._counted = Signal(definition, definition.counting.measure, names)
        self._target = definition.working[0]
        self._working = Signal(definition, self._target.measure, names)
        self._is_from_rest = self._target.span or MEASURES[self._target.measure].relative
        self._now = self._at_rest = math.nan
        self._now_s = self._set_out_s = -math.inf
        self._is_timing = False
        self._landing: Excursion | None = None
        self._top = (0.0, 0.0)
        self.clock: TopClock | None = None
        self.furthest = self.rise = 0.0

    @property
    def rest_level(self) -> float:
        """Of the counting measure."""
        return self._counter.rest_level

    @property
    def is_moving(self) -> bool:
        return self._counter.is_moving

    @property
    def is_holding(self) -> bool:
        """Whether a prescribed hold is well under way."""
        if not (self._plan.hold_s and self._is_timing and self.clock):
            return False
        return self.clock.is_kept and self.clock.running_s > ESTABLISHED_S

    @property
    def held_size(self) -> float:
        """How far out it is being held, or 0."""
        clock = self.clock if self._is_timing else None
        return clock.level if clock and clock.state in ("holding", "release") else 0.0

    @property
    def progress(self) -> float:
        """How far the first working measure has come from rest toward its target: 1 is there."""
        way = self._target.target[0] - (0 if self._is_from_rest else self._at_rest)
        share = (self._now - self._at_rest) / max(way, 1)
        return 0.0 if math.isnan(share) else max(share, 0.0)

    def step(self, t_s: float, row: Floats) -> Excursion | None:
        """A movement with a landing runs from its top until that is over, or the next sets off."""
        excursion = self._follow(t_s, row)
        if not (landing_s := self._plan.definition.counting.landing_s):
            return excursion
        if excursion:
            # The crouch before a hop would pass for a soft landing.
            self._landing = Excursion(self._top[1], excursion.end_s)
        landing = self._landing
        self._top = max(self._top, (self.rise, t_s)) if self.is_moving else (0.0, t_s)
        if landing and (self.is_moving or t_s >= landing.end_s + landing_s):
            self._landing = None
            return Excursion(landing.start_s, t_s)
        return None

    def cut_off(self) -> Excursion | None:
        return None if self._plan.definition.counting.landing_s else self._counter.cut_off()

    def _follow(self, t_s: float, row: Floats) -> Excursion | None:
        counter, value = self._counter, self._counted(row, self.side)
        passed_s, self._now_s, self._now = t_s - self._now_s, t_s, self._working(row, self.side)
        excursion = None
        if self.is_holding:
            counter.wait(passed_s)
        else:
            excursion = counter.step(t_s, value)
        if counter.at_rest:
            self._at_rest = self._now
        size, least = value - counter.rest_level, self._plan.definition.counting.least
        if not math.isnan(size):
            self.rise = size
        if not counter.is_moving:
            self._is_timing = False
            if self.rise < least / 4:
                self._set_out_s = t_s
            return excursion
        if not (self._is_timing and self.clock):
            self.clock, self.furthest = TopClock(least, self._plan.hold_s, t_s), 0.0
        self._is_timing, progress = True, self.progress
        self.furthest = max(self.furthest, progress)
        self.clock.step(t_s, size, progress >= 1)
        is_unfinished = self.clock.state in ("holding", "stopped")
        counter.is_resumable = bool(self._plan.hold_s) and is_unfinished
        return excursion

    def hold(self, seconds: float) -> HoldStatus:
        clock = self.clock if self._is_timing else None
        if not clock or clock.state == "waiting":
            return HoldStatus(state="waiting", held_s=0.0, seconds=seconds)
        return HoldStatus.of(clock.state, clock.running_s, seconds)

    def pace(self) -> Pace:
        clock, plan = self.clock if self._is_timing else None, self._plan
        stage: Stage = "lift"
        since_s, seconds = self._set_out_s, plan.lift_s
        if not clock:
            stage, since_s, seconds = "ready", self._now_s, None
        elif clock.is_lowering:
            stage, since_s, seconds = "lower", max(clock.still_s, since_s), plan.lower_s
        elif clock.state != "waiting":
            stage, since_s, seconds = "top", self._now_s - clock.running_s, plan.hold_s
        elapsed_s = self._now_s - since_s if math.isfinite(since_s) else 0.0
        return Pace(stage=stage, elapsed_s=round(elapsed_s, 1), seconds=seconds)
