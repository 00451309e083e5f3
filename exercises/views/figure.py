"""The page on which a patient chooses their figure."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from exercises.forms.figure import FigureForm
from exercises.scenes import Look
from motion.figure.looks import SKINS
from patients.access import Scope, SignedIn, allow, get_patient
from patients.audit import audit_about
from patients.models import Role
from patients.pages import next_page, posted


@allow(Role.PATIENT)
def choose_figure(request: SignedIn) -> HttpResponse:
    patient, form = get_patient(request.user, Scope.OWN), FigureForm(posted(request))
    back = next_page(request) or reverse("account")
    if form.is_valid():
        patient.figure_body = form.cleaned_data["body"]
        patient.figure_skin = form.cleaned_data["skin"]
        patient.save(update_fields=["figure_body", "figure_skin"])
        audit_about(request.user, "changed details", request.user)
        messages.success(request, _("Saved."))
        return redirect(back)
    if form.errors:
        messages.warning(request, _("Choose a figure and a skin tone."))
    skins = [(key, name, SKINS[key]) for key, name in form.fields["skin"].widget.choices]
    context = {"form": form, "look": Look.of(patient), "skins": skins, "back": back}
    return render(request, "exercises/choose_figure.html", context)
