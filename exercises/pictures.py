"""Still pictures of the figure, for pages and for paper.

A picture's address is its whole request, encrypted. So it needs no stored row, changes whenever the
picture does, and tells a log or a browser's history nothing.
"""

import hashlib
import io
from base64 import urlsafe_b64decode, urlsafe_b64encode
from functools import cache
from pathlib import Path
from threading import Lock
from typing import Literal

import msgspec
from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESSIV
from django.core.cache import caches
from django.urls import reverse
from django.utils.crypto import salted_hmac
from msgspec.structs import replace

import motion
from exercises.models import Dose, Prescription
from exercises.scenes import Look, Subject, scene_of, subject_of
from motion.definitions.schema import Data, Definition
from motion.figure.stills import still, telling_frame

Moment = Literal["start", "end", "telling"]
# In pixels, for twice the size at which each is shown.
SMALL, LARGE = 256, 640
# Drawing is all CPU. One at a time leaves the rest of it to the sessions that are under way.
_drawing = Lock()


class Request(Data, frozen=True, kw_only=True, omit_defaults=True):
    """`patient` and `own` are the keys of whose picture it is, and of a clinic's own exercise."""

    subject: Subject
    look: Look = Look()
    pixels: int = LARGE
    moment: Moment = "telling"
    patient: int | None = None
    own: int | None = None


def request_for(dose: Dose, pixels: int = LARGE, moment: Moment = "telling") -> Request:
    patient, subject = dose.patient if isinstance(dose, Prescription) else None, subject_of(dose)
    return Request(
        subject=subject,
        look=Look.of(patient),
        pixels=pixels,
        moment=moment,
        patient=patient.pk if patient else None,
        own=dose.own_id if subject.own else None,
    )


def without_sling(request: Request) -> Request:
    """The arm only rests. Admins are not told which precautions a patient has."""
    setting = request.subject.setting
    setting = replace(setting, slung=(), still=(*setting.still, *setting.slung))
    return replace(request, subject=replace(request.subject, setting=setting))


def url_of(request: Request) -> str:
    sealed = _cipher().encrypt(msgspec.msgpack.encode(request), [_version()])
    return f"{reverse('figure-picture')}?of={urlsafe_b64encode(sealed).decode().rstrip('=')}"


def request_in(token: str) -> Request | None:
    """None unless this version of this platform made the address."""
    try:
        opened = _cipher().decrypt(urlsafe_b64decode(f"{token}=="), [_version()])
    except (InvalidTag, ValueError):
        return None
    return msgspec.msgpack.decode(opened, type=Request)


def kept(request: Request) -> bytes | None:
    found: bytes | None = caches["pictures"].get(_key(request))
    return found


def picture(request: Request, own: Definition | None = None) -> bytes:
    """A WebP with a transparent background. It is drawn once, for everybody who is shown it."""
    if found := kept(request):
        return found
    with _drawing:
        if found := kept(request):
            return found
        scene, look, out = scene_of(request.subject, own), request.look, io.BytesIO()
        frame = {"start": 0, "end": scene.top, "telling": telling_frame(scene)}[request.moment]
        is_alone = request.moment == "telling"
        image = still(scene, frame, request.pixels, look.body, look.skin, is_alone=is_alone)
        image.save(out, "WEBP", quality=85, method=2)
        caches["pictures"].set(_key(request), out.getvalue())
        return out.getvalue()


def _key(request: Request) -> str:
    shown = (request.subject, request.look, request.pixels, request.moment)
    return hashlib.sha256(_version() + msgspec.json.encode(shown)).hexdigest()


def _cipher() -> AESSIV:
    """The same request always gives the same address, which browsers can therefore cache."""
    return AESSIV(salted_hmac(__name__, "address", algorithm="sha256").digest())


@cache
def _version() -> bytes:
    """Of all the code and data that a picture is made from."""
    digest, root = hashlib.sha256(), Path(motion.__file__).parent
    folders = ("definitions", "engine", "figure", "kinematics", "simulator")
    paths = [path for folder in folders for path in sorted((root / folder).rglob("*.*"))]
    for path in (*paths, Path(__file__).with_name("scenes.py")):
        if path.is_file() and path.suffix != ".pyc":
            digest.update(path.read_bytes())
    return digest.digest()
