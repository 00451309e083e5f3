"""Views that save a therapist's verdicts, ratings and pain marks from a review."""

from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from assessment.models import Result, current_result
from exercises.models import Session
from learning.access import get_judged, get_learnable
from learning.faults.labels import agree_with_the_rest, set_label
from learning.models import RATINGS, Kind
from learning.pain.faces import mark_pain
from learning.ratings.panel import taught_state
from learning.ratings.training import rate
from learning.slots import TAUGHT, slot_of
from motion.engine.results import Repetition
from motion.errors import InputError
from patients.access import SignedIn, allow
from patients.forms.stale import check_seen
from patients.models import Role
from patients.pages import numbers_in, showing_refusals


def _counted(request: SignedIn, pk: str) -> Result:
    session = get_judged(request.user, Session, pk)
    if not (result := current_result(session)) or not result.count:
        raise Http404
    return result


def _check_unchanged(request: SignedIn, result: Result) -> None:
    words = _(
        "That was not saved, because the session was judged or scored again after you opened it. "
        "Look at it as it is now, and then say it again."
    )
    check_seen(request, taught_state(result), words=words)


def _repetition(request: SignedIn, result: Result) -> Repetition:
    numbers = numbers_in(request.POST.getlist("number"))
    if not numbers or not 1 <= numbers[0] <= result.count:
        raise InputError(_("This session has no such repetition."))
    return result.assessment.repetitions[numbers[0] - 1]


@allow(Role.THERAPIST)
@require_POST
def label(request: SignedIn, pk: str) -> HttpResponse:
    result = _counted(request, pk)
    with showing_refusals(request):
        _check_unchanged(request, result)
        if "rest" in request.POST:
            agree_with_the_rest(request.user, result)
        else:
            set_label(request.user, result, _repetition(request, result), request.POST.get("way"))
    return redirect("review", pk)


@allow(Role.THERAPIST)
@require_POST
def rating(request: SignedIn, pk: str) -> HttpResponse:
    result, given = _counted(request, pk), request.POST.get("rating")
    if not result.session.kind.is_learnable(result.session.prescription):
        raise Http404
    with showing_refusals(request):
        _check_unchanged(request, result)
        if given not in ("", *map(str, RATINGS)):
            raise InputError(_("Choose a rating from 1 to 10."))
        rate(request.user, result.session, int(given) if given else None)
    return redirect("review", pk)


@allow(Role.THERAPIST)
@require_POST
def pain_mark(request: SignedIn, pk: str) -> HttpResponse:
    result = _counted(request, pk)
    with showing_refusals(request):
        _check_unchanged(request, result)
        painful = bool(request.POST.get("painful"))
        mark_pain(request.user, result.session, _repetition(request, result), painful)
    return redirect("review", pk)


@allow(Role.THERAPIST)
@require_POST
def model_of_session(request: SignedIn, pk: str, kind: str) -> HttpResponse:
    session = (get_judged if kind == Kind.PAIN else get_learnable)(request.user, Session, pk)
    if kind not in TAUGHT:
        raise Http404
    url = reverse("model", args=[slot_of(request.user, Kind(kind), session).pk])
    return redirect(f"{url}?next={reverse('review', args=[pk])}")
