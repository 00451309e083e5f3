"""The health check before a session, and the suspensions that its red flags set."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from uuid import UUID

from django.db import transaction
from django.db.models import Model, QuerySet
from django.utils import timezone

from patients.alerts import alerts_about, raise_alert, tell_patient
from patients.audit import audit
from patients.models import (
    Alert,
    AlertCause,
    HealthCheck,
    Patient,
    Suspension,
    Urgency,
    User,
)
from patients.notes import write_note
from patients.red_flags import Question, condition_questions, without_repeats

# One check covers the exercises that are done in a row.
CHECK_LASTS = timedelta(hours=2)
ADVICE_LASTS = timedelta(hours=12)

Answers = Mapping[Question, bool | None]


def questions_for(patient: Patient) -> list[Question]:
    """The clinic's, and those of each open episode and its condition. The most urgent first."""
    today = patient.today()
    asked = [Question.of(f"q{one.pk}", one) for one in patient.user.clinic.questions.all()]
    for episode in patient.episodes.filter(discharged_on=None).prefetch_related("questions"):
        asked += condition_questions(episode, today)
        asked += (Question.of(f"e{one.pk}", one) for one in episode.questions.all())
    return sorted(without_repeats(asked), key=lambda one: -one.urgency)


def active_suspensions(patient: Patient) -> QuerySet[Suspension]:
    return Suspension.objects.filter(patient=patient, lifted_at=None).select_related("cause")


def needs_check(patient: Patient) -> bool:
    latest = patient.checks.first()
    return not latest or not latest.clears or timezone.now() - latest.at > CHECK_LASTS


def worst_open_flag(patient: Patient) -> HealthCheck | None:
    """The check whose advice still applies: behind a suspension, or the latest if it is recent."""
    flagged, latest = (
        [suspension.cause for suspension in active_suspensions(patient)],
        patient.checks.first(),
    )
    if (
        latest
        and latest.urgency
        and not latest.suspended
        and timezone.now() - latest.at < ADVICE_LASTS
    ):
        flagged.append(latest)
    return max(flagged, key=lambda check: (check.urgency, check.pk), default=None)


def recent_worsening(patient: Patient) -> Alert | None:
    """The bad session whose advice still stands. The check asks about pain, but not dizziness."""
    recent = patient.alerts.filter(at__gt=timezone.now() - ADVICE_LASTS)
    if unwell := recent.filter(cause=AlertCause.UNWELL).first():
        return unwell
    pain = recent.filter(cause=AlertCause.PAIN).first()
    has_eased = pain and patient.checks.filter(at__gt=pain.at, urgency=None).exists()
    return None if has_eased else pain


@transaction.atomic
def note_worsening(
    patient: Patient, cause: AlertCause, session: Model, together: Iterable[Model] = ()
) -> None:
    """Something went wrong after the last check, so it no longer clears.

    Therapists hear of each cause once for a session and those that were done `together` with it.
    """
    patient.checks.filter(clears=True).update(clears=False)
    if not alerts_about([session, *together]).filter(patient=patient, cause=cause).exists():
        raise_alert(patient, cause, session)


def judge_answers(patient: Patient, answers: Answers, pain: int | None) -> HealthCheck:
    """The `HealthCheck` for these answers, unsaved."""
    flags = [(question.urgency, question.suspends) for question, yes in answers.items() if yes]
    if pain is not None and pain > patient.pain_limit:
        flags.append((Urgency.REST, patient.user.clinic.pain_suspends))
    suspended = any(suspends for _, suspends in flags)
    return HealthCheck(
        patient=patient,
        answers=[{"text": question.text, "yes": yes} for question, yes in answers.items()],
        pain=pain,
        pain_limit=patient.pain_limit,
        urgency=max((urgency for urgency, _ in flags), default=None),
        suspended=suspended,
        clears=not suspended and pain is not None and None not in answers.values(),
    )


