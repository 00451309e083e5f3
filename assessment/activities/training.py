"""Trains a calibration's model, as a background job."""

from uuid import UUID

from django.db.models import Q, QuerySet

from assessment.activities.registry import PARTS
from assessment.jobs import attempt
from assessment.models import Calibration, JobState
from exercises.models import Session


def run_training(session_id: str) -> QuerySet[Session]:
    """Safe to run twice. Returns the ended sessions that were scored without the new model."""
    job, trained = Calibration.objects.filter(pk=UUID(session_id)), []

    def train() -> None:
        calibration = job.select_related("session").get()
        trainer = PARTS[calibration.session.activity].train
        model = trainer(calibration) if trainer else calibration.model
        job.update(model=model, state=JobState.DONE, error="")
        trained.append(calibration.patient_id)

    attempt(job, train)
    using = Q(pk=session_id) | Q(plan_json__calibrated_in=session_id)
    return Session.objects.filter(using, patient__in=trained).exclude(ended_at=None)
