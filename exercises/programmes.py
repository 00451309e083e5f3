"""Copying programmes, and leading a patient through their stages."""

from collections.abc import Iterable
from datetime import date
from typing import TypeVar

from django.db import transaction
from django.db.models import Model, Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from exercises.models import Group, Item, Prescription, Programme, ProgrammePrecaution, Stage
from exercises.prescribing import end_prescription, save_prescription
from motion.engine.plan import PrecautionConflictError
from motion.errors import InputError
from patients.access import Scope, visible_patients
from patients.audit import audit
from patients.models import MailKind, Patient, User
from patients.precautions import set_precaution
from patients.tasks import queue_mail

Row = TypeVar("Row", bound=Model)


def templates_of(user: User) -> QuerySet[Programme]:
    return Programme.objects.filter(clinic_id=user.clinic_id, patient=None)


def get_programme(therapist: User, pk: int | None) -> Programme:
    """One of the clinic's templates, or the programme of one of the therapist's patients."""
    theirs = Q(patient=None) | Q(patient__in=visible_patients(therapist, Scope.CLINICAL))
    programmes = Programme.objects.filter(theirs, clinic_id=therapist.clinic_id)
    programme = get_object_or_404(programmes.select_related("patient__user"), pk=pk)
    if programme.patient:
        audit(therapist, "read", programme.patient, programme)
    return programme


def get_stage(therapist: User, pk: int | None) -> Stage:
    if not (stage := Stage.objects.filter(pk=pk or 0).first()):
        raise Http404
    stage.programme = get_programme(therapist, stage.programme_id)
    return stage


def _copy(row: Row, **changes: object) -> Row:
    values = {field.attname: getattr(row, field.attname) for field in row._meta.concrete_fields}
    copy = type(row)(**values | {"id": None})
    for name, value in changes.items():
        setattr(copy, name, value)
    copy.save()
    return copy


@transaction.atomic
def copy_programme(therapist: User, source: Programme, **changes: object) -> Programme:
    """As a template, unless `changes` give it a patient."""
    copy = _copy(source, **{"patient": None, "side": "", "ended_on": None} | changes)
    for precaution in source.precautions.all():
        _copy(precaution, programme=copy)
    for stage in source.stages.prefetch_related("items", "materials"):
        twin = _copy(stage, programme=copy, until=None, opened_on=None, is_current=False)
        for part in (*stage.items.all(), *stage.materials.all()):
            _copy(part, stage=twin)
    audit(therapist, "copied a programme", copy.patient or source.patient, copy)
    return copy


@transaction.atomic
def add_group(stage: Stage, group: Group) -> None:
    for item in group.items.exclude(exercise__in=stage.items.values("exercise")):
        _copy(item, stage=stage, group=None, group_name=group.name)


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
    return open_stage(therapist, programme.stages.all()[0], starts_on)


@transaction.atomic
def open_stage(therapist: User, stage: Stage, on: date | None = None) -> list[str]:
    """Prescribe a stage in place of the current one. Returns a remark on each exercise left out.

    An exercise that goes on keeps its prescription, and so its trend and its reference.
    """
    programme, patient = stage.programme, stage.programme.patient
    if not patient or programme.ended_on:
        raise InputError(_("This programme is not running."))
    running = {one.exercise: one for one in _running(programme)}
    programme.stages.update(is_current=False)
    stage.is_current, stage.opened_on = True, on or patient.today()
    stage.save()
    remarks = []
    for item in stage.items.all():
        new = Prescription(patient=patient, starts_on=stage.opened_on)
        try:
            _prescribe(therapist, stage, item, running.get(item.exercise, new))
            running.pop(item.exercise, None)
        except PrecautionConflictError as conflict:
            remarks.append(_("Left out: %s") % conflict)
    for prescription in running.values():
        end_prescription(therapist, prescription)
    audit(therapist, "opened a stage", patient, stage)
    queue_mail([patient.user], MailKind.WAITING)
    return remarks


def _prescribe(therapist: User, stage: Stage, item: Item, prescription: Prescription) -> None:
    item.copy_dose_to(prescription)
    prescription.stage = stage
    prescription.starts_on = min(prescription.starts_on, stage.opened_on or date.max)
    if not prescription.pk and item.definition.sides == "one":
        prescription.side = stage.programme.side
    target = prescription.plan().definition.working[0].target
    prescription.target_low, prescription.target_high = map(round, target)
    save_prescription(therapist, prescription)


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
