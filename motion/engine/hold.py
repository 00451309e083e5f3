"""One hold of a position, from when it is first taken until it is left."""

import math

from motion.arrays import Floats
from motion.definitions.schema import Side
from motion.engine.durations import with_hold
from motion.engine.hold_verdict import HoldVerdict
from motion.engine.plan import Plan
from motion.engine.position import Position
from motion.engine.results import Hint, Repetition
from motion.engine.status import HoldState
from motion.engine.top_clock import DIP_S, LOST_S, extend_spans
from motion.kinematics.smoothing import RATE_HZ

# It has begun after this long, if for this share of it the readings were well inside the ranges.
CONFIRMING_S, BALANCE_CONFIRMING_S, CONFIRMING_SHARE = 1.0, 0.5, 0.6
# A foot that is down or moved for this long has stepped. Jitter is briefer.
STEP_S = 0.25
# The feet find their places for this long. After that, only a tracker's slow drift is followed.
SETTLING_S, DRIFT_S = 1.0, 5.0
# As a share of the hold, and at least and at most in seconds: how long it may be left and taken up
# again, and how long it must last to be more than passing through. A long rest allows a fidget.
GRACE_SHARE, GRACES_S = 0.05, (1.5, 15.0)
# It is over once unseen for this long, or not taken up again this long after a pause.
LONGEST_UNSEEN_S = 15.0


class Hold:
    """`seen` is the side as the camera labels it, and `side` the one that it counts for."""

    def __init__(
        self, plan: Plan, seen: Side | None, side: Side | None, names: tuple[str, ...], t_s: float
    ) -> None:
        self.seen, self.side, self._plan = seen, side, plan
        self._verdict = HoldVerdict(plan, side, names)
        self._is_balance = plan.definition.form == "balance"
        self._grace_s = min(max(GRACE_SHARE * (plan.hold_s or 0), GRACES_S[0]), GRACES_S[1])
        self._start_s = self._end_s = self._now_s = self._seen_s = t_s
        self._spans_s: list[tuple[float, float]] = []
        self._anchors: list[float] = []
        self._samples = self._well_inside = 0
        self.held_s = self._away_s = self._unseen_s = 0.0
        self._awaited_until_s = -math.inf
        self.has_begun = False

    @property
    def state(self) -> HoldState:
        if not self.has_begun:
            return "waiting"
        is_lost = self._now_s - self._seen_s > LOST_S
        return "stopped" if is_lost or self._away_s > DIP_S else "holding"

    @property
    def is_due_to_begin(self) -> bool:
        confirming_s = BALANCE_CONFIRMING_S if self._is_balance else CONFIRMING_S
        is_inside = self._well_inside >= CONFIRMING_SHARE * self._samples > 0
        return not self.has_begun and self.held_s >= confirming_s and is_inside

    @property
    def is_left(self) -> bool:
        if not self.has_begun:
            is_doubtful = self.held_s > 2 * CONFIRMING_S or self._now_s - self._seen_s > STEP_S
            return self._away_s > STEP_S or is_doubtful
        if self._now_s < self._awaited_until_s:
            return False
        is_lost = self._now_s - self._seen_s > LONGEST_UNSEEN_S
        return is_lost or self._away_s > (STEP_S if self._is_balance else self._grace_s)

    @property
    def counts(self) -> bool:
        shortest_s = 0 if self._is_balance else min(self._grace_s, (self._plan.hold_s or 9) / 2)
        return self.has_begun and self.held_s >= shortest_s

    def resume(self, t_s: float) -> None:
        """After a pause, in which no time was held."""
        self._now_s = self._seen_s = t_s
        self._away_s, self._awaited_until_s = 2 * DIP_S, t_s + LONGEST_UNSEEN_S
        self._anchors = []

    def step(self, t_s: float, row: Floats, position: Position, values: list[float]) -> Hint | None:
        """`values` are the readings of `position`, which is that of the `seen` side."""
        before_s, self._now_s = self._now_s, t_s
        passed_s = max(0.0, min(t_s, self._seen_s + LOST_S) - before_s)
        self._unseen_s += t_s - before_s - passed_s
        is_inside = position.contains(values, is_taken=True)
        if is_inside is None:
            if self.has_begun and not self._away_s:
                self._run(passed_s)
            return None
        self._seen_s = t_s
        if not is_inside or self._has_drifted(position, values):
            self._away_s += passed_s
            return None
        self._run(passed_s + (self._away_s if self._away_s <= DIP_S else 0))
        self._away_s, self._awaited_until_s = 0.0, -math.inf
        self._samples += 1
        self._well_inside += bool(position.contains(values))
        return self._verdict.step(t_s, row if self.seen == self.side else row[:, ::-1])

    def repetition(self) -> Repetition:
        verdict = self._verdict.verdict(self._start_s, self._end_s)
        unseen_s = math.inf if self._now_s - self._seen_s > LONGEST_UNSEEN_S else self._unseen_s
        return with_hold(self._plan, verdict, self.held_s, self._spans_s, unseen_s)

    def _has_drifted(self, position: Position, values: list[float]) -> bool:
        is_settled = self.held_s >= SETTLING_S
        if self._anchors and is_settled and position.has_drifted(values, self._anchors):
            return True
        weight = 1 / (RATE_HZ * (DRIFT_S if is_settled else SETTLING_S / 4))
        pairs = zip(self._anchors or values, values, strict=True)
        self._anchors = [anchor + weight * (value - anchor) for anchor, value in pairs]
        return False

    def _run(self, seconds: float) -> None:
        self.held_s, self._end_s = self.held_s + seconds, self._now_s
        extend_spans(self._spans_s, self._now_s - seconds, self._now_s)
