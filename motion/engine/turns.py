"""The order of a dose's repetitions: its sets, and the side whose turn it is."""

from typing import Literal

from motion.definitions.schema import Definition, Side
from motion.engine.plan import Plan, opposite

# Time to change sides where one is, and to turn over in bed, change knees or turn a chair round.
SWITCH_S, TURN_OVER_S = 10.0, 25.0


def switch_s(definition: Definition) -> float:
    """No longer than is needed: what is done in it is not counted."""
    turns_a_chair = definition.posture in ("chair", "table") and definition.view == "side"
    is_slow = turns_a_chair or definition.posture in ("side-lying", "kneeling")
    return TURN_OVER_S if is_slow else SWITCH_S


class Turns:
    """A run is the repetitions in a row: a set, or one side's half of it."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._done = plan, plan.done_before
        self._runs_a_set = 2 if plan.each_side == "in_turn" else 1
        # When alternating: the side that went last.
        self._last = plan.sides[(self._done + 1) % len(plan.sides)] if plan.sides else None
        self._given_up: set[Side | None] = set()

    @property
    def is_over(self) -> bool:
        return self._done >= self._plan.total

    @property
    def run(self) -> int:
        return self._done // self._plan.in_a_row

    @property
    def due(self) -> tuple[Side, ...]:
        """Alternating sides may go in either order, as long as neither gets two ahead."""
        plan = self._plan
        if plan.each_side == "in_turn":
            return (plan.sides[self.run % 2],)
        if plan.each_side and self._last:
            behind = opposite(self._last)
            is_level = self._done % 2 == 0 and not self._given_up
            return (behind, self._last) if is_level else (behind,)
        return plan.sides

    def place(self, has_ended: bool) -> tuple[int, int]:
        """The set, from 1, and the count in the run: the next run, or the one that `has_ended`."""
        run, count = divmod(self._done, self._plan.in_a_row)
        if has_ended:
            run, count = run - 1, self._plan.in_a_row
        return run // self._runs_a_set + 1, count

    def pause(self) -> tuple[Literal["rest", "switch"], float]:
        """What comes before this run, and its seconds."""
        plan = self._plan
        if plan.each_side != "in_turn":
            return "rest", plan.rest_s
        if self.run % 2 and not self._given_up:
            return "switch", switch_s(plan.definition)
        return "rest", max(plan.rest_s, switch_s(plan.definition))

    def tally(self, side: Side | None) -> None:
        self._done, self._last = self._done + 1, side
        self._skip_given_up()

    def give_up(self) -> None:
        """Leaves out all that remains for the sides that are due."""
        self._given_up.update(self.due or (None,))
        self._skip_given_up()

    def _skip_given_up(self) -> None:
        while not self.is_over and (side := next(iter(self.due), None)) in self._given_up:
            self._done, self._last = self._done + 1, side
