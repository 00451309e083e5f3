"""Scores a stored session by replaying it through the coach that led it."""

import logging
from uuid import UUID

import msgspec
from django.db import DatabaseError, transaction
from django.db.models import F

from assessment.models import JobState, Result, ScoringJob, current_result
from devices import store
from devices.models import StoredRecording
from exercises.models import Session
from motion.engine.coach import Coach
from motion.engine.results import Assessment
from motion.errors import InputError
from motion.recording import BODY

logger = logging.getLogger(__name__)

MOST_ATTEMPTS = 5


def replay(session: Session) -> tuple[StoredRecording, Coach]:
    """The coach as it stood after the last stored frame."""
    stored, recording = store.load(session.recording_id)
    channels = next((s["channels"] for s in stored.streams if s["name"] == BODY), ())
    coach = Coach(session.plan, tuple(channels), session.references)
    if BODY in recording.streams:
        coach.feed(recording.streams[BODY])
    return stored, coach


def run_job(session_id: str) -> None:
    """Safe to run twice, or at once with itself. A crash leaves the job pending, for the sweep."""
    pending = ScoringJob.objects.filter(pk=UUID(session_id), state=JobState.PENDING)
    pending.filter(attempts__gte=MOST_ATTEMPTS).update(
        state=JobState.FAILED, error=f"Scoring was interrupted {MOST_ATTEMPTS} times."
    )
    if not pending.update(attempts=F("attempts") + 1):
        return
    try:
        session = Session.objects.get(pk=session_id)
        store.merge_chunks(session.recording_id)
        stored, coach = replay(session)
        _keep(session, stored.frames, coach.assessment)
    except DatabaseError:
        raise
    except Exception as error:
        logger.exception("Session %s could not be scored", session_id)
        known = isinstance(error, InputError)
        reason = (
            str(error) if known else f"Unexpected {type(error).__name__}. See the server's log."
        )
        pending.update(state=JobState.FAILED, error=reason[:300])


@transaction.atomic
def _keep(session: Session, frames: int, assessment: Assessment) -> None:
    # Late frames may have arrived meanwhile. They queue the job again.
    if StoredRecording.objects.select_for_update().get(pk=session.recording_id).frames != frames:
        return
    current = current_result(session)
    if not current or (current.frames, current.method_version) != (
        frames,
        assessment.method_version,
    ):
        session.results.update(is_current=False)
        Result.objects.create(
            session=session,
            method_version=assessment.method_version,
            frames=frames,
            count=len(assessment.repetitions),
            good=sum(repetition.ok for repetition in assessment.repetitions),
            alarms=len(assessment.alarms),
            score=assessment.score,
            reach=assessment.reach,
            data=msgspec.to_builtins(assessment),
        )
    ScoringJob.objects.filter(session=session).update(state=JobState.DONE, error="")
