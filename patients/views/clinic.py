"""A clinic's settings and its audit trail."""

from django.contrib import messages
from django.db import transaction
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from patients.access import SignedIn, allow
from patients.audit import audit
from patients.downloads import download
from patients.forms.clinic import AuditSearchForm, ClinicForm, QuestionFormSet
from patients.models import AuditEvent, Clinic, Role
from patients.pages import paged, posted
from patients.spreadsheets import as_csv

MOST_EXPORTED = 100_000


@allow(Role.ADMIN)
def clinic_settings(request: SignedIn) -> HttpResponse:
    form = ClinicForm(posted(request), Clinic.objects.get(pk=request.user.clinic_id))
    if form.is_valid():
        with transaction.atomic():
            audit(request.user, "changed settings", None, form.save())
        messages.success(request, _("Saved."))
        return redirect("settings")
    return render(request, "patients/settings.html", {"form": form})


@allow(Role.ADMIN)
def questions(request: SignedIn) -> HttpResponse:
    formset = QuestionFormSet(posted(request), instance=request.user.clinic)
    if formset.is_valid():
        with transaction.atomic():
            formset.save()
            audit(request.user, "changed the health check")
        messages.success(request, _("Saved. Earlier answers keep the questions that they had."))
        return redirect("questions")
    return render(request, "patients/questions.html", {"formset": formset})


@allow(Role.ADMIN)
def audit_trail(request: SignedIn) -> HttpResponse:
    form = AuditSearchForm(request.GET)
    events = _found(request, form)
    if "export" not in request.GET:
        audit(request.user, "read", None, request.user.clinic)
        context = {"form": form, "page": paged(request, events)}
        return render(request, "patients/audit.html", context)
    if events.count() > MOST_EXPORTED:
        messages.warning(request, _("That is over %d events. Choose fewer days.") % MOST_EXPORTED)
        return redirect("audit")
    found = events.values_list("at", "actor__name", "action", "patient__user__name", "subject")
    rows = [(timezone.localtime(at).isoformat(" ", "seconds"), *rest) for at, *rest in found]
    audit(request.user, "exported the audit trail")
    return download(as_csv([("when", "who", "action", "patient", "record"), *rows]), "audit.csv")


def _found(request: SignedIn, form: AuditSearchForm) -> QuerySet[AuditEvent]:
    events = AuditEvent.objects.filter(clinic=request.user.clinic).order_by("-at", "-pk")
    if not form.is_valid():
        return events.none()
    for word in form.cleaned_data["q"].split():
        people = Q(actor__name__icontains=word) | Q(patient__user__name__icontains=word)
        events = events.filter(people | Q(action__icontains=word) | Q(subject__icontains=word))
    if since := form.cleaned_data["since"]:
        events = events.filter(at__date__gte=since)
    if until := form.cleaned_data["until"]:
        events = events.filter(at__date__lte=until)
    return events.select_related("actor", "patient__user")
