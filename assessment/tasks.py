"""Queues scoring: commit the job's row, then enqueue its id."""

from uuid import UUID

from celery import shared_task
from django.db import transaction

from assessment.activities.training import run_training
from assessment.jobs import afresh, requeue_orphans
from assessment.models import (
    Calibration,
    Estimation,
    JobState,
    Kind,
    Result,
    ScoringJob,
    Screening,
    TrainedModel,
)
from assessment.norms.tasks import screen_session, train_version
from assessment.scoring import run_job
from assessment.teaching.estimates import estimation_for, run_estimation
from assessment.teaching.slots import TAUGHT
from assessment.teaching.tasks import train_model
from exercises.models import Ending, Session
from exercises.sessions import close_session, stale_sessions
from patients.jobs import enqueue


@shared_task
def score_session(session_id: str) -> None:
    run_job(session_id)
    # Scoring finds a calibration that the live socket did not live to see.
    if Calibration.objects.filter(pk=UUID(session_id), state=JobState.PENDING, attempts=0).exists():
        enqueue(train_calibration, session_id)


@shared_task
def train_calibration(session_id: str) -> None:
    for session in run_training(session_id):
        request_scoring(session)


@shared_task
def estimate_session(session_id: str) -> None:
    run_estimation(session_id)


@shared_task
def sweep() -> None:
    """Close the sessions that fell silent, and queue again what a crash orphaned."""
    for session in stale_sessions():
        finish_session(session, Ending.TIMED_OUT)
    requeue_orphans(ScoringJob.objects.all(), score_session)
    requeue_orphans(Calibration.objects.all(), train_calibration)
    requeue_orphans(Screening.objects.all(), screen_session)
    requeue_orphans(Estimation.objects.all(), estimate_session)
    requeue_orphans(TrainedModel.objects.filter(slot__kind=Kind.NORM), train_version)
    requeue_orphans(TrainedModel.objects.filter(slot__kind__in=TAUGHT), train_model)


@transaction.atomic
def finish_session(session: Session, ending: Ending) -> None:
    close_session(session, ending)
    request_scoring(session)


def mark_unscored(session: Session) -> None:
    ScoringJob.objects.update_or_create(session=session, defaults=afresh())


def request_scoring(session: Session) -> None:
    mark_unscored(session)
    enqueue(score_session, str(session.pk))


def request_training(session: Session) -> None:
    enqueue(train_calibration, str(session.pk))


def request_estimation(result: Result) -> Estimation | None:
    """For a session that was scored before the rating model in use came."""
    estimation, is_new = estimation_for(result)
    if is_new:
        enqueue(estimate_session, str(result.session_id))
    return estimation
