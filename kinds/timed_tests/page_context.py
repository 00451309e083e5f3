"""The template context of a test's summary, review and progress."""

from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from assessment.models import Result
from assessment.progress.line_charts import chart
from assessment.sensors import sensor_name
from assessment.session_movement import has_movement
from exercises.models import Prescription
from exercises.wording import titled
from kinds.timed_tests.breakdown import rows_of, stands_of
from kinds.timed_tests.measures import measure_type
from kinds.timed_tests.procedures import error_of, words_of
from kinds.timed_tests.reference_values import published_for
from kinds.timed_tests.results import TakenTest, TimedSeries, series_in, taken_by
from kinds.timed_tests.trouble import is_alarming
from kinds.timed_tests.wording import (
    STOPS,
    error_text,
    explanation,
    figure_text,
    outcome_text,
    remarks,
)
from motion.engine.timed_result import Timed
from motion.rounding import whole
from patients.models import Patient

LISTED = 5


class Row(NamedTuple):
    """A result on the patient's Progress. Its bar is `percent` of the longest."""

    day: date
    figure: str
    percent: int


def _shared(result: Result, timed: Timed) -> dict[str, Any]:
    session, definition = result.session, result.session.plan.definition
    return {
        "timed": timed,
        "rows": rows_of(definition, timed),
        "error": "" if timed.angles else error_text(error_of(definition, timed), timed.unit),
        "is_alarming": is_alarming(timed),
        "source": words_of(definition).source,
        "published": published_for(definition.slug, session.patient.born_on, session.day),
    }


def summary_of(result: Result, timed: Timed) -> dict[str, Any]:
    has_figure = timed.value is not None and not timed.angles
    may_retry = timed.unfinished not in (None, "pain", "safety", "time_limit", "trouble")
    return _shared(result, timed) | {
        "figure": figure_text(timed.value or 0, timed.unit) if has_figure else "",
        "explanation": explanation(timed),
        "stopped_by": STOPS[timed.stopped_by] if timed.stopped_by and not timed.parts else "",
        "may_retry": may_retry,
        "before": _last_time(result, timed) if has_figure else None,
        "has_replay": has_movement(result.session),
    }


def _last_time(result: Result, timed: Timed) -> tuple[date, str] | None:
    def conditions(test: TakenTest) -> tuple[object, ...]:
        return test.slug, test.sensor, test.timed.side, bool(test.timed.arms_uncrossed)

    taken = taken_by(result.session.patient)
    place = next((k for k, one in enumerate(taken) if one.session_id == result.session_id), 0)
    for one in reversed(taken[:place]):
        if conditions(one) == conditions(taken[place]) and one.timed.value is not None:
            return one.day, figure_text(one.timed.value, timed.unit)
    return None


def progress_of(patient: Patient) -> list[dict[str, Any]]:
    shown = []
    for series in series_in(taken_by(patient)):
        # The first result stays in sight, as the one to compare with.
        points = [series.points[0], *series.points[1:][-LISTED:]]
        most = max(1, *(value for _day, value in points))
        rows = [Row(day, figure_text(v, series.unit), whole(100 * v / most)) for day, v in points]
        shown.append({"series": series, "rows": rows[::-1], "better": _better(series)})
    return shown


def _better(series: TimedSeries) -> str:
    if series.unit == "s":
        return (
            _("A longer time is better.")
            if series.higher_is_better
            else _("A shorter time is better.")
        )
    if series.unit == "deg":
        return (
            _("Small changes may be the camera's error.")
            if series.higher_is_better
            else _("Less is better: 0° is straight.")
        )
    return _("More stands is better.") if series.unit == "stands" else _("More is better.")


def review_of(result: Result, timed: Timed) -> dict[str, Any]:
    shared = _shared(result, timed)
    return shared | {
        "outcome": outcome_text(timed),
        "remarks": remarks(timed),
        "rows": shared["rows"] or stands_of(timed),
    }


def cards_of(patient: Patient, tests: Sequence[Prescription]) -> list[dict[str, Any]]:
    """A test's first card has all its results, so that prescribing it again continues the trend."""
    taken, in_order = taken_by(patient), sorted(tests, key=lambda one: bool(one.ended_on))
    firsts = {one.exercise: one for one in reversed(in_order)}
    return [_results(one, taken) if firsts[one.exercise] is one else {} for one in tests]


def _results(prescription: Prescription, taken: list[TakenTest]) -> dict[str, Any]:
    patient, own = prescription.patient, [s for s in taken if s.slug == prescription.exercise]
    shown: dict[str, Any] = {
        "shows_results": True,
        "charts": [],
        "latest": [(s, outcome_text(s.timed), remarks(s.timed)) for s in own[::-1][:LISTED]],
        "published": published_for(prescription.exercise, patient.born_on, patient.today()),
    }
    for series in series_in(own):
        code, side, sensor = series.conditions
        way = _("higher is better") if series.higher_is_better else _("lower is better")
        title = f"{titled(measure_type(code).name, side)}, {way} ({sensor_name(sensor)})"
        unit, digits = {"s": ("s", 1), "deg": ("°", 0)}.get(series.unit, ("", 0))
        lines = [(series.name, dict(series.points))]
        shown["charts"].append(chart(title, unit, digits, lines, most=5))
    return shown
