"""The 4-stage balance test and the one-leg stand: stances in turn, each timed from letting go."""

import math
from abc import abstractmethod

import numpy as np
from msgspec.structs import replace

from motion.arrays import Floats
from motion.definitions.schema import Side, Timing
from motion.engine.timed.course import Course
from motion.engine.timed.footing import Footing, holds_on
from motion.engine.timed.sighting import Seen, apart_m
from motion.engine.timed.stance_clock import StanceClock
from motion.engine.timed_result import (
    STANCES,
    TROUBLES,
    Part,
    Stop,
    Timed,
    TimedCue,
    Trouble,
    Unfinished,
)
from motion.recording import SIDES

# A stance is taken once the feet have kept within this distance for so long, or one foot is up.
STILL_M, STEADY_S, LIFTED_S = 0.04, 1.0, 0.4
# A hand lets go, and a foot leaves the floor, this long before that shows. No lift takes longer.
LETTING_GO_S, LEAVING_S, LIFTING_S = 0.3, 0.1, 1.0
# Between stances, and how long each is waited for.
REST_S, PATIENCE_S = 2.5, 45.0
# A hand stays on its support for this long before they are asked to let go, and before that is
# the reason why there is no result.
ASKING_S, REFUSING_S = 2.5, 5.0
# A stagger this soon after a foot comes down was the cause of that.
RECOVERING_S = 1.5
TRIES = 3


class Balance(Course):
    longest_blind_s = 1.0

    def __init__(self, timing: Timing, side: Side | None, start_s: float | None) -> None:
        super().__init__(timing, side, None)
        self.parts: list[Part] = []
        self.clock: StanceClock | None = None
        self.footing = Footing()
        self._is_led = start_s is not None
        self._asked_s = -math.inf if start_s is None else start_s
        self._ended_s, self._steady_s, self._places = -math.inf, math.inf, np.full((2, 3), np.nan)
        self._obstacle: TimedCue | None = "rest"
        self._obstacle_s = math.inf
        self._refusal: Unfinished = "no_position"

    @abstractmethod
    def _next(self, clock: StanceClock, stop: Stop | None) -> None:
        """After a stance: the next one, or the end."""

    @abstractmethod
    def _give_up(self) -> None:
        """A later stance was waited for in vain."""

    @property
    def is_timing(self) -> bool:
        return self.clock is not None

    @property
    def elapsed_s(self) -> float:
        if self.clock:
            return min(self.now_s - self.clock.start_s, self.timing.seconds)
        return self.parts[-1].seconds if self.is_over and self.parts else 0.0

    @property
    def if_cut_short(self) -> Unfinished | None:
        return "ended_early" if self.has_begun else self._refusal

    def step(self, seen: Seen, is_guessed: bool) -> bool:
        goes_on = super().step(seen, is_guessed)
        is_awaited = not (self.clock or self.is_over) and (self._is_led or self.has_begun)
        if is_awaited and seen.t_s - self._asked_s > PATIENCE_S:
            if not self.sees(seen):
                return False
            if self.has_begun:
                self._give_up()
            else:
                self.stop(self._refusal)
        return goes_on

    def lead_in(self, seen: Seen) -> None:
        super().lead_in(seen)
        self.footing.step(seen)

    def follow(self, seen: Seen) -> None:
        self.footing.step(seen)
        trouble = self.watch.step(seen, travels=False)
        if clock := self.clock:
            self._hold(clock, seen, trouble)
        elif trouble == "drop" and (self._is_led or self.has_begun):
            self.end("drop", "trouble" if self.if_cut_short else None)
        elif trouble and seen.t_s - self._ended_s < RECOVERING_S and self.parts[-1].stopped_by:
            self.end(trouble)
        elif seen.t_s >= self._asked_s:
            self._await(seen)

    def _await(self, seen: Seen) -> None:
        obstacle = self._obstacle_in(seen)
        raised = self.footing.raised if self.stance == "one_leg" else None
        if obstacle != self._obstacle:
            was_held = self._obstacle == "let_go"
            self._obstacle, self._obstacle_s = obstacle, seen.t_s
            self._steady_s, self._places = seen.t_s - LETTING_GO_S * was_held, seen.ankle
            if raised is not None and not was_held:
                self._steady_s = max(self.footing.level_s - LEAVING_S, seen.t_s - LIFTING_S)
        waited_s = seen.t_s - self._obstacle_s
        if obstacle in ("let_go", "other_leg"):
            is_due = waited_s >= (ASKING_S if obstacle == "let_go" else LIFTED_S)
            self.cue = obstacle if is_due else self.stance
            if waited_s >= (REFUSING_S if obstacle == "let_go" else 2 * LIFTED_S):
                self._refusal = "used_hands" if obstacle == "let_go" else "wrong_side"
        elif obstacle:
            self.cue = obstacle
        elif _has_moved(seen.ankle, self._places, raised):
            self._obstacle_s, self._steady_s, self._places = seen.t_s, seen.t_s, seen.ankle
        elif waited_s >= (STEADY_S if raised is None else LIFTED_S):
            folds = self.timing.procedure == "one-leg"
            self.clock, self.cue = StanceClock(self._steady_s, seen, raised, folds), "hold"
            self.start_s = self._steady_s if self.start_s is None else self.start_s

    def _obstacle_in(self, seen: Seen) -> TimedCue | None:
        if not (self.stance and self.footing.is_in(self.stance, seen.is_flat)):
            return self.stance
        if self.side and self.footing.raised == SIDES.index(self.side):
            return "other_leg"
        return "let_go" if holds_on(seen).any() else None

    def _hold(self, clock: StanceClock, seen: Seen, trouble: Trouble | None) -> None:
        ended = (trouble, self.watch.began_s) if trouble else clock.step(seen, self.footing)
        due_s = clock.start_s + self.timing.seconds
        # A sign that shows as the time runs out may have begun before it did.
        if not ended and (seen.t_s < due_s or clock.is_in_doubt):
            return
        stop, end_s = ended or (None, due_s)
        if end_s >= due_s and not trouble:
            stop = None
        end_s = min(max(end_s, clock.start_s), due_s)
        self.parts.append(Part.of(self.stance or "one_leg", clock.start_s, end_s, stop))
        self.clock, self.cue, self._ended_s = None, "rest", seen.t_s
        self._asked_s, self._obstacle = seen.t_s + REST_S * self._is_led, "rest"
        self._next(clock, stop)

    def _with_parts(self, timed: Timed, value: float) -> Timed:
        end_s = self.parts[-1].end_s if self.parts else timed.end_s
        known = None if timed.unfinished else round(value, 1)
        return replace(timed, value=known, parts=list(self.parts), end_s=end_s)


