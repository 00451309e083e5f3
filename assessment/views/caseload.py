"""Staff pages about patients: the therapist's list and patient page, and the admin's overview."""

from typing import Any

from django.core.paginator import Paginator
from django.db.models import prefetch_related_objects
from django.http import HttpResponse
from django.shortcuts import render

from assessment.history import History, histories, scored_sessions
from assessment.trends import sparkline, trend
from exercises.models import Prescription
from exercises.prescribing import precaution_passed_by
from exercises.wording import label_of, unit_of
from motion.engine.plan import PrecautionConflictError
from patients.access import Scope, SignedIn, allow, get_patient, list_patients
from patients.models import Role

SESSIONS_PER_PAGE = 12


@allow(Role.THERAPIST)
def patient_list(request: SignedIn) -> HttpResponse:
    search = request.GET.get("q", "").strip()
    found = histories(list_patients(request.user, Scope.CLINICAL, search))
    found.sort(key=lambda history: -history.concern.urgency if history.concern else 0)
    context = {
        "rows": [(history, sparkline(history)) for history in found],
        "concerns": sum(history.concern is not None for history in found),
        "search": search,
    }
    return render(request, "assessment/patient_list.html", context)


@allow(Role.THERAPIST)
def patient(request: SignedIn, pk: int) -> HttpResponse:
    person = get_patient(request.user, Scope.CLINICAL, pk)
    prefetch_related_objects([person], "precautions", "prescriptions__reference")
    history = History(person, list(scored_sessions([person])))
    prescriptions = sorted(person.prescriptions.all(), key=lambda p: p.ended_on is not None)
    context = {
        "patient": person,
        "history": history,
        "cards": [_card(history, prescription) for prescription in prescriptions],
        "page": Paginator(history.sessions, SESSIONS_PER_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "assessment/patient.html", context)


def _card(history: History, prescription: Prescription) -> dict[str, Any]:
    measure, reference = prescription.definition.working[0].measure, prescription.reference
    card = {
        "prescription": prescription,
        "measure": label_of(measure),
        "unit": unit_of(measure),
        "trend": trend(prescription, history.sessions),
        "trend_id": f"trend-{prescription.pk}",
        "target": (prescription.target_low, prescription.target_high),
    }
    if prescription.ended_on:
        return card
    try:
        target = prescription.plan().definition.working[0].target
    except PrecautionConflictError as error:
        return card | {"conflict": str(error)}
    unsafe_reference = reference and precaution_passed_by(reference, prescription)
    capped = target != card["target"]
    return card | {"target": target, "capped": capped, "unsafe_reference": unsafe_reference}


@allow(Role.ADMIN)
def clinic(request: SignedIn) -> HttpResponse:
    patients = list_patients(request.user, Scope.ADMINISTRATIVE)
    prefetch_related_objects(patients, "therapists")
    # Only these fields reach the page: an admin sees no results, pain or precautions.
    rows = [
        {
            "user": history.patient.user,
            "therapists": history.patient.therapists.all(),
            "prescriptions": history.prescriptions,
            "days": history.days,
            "days_done": history.days_done,
            "days_expected": history.days_expected,
        }
        for history in histories(patients)
    ]
    staff = request.user.clinic.people.exclude(role=Role.PATIENT).order_by("role", "name")
    return render(request, "assessment/clinic.html", {"rows": rows, "staff": staff})
