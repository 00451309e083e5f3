from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase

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


def browser_policy(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        is_worker = request.path == settings.STATIC_URL + FACE_WORKER
        response["Content-Security-Policy"] = (
            FACE_WORKER_POLICY if is_worker else CONTENT_SECURITY_POLICY
        )
        if not request.path.startswith(settings.STATIC_URL):
            # Health data must not outlive signing out on a shared computer.
            response.setdefault("Cache-Control", "no-store")
        return response

    return middleware
