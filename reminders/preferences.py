"""Turns reminders on and off, and signs unsubscribe links."""

from datetime import time

from django.core import signing
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from patients.audit import audit
from patients.models import Patient
from reminders.models import Reminder

_SALT = "reminders.stop"


@transaction.atomic
def remind_at(patient: Patient, at: time, site: str, each_round: bool = False) -> None:
    Reminder.objects.get_or_create(patient=patient)
    reminder = Reminder.objects.select_for_update().get(patient=patient)
    now = timezone.localtime(timezone=patient.user.zone)
    reminder.is_on, reminder.at, reminder.site, reminder.has_failed = True, at, site, False
    reminder.each_round, reminder.again_at = each_round, None
    # A time that has passed means tomorrow, and no day gets a second one.
    reminder.handled_on = now.date() if at <= now.time() else reminder.sent_on
    reminder.save()
    audit(patient.user, "chose a reminder time", patient)


@transaction.atomic
def stop_reminders(patient: Patient) -> None:
    if reminder := Reminder.objects.select_for_update().filter(patient=patient, is_on=True).first():
        reminder.is_on = False
        reminder.save(update_fields=["is_on"])
        audit(patient.user, "stopped reminders", patient)


def stop_key(reminder: Reminder) -> str:
    return signing.Signer(salt=_SALT, sep=".").sign(str(reminder.pk))


def stop_path(reminder: Reminder) -> str:
    """It never expires, and can do nothing but stop them."""
    return reverse("stop-reminders", args=[stop_key(reminder)])


def reminder_of(key: str) -> Reminder | None:
    try:
        pk = signing.Signer(salt=_SALT, sep=".").unsign(key)
    except signing.BadSignature:
        return None
    return Reminder.objects.select_related("patient__user").filter(pk=pk).first()
