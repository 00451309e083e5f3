"""The health check before a session, and the holds that its red flags set."""

from collections.abc import Iterable, Mapping
from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_noop

from patients.audit import audit
from patients.models import HealthCheck, HealthQuestion, Hold, MailKind, Patient, Urgency, User
from patients.tasks import queue_mail

# One check covers the exercises of one sitting.
CHECK_LASTS = timedelta(hours=2)
ADVICE_LASTS = timedelta(hours=12)

DEFAULT_QUESTIONS = (
    (Urgency.EMERGENCY, gettext_noop("Do you have pain or pressure in your chest?")),
    (Urgency.EMERGENCY, gettext_noop("Are you more short of breath than usual?")),
    (
        Urgency.EMERGENCY,
        gettext_noop("Do you have a new drooping face, new weakness or new trouble speaking?"),
    ),
    (Urgency.TODAY, gettext_noop("Is one of your calves swollen, hot or tender?")),
    (Urgency.TODAY, gettext_noop("Do you have a fever?")),
    (Urgency.TODAY, gettext_noop("Have you had a fall that your therapist does not know about?")),
)


def active_holds(patient: Patient) -> QuerySet[Hold]:
    return Hold.objects.filter(patient=patient, lifted_at=None).select_related("cause")


def needs_check(patient: Patient) -> bool:
    latest = patient.checks.first()
    return not latest or not latest.clears or timezone.now() - latest.at > CHECK_LASTS


def worst_open_flag(patient: Patient) -> HealthCheck | None:
    """The check whose advice still stands: behind a hold, or the latest if it is recent."""
    flagged, latest = [hold.cause for hold in active_holds(patient)], patient.checks.first()
    if latest and latest.urgency and not latest.held and timezone.now() - latest.at < ADVICE_LASTS:
        flagged.append(latest)
    return max(flagged, key=lambda check: (check.urgency, check.pk), default=None)


@transaction.atomic
def note_worsening(patient: Patient) -> None:
    """Something went wrong after the last check, so it no longer clears. Therapists are told."""
    patient.checks.filter(clears=True).update(clears=False)
    queue_mail(patient.therapists.all(), MailKind.WAITING)


@transaction.atomic
def take_check(
    patient: Patient, answers: Mapping[HealthQuestion, bool | None], pain: int | None
) -> HealthCheck:
    """It can set a hold, and can never lift one."""
    flags = [(question.urgency, question.holds) for question, yes in answers.items() if yes]
    if pain is not None and pain > patient.pain_limit:
        flags.append((Urgency.REST, patient.user.clinic.pain_holds))
    held = any(holds for _, holds in flags)
    check = patient.checks.create(
        answers=[{"text": question.text, "yes": yes} for question, yes in answers.items()],
        pain=pain,
        pain_limit=patient.pain_limit,
        urgency=max((urgency for urgency, _ in flags), default=None),
        held=held,
        clears=not held and pain is not None and None not in answers.values(),
    )
    audit(patient.user, "took the health check", patient, check)
    if check.held:
        Hold.objects.create(patient=patient, cause=check)
    if flags:
        queue_mail(patient.therapists.all(), MailKind.WAITING)
    return check


@transaction.atomic
def lift_holds(therapist: User, patient: Patient, seen: Iterable[int], note: str) -> None:
    """Only the holds that the therapist has `seen`: one that was set since then stays."""
    lifted = {"lifted_at": timezone.now(), "lifted_by": therapist, "note": note}
    if active_holds(patient).filter(pk__in=seen).update(**lifted):
        patient.checks.filter(clears=True).update(clears=False)
        # Admins read the trail, so it does not say that there was a hold.
        audit(therapist, "reviewed health checks", patient)
        queue_mail([patient.user], MailKind.WAITING)
