from collections.abc import Iterable

from django.db.models import Model

from patients.models import AuditEvent, Patient, User


def audit(actor: User, action: str, patient: Patient, subject: Model | None = None) -> None:
    name = f"{subject._meta.model_name}:{subject.pk}" if subject else ""
    AuditEvent.objects.create(
        clinic_id=actor.clinic_id, actor=actor, patient=patient, action=action, subject=name
    )


def audit_listing(actor: User, patients: Iterable[Patient]) -> None:
    AuditEvent.objects.bulk_create(
        AuditEvent(clinic_id=actor.clinic_id, actor=actor, patient=patient, action="listed")
        for patient in patients
    )
