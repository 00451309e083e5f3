"""Finds the slot that holds a model's versions, and checks who may see it."""

from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.shortcuts import get_object_or_404

from assessment.models import JobState
from exercises.models import Exercise, Session
from learning.models import Kind, ModelSlot, TrainedModel
from patients.access import Scope, visible_patients
from patients.audit import audit
from patients.models import Patient, User

TAUGHT = (Kind.FAULTS, Kind.RATINGS, Kind.PAIN)


def visible_slots(therapist: User, *kinds: Kind) -> QuerySet[ModelSlot]:
    """The clinic's, and those of the therapist's own patients."""
    theirs = Q(patient=None) | Q(patient__in=visible_patients(therapist, Scope.CLINICAL))
    slots = ModelSlot.objects.filter(theirs, clinic_id=therapist.clinic_id, kind__in=kinds)
    return slots.select_related("patient__user", "own").defer("own__proposal_json")


def get_slot(therapist: User, pk: int, *kinds: Kind, of_patients: bool = True) -> ModelSlot:
    slots = visible_slots(therapist, *kinds)
    slot = get_object_or_404(slots if of_patients else slots.filter(patient=None), pk=pk)
    if slot.patient:
        audit(therapist, "read", slot.patient, slot)
    return slot


def slot_for(
    therapist: User,
    kind: Kind,
    exercise: str,
    own: Exercise | None = None,
    patient: Patient | None = None,
) -> ModelSlot:
    return ModelSlot.objects.get_or_create(
        clinic_id=therapist.clinic_id, kind=kind, exercise=exercise, own=own, patient=patient
    )[0]


def slot_of(therapist: User, kind: Kind, session: Session) -> ModelSlot:
    """A pain model is one patient's, in any exercise. The others are the clinic's, for one."""
    if kind == Kind.PAIN:
        return slot_for(therapist, kind, "", patient=session.patient)
    return slot_for(therapist, kind, session.prescription.exercise, session.prescription.own)


def slots_serving(kind: Kind, session: Session) -> QuerySet[ModelSlot]:
    """The one that `slot_of` gives, if it has been made."""
    slots = ModelSlot.objects.filter(kind=kind, clinic_id=session.patient.user.clinic_id)
    if kind == Kind.PAIN:
        return slots.filter(patient_id=session.patient_id)
    return slots.filter(exercise=session.prescription.exercise)


def model_for(kind: Kind, session: Session) -> TrainedModel | None:
    return TrainedModel.objects.filter(
        is_in_use=True, slot__in=slots_serving(kind, session)
    ).first()


def stopped_by_erasure(therapist: User) -> QuerySet[ModelSlot]:
    """The clinic's models whose newest trained version was retired, and that have none in use."""
    trained = TrainedModel.objects.filter(slot=OuterRef("pk"), state=JobState.DONE)
    slots = visible_slots(therapist, *Kind).filter(patient=None)
    slots = slots.alias(retired_at=Subquery(trained.values("retired_at")[:1]))
    stopped = slots.filter(retired_at__isnull=False, versions__was_used=True)
    return stopped.exclude(versions__is_in_use=True).distinct()


def not_comparable(slot: ModelSlot) -> QuerySet[Session]:
    """Its exercise's sessions with a hold or each side, which fail `is_comparable`."""
    is_held = Q(plan_json__has_key="hold_s") & ~Q(plan_json__hold_s=None)
    has_sides = Q(plan_json__has_key="each_side") & ~Q(plan_json__each_side=None)
    return Session.all_objects.filter(is_held | has_sides, prescription__exercise=slot.exercise)
