"""Middleware that sets the Content Security Policy and cache headers."""

import re
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase

from rehab_platform.signing_out import after_any_sign_out

View = Callable[[HttpRequest], HttpResponseBase]

# Nothing loads from, or talks to, another origin. The pose tracker is WebAssembly.
CONTENT_SECURITY_POLICY = (
    "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; img-src 'self' data:; "
    "media-src 'self' blob:; object-src 'none'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
# The face mesh builds functions from strings. Only its worker may, which sees no user's text.
FACE_WORKER = "dist/face_mesh/worker.js"
FACE_WORKER_POLICY = "default-src 'self'; script-src 'self' 'unsafe-eval'"
SERVICE_WORKER = "dist/service-worker.js"
# A tracker's script fails with another version's WebAssembly or model.
CHECKED = (".js", ".css", ".wasm", ".tflite")
# These are named after their contents. Other scripts and styles are checked at every use.
HASHED = re.compile(r"dist/[\w-]+-[A-Z\d]{8}\.\w+|dist/engine/\w+-[\da-f]{16}[./].+")


def browser_policy(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        is_static = request.path.startswith(settings.STATIC_URL)
        response = get_response(request) if is_static else after_any_sign_out(request, get_response)
        is_worker = request.path == settings.STATIC_URL + FACE_WORKER
        response["Content-Security-Policy"] = (
            FACE_WORKER_POLICY if is_worker else CONTENT_SECURITY_POLICY
        )
        if is_static:
            _set_static_policy(request.path.removeprefix(settings.STATIC_URL), response)
        else:
            # Health data must not outlive signing out on a shared computer.
            response.setdefault("Cache-Control", "no-store")
        return response

    return middleware


def _set_static_policy(name: str, response: HttpResponseBase) -> None:
    if name == SERVICE_WORKER:
        response["Service-Worker-Allowed"] = "/"
    if HASHED.fullmatch(name) and response.status_code == 200:
        response["Cache-Control"] = "max-age=31536000, public, immutable"
    elif name.endswith(CHECKED):
        response["Cache-Control"] = "no-cache"
