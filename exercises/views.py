"""Prescribing."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from exercises.demonstration import demonstration
from exercises.forms import PrescriptionForm
from exercises.models import Prescription
from exercises.prescribing import end_prescription, save_prescription, set_reference
from exercises.wording import label_of
from motion.definitions import library
from motion.definitions.schema import Definition, Side
from motion.engine.plan import Plan, PrecautionConflictError, make_plan
from patients.access import Scope, SignedIn, allow, get_patient, get_record
from patients.models import Patient, Role

AREAS = {
    "hip": gettext_lazy("After hip replacement"),
    "legs": gettext_lazy("Legs"),
    "arms": gettext_lazy("Arms and shoulders"),
    "trunk": gettext_lazy("Trunk"),
    "table": gettext_lazy("At a table"),
}


@allow(Role.THERAPIST)
def choose_exercise(request: SignedIn, pk: int) -> HttpResponse:
    patient = get_patient(request.user, Scope.CLINICAL, pk)
    areas: dict[Any, list[dict[str, Any]]] = {label: [] for label in AREAS.values()}
    for definition in library().values():
        areas[AREAS[definition.area]].append(
            {
                "definition": definition,
                "measure": label_of(definition.working[0].measure),
                "allowed": _suggested_plan(patient, definition) is not None,
            }
        )
    return render(request, "exercises/choose.html", {"patient": patient, "areas": areas})


@allow(Role.THERAPIST)
def prescribe(request: SignedIn, pk: int, slug: str) -> HttpResponse:
    patient = get_patient(request.user, Scope.CLINICAL, pk)
    if slug not in library():
        raise Http404
    plan = _suggested_plan(patient, library()[slug])
    low, high = (plan.definition if plan else library()[slug]).working[0].target
    prescription = Prescription(
        patient=patient,
        exercise=slug,
        side=(plan.side or "") if plan else "",
        target_low=round(low),
        target_high=round(high),
        days=list(range(7)),
        starts_on=patient.today(),
    )
    return _prescription_form(request, prescription)


@allow(Role.THERAPIST)
def edit(request: SignedIn, pk: int) -> HttpResponse:
    return _prescription_form(request, get_record(request.user, Scope.CLINICAL, Prescription, pk))


@allow(Role.THERAPIST)
@require_POST
def end(request: SignedIn, pk: int) -> HttpResponse:
    prescription = get_record(request.user, Scope.CLINICAL, Prescription, pk)
    end_prescription(request.user, prescription)
    messages.success(request, _("Ended: %s. Its sessions stay in the record.") % prescription)
    return redirect("patient", prescription.patient_id)


@allow(Role.THERAPIST)
@require_POST
def clear_reference(request: SignedIn, pk: int) -> HttpResponse:
    prescription = get_record(request.user, Scope.CLINICAL, Prescription, pk)
    set_reference(request.user, prescription, None)
    messages.success(request, _("New sessions are judged on the target and limits alone."))
    return redirect("edit-prescription", prescription.pk)


def _prescription_form(request: SignedIn, prescription: Prescription) -> HttpResponse:
    try:
        preview = demonstration(prescription.plan())
    except PrecautionConflictError:
        preview = None
    form = PrescriptionForm(request.POST if request.method == "POST" else None, prescription)
    if form.is_valid():
        save_prescription(request.user, prescription)
        messages.success(request, _("Saved: %s.") % prescription)
        return redirect("patient", prescription.patient_id)
    context = {
        "form": form,
        "patient": prescription.patient,
        "prescription": prescription,
        "demonstration": preview,
        "measure": label_of(prescription.definition.working[0].measure),
    }
    return render(request, "exercises/prescribe.html", context)


def _suggested_plan(patient: Patient, definition: Definition) -> Plan | None:
    """The defaults under the patient's precautions, on the side that has them if possible."""
    limits = [precaution.limit for precaution in patient.active_precautions()]
    sides: list[Side | None] = [None]
    if definition.sides == "one" and limits:
        sides = [next((limit.side for limit in limits if limit.side), None), "left", "right"]
    for side in sides:
        try:
            return make_plan(definition, side=side, precautions=limits)
        except PrecautionConflictError:
            continue
    return None
