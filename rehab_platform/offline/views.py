"""The plan and the pages that a device keeps, and the address to which it sends its work."""

import msgspec
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_POST

from assessment.views.sessions import session_page
from exercises.models import Origin, Prescription
from exercises.session_kind import Context
from motion.errors import InputError
from patients.access import Scope, SignedIn, allow, get_patient, get_record
from patients.forms.health import HealthCheckForm
from patients.health import questions_for
from patients.models import Role, Urgency
from rehab_platform.offline import tickets, work
from rehab_platform.offline.plan import leaders_of, plan_for_device, unread_stages

# The tabs lead nowhere with no network, and a message must wait for a page that is looked at.
_KEPT: Context = {"is_kept": True, "tabs": (), "messages": ()}


@allow(Role.PATIENT)
def plan(request: SignedIn) -> HttpResponse:
    if not request.user.clinic.offline_days:
        return HttpResponse(status=204)
    return JsonResponse(plan_for_device(get_patient(request.user, Scope.OWN)))


@allow(Role.PATIENT)
def today(request: SignedIn) -> HttpResponse:
    patient = get_patient(request.user, Scope.OWN)
    ticket = tickets.CheckTicket(
        patient=patient.pk, issued_at=timezone.now(), questions=questions_for(patient)
    )
    context = {
        "patient": patient,
        "form": HealthCheckForm(None, patient),
        "ticket": tickets.signed(ticket),
        "scale": range(11),
        "pain_limit": patient.pain_limit,
        "urgencies": Urgency.values,
    }
    return render(request, "offline/today.html", context | _KEPT)


@allow(Role.PATIENT)
def exercise(request: SignedIn, pk: int, origin: Origin) -> HttpResponse:
    prescription = get_record(request.user, Scope.OWN, Prescription, pk)
    if not (kind := leaders_of(prescription, unread_stages(prescription.patient)).get(origin)):
        raise Http404
    context = kind.page_context(prescription) | _KEPT
    ticket = tickets.signed(tickets.for_session(prescription, origin))
    context["setup"] |= kind.offline_setup(prescription) | {"ticket": ticket}
    return session_page(request, prescription, kind, context, [])


@allow(Role.PATIENT)
@require_POST
def receive(request: SignedIn) -> HttpResponse:
    patient = get_patient(request.user, Scope.OWN)
    if request.content_type != "application/json":
        return JsonResponse({"error": "The body must be application/json."}, status=400)
    try:
        work.receive(patient, msgspec.json.decode(request.body, type=work.Delivery))
    except msgspec.DecodeError as error:
        return JsonResponse({"error": str(error)}, status=400)
    except InputError as error:
        status = 410 if isinstance(error, work.WithdrawnError) else 409
        return JsonResponse({"error": str(error)}, status=status)
    return HttpResponse(status=204)
