from django.db import transaction
from django.utils import timezone

from patients.audit import audit
from patients.models import Precaution, User


@transaction.atomic
def set_precaution(therapist: User, precaution: Precaution) -> None:
    """A new limit on the same movement and side replaces the old one."""
    same = precaution.patient.precautions.filter(measure=precaution.measure, side=precaution.side)
    for old in same.filter(lifted_at=None):
        lift_precaution(therapist, old)
    precaution.save()
    audit(therapist, "reviewed precautions", precaution.patient, precaution)


@transaction.atomic
def lift_precaution(therapist: User, precaution: Precaution) -> None:
    precaution.lifted_at = precaution.lifted_at or timezone.now()
    precaution.save(update_fields=["lifted_at"])
    audit(therapist, "reviewed precautions", precaution.patient, precaution)
