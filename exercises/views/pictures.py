"""Serves the figure's still pictures."""

from django.db import connection
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.cache import patch_cache_control, patch_vary_headers
from django.views.decorators.http import require_safe

from exercises.models import Exercise
from exercises.pictures import SMALL, Request, kept, picture, request_in, without_sling
from exercises.scenes import Look, Subject, digest_of
from patients.access import Scope, SignedIn, allow, visible_patients
from patients.models import Role

CACHED_S = 30 * 24 * 3600


@allow(*Role)
@require_safe
def figure_picture(request: SignedIn) -> HttpResponse:
    """Of what `of` asks for. Without that, it is of the `body` and the `skin`, standing."""
    if "of" in request.GET:
        wanted = _permitted(request, request_in(request.GET["of"]))
    else:
        look = Look.known(request.GET.get("body", ""), request.GET.get("skin", ""))
        wanted = Request(subject=Subject(), look=look, pixels=SMALL)
    own = None
    if wanted.own:
        mine = Exercise.objects.all() if wanted.patient else request.user.clinic.exercises.all()
        own = get_object_or_404(mine.defer("proposal_json"), pk=wanted.own).definition
        if digest_of(own) != wanted.subject.own:
            raise Http404
    if not (content := kept(wanted)):
        # A page of pictures that wait for their turn must not use up the pool.
        if not connection.in_atomic_block:
            connection.close()
        content = picture(wanted, own)
    response = HttpResponse(content, content_type="image/webp")
    patch_cache_control(response, private=True, max_age=CACHED_S)
    # Whoever signs in next on this computer has another cookie.
    patch_vary_headers(response, ["Cookie"])
    return response


def _permitted(request: SignedIn, wanted: Request | None) -> Request:
    if not wanted:
        raise Http404
    if not wanted.patient:
        return wanted
    is_admin = request.user.role == Role.ADMIN
    scope = Scope.ADMINISTRATIVE if is_admin else Scope.PROGRAMME
    if not visible_patients(request.user, scope).filter(pk=wanted.patient).exists():
        raise Http404
    return without_sling(wanted) if is_admin else wanted
