"""Decides what a movement of the side that is not due counts as."""

from motion.definitions.schema import Side
from motion.engine.plan import Plan
from motion.engine.results import Cue, Prompt, PromptCode

# A patient who carries on after being told so often knows better than a side-on camera.
MOST_REFUSALS = 2


class SideCheck:
    """`due` are the sides that count now, the expected one first. Empty means any.

    A webcam guesses a lying person's left and right, so there either limb counts for the side that
    is due. Side-on to somebody upright it is seldom wrong, and is doubted only if `is_led`, when
    the patient has been told and carries on. It `is_confused` while the other limb is counted.
    """

    def __init__(self, plan: Plan, has_picture: bool, is_led: bool) -> None:
        self.due: tuple[Side, ...] = plan.sides
        self._is_guesswork = has_picture and plan.definition.is_lying
        self._may_be_wrong = has_picture and is_led and plan.definition.view == "side"
        self._refusals, self._has_asked = 0, False
        self.is_confused = False

    @property
    def takes_either(self) -> bool:
        return self._is_guesswork or (self._may_be_wrong and self._refusals >= MOST_REFUSALS)

    def restart(self) -> None:
        """What was done while getting into place was never refused aloud."""
        if not self._has_asked:
            self._refusals = 0
        self._has_asked = False

    def is_due(self, seen: Side | None) -> bool:
        return not self.due or seen in self.due

    def counts(self, seen: Side | None) -> bool:
        return self.is_due(seen) or self.takes_either

    def credited(self, seen: Side | None) -> Side | None:
        return seen if self.is_due(seen) else self.due[0]

    def note(self, t_s: float, seen: Side | None) -> list[Prompt]:
        """Takes a movement that was plainly of the `seen` side, and says what to tell of it."""
        self.is_confused = self.takes_either and not self.is_due(seen)
        if self.is_due(seen):
            self._refusals = 0
            return []
        code: PromptCode = "check_side"
        if not self.takes_either:
            self._refusals, code = self._refusals + 1, "wrong_side"
        elif self._has_asked:
            return []
        else:
            self._has_asked = True
        return [Prompt(t_s=round(t_s, 3), cue=Cue(code=code, key=self.due[0]))]
