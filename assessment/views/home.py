"""A patient's day, and their progress."""

import math
from typing import Any

from django.db.models import prefetch_related_objects
from django.http import HttpResponse
from django.shortcuts import render

from assessment.history import History, histories
from assessment.progress import progress
from assessment.targets import target_or_none
from assessment.timed.showing import progress_of
from exercises.learning import unaccepted
from exercises.models import Ending, Prescription, Stage
from patients.access import Scope, SignedIn, allow, get_patient
from patients.health import worst_open_flag
from patients.models import Role
from patients.pages import paged
from projects.contributing import contribution, own_marks

# Beside the movement itself: the cue after each repetition, and getting into view.
SECONDS_PER_CUE, SECONDS_TO_SET_UP = 1.5, 45


@allow(Role.PATIENT)
def today(request: SignedIn) -> HttpResponse:
    patient = get_patient(request.user, Scope.OWN)
    prefetch_related_objects([patient], "precautions")
    [history] = histories([patient])
    running = [one for one in history.prescriptions if not one.is_paused]
    groups = list(dict.fromkeys(one.group_name for one in running))
    running.sort(key=lambda one: (bool(one.group_name), groups.index(one.group_name)))
    cards = [_card(history, prescription) for prescription in running]
    waiting = [card for card in cards if card["due"] and card["minutes"] and not card["done"]]
    week = history.days[-7:]
    context = {
        "day": history.today,
        "week": week,
        "days_done": sum(day.state == "done" for day in week),
        "due": [card for card in cards if card["due"]],
        "other": [card for card in cards if not card["due"]],
        "waiting": waiting,
        "minutes": sum(card["minutes"] for card in waiting),
        "held": history.is_held,
        "flag": worst_open_flag(patient),
        "has_ended": len(history.prescribed) > len(history.prescriptions),
        "paused": len(running) < len(history.prescriptions),
        "to_read": unaccepted(patient),
        "stages": Stage.objects.filter(programme__patient=patient, is_current=True),
    }
    return render(request, "assessment/today.html", context)


def _card(history: History, prescription: Prescription) -> dict[str, Any]:
    day = history.today
    own = [s for s in history.sessions if s.prescription_id == prescription.pk and s.day == day]
    # The stands of a test that was broken off count toward nothing.
    counted = 0 if prescription.is_timed else sum(session.count or 0 for session in own)
    completed = any(session.ending == Ending.COMPLETED for session in own)
    return {
        "prescription": prescription,
        "group": prescription.group_name,
        "due": prescription.is_due(day),
        "later": prescription.starts_on > day,
        "done": completed or counted >= prescription.sets * prescription.repetitions,
        "counted": counted,
        "minutes": _minutes(prescription),
    }


def _minutes(prescription: Prescription) -> int | None:
    """None if a precaution rules it out."""
    if activity := prescription.activity:
        seconds = SECONDS_TO_SET_UP + activity.seconds * prescription.repetitions
        return None if prescription.conflict() else max(1, round(seconds / 60))
    if not target_or_none(prescription):
        return None
    if timing := prescription.definition.timing:
        return math.ceil((SECONDS_TO_SET_UP + timing.seconds) / 60)
    sets, each_s = prescription.sets, prescription.definition.movement.seconds + SECONDS_PER_CUE
    resting_s = (sets - 1) * prescription.rest_s
    seconds = SECONDS_TO_SET_UP + sets * prescription.repetitions * each_s + resting_s
    return max(1, round(seconds / 60))


@allow(Role.PATIENT)
def my_progress(request: SignedIn) -> HttpResponse:
    patient = get_patient(request.user, Scope.OWN)
    prefetch_related_objects([patient], "precautions")
    [history] = histories([patient])
    context = {
        "history": history,
        "contribution": contribution(patient) if own_marks(patient).exists() else None,
        "exercises": list(filter(None, (progress(history, one) for one in history.prescriptions))),
        "timed_tests": progress_of(patient),
        "programmes": patient.programmes.filter(ended_on=None).prefetch_related("stages"),
        "page": paged(request, patient.sessions.exclude(ended_at=None), 5),
    }
    return render(request, "assessment/progress.html", context)
