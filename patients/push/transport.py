"""Encrypts one message, signs it, and posts it to a push service."""

import json
import time
from collections.abc import Mapping
from urllib.parse import urlsplit

import http_ece
import requests
from cryptography.hazmat.primitives.asymmetric import ec
from django.utils.http import urlsafe_base64_decode

from patients.models import PushSubscription
from patients.push.endpoints import is_push_service
from patients.push.keys import vapid_key

TIMEOUT_S = 5
# Services refuse a token of over a day, by their own clocks.
TOKEN_LASTS_S = 12 * 3600


class PushError(Exception):
    """Its text is shown to the subscriber. It never holds the endpoint, which is a secret."""


class TemporaryPushError(PushError):
    def __init__(self, message: str, retry_after_s: int = 0) -> None:
        super().__init__(message)
        self.retry_after_s = retry_after_s


class ExpiredSubscriptionError(PushError):
    pass


def post(
    subscription: PushSubscription, payload: Mapping[str, str], urgency: str, ttl_s: int
) -> None:
    # A row may also have come from a backup.
    if not is_push_service(subscription.endpoint):
        raise ExpiredSubscriptionError
    body = http_ece.encrypt(
        json.dumps(payload).encode(),
        private_key=ec.generate_private_key(ec.SECP256R1()),
        dh=urlsafe_base64_decode(subscription.p256dh),
        auth_secret=urlsafe_base64_decode(subscription.auth),
        version="aes128gcm",
    )
    url = urlsplit(subscription.endpoint)
    claims = {"aud": f"{url.scheme}://{url.netloc}", "sub": subscription.contact}
    headers = vapid_key().sign(claims | {"exp": int(time.time()) + TOKEN_LASTS_S})
    headers |= {"Content-Encoding": "aes128gcm", "TTL": str(ttl_s), "Urgency": urgency}
    try:
        with requests.post(
            subscription.endpoint,
            body,
            headers=headers,
            timeout=TIMEOUT_S,
            allow_redirects=False,
            stream=True,
        ) as response:
            _check(response)
    except requests.RequestException:
        raise TemporaryPushError("The server could not reach the push service.") from None


def _check(response: requests.Response) -> None:
    status = response.status_code
    if status in (404, 410):
        raise ExpiredSubscriptionError
    # Microsoft's service throttles with 406.
    if status in (406, 408, 429) or status >= 500:
        wait = response.headers.get("Retry-After", "")
        wait_s = int(wait) if wait.isdecimal() and len(wait) < 5 else 0
        raise TemporaryPushError(f"The push service was unavailable (HTTP {status}).", wait_s)
    if status >= 300:
        raise PushError(f"The push service refused the message (HTTP {status}).")
