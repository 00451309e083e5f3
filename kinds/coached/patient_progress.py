"""One exercise's progress, in a patient's words and as a row of bars."""

from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

from django.utils.translation import gettext as _

from assessment.progress.history import History, Reading
from exercises.dose_text import time_text
from exercises.measure_error import error_of_change
from exercises.measures import ENOUGH_OF_HOLD, HOLD, RANGE, Measure
from exercises.models import Prescription
from exercises.targets import Band, target_under
from exercises.wording import titled
from motion.definitions.schema import Side
from motion.recording import SIDES
from motion.rounding import whole

BARS, RECENT, NOTICEABLE = 14, 3, 0.1
# Bars of a measure that can be negative begin this far below the least of them.
BELOW_LEAST = 30


class Bar(NamedTuple):
    """In percent of the picture. Up to its `top`, it is empty."""

    left: int
    top: int
    reached: bool


class Progress(NamedTuple):
    """Its bars are of time if it `is_timed`, and otherwise of range.

    `error` is the largest that the camera may have made in one of them.
    """

    title: str
    words: str
    bars: list[Bar]
    goal_top: int
    is_timed: bool
    capped_by: str
    omits_other_sensors: bool
    error: str


def progress(history: History, prescription: Prescription) -> Iterator[Progress]:
    """One for each side. A held position shows only its time, so no bar asks for more range."""
    is_timed = prescription.definition.is_held
    family = HOLD if is_timed else RANGE
    readings = history.latest_series(prescription, family)
    measured = sum(map(len, history.series(prescription, family, len(history.sessions))))
    holds = [] if is_timed else history.latest_series(prescription, HOLD)
    if not readings or prescription.conflict():
        return
    for side in SIDES if prescription.each_side else (None,):
        if not (values := _on(side, readings)):
            continue
        seen = [one.measure for one in readings if one.measure.value_on(side) is not None]
        title, capped_by = titled(str(prescription), side), ""
        if is_timed:
            goal = prescription.hold_s or 0
            words = f"{_time_words(values, goal)} {_lately(values, goal)}"
            bars, goal_top = _bars(values, goal, (ENOUGH_OF_HOLD * goal, float("inf")))
        else:
            band, capped_by = _target_on(prescription, side)
            base = 0 if min(*values, band[0]) > 0 else min(*values, band[0]) - BELOW_LEAST
            values, (low, high) = [one - base for one in values], (band[0] - base, band[1] - base)
            words = _range_words(values, seen, low, high)
            if prescription.hold_s and (held := _on(side, holds)):
                words = f"{words} {_lately(held, prescription.hold_s)}"
            bars, goal_top = _bars(values, low, (low, high))
        worst = max(seen[:BARS], key=lambda one: one.error or 0)
        error, omits = worst.error_text.removeprefix("±"), measured > len(readings)
        yield Progress(title, words, bars, goal_top, is_timed, capped_by, omits, error)


def _on(side: Side | None, readings: list[Reading]) -> list[float]:
    return [value for one in readings if (value := one.measure.value_on(side)) is not None]


def _target_on(prescription: Prescription, side: Side | None) -> tuple[Band, str]:
    precautions = prescription.patient.active_precautions()
    target = target_under(prescription, side or prescription.side, precautions, alone=True)
    return target.band or target.asked, target.cause


def _bars(values: list[float], goal: float, reached: Band) -> tuple[list[Bar], int]:
    scale = 95 / max(*values[:BARS], 1.25 * goal, 1)
    bars = [
        Bar(7 * k + 1, 100 - max(2, whole(scale * value)), reached[0] <= value <= reached[1])
        for k, value in enumerate(reversed(values[:BARS]))
    ]
    return bars, 100 - whole(scale * goal)


def _range_words(reaches: list[float], seen: list[Measure], low: float, high: float) -> str:
    """None of these urges anybody further: that is for the coach, who knows the precautions."""
    now, then = median(reaches[:RECENT]), median(reaches[-RECENT:])
    lately, at_first = seen[:RECENT], seen[-RECENT:]
    is_change = abs(now - then) > error_of_change(at_first, lately)
    if now > high + max(one.error or 0 for one in lately):
        return _("You are going further than you need to. Keep it a little smaller.")
    # Another view alone must not seem to have brought the goal within reach.
    was_moved = len({lately[0].view, at_first[-1].view} - {None}) > 1
    is_flattered = then < low and was_moved and not is_change
    if now >= low and not is_flattered:
        return _("You are reaching your goal.")
    if len(reaches) <= RECENT:
        return _("You have made a start.")
    if is_change and now > then * (1 + NOTICEABLE):
        return _("You are moving further than you were.")
    if is_change and now < then * (1 - NOTICEABLE):
        return _("You are moving less than you were. Tell your therapist if something has changed.")
    return _("You are holding steady.")


def _time_words(seconds: list[float], goal: int) -> str:
    now, then = median(seconds[:RECENT]), median(seconds[-RECENT:])
    if now >= ENOUGH_OF_HOLD * goal:
        return _("You are reaching your goal.")
    if len(seconds) <= RECENT:
        return _("You have made a start.")
    if now > then * (1 + NOTICEABLE):
        return _("You are holding for longer than you were.")
    if now < then * (1 - NOTICEABLE):
        return _(
            "Your times are shorter than they were. Tell your therapist if something has changed."
        )
    return _("Your times are about the same.")


def _lately(seconds: list[float], goal: int) -> str:
    times = {"held": time_text(whole(seconds[0])), "goal": time_text(goal)}
    return _("Last time you held for %(held)s. The goal is %(goal)s.") % times
