"""Loads patients' session history and adherence, in a fixed number of queries."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import msgspec
from django.db.models import F, QuerySet, prefetch_related_objects
from django.utils import timezone

from assessment.progress.adherence import Day, Totals, day_of, totals_of
from assessment.progress.excuses import Excuses
from assessment.progress.summaries import (
    Summary,
    summaries,
    was_performed,
    with_current_result,
)
from assessment.progress.tallies import Tally, tallies
from exercises.kind_registry import all_kinds
from exercises.measures import Measure
from exercises.models import Ending, Prescription, Session
from exercises.schedules import DAY, Timeline, monday_of
from exercises.session_kind import SessionKind
from motion.definitions.schema import Side
from motion.recording import SIDES
from patients.models import Patient, Suspension

ADHERENCE_DAYS = 14
WEEKS = 8
# Of the lists that read each patient's weeks.
PATIENTS_PER_PAGE = 20
FIGURES = (
    *("count", "good", "not_judged", "alarms", "only_warned_early", "hurts"),
    *("score", "reach", "measures_json", "sensor", "is_broken_off"),
)
Row = TypeVar("Row", bound=Any)


class Reading(NamedTuple):
    session: Summary
    measure: Measure
    value: float


def split_by_side(
    prescription: Prescription, readings: list[Reading]
) -> dict[Side | None, list[Reading]]:
    """Where each side works, a session of only the sound one must not stand for the other."""
    if not prescription.each_side:
        return {None: readings}
    return {
        side: [
            one._replace(value=one.measure.by_side[side])
            for one in readings
            if side in one.measure.by_side
        ]
        for side in SIDES
    }


def with_figures(sessions: QuerySet[Session]) -> QuerySet[Session]:
    """Each with its current result's `FIGURES`."""
    figures = {name: F(f"current__{name}") for name in FIGURES}
    return with_current_result(sessions).select_related("screening").annotate(**figures)


def figure(session: Session, name: str) -> float | None:
    value: float | None = getattr(session, name)
    return value


def measures_of(session: Session) -> list[Measure]:
    """Of one that came `with_figures`."""
    return msgspec.convert(getattr(session, "measures_json") or [], list[Measure])  # noqa: B009


