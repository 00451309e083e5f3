"""Finds the norm that applies to a patient and an exercise."""

from django.db.models import Q, QuerySet

from assessment.session_movement import is_worn
from exercises.models import Session
from learning.models import Kind, ModelSlot, TrainedModel
from learning.slots import not_comparable
from motion.learning.scope import is_comparable
from patients.models import Patient


def norms_of(patient: Patient) -> dict[str, TrainedModel]:
    """By exercise, the norm that this patient's sessions are compared with."""
    in_use = TrainedModel.objects.filter(
        Q(slot__patient=None) | Q(slot__patient=patient),
        is_in_use=True,
        slot__kind=Kind.NORM,
        slot__clinic_id=patient.user.clinic_id,
    ).select_related("slot")
    own_last = sorted(in_use, key=lambda model: model.slot.patient_id is not None)
    return {model.slot.exercise: model for model in own_last}


def norm_for(session: Session) -> TrainedModel | None:
    """One worn sensor sees too little of the body to be compared with any."""
    norm = norms_of(session.patient).get(session.prescription.exercise)
    return None if norm and (is_worn(session) or not is_comparable(session.plan)) else norm


def sessions_under(slot: ModelSlot) -> QuerySet[Session]:
    """The scored sessions to which this slot's norm would apply."""
    sessions = Session.objects.filter(
        patient__user__clinic_id=slot.clinic_id,
        prescription__exercise=slot.exercise,
        recording__isnull=False,
        results__is_current=True,
        results__count__gt=0,
    ).exclude(pk__in=not_comparable(slot))
    if slot.patient_id:
        return sessions.filter(patient_id=slot.patient_id)
    with_their_own = ModelSlot.objects.filter(
        kind=slot.kind, exercise=slot.exercise, patient__isnull=False, versions__is_in_use=True
    )
    return sessions.exclude(patient__in=with_their_own.values("patient"))
