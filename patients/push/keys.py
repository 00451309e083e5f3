"""The server's VAPID key pair."""

from typing import Any

from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from django.utils.http import urlsafe_base64_encode
from py_vapid import Vapid

from patients.models import VapidKey


def private_pem() -> str:
    """Made if there is none. The fixed id settles a race between hosts."""
    if_new: dict[str, Any] = {"private_pem": _new_pem}
    return VapidKey.objects.get_or_create(pk=1, defaults=if_new)[0].private_pem


def vapid_key() -> Vapid:
    key = Vapid.from_pem(private_pem().encode())
    # Its check of the contact refuses a host name with no dot, which an intranet may have.
    key.conf["no-strict"] = True
    return key


def public_key() -> str:
    """As a browser takes it, for `applicationServerKey`."""
    point = vapid_key().public_key.public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
    return urlsafe_base64_encode(point)


def _new_pem() -> str:
    key = Vapid()
    key.generate_keys()
    return str(key.private_pem().decode())
