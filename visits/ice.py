"""The STUN and TURN servers that a call may use. By default there are none."""

import base64
import hmac
import re
import time
from typing import Any

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

# A relay checks the time again whenever a call renews its place, so this outlasts any call.
CREDENTIALS_LAST_S = 6 * 3600
_ADDRESS = r"(?:[A-Za-z0-9](?:[A-Za-z0-9.-]*[A-Za-z0-9])?|\[[0-9A-Fa-f:]+\])(?::(\d{1,5}))?"
_STUN = re.compile(rf"stuns?:{_ADDRESS}")
_TURN = re.compile(rf"turns?:{_ADDRESS}(?:\?transport=(?:udp|tcp))?")


def check_settings() -> None:
    """A browser given one bad address refuses to make any call at all."""
    for name, form, example in (
        ("STUN_URLS", _STUN, "stun:turn.example.org:3478"),
        ("TURN_URLS", _TURN, "turn:turn.example.org:3478 or turns:turn.example.org?transport=tcp"),
    ):
        for url in getattr(settings, name):
            if not (found := form.fullmatch(url)) or not 0 < int(found[1] or 1) < 2**16:
                raise ImproperlyConfigured(f"Each of REHAB_{name} must be like {example}.")
    account = (settings.TURN_USERNAME, settings.TURN_PASSWORD)
    if settings.TURN_SECRET and any(account):
        raise ImproperlyConfigured(
            "Set REHAB_TURN_SECRET, or REHAB_TURN_USERNAME and REHAB_TURN_PASSWORD, but not both."
        )
    if settings.TURN_URLS and not (settings.TURN_SECRET or all(account)):
        raise ImproperlyConfigured(
            "REHAB_TURN_URLS needs REHAB_TURN_SECRET, or REHAB_TURN_USERNAME and "
            "REHAB_TURN_PASSWORD."
        )
    if not settings.TURN_URLS and (settings.TURN_SECRET or any(account)):
        raise ImproperlyConfigured(
            "A TURN secret or account is set, but REHAB_TURN_URLS is not. "
            "For a relay beside the server, set the secret and REHAB_HOSTS."
        )


def ice_servers(label: str) -> list[dict[str, Any]]:
    """As `RTCPeerConnection` takes them. `label` appears in the relay's log."""
    servers: list[dict[str, Any]] = [{"urls": settings.STUN_URLS}] if settings.STUN_URLS else []
    if settings.TURN_URLS:
        username, password = settings.TURN_USERNAME, settings.TURN_PASSWORD
        if settings.TURN_SECRET:
            username = f"{int(time.time()) + CREDENTIALS_LAST_S}:{label}"
            digest = hmac.digest(settings.TURN_SECRET.encode(), username.encode(), "sha1")
            password = base64.b64encode(digest).decode()
        servers.append({"urls": settings.TURN_URLS, "username": username, "credential": password})
    return servers
