"""A test's result as named measures: `test.SLUG`, or `arom_MOVEMENT` for each angle of a check."""

from collections.abc import Iterator
from functools import cache

from django.utils.translation import gettext as _
from msgspec.structs import replace

from exercises.measures import Measure, MeasureType
from kinds.timed_tests.procedures import error_of, timing_of
from kinds.timed_tests.wording import lack_name, with_arms_uncrossed
from motion.definitions import definition_of, timed_tests
from motion.definitions.range_movement import RangeMovement
from motion.definitions.schema import Definition
from motion.engine.extension import has_lag
from motion.engine.timed_result import Angle, Timed

# Active range of motion. With no dot, each is a family of its own, as a result's measures must be.
AROM, LACK = "arom_", "_lack"
ARMS_UNCROSSED = ".arms-uncrossed"
# Triage also allows for the camera's error.
NOTABLE_DEG = 5
_LOINC = {
    "chair-stand-30s": ("66247-8", "Sit to stand frequency in 30 seconds"),
    "timed-up-and-go": (
        "89423-8",
        "Time to rise from chair, walk 10 feet and back, and return to sitting [TUG]",
    ),
}


def blank_measures(definition: Definition) -> list[Measure]:
    if definition.movements:
        return [blank for one in definition.movements for blank in _blank_angles(one)]
    timing, code = timing_of(definition), f"test.{definition.slug}"
    if timing.higher_is_better:
        return [Measure(code=code, value=None, unit=timing.unit, better="higher")]
    return [Measure(code=code, value=None, unit=timing.unit, better="lower")]


def measures_of(definition: Definition, timed: Timed) -> list[Measure]:
    blanks = blank_measures(definition)
    if timed.arms_uncrossed:
        # Using the arms makes a test easier, so nobody may take it for the standard one.
        blanks = [replace(one, code=one.code + ARMS_UNCROSSED) for one in blanks]
    if not timed.ran_its_course:
        return [replace(one, missing="broken_off") for one in blanks]
    if definition.movements:
        return [_of_angles(one, timed.angles) for one in blanks]
    by_side = {timed.side: timed.value} if timed.side and timed.value is not None else {}
    missing, error = timed.unfinished or "", error_of(definition, timed)
    return [replace(blanks[0], value=timed.value, error=error, missing=missing, by_side=by_side)]


def measure_type(code: str) -> MeasureType:
    if code.startswith(AROM):
        key = code.removeprefix(AROM).removesuffix(LACK)
        name = lack_name(key) if code.endswith(LACK) else _(_movements()[key].name)
        return MeasureType(_("%s, range check") % name, NOTABLE_DEG)
    slug = code.split(".")[1]
    name = _(definition_of(slug).name)
    if code.endswith(ARMS_UNCROSSED):
        return MeasureType(with_arms_uncrossed(name))
    return MeasureType(name, loinc=_LOINC.get(slug))


@cache
def _movements() -> dict[str, RangeMovement]:
    return {one.key: one for test in timed_tests().values() for one in test.movements or ()}


def _blank_angles(movement: RangeMovement) -> Iterator[Measure]:
    """A knee past straight is no better, and is within the camera's error."""
    if not movement.reads:
        yield Measure(code=AROM + movement.key, value=None, unit="deg", better="higher")
    if has_lag(movement.measures[-1]):
        yield Measure(code=AROM + movement.key + LACK, value=None, unit="deg", better="lower")


def _of_angles(blank: Measure, angles: list[Angle]) -> Measure:
    """Its value is the worse side's, and there is none if that may be the one that is missing."""
    key, is_lack = blank.code.removeprefix(AROM).removesuffix(LACK), blank.code.endswith(LACK)
    own = [one for one in angles if one.key == key]
    values = {
        one.side: max(0.0, -one.value if is_lack else one.value)
        for one in own
        if one.value is not None
    }
    missing = next((one.missing for one in own if one.missing), "")
    worst_seen = max(own, key=lambda one: one.error or 0)
    return replace(
        blank,
        value=None if missing else (max if is_lack else min)(values.values()),
        missing=missing,
        by_side={side: value for side, value in values.items() if side},
        error=worst_seen.error,
        view=worst_seen.view,
    )
