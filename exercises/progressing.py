"""Leading a patient through the stages of their programme."""

from collections.abc import Collection, Iterable
from datetime import date
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from exercises.models import Item, Prescription, Programme, ProgrammePrecaution, Stage
from exercises.prescribing import end_prescription, running_twin, save_prescription
from exercises.programmes import copy_programme
from motion.errors import InputError
from patients.audit import audit
from patients.models import MailKind, Patient, User
from patients.precautions import set_precaution
from patients.tasks import queue_mail

NEW_STAGE = "new stage"


class Step(NamedTuple):
    """What a stage would do to one exercise. `tailored` is whether staff changed or ended it."""

    exercise: str
    now: Prescription | None
    then: Item | None
    tailored: bool


@transaction.atomic
def enrol(
    therapist: User,
    patient: Patient,
    template: Programme,
    side: str,
    starts_on: date,
    precautions: Iterable[ProgrammePrecaution],
) -> list[str]:
    """Returns what the therapist should know, as `open_stage` does."""
    if template.needs_review:
        raise InputError(_("Review this programme before it is first used."))
    if not template.stages.exists():
        raise InputError(_("This programme has no stages yet."))
    if patient.programmes.filter(name=template.name, side=side, ended_on=None).exists():
        raise InputError(_("The patient is already on this programme."))
    for offered in precautions:
        # A template must never loosen a limit that was set for this patient.
        same = patient.precautions.filter(measure=offered.measure, side__in=(side, ""))
        if not same.filter(lifted_at=None, most_deg__lte=offered.most_deg).exists():
            set_precaution(therapist, offered.for_patient(patient, side))
    programme = copy_programme(therapist, template, patient=patient, side=side)
    return open_stage(therapist, programme.stages.all()[0], on=starts_on)


def steps_to(stage: Stage) -> list[Step]:
    current = Prescription.objects.filter(stage__programme=stage.programme, stage__is_current=True)
    now = {one.exercise: one for one in current.prefetch_related("history")}
    then = {item.exercise: item for item in stage.items.all()}
    return [
        Step(slug, now.get(slug), then.get(slug), slug in now and _is_tailored(now[slug]))
        for slug in then | now
        if slug in then or not now[slug].ended_on
    ]


def _is_tailored(prescription: Prescription) -> bool:
    actions = (change.action for change in prescription.history.all())
    latest = next((one for one in actions if one in ("edited", "prescribed", NEW_STAGE)), None)
    return bool(prescription.ended_on) or latest == "edited"


@transaction.atomic
def open_stage(
    therapist: User, stage: Stage, kept: Collection[str] = (), on: date | None = None
) -> list[str]:
    """Prescribe a stage in place of the current one, but leave the `kept` exercises as they are.

    An exercise that goes on keeps its prescription, and so its trend and its reference. Returns a
    remark on each one that could not be prescribed as the stage says.
    """
    programme, patient = stage.programme, stage.programme.patient
    if not patient or programme.ended_on:
        raise InputError(_("This programme is not running."))
    steps, remarks = steps_to(stage), []
    programme.stages.update(is_current=False)
    stage.is_current, stage.opened_on = True, on or patient.today()
    stage.save()
    for exercise, now, then, _tailored in steps:
        if now and exercise in kept:
            Prescription.objects.filter(pk=now.pk).update(stage=stage)
        elif then:
            new = Prescription(patient=patient, starts_on=stage.opened_on)
            remarks += _prescribe(therapist, stage, then, now if now and not now.ended_on else new)
        elif now:
            end_prescription(therapist, now)
    audit(therapist, "opened a stage", patient, stage)
    queue_mail([patient.user], MailKind.WAITING)
    return remarks


def _prescribe(therapist: User, stage: Stage, item: Item, prescription: Prescription) -> list[str]:
    item.copy_dose_to(prescription)
    prescription.stage = stage
    prescription.starts_on = min(prescription.starts_on, stage.opened_on or date.max)
    if not prescription.pk and (item.activity or item.definition.sides == "one"):
        prescription.side = stage.programme.side
    if twin := running_twin(prescription):
        Prescription.objects.filter(pk=twin.pk, stage=None).update(stage=stage)
        return [_("“%s” was already prescribed, and stays as it was.") % twin]
    if conflict := prescription.conflict():
        if prescription.pk:
            end_prescription(therapist, prescription)
        return [_("Left out: %s") % conflict]
    if not item.activity:
        target = prescription.plan().definition.working[0].target
        prescription.target_low, prescription.target_high = map(round, target)
    save_prescription(therapist, prescription, NEW_STAGE)
    return []


@transaction.atomic
def end_programme(therapist: User, programme: Programme) -> None:
    """Its precautions stay until they are lifted."""
    if programme.patient and not programme.ended_on:
        for prescription in _running(programme):
            end_prescription(therapist, prescription)
        programme.stages.update(is_current=False)
        programme.ended_on = programme.patient.today()
        programme.save()
        audit(therapist, "ended a programme", programme.patient, programme)


def _running(programme: Programme) -> QuerySet[Prescription]:
    return Prescription.objects.filter(stage__programme=programme, ended_on=None)
