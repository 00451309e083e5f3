from collections.abc import Callable
from typing import Any

from django.http import Http404, HttpRequest
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin

from patients.models import User


class RoleMiddleware(MiddlewareMixin):
    """Denies every view that is neither public nor marked with `allow` for the user's role."""

    def process_view(self, request: HttpRequest, view: Callable[..., Any], *arguments: Any) -> None:
        user = request.user
        if isinstance(user, User):
            timezone.activate(user.zone)
        else:
            timezone.deactivate()
        if not getattr(view, "login_required", True):
            return
        if not isinstance(user, User) or user.role not in getattr(view, "allowed_roles", ()):
            raise Http404
