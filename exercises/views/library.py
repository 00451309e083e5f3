"""Views for the exercise library."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from exercises.catalogue import (
    Entry,
    catalogue,
    entry_of,
    remove_exercise,
)
from exercises.forms.library import FilterForm
from exercises.kind_registry import WRITTEN_PREFIX
from exercises.library.facts import facts_of, variants_of
from exercises.written import get_exercise, own_exercises
from patients.access import SignedIn, allow
from patients.audit import audit_listing
from patients.models import Role
from patients.pages import next_page, numbers_in, searched


def _heading(entry: Entry) -> str:
    return _("Your clinic's own") if entry.own else entry.description.area


@allow(Role.THERAPIST)
def library(request: SignedIn) -> HttpResponse:
    drafts = request.user.clinic.exercises.filter(is_listed=False, definition_json__name="")
    personal = own_exercises(request.user).filter(is_listed=True).exclude(patient=None)
    personal = personal.select_related("patient__user")
    audit_listing(request.user, (one.patient.pk for one in personal if one.patient))
    search, filters = searched(request), FilterForm(request.GET)
    cards = [
        {"entry": entry, "heading": "" if search else _heading(entry)}
        for entry in catalogue(request.user.clinic, search, None, **filters.chosen())
    ]
    context = {
        "cards": cards,
        "search": search,
        "filters": filters,
        "drafts": drafts.filter(made_by=request.user).only("pk"),
        "personal": personal,
    }
    return render(request, "exercises/library.html", context)


@allow(Role.THERAPIST)
def exercise(request: SignedIn, slug: str) -> HttpResponse:
    patient = None
    if slug.startswith(WRITTEN_PREFIX) and (pks := numbers_in([slug.removeprefix(WRITTEN_PREFIX)])):
        patient = get_exercise(request.user, pks[0]).patient
    dose = entry_of(request.user.clinic, slug, patient).dose
    context = {"dose": dose, "about": dose.description} | dose.kind.about_context(dose)
    context |= {"facts": facts_of(dose.info), "variants": variants_of(dose.info)}
    return render(request, dose.kind.templates["about"], context)


@allow(Role.THERAPIST)
@require_POST
def remove(request: SignedIn, pk: int) -> HttpResponse:
    remove_exercise(request.user, get_exercise(request.user, pk))
    messages.success(request, _("Removed from the library. What is prescribed carries on."))
    return redirect(next_page(request) or "library")
