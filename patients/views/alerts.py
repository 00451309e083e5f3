"""Views with which a therapist or a patient turns push messages on and off, and tests them."""

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from motion.errors import InputError
from patients.access import SignedIn, allow
from patients.forms.push import SubscriptionForm
from patients.models import PushKind, Role
from patients.pages import numbers_in
from patients.push import subscriptions
from patients.push.tasks import queue_push_to


@allow(Role.THERAPIST)
def alerts(request: SignedIn) -> HttpResponse:
    if request.method != "POST":
        return render(request, "patients/alerts.html")
    _turn_off_or_test(request)
    return redirect("alerts")


@allow(Role.PATIENT)
@require_POST
def notifications(request: SignedIn) -> HttpResponse:
    _turn_off_or_test(request)
    return redirect("reminders")


def _turn_off_or_test(request: SignedIn) -> None:
    own = request.user.push_subscriptions
    ended, tested = (numbers_in(request.POST.getlist(name)) for name in ("off", "test"))
    subscriptions.unsubscribe(request.user, own.filter(pk__in=ended))
    for subscription in own.filter(pk__in=tested):
        queue_push_to(subscription, PushKind.TEST)
        words = _("A test is being sent. If none shows, check that device's notification settings.")
        messages.success(request, words)


@allow(Role.THERAPIST, Role.PATIENT)
@require_POST
def subscription(request: SignedIn) -> JsonResponse:
    """Stores this browser's subscription. With no `endpoint`, the browser has lost it."""
    if "endpoint" not in request.POST:
        subscriptions.unsubscribe(request.user, subscriptions.in_this_browser(request))
        return JsonResponse({})
    form, response = SubscriptionForm(request.POST), JsonResponse({})
    if not form.is_valid():
        return JsonResponse({"error": next(iter(form.errors.values()))[0]}, status=400)
    try:
        subscriptions.subscribe(request, response, form.cleaned_data)
    except InputError as error:
        return JsonResponse({"error": str(error)}, status=409)
    return response