@transaction.atomic
def take_check(
    patient: Patient,
    answers: Answers,
    pain: int | None,
    form_id: UUID | None = None,
    carer: User | None = None,
) -> HealthCheck:
    """It can suspend, and never lifts a suspension. It completes what `report_red_flag` began."""
    check = judge_answers(patient, answers, pain)
    begun = _from_form(patient, form_id).first()
    if begun and _is_open(begun) and begun.flags == check.flags:
        begun.answers, begun.pain, begun.clears = check.answers, check.pain, check.clears
        begun.save(update_fields=["answers", "pain", "clears"])
        return begun
    return _store(check, form_id, timezone.now(), carer)


@transaction.atomic
def report_red_flag(
    patient: Patient,
    answers: Answers,
    pain: int | None,
    form_id: UUID,
    at: datetime,
    carer: User | None = None,
) -> HealthCheck | None:
    """Stores a flag from a form that is not finished. A repeated or late report adds nothing.

    A further flag is a further check, so that lifting the suspension that was seen leaves it.
    """
    check = judge_answers(patient, answers, pain)
    if not check.urgency:
        return None
    for stored in _from_form(patient, form_id):
        if set(check.flags) <= set(stored.flags):
            return stored
    # The patient has not yet stood by the other answers.
    check.clears = False
    return _store(check, form_id, at, carer)


@transaction.atomic
def take_late_check(
    patient: Patient, answers: Answers, pain: int | None, form_id: UUID, at: datetime
) -> None:
    """One that was answered offline. It does not clear if anything has happened since."""
    check = judge_answers(patient, answers, pain)
    for stored in _from_form(patient, form_id):
        if set(check.flags) <= set(stored.flags):
            return
    later = (
        patient.checks.filter(at__gt=at),
        patient.alerts.filter(at__gt=at),
        Suspension.objects.filter(patient=patient, lifted_at__gt=at),
    )
    check.clears = check.clears and not any(rows.exists() for rows in later)
    _store(check, form_id, at, None)


def _from_form(patient: Patient, form_id: UUID | None) -> QuerySet[HealthCheck]:
    # A report and the whole form may arrive together, so they take turns.
    Patient.objects.select_for_update(no_key=True).get(pk=patient.pk)
    return patient.checks.filter(form_id=form_id) if form_id else patient.checks.none()


def _is_open(check: HealthCheck) -> bool:
    """Whether it is a flag that still stands for itself: the latest check, recent, not lifted."""
    is_lifted = check.suspended and check.suspension.lifted_at
    is_recent = timezone.now() - check.at < CHECK_LASTS
    is_latest = check == check.patient.checks.first()
    return bool(check.urgency and is_latest and is_recent and not is_lifted)


def _store(
    check: HealthCheck, form_id: UUID | None, at: datetime, carer: User | None
) -> HealthCheck:
    check.form_id, check.at, check.asked_by, patient = form_id, at, carer, check.patient
    check.save()
    audit(carer or patient.user, "took the health check", patient, check)
    if check.suspended:
        Suspension.objects.create(patient=patient, cause=check)
    if check.urgency:
        raise_alert(patient, AlertCause.RED_FLAG, check)
    return check


@transaction.atomic
def lift_suspensions(therapist: User, patient: Patient, seen: Iterable[int], note: str) -> bool:
    """Only the suspensions that the therapist has `seen`: one that was set since then stays.

    If a colleague has lifted them all, it returns False, and the note joins the patient's notes.
    """
    lifted = {"lifted_at": timezone.now(), "lifted_by": therapist, "note": note}
    if not active_suspensions(patient).filter(pk__in=seen).update(**lifted):
        write_note(therapist, patient, f"On lifting a suspension: {note}")
        return False
    patient.checks.filter(clears=True).update(clears=False)
    # Admins read the trail, so it does not say that there was a suspension.
    audit(therapist, "reviewed health checks", patient)
    tell_patient(patient)
    return True
