"""Which of today's exercises make up the next round, and from when."""

from datetime import datetime, timedelta
from typing import NamedTuple
from uuid import UUID

from django.utils import timezone

from assessment.progress.agenda import Card, agenda, waiting_in
from assessment.progress.history import History
from exercises.models import Ending
from exercises.schedules import Schedule

# "Every hour" may be a little less, or it would drift later all day.
EARLY_BY = timedelta(minutes=10)
LONGEST_REST = timedelta(hours=3)


class Task(NamedTuple):
    """A card of today. If it was done or skipped lately, it `rests_until` its next time."""

    card: Card
    last_session: UUID | None
    was_skipped: bool
    rests_until: datetime | None


class NextRound(NamedTuple):
    """If nothing is ready yet, `cards` are all that is left, and `ready_at` is when."""

    tasks: list[Task]
    cards: list[Card]
    ready_at: datetime | None

    @property
    def number(self) -> int | None:
        return max((card.times_done + 1 for card in self.cards if _has_rounds(card)), default=None)

    @property
    def rounds(self) -> int:
        cards = (task.card for task in self.tasks if task.card.minutes)
        return max((card.times for card in cards if _has_rounds(card)), default=1)


def next_round(history: History) -> NextRound:
    tasks, now = _tasks(history), timezone.now()
    left = [task for task in tasks if task.card.times_left]
    ready = [task for task in left if not task.rests_until]
    if not all(task.card.schedule.is_hourly for task in ready):
        # A round takes a while, and its last exercise must not fall out of the next one.
        ready = [
            task
            for task in left
            if not task.rests_until or task.rests_until - now < rest_between(task.card.schedule) / 2
        ]
    if ready or not left:
        return NextRound(tasks, [task.card for task in ready], None)
    deciding = [task for task in left if not task.card.schedule.is_hourly] or left
    ready_at = min(task.rests_until or now for task in deciding)
    return NextRound(tasks, waiting_in([task.card for task in tasks]), ready_at)


def _has_rounds(card: Card) -> bool:
    return card.times > 1 and not card.schedule.is_hourly


def rest_between(schedule: Schedule) -> timedelta:
    if schedule.every_hours:
        return schedule.spacing - EARLY_BY
    return min(schedule.spacing / 2, LONGEST_REST)


def _tasks(history: History) -> list[Task]:
    patient, now = history.patient, timezone.now()
    ended = patient.sessions.filter(day=history.today).exclude(ended_at=None).order_by("ended_at")
    latest: dict[int, UUID] = {}
    completed: dict[int, datetime] = {}
    skipped: dict[int, datetime] = {}
    for key, pk, ending, at in ended.values_list("pk", "prescription", "ending", "ended_at"):
        latest[pk] = key
        if at and ending == Ending.COMPLETED:
            completed[pk] = at
    for one in patient.rounds.filter(day=history.today).reverse():
        skipped |= dict.fromkeys(one.skipped, one.started_at)
    tasks = []
    for card in agenda(history):
        pk = card.prescription.pk
        done_at = completed.get(pk) if card.times_done else None
        last = max(filter(None, (done_at, skipped.get(pk))), default=None)
        until = last + rest_between(card.schedule) if last and card.times_left else None
        until = until if until and until > now else None
        tasks.append(Task(card, latest.get(pk), bool(until) and last != done_at, until))
    return tasks
