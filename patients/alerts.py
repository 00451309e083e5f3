"""Alerts therapists and patients by push and email, and reports who cannot be reached."""

from collections.abc import Iterable

from django.conf import settings
from django.db.models import Exists, Model, OuterRef, QuerySet

from patients.models import (
    Alert,
    AlertCause,
    Clinic,
    MailKind,
    Patient,
    PushKind,
    PushSubscription,
    User,
)
from patients.push.tasks import queue_push
from patients.tasks import queue_mail


def raise_alert(patient: Patient, cause: AlertCause, subject: Model) -> Alert:
    therapists = list(patient.therapists.all())
    alert = patient.alerts.create(cause=cause, subject=_name_of(subject))
    # Push first: a mail server that hangs would keep it waiting in the queue.
    alert.pushes.set(queue_push(therapists, PushKind.URGENT))
    alert.mails.set(queue_mail(therapists, MailKind.WAITING))
    return alert


def tell_patient(patient: Patient, site: str = "") -> None:
    """That something is waiting, and no more."""
    queue_push([patient.user], PushKind.WAITING)
    queue_mail([patient.user], MailKind.WAITING, site)


def alert_about(patient: Patient, subject: Model) -> Alert | None:
    """The first, which names the reason for stopping if a high pain rating followed it."""
    return patient.alerts.filter(subject=_name_of(subject)).last()


def alerts_about(subjects: Iterable[Model]) -> QuerySet[Alert]:
    return Alert.objects.filter(subject__in=[_name_of(one) for one in subjects])


def is_emailed(user: User) -> bool:
    return bool(settings.CAN_EMAIL and user.email)


def unreachable_therapists(clinic: Clinic) -> QuerySet[User]:
    """Those who would learn of a red flag only by opening Triage."""
    working = PushSubscription.objects.filter(user=OuterRef("pk"), error="")
    without_push = clinic.therapists().exclude(Exists(working))
    return without_push.filter(email="") if settings.CAN_EMAIL else without_push


def _name_of(subject: Model) -> str:
    return f"{subject._meta.model_name}:{subject.pk}"