def _has_moved(ankles: Floats, places: Floats, raised: int | None) -> bool:
    return any(apart_m(ankles[k], places[k]) > STILL_M for k in (0, 1) if k != raised)


class FourStages(Balance):
    """It ends with the first stance that is not held for the full time."""

    def __init__(self, timing: Timing, side: Side | None, start_s: float | None) -> None:
        super().__init__(timing, None, start_s)
        self.stance = self.cue = STANCES[0]

    def _next(self, clock: StanceClock, stop: Stop | None) -> None:
        if stop or self.number == len(STANCES):
            self.end(stop)
        else:
            self.footing.remember()
            self.stance, self.number = STANCES[self.number], self.number + 1

    def _give_up(self) -> None:
        self.end("no_position")

    def summed_up(self, timed: Timed) -> Timed:
        return self._with_parts(timed, sum(part.seconds for part in self.parts))


class OneLeg(Balance):
    """The best of up to three tries on one leg. Somebody may leave it at fewer."""

    def __init__(self, timing: Timing, side: Side | None, start_s: float | None) -> None:
        super().__init__(timing, side, start_s)
        self.stance = self.cue = "one_leg"
        self._were_folded: list[bool] = []

    @property
    def if_cut_short(self) -> Unfinished | None:
        # A try that is cut off while it is the longest may have gone on for any time.
        is_known = self.parts and self.elapsed_s <= max(part.seconds for part in self.parts)
        return None if is_known else super().if_cut_short

    def stop(self, reason: Unfinished) -> None:
        if self.parts and not self.clock and reason not in ("pain", "safety"):
            self._give_up()
        super().stop(reason)

    def _next(self, clock: StanceClock, stop: Stop | None) -> None:
        self.side = SIDES[1 - (clock.raised or 0)]
        self._were_folded.append(clock.is_folded)
        if stop is None or stop in TROUBLES or self.number == TRIES:
            self.end(stop)
        else:
            self.number += 1

    def _obstacle_in(self, seen: Seen) -> TimedCue | None:
        """Each try begins from both feet. Seen from the side, those may never look level."""
        has_rested = self.footing.level_s > (self.parts[-1].end_s if self.parts else -math.inf)
        return super()._obstacle_in(seen) if has_rested else self.stance

    def _give_up(self) -> None:
        self.end(self.parts[-1].stopped_by)

    def summed_up(self, timed: Timed) -> Timed:
        if not self.parts:
            return replace(timed, side=self.side)
        best = int(np.argmax([part.seconds for part in self.parts]))
        stopped_by = timed.stopped_by if self.is_over else self.parts[-1].stopped_by
        uncrossed = int(not self._were_folded[best])
        timed = replace(timed, side=self.side, arms_uncrossed=uncrossed, stopped_by=stopped_by)
        return self._with_parts(timed, self.parts[best].seconds)
