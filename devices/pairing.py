"""Device pairing: a single-use code, exchanged for a long-lived token."""

import secrets
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import gettext as _

from devices.models import Device, DeviceKind, PairingCode
from motion.errors import InputError
from patients.audit import audit
from patients.consent import consenting
from patients.credentials import access_ended
from patients.invitations import digest_of
from patients.models import Patient, User
from patients.short_codes import GuessLimit, bare, new_code
from patients.sockets import recheck_sockets

CODE_MINUTES, MOST_DEVICES = 10, 10
MOST_FAILURES = 10
_GUESSES = GuessLimit("pairing", CODE_MINUTES, each=MOST_FAILURES, overall=2000)


@transaction.atomic
def make_code(patient: Patient) -> str:
    """It cancels any earlier one."""
    if patient.devices.count() >= MOST_DEVICES:
        raise InputError(_("You have %d devices already. Remove one first.") % MOST_DEVICES)
    code = new_code(2, 4)
    expires_at = timezone.now() + timedelta(minutes=CODE_MINUTES)
    PairingCode.objects.update_or_create(
        patient=patient, defaults={"digest": digest_of(bare(code)), "expires_at": expires_at}
    )
    audit(patient.user, "made a pairing code", patient)
    return code


def is_waiting(patient: Patient) -> bool:
    return PairingCode.objects.filter(patient=patient, expires_at__gt=timezone.now()).exists()


def pair(
    code: str, kind: DeviceKind, name: str, address: str, former: Device | None = None
) -> tuple[Device, str]:
    """The device, and its token, which is never shown again. It replaces `former`'s."""
    with _GUESSES.trying(address):
        return _exchange(bare(code), kind, name, former)


@transaction.atomic
def _exchange(code: str, kind: DeviceKind, name: str, former: Device | None) -> tuple[Device, str]:
    valid = PairingCode.objects.filter(
        digest=digest_of(code),
        expires_at__gt=timezone.now(),
        patient__in=consenting(Patient.objects.filter(user__is_active=True)),
    )
    found = valid.first()
    if not found or not valid.delete()[0]:
        raise InputError(
            _("That code is wrong, used or too old. Make a new one under “My devices”.")
        )
    token = f"rehab_device_{secrets.token_urlsafe(32)}"
    device = Device(patient=found.patient)
    if former and former.patient == found.patient:
        # It stays the same device, so that it can still hand in what it holds.
        device = former
        recheck_sockets([found.patient.user])
    elif former:
        revoke(former.patient.user, former)
    device.kind, device.name, device.digest = kind, name, digest_of(token)
    device.save()
    audit(found.patient.user, "paired a device", found.patient, device)
    return device, token


def device_with(token: str) -> Device | None:
    devices = Device.objects.filter(digest=digest_of(token), patient__user__is_active=True)
    return devices.select_related("patient__user").first()


@transaction.atomic
def revoke(actor: User, device: Device) -> None:
    audit(actor, "removed a device", device.patient, device)
    device.delete()
    recheck_sockets([device.patient.user])


@receiver(access_ended)
def unpair_all(user: User, **more: Any) -> None:
    Device.objects.filter(patient__user=user).delete()
    PairingCode.objects.filter(patient__user=user).delete()
