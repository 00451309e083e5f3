"""A session's result as named measures, which is all that trends, triage and reports read of it."""

from typing import Literal, NamedTuple

import msgspec
from django.template.defaultfilters import floatformat
from django.utils.translation import gettext, gettext_lazy

from exercises.wording import value_text
from motion.definitions.schema import SafetyLimit, Side
from motion.engine.expected_error import View
from motion.engine.extension import has_lag
from motion.rounding import rounded

# The families that have a place of their own on pages. Any other is an outcome, such as a test's.
RANGE, SCORE, WORK = "range", "score", "work"
# Outcomes of an exercise: how long a position was kept, and how far a joint stayed from straight.
HOLD, LAG = "hold", "lag"
# This share of a prescribed hold counts as all of it, since a clock may stop a moment early.
ENOUGH_OF_HOLD = 0.9
# How long or how far somebody says that they went.
WORK_TIME, WORK_DISTANCE = f"{WORK}.time", f"{WORK}.distance"
WORK_NAMES = {WORK_TIME: gettext_lazy("Time"), WORK_DISTANCE: gettext_lazy("Distance")}


class Measure(msgspec.Struct, frozen=True, kw_only=True, omit_defaults=True, gc=False):
    """One figure of a session. Figures compare only if their `code` and `source` are the same.

    `code` begins with its family, as in `range.knee_flexion`, and a result has one of each family.
    A `SCORE` runs from 0 to 100. With no `value`, `missing` may give a code for the reason.
    `source` is how it was obtained, which scoring fills in. `target` was in force for the session,
    and `by_side` is given if either side may have worked. `target_by_side` has the target of a side
    that a precaution capped less than `target`. A `RANGE` with no target is a stretch's. A `HOLD`
    has the `total` of all its seconds. An angle or distance from a webcam has its expected `error`,
    and the `view` that most of it was seen from.
    """

    code: str
    value: float | None
    unit: str
    better: Literal["higher", "lower"] | None
    source: str = ""
    missing: str = ""
    target: tuple[float, float] | None = None
    capped_by: SafetyLimit | None = None
    by_side: dict[Side, float] = {}
    target_by_side: dict[Side, tuple[float, float]] = {}
    total: float | None = None
    error: float | None = None
    view: View | None = None

    @property
    def family(self) -> str:
        return self.code.partition(".")[0]

    @property
    def is_outcome(self) -> bool:
        return self.family not in (RANGE, SCORE, WORK)

    @property
    def key(self) -> str:
        """The code without its family."""
        return self.code.partition(".")[2]

    @property
    def has_lag(self) -> bool:
        """Whether a value below 0 is a lag."""
        return self.family == RANGE and has_lag(self.key)

    def per_side(self, is_split: bool = True) -> list[tuple[Side | None, float]]:
        """The left first. With one figure for the session, its side is None."""
        if is_split and self.by_side:
            return [(side, self.by_side[side]) for side in sorted(self.by_side)]
        return [] if self.value is None else [(None, self.value)]

    def value_on(self, side: Side | None) -> float | None:
        return self.by_side.get(side) if side else self.value

    def target_on(self, side: Side | None) -> tuple[float, float] | None:
        return self.target_by_side.get(side, self.target) if side else self.target

    def text(self, value: float) -> str:
        """One of its values, with the unit."""
        if self.family == RANGE:
            return value_text(self.key, value)
        return floatformat(rounded(value, 1), "-1") + self.unit_text

    @property
    def error_text(self) -> str:
        return f"±{self.error:g}{self.unit_text}" if self.error else ""

    @property
    def unit_text(self) -> str:
        """As it follows a number."""
        signs = {"": "", "deg": "°", "%": "%"}
        return signs[self.unit] if self.unit in signs else f" {gettext(self.unit)}"


class MeasureType(NamedTuple):
    """What a kind says of one code.

    Triage reports a worsening by `notable_change` or more, in the measure's unit. `loinc` is a
    code and its display text.
    """

    name: str
    notable_change: float | None = None
    loinc: tuple[str, str] | None = None


decode_measures = msgspec.json.Decoder(list[Measure]).decode
