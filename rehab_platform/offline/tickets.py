"""Signed copies of what a device was told, by which its work is later stored."""

import hashlib
from datetime import datetime
from typing import Any, Literal, TypeVar

import msgspec
from django.core import signing
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import override

from exercises.models import Origin, Prescription
from exercises.sessions import reference_for
from kinds.self_reported.page_context import version_of
from kinds.self_reported.plan import plan_for
from motion.errors import InputError
from patients.models import Patient
from patients.push.keys import private_pem
from patients.red_flags import Question


class Ticket(msgspec.Struct, kw_only=True):
    format: Literal[1] = 1
    patient: int
    issued_at: datetime


class CheckTicket(Ticket, kw_only=True):
    questions: list[Question]


class SessionTicket(Ticket, kw_only=True):
    prescription: int
    origin: Origin
    plan: dict[str, Any]
    reference: int | None
    terms: str


AnyTicket = TypeVar("AnyTicket", bound=Ticket)


def digest(*values: object) -> str:
    return hashlib.sha256(msgspec.json.encode(values)).hexdigest()[:16]


def terms_of(prescription: Prescription) -> str:
    """It changes with the dose, the steps, the therapist's note and the precautions."""
    in_force = sorted(one.pk for one in prescription.patient.active_precautions())
    is_coached = not prescription.leading_kind.takes_reports
    with override(None):
        guided = version_of(prescription) if prescription.can_be_reported else None
    return digest(in_force, guided, prescription.plan() if is_coached else None, prescription.note)


def for_session(prescription: Prescription, origin: Origin) -> SessionTicket:
    reference = reference_for(prescription)
    plan = plan_for(prescription) if origin == Origin.REPORTED else prescription.plan()
    return SessionTicket(
        patient=prescription.patient_id,
        issued_at=timezone.now(),
        prescription=prescription.pk,
        origin=origin,
        plan=msgspec.to_builtins(plan),
        reference=reference.pk if reference else None,
        terms=terms_of(prescription),
    )


def _signer(form: type[Ticket]) -> signing.Signer:
    """Keyed from the database. No backup holds the secret key, and work must outlast a restore."""
    return signing.Signer(key=private_pem(), salt=form.__name__, fallback_keys=[])


def signed(ticket: Ticket) -> str:
    return _signer(type(ticket)).sign_object(msgspec.to_builtins(ticket), compress=True)


def verified(text: str, form: type[AnyTicket], patient: Patient) -> AnyTicket:
    """It never expires: work that was done is kept, however late it comes."""
    try:
        ticket = msgspec.convert(_signer(form).unsign_object(text), form)
    except signing.BadSignature:
        ticket = None
    if not ticket or ticket.patient != patient.pk:
        raise InputError(_("This server did not give you that plan."))
    return ticket
