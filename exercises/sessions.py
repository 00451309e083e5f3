"""A session's life: started, closed and rated."""

from datetime import timedelta

import msgspec
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from devices.models import StoredRecording
from devices.protocol import LONGEST_SESSION_S
from exercises.models import Ending, Prescription, Session
from exercises.prescribing import precaution_passed_by
from motion.errors import InputError
from patients.audit import audit

SILENCE = timedelta(minutes=30)


def start_session(prescription: Prescription) -> Session:
    if prescription.ended_on:
        raise InputError(_("Your therapist has ended this exercise."))
    patient, plan, reference = prescription.patient, prescription.plan(), prescription.reference
    if reference and precaution_passed_by(reference, prescription):
        reference = None
    with transaction.atomic():
        session = Session.objects.create(
            patient=patient,
            prescription=prescription,
            recording=StoredRecording.objects.create(patient=patient),
            plan_json=msgspec.to_builtins(plan),
            reference=reference,
            day=patient.today(),
        )
        audit(patient.user, "started", patient, session)
    return session


def close_session(session: Session, ending: Ending) -> None:
    """The first ending stands, except that the patient's own replaces a time-out."""
    unfinished = Q(ending="") | Q(ending=Ending.TIMED_OUT)
    Session.objects.filter(unfinished, pk=session.pk).update(ending=ending, ended_at=timezone.now())
    session.refresh_from_db(fields=["ending", "ended_at"])


def stale_sessions() -> QuerySet[Session]:
    now = timezone.now()
    silent = Q(recording__last_heard_at__lt=now - SILENCE)
    overlong = Q(started_at__lt=now - timedelta(seconds=LONGEST_SESSION_S))
    return Session.objects.filter(silent | overlong, ended_at=None)


@transaction.atomic
def rate_pain(session: Session, pain: int) -> None:
    session.pain = pain
    session.save(update_fields=["pain"])
    audit(session.patient.user, "rated pain", session.patient, session)
