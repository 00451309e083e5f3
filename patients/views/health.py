"""The patient's health check, and the therapist's view of its answers."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from patients.access import Scope, SignedIn, allow, get_patient
from patients.forms.care import HealthCheckForm, LiftForm
from patients.health import active_holds, lift_holds, take_check, worst_open_flag
from patients.models import Role
from patients.pages import next_page, numbers_in, page_of, paged, posted


@allow(Role.PATIENT)
def health_check(request: SignedIn) -> HttpResponse:
    patient = get_patient(request.user, Scope.OWN)
    form = HealthCheckForm(posted(request), patient)
    if form.is_valid():
        check = take_check(patient, form.answers, form.cleaned_data["pain"])
        if check.urgency or active_holds(patient).exists():
            return redirect("health-advice")
        return redirect(next_page(request) or "today")
    return render(request, "patients/health_check.html", {"form": form, "scale": range(11)})


@allow(Role.PATIENT)
def advice(request: SignedIn) -> HttpResponse:
    patient = get_patient(request.user, Scope.OWN)
    if not (worst := worst_open_flag(patient)):
        return redirect("today")
    corrected = not patient.checks.all()[0].urgency
    context = {"held": active_holds(patient).exists(), "worst": worst, "corrected": corrected}
    return render(request, "patients/health_advice.html", context)


@allow(Role.THERAPIST)
def checks(request: SignedIn, pk: int) -> HttpResponse:
    patient, form = get_patient(request.user, Scope.CLINICAL, pk), LiftForm(posted(request))
    if form.is_valid():
        seen = numbers_in(request.POST.getlist("hold"))
        lift_holds(request.user, patient, seen, form.cleaned_data["note"])
        if active_holds(patient).exists():
            messages.warning(request, _("A new red flag came in meanwhile, so the hold stays."))
            return redirect("checks", patient.pk)
        messages.success(request, _("The hold is lifted. They can exercise after a new check."))
        return redirect(page_of(request.user, patient.pk))
    context = {
        "patient": patient,
        "form": form,
        "holds": active_holds(patient),
        "page": paged(request, patient.checks.select_related("hold__lifted_by"), 20),
    }
    return render(request, "patients/checks.html", context)
