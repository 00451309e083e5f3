"""What a patient did at a prescription's present dose, day by day."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from django.utils import timezone

from assessment.models.results import SensorKind
from assessment.progress.history import WEEKS, History
from assessment.progress.summaries import Summary
from assessment.progress.tallies import ENOUGH_OF_HOURLY
from exercises.measures import ENOUGH_OF_HOLD, HOLD, RANGE
from exercises.models import Ending, Prescription, PrescriptionChange
from exercises.prescribing import AMOUNT, EASED, PRESCRIBED

# A measured session that scores less was not done well enough to build on.
LEAST_SCORE = 70


class DoseChange(NamedTuple):
    """`first_day` is the first whole day at the dose that it made."""

    first_day: date
    was_eased: bool


@dataclass(frozen=True)
class Workday:
    """One day's sessions of one prescription, newest first."""

    prescription: Prescription
    day: date
    sessions: list[Summary]

    @property
    def count(self) -> int:
        return sum(one.count or 0 for one in self.sessions)

    @property
    def asked(self) -> int:
        """Of a range, its upper end, but its lower if the coach led, since it stops there."""
        return self._at_least if "measured" in self.sources else self.at_the_top

    @property
    def at_the_top(self) -> int:
        dose = self.prescription
        return self._at_least // dose.repetitions * (dose.repetitions_most or dose.repetitions)

    @property
    def _at_least(self) -> int:
        schedule = self.prescription.schedule
        times = ENOUGH_OF_HOURLY if schedule.is_hourly else schedule.times_a_day
        return times * schedule.full_count

    @property
    def effort(self) -> int | None:
        return max((one.effort for one in self.sessions if one.effort is not None), default=None)

    @property
    def pain(self) -> int | None:
        return max((one.pain for one in self.sessions if one.pain is not None), default=None)

    @property
    def sources(self) -> list[str]:
        scored = (one for one in self.sessions if one.count is not None)
        are_reported = {one.sensor == SensorKind.REPORTED for one in scored}
        return sorted("reported" if one else "measured" for one in are_reported)

    @property
    def was_stopped_by_pain(self) -> bool:
        return any(one.ending == Ending.PAIN or one.hurts for one in self.sessions)

    @property
    def was_done_well(self) -> bool:
        """What the camera could not judge is not taken as good."""
        is_poor = any(
            one.was_mostly_unseen or (one.score is not None and one.score < LEAST_SCORE)
            for one in self.sessions
        )
        holds = (one.measures.get(HOLD) for one in self.sessions)
        least_s = ENOUGH_OF_HOLD * (self.prescription.hold_s or 0)
        is_brief = any(one and (one.value or 0) < least_s for one in holds)
        # A poor view passes a short movement, which must not earn a harder dose.
        ranges = (one.measures.get(RANGE) for one in self.sessions)
        may_be_short = any(
            one and one.error and one.target and (one.value or 0) < one.target[0] for one in ranges
        )
        return self.count >= self.asked and not (is_poor or is_brief or may_be_short)


def is_followed(prescription: Prescription) -> bool:
    """Whether its therapist has asked for suggestions."""
    return bool(prescription.progression) or prescription.pain_allowed is not None


def latest_changes(found: Sequence[History]) -> dict[int, DoseChange]:
    """By prescription, of those that are followed and were changed in the last weeks."""
    followed = {p.pk: p for history in found for p in history.prescriptions if is_followed(p)}
    since = timezone.now() - timedelta(weeks=WEEKS + 1)
    rows = PrescriptionChange.objects.filter(prescription__in=list(followed), at__gte=since)
    latest = {}
    for row in rows.exclude(action=PRESCRIBED).order_by("pk"):
        if row.changes.keys() & set(AMOUNT):
            day = timezone.localdate(row.at, followed[row.prescription_id].patient.user.zone)
            latest[row.prescription_id] = DoseChange(day + timedelta(1), row.action == EASED)
    return latest


def workdays(history: History, prescription: Prescription, since: date) -> list[Workday]:
    """Newest first. A session that counted nothing matters only if pain was the reason."""
    performed = {one.key for one in history.performed_in[prescription.pk]}
    by_day = defaultdict(list)
    for one in history.sessions:
        matters = one.key in performed or one.ending == Ending.PAIN or one.hurts
        if one.prescription_id == prescription.pk and one.day >= since and matters:
            by_day[one.day].append(one)
    return [Workday(prescription, day, by_day[day]) for day in sorted(by_day, reverse=True)]
