"""Writes the audit trail."""

from collections.abc import Iterable
from datetime import timedelta

from django.db.models import Model, QuerySet
from django.utils import timezone

from patients.models import AuditEvent, Patient, User

# Pages poll and players seek. Reading the same thing again within this time is one event.
SAME_READING = timedelta(minutes=5)


def audit(
    actor: User, action: str, patient: Patient | None = None, subject: Model | None = None
) -> None:
    name = f"{subject._meta.model_name}:{subject.pk}" if subject else ""
    if action == "read" and _lately(actor, action).filter(patient=patient, subject=name).exists():
        return
    AuditEvent.objects.create(
        clinic_id=actor.clinic_id, actor=actor, patient=patient, action=action, subject=name
    )


def audit_listing(actor: User, patient_ids: Iterable[int]) -> None:
    new = set(patient_ids) - set(_lately(actor, "listed").values_list("patient_id", flat=True))
    AuditEvent.objects.bulk_create(
        AuditEvent(clinic_id=actor.clinic_id, actor=actor, patient_id=pk, action="listed")
        for pk in sorted(new)
    )


def audit_about(actor: User, action: str, person: User) -> None:
    """For something done to a person's account, whether they are a patient or staff."""
    patient = Patient.objects.filter(user=person).first()
    audit(actor, action, patient, None if patient else person)


def _lately(actor: User, action: str) -> QuerySet[AuditEvent]:
    since = timezone.now() - SAME_READING
    return AuditEvent.objects.filter(actor=actor, action=action, at__gt=since)
