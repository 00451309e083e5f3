"""Every change to a prescription."""

from django.db import transaction
from django.utils.translation import gettext as _

from exercises.models import Prescription, Reference
from motion.errors import InputError
from patients.audit import audit
from patients.models import Precaution, User, side_name


@transaction.atomic
def save_prescription(therapist: User, prescription: Prescription) -> None:
    is_new = prescription.pk is None
    prescription.prescribed_by = therapist
    prescription.save()
    audit(therapist, "prescribed" if is_new else "edited", prescription.patient, prescription)


@transaction.atomic
def end_prescription(therapist: User, prescription: Prescription) -> None:
    prescription.ended_on = prescription.ended_on or prescription.patient.today()
    prescription.save(update_fields=["ended_on"])
    audit(therapist, "ended", prescription.patient, prescription)


def precaution_passed_by(reference: Reference, prescription: Prescription) -> Precaution | None:
    side = side_name(prescription.side)
    precautions = prescription.patient.active_precautions()
    return next((p for p in precautions if reference.shape.passes(p.limit, side)), None)


@transaction.atomic
def set_reference(therapist: User, prescription: Prescription, reference: Reference | None) -> None:
    if reference:
        if precaution := precaution_passed_by(reference, prescription):
            message = _("This repetition passes a precaution (%s), so it cannot be the reference.")
            raise InputError(message % precaution)
        reference.chosen_by = therapist
        reference.save()
    prescription.reference = reference
    prescription.save(update_fields=["reference"])
    audit(therapist, "set reference", prescription.patient, prescription)
