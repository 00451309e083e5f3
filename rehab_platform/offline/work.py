"""Stores what was done offline. Any entry may come twice. See `frontend/src/offline/journal.ts`."""

from datetime import UTC, datetime, timedelta
from typing import Annotated, Literal
from uuid import UUID

import msgspec
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from assessment.part_sessions import carry_on
from devices.models import StoredRecording
from exercises.models import Origin, Prescription, Reference, Session
from exercises.sessions import rate_pain
from kinds.self_reported.plan import Report, most_believed
from kinds.self_reported.reporting import carry_parts, finish_guided, note_progress
from motion.errors import InputError
from patients.audit import audit
from patients.consent import consent_stands
from patients.health import questions_for, take_late_check
from patients.models import Patient, Suspension
from rehab_platform.offline.tickets import CheckTicket, SessionTicket, terms_of, verified

# Clocks that differ by less than this agree.
CLOCK_TOLERANCE = timedelta(minutes=5)
OLDEST = timedelta(days=365)

Instant = Annotated[int, msgspec.Meta(ge=0, le=10**14)]
Count = Annotated[int, msgspec.Meta(ge=0, le=10**7)]
Rating = Annotated[int, msgspec.Meta(ge=0, le=10)]


class WithdrawnError(InputError):
    """The patient has withdrawn their consent since they did it."""


class Entry(msgspec.Struct, kw_only=True, tag_field="type"):
    """`at` is in milliseconds, by the device's reckoning of the server's clock."""

    id: UUID
    at: Instant


class Check(Entry, kw_only=True, tag="check"):
    ticket: str
    answers: dict[str, bool]
    pain: Rating | None = None


class Said(msgspec.Struct, kw_only=True):
    paced: Count
    hurts: Annotated[int, msgspec.Meta(ge=0, le=1000)]
    reason: Literal["", "pain", "unwell", "tired", "technical", "other"] = ""
    amount: Count | None = None
    effort: Rating | None = None


class Exercise(Entry, kw_only=True, tag="session"):
    """A camera's frames follow on the session's socket. The guide has only its `report`."""

    ticket: str
    done_before: Count = 0
    ended_at: Instant | None = None
    report: Said | None = None


class Pain(Entry, kw_only=True, tag="pain"):
    sessions: Annotated[list[UUID], msgspec.Meta(min_length=1, max_length=200)]
    pain: Rating
    replaces: Rating | None = None


class Delivery(msgspec.Struct, kw_only=True):
    """`now` is what the entry's clock read as it was sent."""

    format: Literal[1]
    now: Instant
    entry: Check | Exercise | Pain


@transaction.atomic
def receive(patient: Patient, delivery: Delivery) -> None:
    # Two tabs may send the same entry at once.
    Patient.objects.select_for_update(no_key=True).get(pk=patient.pk)
    match entry := delivery.entry:
        case Check():
            _receive_check(patient, entry, delivery.now)
        case Exercise():
            _receive_exercise(patient, entry, delivery.now)
        case Pain():
            _receive_pain(patient, entry)


def _true_time(at_ms: int, now_ms: int, earliest: datetime) -> datetime:
    """Between `earliest` and now. A time in the future shows that the clock was put forward."""
    now = timezone.now()
    at, device_now = (datetime.fromtimestamp(ms / 1000, UTC) for ms in (at_ms, now_ms))
    if at > now + CLOCK_TOLERANCE:
        at = now - min(max(device_now - at, timedelta()), OLDEST)
    return min(max(at, earliest), now)


def _check_consent(patient: Patient, since: datetime) -> None:
    if not consent_stands(patient.pk, since):
        words = _("You have withdrawn your consent, so nothing more is recorded or sent.")
        raise WithdrawnError(words)


def _receive_check(patient: Patient, entry: Check, now_ms: int) -> None:
    try:
        ticket = verified(entry.ticket, CheckTicket, patient)
        questions, earliest = ticket.questions, ticket.issued_at
    except InputError:
        # A red flag is taken even if its ticket is not.
        questions, earliest = questions_for(patient), timezone.now() - OLDEST
    at = _true_time(entry.at, now_ms, earliest)
    _check_consent(patient, at)
    answers = {question: entry.answers.get(question.key) for question in questions}
    take_late_check(patient, answers, entry.pain, entry.id, at)


def _receive_exercise(patient: Patient, entry: Exercise, now_ms: int) -> None:
    ticket = verified(entry.ticket, SessionTicket, patient)
    session = Session.all_objects.filter(pk=entry.id).first()
    if session and (session.patient_id != patient.pk or not session.received_at):
        raise InputError(_("Another session has that id."))
    at = session.started_at if session else _true_time(entry.at, now_ms, ticket.issued_at)
    _check_consent(patient, at)
    session = session or _open(patient, entry, ticket, at)
    if not (session.is_reported and (said := entry.report)):
        return
    if said.amount is None and not said.reason:
        note_progress(session, said.paced, said.hurts)
        return
    amount = said.amount and min(said.amount, most_believed(session))
    finish_guided(session, said.paced, said.hurts, said.reason, amount, said.effort)
    lasted = timedelta(milliseconds=max(0, (entry.ended_at or entry.at) - entry.at))
    Session.all_objects.filter(pk=session.pk).update(ended_at=min(at + lasted, timezone.now()))


def _open(patient: Patient, entry: Exercise, ticket: SessionTicket, at: datetime) -> Session:
    """With none of the checks of starting: the work is done, and the plan is the one it had."""
    if not (prescription := patient.prescriptions.filter(pk=ticket.prescription).first()):
        raise InputError(_("That exercise has been deleted."))
    is_reported = ticket.origin == Origin.REPORTED
    session = Session.objects.create(
        id=entry.id,
        patient=patient,
        prescription=prescription,
        recording=None if is_reported else StoredRecording.objects.create(patient=patient),
        activity=prescription.exercise if is_reported else "",
        plan_json=ticket.plan,
        reference=Reference.all_objects.filter(pk=ticket.reference or 0).first(),
        day=timezone.localdate(at, patient.user.zone),
        started_at=at,
        origin=ticket.origin,
        report_json=msgspec.to_builtins(Report()) if is_reported else None,
        reported_by=patient.user if is_reported else None,
        received_at=timezone.now(),
        plan_had_changed=_has_changed(prescription, ticket, at),
    )
    carry_on(session, entry.done_before)
    if is_reported:
        carry_parts(prescription, session.day)
    audit(patient.user, "sent a session done offline", patient, session)
    return session


def _has_changed(prescription: Prescription, ticket: SessionTicket, at: datetime) -> bool:
    if prescription.ended_on or prescription.is_on_hold or prescription.conflict():
        return True
    unheard = Suspension.objects.filter(patient=ticket.patient, cause__at__lt=at)
    return unheard.exclude(lifted_at__lt=at).exists() or terms_of(prescription) != ticket.terms


def _receive_pain(patient: Patient, entry: Pain) -> None:
    """Any other rating than the one that it `replaces` is a later one, and stands."""
    unrated = patient.sessions.filter(pk__in=entry.sessions, pain=entry.replaces)
    if sessions := list(unrated.order_by("-started_at")):
        last, *others = sessions
        _check_consent(patient, last.started_at)
        Session.objects.filter(pk__in=[one.pk for one in others]).update(pain=entry.pain)
        rate_pain(last, entry.pain, together=others)
