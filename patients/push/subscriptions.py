"""Starting and ending a user's push subscription in one browser."""

import secrets
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth.signals import user_logged_out
from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from motion.errors import InputError
from patients.access import SignedIn
from patients.audit import audit_about
from patients.invitations import digest_of
from patients.models import PushSubscription, User
from patients.pages import site_of

MOST_SUBSCRIPTIONS = 10
# The longest that browsers allow. Each visit to Triage or Today renews it.
COOKIE_AGE_S = 400 * 24 * 3600
# The first match counts: Edge also calls itself Chrome, and Android calls itself Linux.
_BROWSERS = {"Edg": "Edge", "Firefox": "Firefox", "Chrome": "Chrome", "Safari": "Safari"}
_SYSTEMS = ("Android", "iPhone", "iPad", "Windows", "Mac", "Linux")


def _cookie_name() -> str:
    return f"push_{settings.SESSION_COOKIE_NAME}"


def in_this_browser(request: HttpRequest) -> QuerySet[PushSubscription]:
    """Everybody's: colleagues may share a computer."""
    if not (token := request.COOKIES.get(_cookie_name())):
        return PushSubscription.objects.none()
    return PushSubscription.objects.filter(browser=digest_of(token))


@transaction.atomic
def subscribe(request: SignedIn, response: HttpResponse, details: Mapping[str, str]) -> None:
    """`details` are those of a `SubscriptionForm`. Sending them again changes nothing."""
    user, token = request.user, request.COOKIES.get(_cookie_name()) or secrets.token_urlsafe(32)
    own, browser = user.push_subscriptions, digest_of(token)
    # The same browser, after its cookies were cleared or a reply was lost.
    own.filter(endpoint=details["endpoint"]).exclude(browser=browser).delete()
    if own.exclude(browser=browser).count() >= MOST_SUBSCRIPTIONS:
        message = _("Notifications can be on in at most %d browsers. Turn one off first.")
        raise InputError(message % MOST_SUBSCRIPTIONS)
    own.filter(browser=browser).exclude(endpoint=details["endpoint"]).update(error="")
    contact = f"https://{urlsplit(site_of(request)).hostname}"
    defaults = {**details, "contact": contact, "label": _label(request)}
    if own.update_or_create(browser=browser, defaults=defaults)[1]:
        audit_about(user, "turned on alerts", user)
    secure = settings.SESSION_COOKIE_SECURE
    response.set_cookie(
        _cookie_name(), token, COOKIE_AGE_S, secure=secure, httponly=True, samesite="Lax"
    )


@transaction.atomic
def unsubscribe(user: User, subscriptions: QuerySet[PushSubscription]) -> None:
    if subscriptions.filter(user=user).delete()[0]:
        audit_about(user, "turned off alerts", user)


@receiver(user_logged_out)
def end_on_signing_out(request: HttpRequest, user: User | None, **signal: Any) -> None:
    """If the sign-in had already expired, nobody knows whose it was, so the browser's all end."""
    here = in_this_browser(request)
    (here.filter(user=user) if user else here).delete()


def _label(request: HttpRequest) -> str:
    agent = request.headers.get("User-Agent", "")
    browser = next((name for mark, name in _BROWSERS.items() if mark in agent), "")
    system = next((name for name in _SYSTEMS if name in agent), "")
    return ", ".join(filter(None, (browser, system))) or _("A browser")
