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
    return not latest or latest.held or timezone.now() - latest.at > CHECK_LASTS


@transaction.atomic
def take_check(
    patient: Patient, answers: Mapping[HealthQuestion, bool | None], pain: int | None
) -> HealthCheck:
    """It can set a hold, and can never lift one."""
    flags = [(question.urgency, question.holds) for question, yes in answers.items() if yes]
    if pain is not None and pain > patient.pain_limit:
        flags.append((Urgency.REST, patient.user.clinic.pain_holds))
    check = patient.checks.create(
        answers=[{"text": question.text, "yes": yes} for question, yes in answers.items()],
        pain=pain,
        pain_limit=patient.pain_limit,
        urgency=max((urgency for urgency, _ in flags), default=None),
        held=any(holds for _, holds in flags),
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
        audit(therapist, "lifted a hold", patient)
        queue_mail([patient.user], MailKind.WAITING)
