"""Views for exercising with the guide, ticking off, and correcting what was said."""

from datetime import date, timedelta

import msgspec
from django.contrib import messages
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from assessment.spoken_steps import told
from assessment.views.sessions import detour_for, lead, ruled_out
from exercises.kind_registry import reported_kind
from exercises.models import Ending, Prescription, Session
from exercises.prescribing import as_dosed_on
from exercises.sessions import get_session
from kinds.self_reported import page_context, reporting
from kinds.self_reported.forms import EFFORTS, CorrectionForm, FinishForm, ProgressForm, TickForm
from kinds.self_reported.plan import amount_due, most_believed, plan_of, report_of
from kinds.self_reported.script import script_for
from motion.errors import InputError
from patients.access import Scope, SignedIn, allow, get_record
from patients.models import Role
from patients.pages import next_page, posted, refusals_on, showing_refusals


def _obstacle(
    request: SignedIn, prescription: Prescription, day: date | None = None
) -> HttpResponse | None:
    if detour := detour_for(request, prescription, day):
        return detour
    if prescription.conflict():
        return ruled_out(request)
    with showing_refusals(request):
        reporting.check_reportable(prescription, day=day)
        return None
    return redirect("exercise", prescription.pk)


def _reported_session(request: SignedIn, pk: str) -> Session:
    if (session := get_session(request.user, pk)).report_json is None:
        raise Http404
    return session


def _refusal(error: object, status: int = 409) -> JsonResponse:
    return JsonResponse({"error": str(error)}, status=status)


@allow(Role.PATIENT)
def without_camera(request: SignedIn, pk: int) -> HttpResponse:
    prescription = get_record(request.user, Scope.OWN, Prescription, pk)
    return _obstacle(request, prescription) or lead(request, prescription, reported_kind())


@allow(Role.PATIENT)
@require_POST
def start(request: SignedIn, pk: int) -> JsonResponse:
    prescription = get_record(request.user, Scope.OWN, Prescription, pk)
    try:
        reporting.check_reportable(prescription)
        if request.POST.get("version") != page_context.version_of(prescription):
            return _refusal(_("Your therapist has just changed this exercise. Look at it again."))
        session = reporting.start_guided(prescription)
    except InputError as error:
        return _refusal(error)
    plan = plan_of(session)
    steps = script_for(plan, told(prescription), plan.done_before, plan.part_before)
    answer = {
        "session": session.pk,
        "steps": msgspec.to_builtins(steps),
        "due": amount_due(session),
        "most": most_believed(session),
        "worth": plan.worth,
        "done_before": plan.done_before,
    }
    return JsonResponse(answer, status=201)


@allow(Role.PATIENT)
@require_POST
def progress(request: SignedIn, pk: str) -> JsonResponse:
    """Its answer says why the guide must stop, if it must."""
    session, form = _reported_session(request, pk), ProgressForm(request.POST)
    if not form.is_valid():
        return _refusal(form.errors.as_text(), 400)
    try:
        ending = reporting.note_progress(session, **form.cleaned_data)
    except InputError as error:
        return _refusal(error)
    reasons = {
        None: "",
        Ending.SUSPENDED: _("Please stop now. Your exercises are suspended."),
        Ending.CHANGED: _("Please stop now. Your therapist has changed your exercises."),
    }
    return JsonResponse({"stop": reasons.get(ending, _("This session has stopped"))})


@allow(Role.PATIENT)
@require_POST
def finish(request: SignedIn, pk: str) -> JsonResponse:
    session, form = _reported_session(request, pk), FinishForm(request.POST)
    if not form.is_valid():
        return _refusal(form.errors.as_text(), 400)
    try:
        reporting.finish_guided(session, **form.cleaned_data)
    except InputError as error:
        return _refusal(error, 410)
    return JsonResponse({"session": session.pk})


@allow(Role.PATIENT)
def tick_off(request: SignedIn, pk: int) -> HttpResponse:
    prescription = get_record(request.user, Scope.OWN, Prescription, pk)
    if obstacle := _obstacle(request, prescription, prescription.patient.today() - timedelta(1)):
        return obstacle
    form = TickForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            day, seen, is_extra = (form.cleaned_data[name] for name in ("day", "seen", "is_extra"))
            if seen is not None and seen < reporting.times_done(prescription, day):
                raise InputError(_("It was ticked off just now, so it has not been added again."))
            session = reporting.tick_off(prescription, day, request.user, is_extra=is_extra)
            if following := next_page(request):
                messages.success(request, _("“%s” is ticked off.") % prescription)
                return redirect(following)
            return redirect("summary", session.pk)
    days = [
        {"day": day, "dose": dose, "done": done, "due": due, "beyond": done - due}
        for day in reporting.tickable_days(prescription)
        for dose in [as_dosed_on(prescription, day)]
        for done in [reporting.times_done(prescription, day)]
        for due in [reporting.times_prescribed(prescription, day)]
    ]
    context = {"prescription": prescription, "days": days, "form": form}
    context["most_extra"] = reporting.MOST_EXTRA
    return render(request, "self_reported/tick_off.html", context)


@allow(Role.PATIENT)
def correct(request: SignedIn, pk: str) -> HttpResponse:
    session = _reported_session(request, pk)
    if not reporting.is_correctable(session):
        messages.warning(request, _("This can no longer be changed. Please tell your therapist."))
        return redirect("summary", session.pk) if session.ended_at else redirect("today")
    report = report_of(session)
    amount = report.paced if report.amount is None else report.amount
    form = CorrectionForm(posted(request), session, amount)
    if form.is_valid():
        with refusals_on(form):
            reporting.correct(session, request.user, **form.cleaned_data)
            return redirect("summary", session.pk)
    context = page_context.reported(session) | {
        "session": session,
        "form": form,
        "question": page_context.question_for(plan_of(session).unit),
        "efforts": EFFORTS,
        "most": most_believed(session),
    }
    return render(request, "self_reported/correct.html", context)


@allow(Role.PATIENT)
@require_POST
def undo_tick(request: SignedIn, pk: str) -> HttpResponse:
    session = _reported_session(request, pk)
    with showing_refusals(request):
        reporting.undo_tick(session, request.user)
        messages.success(request, _("The tick for “%s” is undone.") % session)
    return redirect("today")
