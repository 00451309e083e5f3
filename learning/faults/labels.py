"""Stores therapists' labels on repetitions. They override the engine's, and train its models."""

from collections.abc import Sequence

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from assessment.models import Result
from exercises.models import Prescription, Session
from learning.faults.fault_labels import ways_in
from learning.faults.thresholds import tuned_thresholds
from learning.models import Kind, Label, judgements_of
from learning.slots import slot_of
from motion.engine.results import Cue, Repetition
from motion.errors import InputError
from motion.faults.fault_labels import GOOD, way_of
from patients.audit import audit
from patients.models import User


def why_not_labelled(repetition: Repetition) -> str:
    if any(fault.code == "safety" for fault in repetition.faults):
        return _("It passed a safety limit, and no verdict changes that.")
    return _("Too little of it was seen.") if repetition.ok is None else ""


def good_ones(session: Session, repetitions: Sequence[Repetition]) -> list[bool | None]:
    """None for one that was not judged."""
    labels = judgements_of(session.labels.all(), repetitions)
    pairs = zip(repetitions, labels, strict=True)
    return [label.way == GOOD if label else one.ok for one, label in pairs]


def tally(result: Result) -> None:
    """Sets the result's totals of verdicts, unsaved."""
    verdicts = good_ones(result.session, result.assessment.repetitions)
    result.good, result.not_judged = verdicts.count(True), verdicts.count(None)


def cues_for_faults(session: Session, repetitions: Sequence[Repetition]) -> list[Cue]:
    """One for each faulty repetition. A cue that a therapist has overruled is not repeated."""
    labels, cues = judgements_of(session.labels.all(), repetitions), []
    taught = {way.key: way.cue for way in ways_in(session) if way.key != GOOD}
    for one, label in zip(repetitions, labels, strict=True):
        if label and label.way in taught:
            cues.append(taught[label.way])
        elif one.faults and not label:
            cues.append(one.cue)
    return cues


@transaction.atomic
def set_label(therapist: User, result: Result, repetition: Repetition, way: str | None) -> None:
    """With no `way`, the engine's verdict stands again."""
    session = _locked(result.session)
    if way and (reason := why_not_labelled(repetition)):
        raise InputError(reason)
    if way and way not in (one.key for one in ways_in(session)):
        raise InputError(_("This exercise has no such verdict. Reload the page."))
    [label] = judgements_of(session.labels.all(), [repetition])
    if way:
        label = label or _new_label(session, repetition)
        label.way, label.by, label.at = way, therapist, timezone.now()
        label.save()
    elif label:
        label.delete()
    _after_labelling(therapist, result)


@transaction.atomic
def agree_with_the_rest(therapist: User, result: Result) -> int:
    """Makes a label of each verdict that has none. Returns how many."""
    session, repetitions = _locked(result.session), result.assessment.repetitions
    known, labels = {way.key for way in ways_in(session)}, []
    for one, label in zip(
        repetitions, judgements_of(session.labels.all(), repetitions), strict=True
    ):
        if not (label or why_not_labelled(one)):
            labels.append(_new_label(session, one))
            labels[-1].way, labels[-1].by = way_of(session.plan.definition, one), therapist
    made = Label.objects.bulk_create(label for label in labels if label.way in known)
    _after_labelling(therapist, result)
    return len(made)


def _locked(session: Session) -> Session:
    """The prescription's lock also keeps two sessions' labels from tuning it at once."""
    Prescription.objects.select_for_update(of=["self"]).get(pk=session.prescription_id)
    return session


def _new_label(session: Session, repetition: Repetition) -> Label:
    span = {"start_s": repetition.start_s, "end_s": repetition.end_s}
    return Label(patient=session.patient, session=session, **span)


def _after_labelling(therapist: User, result: Result) -> None:
    session = result.session
    if session.kind.is_learnable(session.prescription):
        slot_of(therapist, Kind.FAULTS, session)
    tally(result)
    result.save(update_fields=["good", "not_judged"])
    session.prescription.thresholds = tuned_thresholds(session.prescription)
    session.prescription.save(update_fields=["thresholds"])
    audit(therapist, "labelled", session.patient, session)
