"""The advice that the coach gives about the view, steadied so that it does not flicker."""

import math

from motion.arrays import Floats
from motion.engine.framing import OUT_OF_POSITION, Advice, patience_s
from motion.engine.plan import Plan
from motion.engine.precaution_visibility import REQUESTS, PrecautionViews

ADVICE_LASTS_S = 0.8
NOT_COACHABLE = ("nobody", "someone_else", *OUT_OF_POSITION)
# The first start waits this long for a view of a precaution. Not everybody can give one.
SETTLE_FOR_PRECAUTION_S = 15.0


class ViewAdvice:
    """`latest` is that of the last sample, and `current` the last to have lasted."""

    def __init__(self, plan: Plan, names: tuple[str, ...], is_worn: bool) -> None:
        self.precautions = PrecautionViews(plan, names)
        is_approached = any(plan.on(side).approached for side in (None, *plan.sides))
        self._awaits_precautions = is_approached and plan.format > 1 and not is_worn
        self._is_worn, self.has_begun = is_worn, False
        self.forget()

    def forget(self) -> None:
        """Having no frames yet, or a pause's blank ones, does not mean that nobody is there."""
        self.current: Advice | None = "keep_still" if self._is_worn else None
        self.latest: Advice | None = self.current
        self._since_s = -math.inf

    def hear(self, t_s: float, framing: Advice | None, row: Floats, is_seen: bool) -> None:
        advice = self._with_precautions(framing, row) if is_seen else framing
        if advice != self.latest:
            self.latest, self._since_s = advice, t_s
        elif t_s - self._since_s >= ADVICE_LASTS_S:
            self.current = advice

    def settle_s(self, usual_s: float) -> float:
        """An imperfect view waits longer, so that the advice can be heard and followed."""
        if self.current in REQUESTS and not self.has_begun:
            return SETTLE_FOR_PRECAUTION_S
        return patience_s(self.current) if self.current else usual_s

    def _with_precautions(self, framing: Advice | None, row: Floats) -> Advice | None:
        """Once there is somebody to coach, a precaution that cannot be seen matters most."""
        if not self._awaits_precautions or framing in NOT_COACHABLE:
            return framing
        if (advice := self.precautions.advice(row)) in REQUESTS:
            return advice
        # What the patient cannot mend is said only before the first start.
        return framing or (None if self.has_begun else advice)
