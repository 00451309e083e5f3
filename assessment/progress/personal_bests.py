"""A patient's personal bests. None can be won by going past a prescription or a precaution."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessment.progress.history import History, Reading
from assessment.progress.summaries import Summary
from assessment.sensors import sensor_name
from exercises.dose_text import time_text
from exercises.measure_error import error_of_change
from exercises.measures import HOLD, RANGE
from exercises.models import Ending, Prescription
from exercises.schedules import Timeline
from exercises.targets import target_in_force
from motion.engine.extension import is_hinge
from motion.rounding import whole

MOST_BESTS = 6


class Best(NamedTuple):
    """`source` says how it was obtained."""

    title: str
    figure: str
    day: date
    source: str = ""


def personal_bests(history: History) -> list[Best]:
    """The latest first. `history` has every session."""
    bests = list(_days_in_a_row(history))
    for one in history.prescriptions:
        if not one.conflict():
            bests += (*_measured(history, one), *_longest(history, one))
    return sorted(bests, key=lambda best: best.day, reverse=True)[:MOST_BESTS]


def _days_in_a_row(history: History) -> Iterator[Best]:
    """A rest day neither breaks a run nor adds to it, even if the patient exercised on it."""
    best, best_on, run = 0, history.today, 0
    for day in history.all_days:
        if day.share is None:
            continue
        if day.state == "done":
            run += 1
            best, best_on = max((best, best_on), (run, day.day)) if best else (run, day.day)
        elif not day.is_today:
            run = 0
    if best > 1:
        title = _("Exercise days in a row with everything done, in the last eight weeks")
        yield Best(title, ngettext("%d day", "%d days", best) % best, best_on)


def _went_well(history: History, timeline: Timeline, session: Summary) -> bool:
    allowed = timeline.on(session.day).pain_allowed
    limit = history.patient.pain_limit if allowed is None else allowed
    is_painful = session.hurts or (session.pain or 0) > min(limit, history.patient.pain_limit)
    is_stopped = session.ending in (Ending.PAIN, Ending.UNWELL)
    return not (session.alarms or is_painful or is_stopped or session.was_mostly_unseen)


def _measured(history: History, prescription: Prescription) -> Iterator[Best]:
    """A range, or a test's result. Each is compared only as it was obtained last."""
    timeline, band = Timeline(prescription), target_in_force(prescription).band

    def is_within_target(reading: Reading) -> bool:
        targets = (reading.measure.target, band) if reading.measure.family == RANGE else ()
        return all(reading.value <= target[1] for target in targets if target)

    for readings in history.series(prescription):
        latest = readings[0].measure
        # A stretch's range has no target, and is no contest.
        is_range = latest.family == RANGE and bool(latest.target)
        if not latest.better or not (is_range or prescription.kind.has_best_result(prescription)):
            continue
        fair = [
            r for r in readings if is_within_target(r) and _went_well(history, timeline, r.session)
        ]
        if len(fair) > 1:
            best = _unbeaten(fair)
            title = _("%s: your best range") if is_range else _("%s: your best result")
            # Past straight is no better than straight.
            is_capped = is_range and is_hinge(latest.key)
            figure = latest.text(min(best.value, 0) if is_capped else best.value)
            yield Best(title % prescription, figure, best.session.day, sensor_name(latest.source))


def _unbeaten(readings: list[Reading]) -> Reading:
    """`readings` are newest first. A best stands until it is beaten by more than the error."""
    best, sign = readings[-1], -1 if readings[0].measure.better == "lower" else 1
    for one in reversed(readings):
        if sign * (one.value - best.value) > error_of_change([best.measure], [one.measure]):
            best = one
    return best


def _longest(history: History, prescription: Prescription) -> Iterator[Best]:
    """A hold or a duration is worth no more than was prescribed, nor than was measured."""
    timeline, first_done = Timeline(prescription), {}
    for session in history.performed_in[prescription.pk]:
        then = timeline.on(session.day)
        seconds = then.duration_s or then.hold_s
        if seconds and (held := session.measures.get(HOLD)):
            seconds = min(seconds, whole(held.value or 0))
        if (
            seconds
            and session.ending == Ending.COMPLETED
            and _went_well(history, timeline, session)
        ):
            first_done[seconds] = session
    if len(first_done) > 1:
        session, title = (
            first_done[longest := max(first_done)],
            _("%s: your longest") % prescription,
        )
        yield Best(title, time_text(longest), session.day, sensor_name(session.sensor))
