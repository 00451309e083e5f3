"""Queues scoring: commit the job's row, then enqueue its id."""

from datetime import timedelta

from celery import shared_task
from django.db import transaction
from django.utils import timezone

from assessment.models import JobState, ScoringJob
from assessment.scoring import run_job
from exercises.models import Ending, Session
from exercises.sessions import close_session, stale_sessions
from patients.jobs import enqueue

ORPHANED_AFTER = timedelta(minutes=1)


@shared_task
def score_session(session_id: str) -> None:
    run_job(session_id)


@shared_task
def sweep() -> None:
    """Close the sessions that fell silent, and queue again what a crash orphaned."""
    for session in stale_sessions():
        finish_session(session, Ending.TIMED_OUT)
    now = timezone.now()
    orphans = ScoringJob.objects.filter(state=JobState.PENDING, queued_at__lt=now - ORPHANED_AFTER)
    for session_id in list(orphans.values_list("pk", flat=True)):
        ScoringJob.objects.filter(pk=session_id).update(queued_at=now)
        enqueue(score_session, str(session_id))


@transaction.atomic
def finish_session(session: Session, ending: Ending) -> None:
    close_session(session, ending)
    request_scoring(session)


def mark_unscored(session: Session) -> None:
    fresh = {"state": JobState.PENDING, "attempts": 0, "error": "", "queued_at": timezone.now()}
    ScoringJob.objects.update_or_create(session=session, defaults=fresh)


def request_scoring(session: Session) -> None:
    mark_unscored(session)
    enqueue(score_session, str(session.pk))
