"""Middleware for role-based access, and for how long a sign-in lasts."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin

from patients.access import unfinished_step
from patients.models import STAFF, User

# Saves a write to the session on most requests.
IDLE_PRECISION = timedelta(seconds=20)
# Somebody who came by a code may have no other way back in.
CODE_SIGN_IN_LASTS, _CAME_BY_CODE = timedelta(days=180), "came_by_code"


class RoleMiddleware(MiddlewareMixin):
    """Denies every view that is neither public nor marked with `allow` for the user's role."""

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], *arguments: Any
    ) -> HttpResponse | None:
        user = request.user
        if isinstance(user, User):
            timezone.activate(user.zone)
        else:
            timezone.deactivate()
        if not getattr(view, "login_required", True):
            return None
        if not isinstance(user, User) or user.role not in getattr(view, "allowed_roles", ()):
            raise Http404
        if user.role in STAFF and not _is_poll(request):
            put_off_sign_out(request, user)
        if request.session.get(_CAME_BY_CODE) == user.pk:
            _extend(request, CODE_SIGN_IN_LASTS, timedelta(days=1))
        if getattr(view, "gated", True) and (step := unfinished_step(user)):
            return redirect(step)
        return None


def put_off_sign_out(request: HttpRequest, user: User) -> None:
    """Extends the session, which itself expires, so that idleness ends pages and sockets alike."""
    _extend(request, timedelta(minutes=user.clinic.idle_minutes), IDLE_PRECISION)


def stay_signed_in(request: HttpRequest, user: User) -> None:
    """Once `user` is signed in with this session, each day's use of it extends it."""
    request.session[_CAME_BY_CODE] = user.pk


def _extend(request: HttpRequest, lasts: timedelta, precision: timedelta) -> None:
    until = timezone.now() + lasts
    if abs(until - request.session.get_expiry_date()) > precision:
        request.session.set_expiry(until)


def _is_poll(request: HttpRequest) -> bool:
    return request.method == "GET" and "HX-Request" in request.headers
