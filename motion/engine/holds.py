"""Counts the holds of a held form, one smoothed sample at a time."""

import math

import numpy as np
from msgspec.structs import replace

from motion.arrays import Floats
from motion.definitions.schema import Side
from motion.engine.hold import Hold
from motion.engine.plan import Plan
from motion.engine.position import Position
from motion.engine.results import Cue, Event, Prompt, PromptCode, Repetition
from motion.engine.sides import SideCheck
from motion.engine.signals import Signal, sides_of
from motion.engine.status import HoldStatus
from motion.kinematics.smoothing import RATE_HZ

# The time constant of the moving average that positions are recognised in.
AVERAGE_S = 0.1
# The release between two holds, and that of somebody who stays in position, as in a heel prop.
RELEASE_S, RELEASE_IN_PLACE_S = 3.0, 10.0
# The wrong side is told this often, for as long as it is held.
WRONG_SIDE_EVERY_S = 6.0
# After so long in view and not in position. A balance is given up at the second.
REMINDED_AFTER_S = (15.0, 45.0, 90.0)


class HoldFollower:
    """If `is_led`, a hold ends when its time is up. In a file, it lasts until it is left."""

    def __init__(self, plan: Plan, names: tuple[str, ...], sides: SideCheck, is_led: bool) -> None:
        self._plan, self._names, self._sides, self._is_led = plan, names, sides, is_led
        self._positions = {
            side: Position(plan.on(side).definition, side, names)
            for side in sides_of(plan.definition)
        }
        self._counted = Signal(plan.definition, plan.definition.counting.measure, names)
        self._hold: Hold | None = None
        self.restart()

    def restart(self) -> None:
        """A pause only stops the clock. A balance, though, must be kept without a break."""
        if self._hold and (not self._hold.has_begun or self._plan.definition.form == "balance"):
            self._hold = None
        self._is_resuming = True
        self._average = np.full((len(self._names), 2), np.nan)
        self._ended: Hold | None = None
        self._now_s = self._ended_s = self._refused_s = -math.inf
        self._has_let_go, self._waited_s, self._reminders = True, 0.0, 0

    def finish(self) -> list[Repetition]:
        hold, self._hold = self._hold, None
        if not (hold and hold.counts):
            return []
        self._ended, self._ended_s, self._has_let_go = hold, self._now_s, False
        return [replace(hold.repetition(), side_unsure=hold.seen != hold.side)]

    def step(self, t_s: float, row: Floats, is_alarming: bool) -> list[Event]:
        self._now_s = t_s
        moved = self._average + (row - self._average) / (AVERAGE_S * RATE_HZ)
        self._average = np.where(np.isnan(moved), row, moved)
        if self._is_resuming and self._hold:
            self._hold.resume(t_s)
        self._is_resuming = False
        if self._is_releasing():
            if self._ended and self._is_in(self._ended.seen, is_taken=True) is False:
                self._has_let_go = True
            return []
        if self._hold and self._hold.has_begun:
            return self._keep(self._hold, row)
        return self._await(row)

    def progress(self) -> float:
        """A position has no way to fill: a bar would only urge a stretch on."""
        return 0.0

    def pace(self) -> None:
        """Nothing moves."""

    def hold(self) -> HoldStatus | None:
        if not (seconds := self._plan.hold_s):
            return None
        if self._hold and self._hold.has_begun:
            return HoldStatus.of(self._hold.state, self._hold.held_s, seconds)
        if self._ended and self._is_releasing() and self._ended.held_s >= seconds:
            return HoldStatus.of("release", seconds, seconds)
        return HoldStatus.of("waiting", 0, seconds)

    def _is_releasing(self) -> bool:
        if not (self._is_led and self._ended):
            return False
        is_in_place = not self._has_let_go and self._ended.held_s >= (self._plan.hold_s or 0)
        return self._now_s - self._ended_s < (RELEASE_IN_PLACE_S if is_in_place else RELEASE_S)

    def _is_in(self, side: Side | None, is_taken: bool = False) -> bool | None:
        position = self._positions[side]
        return position.contains(position.read(self._average), is_taken)

    def _step_hold(self, hold: Hold, row: Floats) -> list[Event]:
        position = self._positions[hold.seen]
        hint = hold.step(self._now_s, row, position, position.read(self._average))
        return [hint] if hint else []

    def _keep(self, hold: Hold, row: Floats) -> list[Event]:
        if self._sides.takes_either and self._plan.definition.is_lying:
            # The camera may trade the legs' labels in the middle of a hold.
            inside = [side for side in self._positions if self._is_in(side, is_taken=True)]
            if inside and hold.seen not in inside:
                hold.seen, self._sides.is_confused = inside[0], True
        events = self._step_hold(hold, row)
        is_up = self._is_led and hold.held_s >= (self._plan.hold_s or math.inf)
        return [*self.finish()] if is_up or hold.is_left else events

    def _await(self, row: Floats) -> list[Event]:
        found = {side: self._is_in(side) for side in self._positions}
        if inside := [side for side, is_in in found.items() if is_in and self._may_begin(side)]:
            seen = max(inside, key=lambda s: (self._sides.is_due(s), self._counted(row, s)))
            hold = self._hold
            if not hold or (hold.seen != seen and not self._is_preferred(hold.seen, seen)):
                side = self._sides.credited(seen)
                self._hold = Hold(self._plan.on(side), seen, side, self._names, self._now_s)
        if hold := self._hold:
            self._step_hold(hold, row)
            if hold.is_due_to_begin:
                return self._begin(hold)
            if hold.is_left:
                self._hold = None
        return self._remind() if any(is_in is not None for is_in in found.values()) else []

    def _is_preferred(self, tried: Side | None, rival: Side | None) -> bool:
        return self._sides.is_due(tried) or not self._sides.is_due(rival)

    def _may_begin(self, side: Side | None) -> bool:
        return self._sides.is_due(side) or self._now_s - self._refused_s > WRONG_SIDE_EVERY_S

    def _begin(self, hold: Hold) -> list[Event]:
        self._waited_s, self._reminders = 0.0, 0
        hold.has_begun = self._sides.counts(hold.seen)
        if not hold.has_begun:
            self._hold, self._refused_s = None, self._now_s
        return [*self._sides.note(self._now_s, hold.seen)]

    def _remind(self) -> list[Event]:
        self._waited_s += 1 / RATE_HZ
        if self._reminders == sum(self._waited_s >= after_s for after_s in REMINDED_AFTER_S):
            return []
        self._reminders += 1
        code: PromptCode = "find_position"
        if self._plan.definition.form == "balance" and self._reminders > 1:
            code, self._waited_s, self._reminders = "not_managed", 0.0, 0
        cue = Cue(code=code, key=next(iter(self._sides.due), None))
        return [Prompt(t_s=round(self._now_s, 3), cue=cue)] if self._is_led else []
