"""A patient's timed tests. `Prescription.is_timed` and `Session.is_timed` tell what is one."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple
from uuid import UUID

import msgspec
from django.utils.translation import gettext

from assessment.models import Result
from motion.definitions import timed_tests
from motion.engine.results import Timed
from patients.models import Patient


class Sitting(NamedTuple):
    """One go at a test, completed or not."""

    slug: str
    session_id: UUID
    day: date
    timed: Timed


@dataclass(frozen=True)
class TimedSeries:
    """`unit` is "stands" or "s". `points` are the completed tests, oldest first."""

    slug: str
    name: str
    unit: str
    higher_is_better: bool
    points: list[tuple[date, float]]


def sittings_of(
    patient: Patient, start: date | None = None, end: date | None = None
) -> list[Sitting]:
    """Oldest first, in one query. Both days are included."""
    results = Result.objects.filter(
        is_current=True,
        session__patient=patient,
        session__prescription__exercise__in=list(timed_tests()),
        session__day__range=(start or date.min, end or date.max),
    ).order_by("session__day", "session__started_at")
    rows = results.values_list("session__prescription__exercise", "session", "session__day", "data")
    return [
        Sitting(slug, session_id, day, msgspec.convert(data["timed"], Timed))
        for slug, session_id, day, data in rows
        if "timed" in data
    ]


def series_in(sittings: list[Sitting]) -> list[TimedSeries]:
    """One for each test that was completed at least once."""
    found = []
    for slug, definition in timed_tests().items():
        own = [one for one in sittings if one.slug == slug]
        if points := [(one.day, one.timed.value) for one in own if one.timed.value is not None]:
            unit = own[0].timed.unit
            found.append(TimedSeries(slug, gettext(definition.name), unit, unit != "s", points))
    return found


def timed_results(
    patient: Patient, start: date | None = None, end: date | None = None
) -> list[TimedSeries]:
    return series_in(sittings_of(patient, start, end))
