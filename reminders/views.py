"""Views for choosing a reminder's time, and for unsubscribing."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import translation
from django.utils.formats import time_format
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt

from patients.access import Scope, SignedIn, allow, get_patient
from patients.alerts import is_emailed
from patients.models import Role
from patients.pages import posted, site_of
from reminders.forms import ReminderForm
from reminders.models import Reminder
from reminders.preferences import remind_at, reminder_of, stop_reminders


@allow(Role.PATIENT)
def choose(request: SignedIn) -> HttpResponse:
    patient = get_patient(request.user, Scope.OWN)
    reminder = Reminder.objects.filter(patient=patient).first() or Reminder(patient=patient)
    form = ReminderForm(posted(request), reminder)
    user = request.user
    is_reachable = is_emailed(user) or settings.DEMO or user.push_subscriptions.exists()
    if "stop" in request.POST:
        stop_reminders(patient)
        messages.success(request, _("Reminders are off."))
        return redirect("reminders")
    if is_reachable and form.is_valid():
        at = form.cleaned_data["at"]
        remind_at(patient, at, site_of(request), form.cleaned_data["each_round"])
        saved = _("Saved. Your time for reminders is %(time)s.")
        messages.success(request, saved % {"time": time_format(at)})
        return redirect("reminders")
    context = {"form": form, "reminder": reminder, "is_reachable": is_reachable}
    context["zone"] = user.time_zone.replace("_", " ")
    return render(request, "reminders/choose.html", context)


@login_not_required
@csrf_exempt
def stop(request: HttpRequest, key: str) -> HttpResponse:
    """A mail program's own button posts here with no cookie. Fetching the link stops nothing,
    because virus scanners do that."""
    if not (reminder := reminder_of(key)):
        return render(request, "reminders/unknown_link.html", status=404)
    if request.method == "POST":
        stop_reminders(reminder.patient)
    is_on = reminder.is_on and request.method != "POST"
    with translation.override(reminder.patient.user.language or translation.get_language()):
        return render(request, "reminders/stop.html", {"is_on": is_on})
