"""The patient's pages: today, the exercise itself, and the summary."""

from collections import Counter
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from assessment.consumers import viewable_prescription
from assessment.history import HIGH_PAIN, History, figure, histories
from assessment.models import JobState, job_and_result
from assessment.wording import cue_text
from exercises.demonstration import demonstration, example_clips
from exercises.forms import PainForm
from exercises.models import Ending, Prescription, Session
from exercises.sessions import rate_pain, start_session
from motion.engine.plan import Plan, PrecautionConflictError
from motion.errors import InputError
from patients.access import Scope, SignedIn, allow, get_patient, get_record
from patients.models import Role

# Beside the movement itself: the cue after each repetition, and getting into view.
SECONDS_PER_CUE, SECONDS_TO_SET_UP = 1.5, 45


@allow(Role.PATIENT)
def today(request: SignedIn) -> HttpResponse:
    history = histories([get_patient(request.user, Scope.OWN)])[0]
    cards = [_card(history, prescription) for prescription in history.prescriptions]
    waiting = [card for card in cards if card["due"] and card["minutes"] and not card["done"]]
    context = {
        "day": history.patient.today(),
        "week": history.days[-7:],
        "due": [card for card in cards if card["due"]],
        "other": [card for card in cards if not card["due"]],
        "next": waiting[0] if waiting else None,
    }
    return render(request, "assessment/today.html", context)


def _card(history: History, prescription: Prescription) -> dict[str, Any]:
    day, plan = history.patient.today(), _plan_or_none(prescription)
    own = [s for s in history.sessions if s.prescription_id == prescription.pk and s.day == day]
    counted = sum(figure(session, "count") or 0 for session in own)
    completed = any(session.ending == Ending.COMPLETED for session in own)
    return {
        "prescription": prescription,
        "due": prescription.is_due(day),
        "done": completed or counted >= prescription.sets * prescription.repetitions,
        "counted": counted,
        "minutes": plan and _minutes(plan),
    }


def _minutes(plan: Plan) -> int:
    per_set = plan.repetitions * (plan.definition.movement.seconds + SECONDS_PER_CUE)
    seconds = SECONDS_TO_SET_UP + plan.sets * per_set + (plan.sets - 1) * plan.rest_s
    return max(1, round(seconds / 60))


def _plan_or_none(prescription: Prescription) -> Plan | None:
    try:
        return None if prescription.ended_on else prescription.plan()
    except PrecautionConflictError:
        return None


@allow(Role.PATIENT)
def exercise(request: SignedIn, pk: int) -> HttpResponse:
    return _exercise_page(request, get_record(request.user, Scope.OWN, Prescription, pk), False)


@allow(Role.PATIENT, Role.THERAPIST)
def example(request: SignedIn, pk: int) -> HttpResponse:
    return _exercise_page(request, viewable_prescription(request.user, pk), True)


def _exercise_page(request: SignedIn, prescription: Prescription, simulated: bool) -> HttpResponse:
    if not (plan := _plan_or_none(prescription)):
        messages.warning(request, _("This exercise is on hold until the therapist changes it."))
        return redirect("home")
    setup = {
        "user": request.user.pk,
        "prescription": prescription.pk,
        "demonstration": demonstration(plan),
        "example": example_clips(plan) if simulated else None,
        "start_url": reverse("start-session", args=[prescription.pk]),
        "csrf": get_token(request),
    }
    back = reverse("exercise", args=[prescription.pk])
    if request.user.role == Role.THERAPIST:
        back = reverse("patient", args=[prescription.patient_id])
    context = {"prescription": prescription, "plan": plan, "setup": setup, "back": back}
    return render(
        request,
        "assessment/exercise.html",
        {**context, "simulated": simulated, "dots": range(plan.repetitions)},
    )


@allow(Role.PATIENT)
@require_POST
def start(request: SignedIn, pk: int) -> JsonResponse:
    try:
        session = start_session(get_record(request.user, Scope.OWN, Prescription, pk))
    except InputError as error:
        return JsonResponse({"error": str(error)}, status=409)
    return JsonResponse({"session": session.pk}, status=201)


@allow(Role.PATIENT)
def summary(request: SignedIn, pk: str) -> HttpResponse:
    session = get_record(request.user, Scope.OWN, Session, pk)
    if not session.ended_at:
        raise Http404
    form = PainForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        rate_pain(session, form.cleaned_data["pain"])
        return redirect("summary", session.pk)
    job, result = job_and_result(session)
    repetitions = result.assessment.repetitions if result else []
    cues = Counter(repetition.cue for repetition in repetitions if not repetition.ok)
    context = {
        "session": session,
        "result": result,
        "repetitions": repetitions,
        "pending": job and job.state == JobState.PENDING,
        "tip": cue_text(session.plan, cues.most_common(1)[0][0]) if cues else None,
        "form": form,
        "scale": range(11),
        "worrying": session.ending in (Ending.PAIN, Ending.UNWELL)
        or (session.pain or 0) >= HIGH_PAIN,
    }
    return render(request, "assessment/summary.html", context)
