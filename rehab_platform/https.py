"""Requires HTTPS of every address but this computer's own, and explains a refusal."""

from django.conf import settings
from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.http.request import split_domain_port, validate_host
from django.template.loader import render_to_string
from django.utils import translation
from django.views import csrf

from rehab_platform.middleware import View

# Monitors ask each process directly, by whatever address it has. These answers hold no records.
_MONITORED = ("/healthz", "/metrics")


def require_https(get_response: View) -> View:
    """Goes just before Django's `SecurityMiddleware`, whose redirect could loop or lead nowhere."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        # The explanation needs its styles on the very address that it refuses.
        if request.path in _MONITORED or request.path.startswith(settings.STATIC_URL):
            request.META["HTTP_HOST"] = "localhost"
            return _exempt(request, get_response)
        try:
            host = split_domain_port(request.get_host())[0]
        except DisallowedHost:
            return _explain(request, "unknown_host", 400)
        if not validate_host(host, settings.PUBLIC_NAMES):
            return _exempt(request, get_response)
        scheme = request.headers.get("X-Forwarded-Proto")
        if request.is_secure() or scheme == "http":
            return get_response(request)
        return _explain(request, "untrusted_proxy" if scheme else "plain_http", 403)

    return middleware


def _exempt(request: HttpRequest, get_response: View) -> HttpResponseBase:
    # Django's redirect can exempt paths, but not hosts. `end_exemption` undoes this right after it.
    vars(request)["is_secure"] = lambda: True
    response = get_response(request)
    # On localhost, this would hold for every other program's port too.
    del response["Strict-Transport-Security"]
    if not request.is_secure():
        # Safari keeps no secure cookie from http://localhost.
        for cookie in response.cookies.values():
            cookie["secure"] = ""
    return response


def end_exemption(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        vars(request).pop("is_secure", None)
        return get_response(request)

    return middleware


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """A proxy that hides the browser's address fails every form, which waiting will not mend."""
    origin = request.headers.get("Origin", "")
    is_local = not validate_host(split_domain_port(request.get_host())[0], settings.PUBLIC_NAMES)
    if is_local and "//" in origin and origin != f"{request.scheme}://{request.get_host()}":
        return _explain(request, "hidden_host", 403)
    return csrf.csrf_failure(request, reason)


def _explain(request: HttpRequest, cause: str, status: int) -> HttpResponse:
    context = {"cause": cause, "site": settings.SITE_URL, "peer": request.META.get("REMOTE_ADDR")}
    with translation.override(translation.get_language_from_request(request)):
        return HttpResponse(render_to_string("insecure.html", context), status=status)
