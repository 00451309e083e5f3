"""What patients have done over time, fetched in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Literal, NamedTuple

from django.db.models import F, FilteredRelation, Q, QuerySet, prefetch_related_objects
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from exercises.models import Ending, Prescription, Session
from patients.models import Patient

ADHERENCE_DAYS = 14
OVERVIEW_DAYS = 56
HIGH_PAIN = 6
LAPSED_AFTER_MISSING = 3


class Day(NamedTuple):
    day: date
    state: Literal["done", "missed", "due", "free"]


class Concern(NamedTuple):
    """A higher `urgency` is worse."""

    urgency: int
    text: str
    session: Session | None = None


def scored_sessions(patients: Sequence[Patient]) -> QuerySet[Session]:
    """Newest first, each with its result's `count`, `good`, `alarms`, `score` and `reach`."""
    current = FilteredRelation("results", condition=Q(results__is_current=True))
    figures = {
        name: F(f"current__{name}") for name in ("count", "good", "alarms", "score", "reach")
    }
    return Session.objects.filter(patient__in=patients).alias(current=current).annotate(**figures)


def figure(session: Session, name: str) -> float | None:
    value: float | None = getattr(session, name)
    return value


@dataclass
class History:
    patient: Patient
    sessions: list[Session]

    @cached_property
    def prescriptions(self) -> list[Prescription]:
        return [p for p in self.patient.prescriptions.all() if not p.ended_on]

    @cached_property
    def performed(self) -> list[Session]:
        return [session for session in self.sessions if figure(session, "count")]

    @cached_property
    def days(self) -> list[Day]:
        today, done = self.patient.today(), {session.day for session in self.performed}
        days = []
        for day in (today - timedelta(ago) for ago in reversed(range(ADHERENCE_DAYS))):
            if day in done:
                days.append(Day(day, "done"))
            elif any(p.is_due(day) for p in self.patient.prescriptions.all()):
                days.append(Day(day, "due" if day == today else "missed"))
            else:
                days.append(Day(day, "free"))
        return days

    @property
    def days_done(self) -> int:
        return sum(day.state == "done" for day in self.days)

    @property
    def days_expected(self) -> int:
        return sum(day.state in ("done", "missed") for day in self.days)

    @property
    def pain(self) -> int | None:
        return next((s.pain for s in self.sessions if s.pain is not None), None)

    @cached_property
    def concern(self) -> Concern | None:
        return max(self._concerns(), key=lambda concern: concern.urgency, default=None)

    def _concerns(self) -> Iterator[Concern]:
        week = self.patient.today() - timedelta(7)
        for session in (session for session in self.sessions if session.day > week):
            if session.ending in (Ending.PAIN, Ending.UNWELL):
                yield Concern(4, session.get_ending_display(), session)
            if session.pain is not None and session.pain >= HIGH_PAIN:
                yield Concern(3, _("Pain %d of 10") % session.pain, session)
            if figure(session, "alarms"):
                yield Concern(2, _("Passed a safety limit"), session)
        missed = 0
        for day in self.days:
            missed = 0 if day.state == "done" else missed + (day.state == "missed")
        if missed >= LAPSED_AFTER_MISSING:
            yield Concern(1, ngettext("Missed %d day", "Missed %d days running", missed) % missed)


def histories(patients: Sequence[Patient]) -> list[History]:
    """The last weeks of each patient."""
    prefetch_related_objects(patients, "prescriptions")
    since = min((patient.today() for patient in patients), default=date.max) - timedelta(
        OVERVIEW_DAYS
    )
    sessions = defaultdict(list)
    for session in scored_sessions(patients).filter(day__gte=since).defer("plan_json"):
        sessions[session.patient_id].append(session)
    return [History(patient, sessions[patient.pk]) for patient in patients]