@dataclass
class History:
    """`prescribed` includes what has ended."""

    patient: Patient
    today: date
    sessions: Sequence[Summary]
    prescribed: list[Prescription]
    suspensions: list[Suspension]

    @cached_property
    def prescriptions(self) -> list[Prescription]:
        return [one for one in self.prescribed if not one.ended_on]

    @cached_property
    def performed(self) -> list[Summary]:
        tests = {one.pk for one in self.prescribed if one.kind.is_test}
        return [
            one
            for one in self.sessions
            if was_performed(one.count, one.ending, one.prescription_id in tests, one.is_broken_off)
            or one.is_part_of_a_bout
        ]

    @cached_property
    def performed_in(self) -> defaultdict[int, list[Summary]]:
        """By prescription."""
        grouped = defaultdict(list)
        for session in self.performed:
            grouped[session.prescription_id].append(session)
        return grouped

    @property
    def is_suspended(self) -> bool:
        return any(not suspension.lifted_at for suspension in self.suspensions)

    def lately(self) -> "History":
        since = first_day(self.today)
        return replace(self, sessions=[one for one in self.sessions if one.day >= since])

    @cached_property
    def all_days(self) -> list[Day]:
        """Whole weeks, from a Monday up to today."""
        return self.between(monday_of(self.today) - timedelta(weeks=WEEKS - 1), self.today)

    @cached_property
    def days(self) -> list[Day]:
        return self.between(self.today - timedelta(ADHERENCE_DAYS - 1), self.today)

    @cached_property
    def totals(self) -> Totals:
        return totals_of(self.days)

    def between(self, first: date, last: date) -> list[Day]:
        """Both included. `sessions` must reach back to the Monday of the first."""
        if last < first:
            return []
        monday = monday_of(first)
        days = [monday + k * DAY for k in range((last - monday).days + 1)]
        excuses, found = Excuses(self.patient, self.suspensions, days), defaultdict(list)
        for one in self.prescribed:
            if not one.ended_on or one.ended_on >= monday:
                timeline, sessions = Timeline(one), self._worked_in[one.pk]
                for tally in tallies(one, timeline, sessions, excuses.of(one, timeline), days):
                    found[tally.day].append(tally)
        if self.today in found:
            found[self.today] = [one for one in found[self.today] if self._stands_today(one)]
        return [day_of(day, found[day], self.today) for day in days if day >= first]

    def _stands_today(self, tally: Tally) -> bool:
        """An excused day is still offered, once the suspension or the precaution is lifted."""
        if tally.due or tally.has_work:
            return True
        return not (self.is_suspended or tally.prescription.conflict())

    @cached_property
    def _worked_in(self) -> defaultdict[int, list[Summary]]:
        """By prescription. A completed session counts even while it waits to be scored."""
        performed, grouped = {one.key for one in self.performed}, defaultdict(list)
        for one in self.sessions:
            if one.key in performed or (one.count is None and one.ending == Ending.COMPLETED):
                grouped[one.prescription_id].append(one)
        return grouped

    @property
    def weeks(self) -> list[list[Day]]:
        """From the first week in which anything was due or done."""
        weeks = [self.all_days[k : k + 7] for k in range(0, len(self.all_days), 7)]
        first = next((k for k, w in enumerate(weeks) if {d.state for d in w} != {"free"}), -1)
        return weeks[first:]

    @property
    def days_done(self) -> int:
        return sum(day.has_work for day in self.days)

    @property
    def days_expected(self) -> int:
        return sum(day.has_work or day.state == "missed" for day in self.days)

    @property
    def pain(self) -> int | None:
        return next((s.pain for s in self.sessions if s.pain is not None), None)

    def series(
        self, prescription: Prescription, family: str | None = None, recent: int = 1
    ) -> list[list[Reading]]:
        """Runs of comparable readings, newest first, of one family of measures or of all.

        A run is given only if it has one of its family's `recent` latest readings.
        """
        runs: defaultdict[tuple[str, str], list[Reading]] = defaultdict(list)
        seen = Counter[str]()
        for session in self.performed_in[prescription.pk]:
            for name, one in session.measures.items():
                if one.value is not None and family in (None, name):
                    seen[name] += 1
                    if seen[name] <= recent or (one.code, one.source) in runs:
                        runs[one.code, one.source].append(Reading(session, one, one.value))
        return list(runs.values())

    def latest_series(self, prescription: Prescription, family: str) -> list[Reading]:
        return next(iter(self.series(prescription, family)), [])

    @property
    def by_kind(self) -> dict[SessionKind, list[Prescription]]:
        return {kind: [p for p in self.prescribed if p.kind is kind] for kind in all_kinds()}


def first_day(today: date) -> date:
    """Of the last weeks. It follows the patient's calendar, whoever is looking."""
    return today - timedelta(weeks=WEEKS, days=1)


def by_patient(rows: Iterable[Row]) -> defaultdict[int, list[Row]]:
    grouped = defaultdict(list)
    for row in rows:
        grouped[row.patient_id].append(row)
    return grouped


def histories(patients: Sequence[Patient]) -> list[History]:
    """The last weeks of each patient."""
    # No time zone is more than a day behind UTC.
    since = first_day(timezone.now().date() - timedelta(1))
    recent = Session.objects.filter(patient__in=[one.pk for one in patients], day__gte=since)
    return [one.lately() for one in histories_of(patients, summaries(recent, Summary))]


def histories_of(patients: Sequence[Patient], sessions: Iterable[Summary]) -> list[History]:
    pks, done, found = [patient.pk for patient in patients], by_patient(sessions), []
    prescribed = by_patient(Prescription.objects.filter(patient__in=pks))
    suspensions = by_patient(Suspension.objects.filter(patient__in=pks))
    prefetch_related_objects(patients, "precautions", "episodes")
    for pk, patient in zip(pks, patients, strict=True):
        episodes = {one.pk: one for one in patient.episodes.all()}
        for prescription in prescribed[pk]:
            prescription.patient = patient
            if episode := episodes.get(prescription.episode_id or 0):
                prescription.episode = episode
        found.append(History(patient, patient.today(), done[pk], prescribed[pk], suspensions[pk]))
    return found
