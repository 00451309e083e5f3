"""Finds the reminders whose time has come."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from patients.consent import consenting
from patients.models import Patient, PushSubscription
from reminders.models import Reminder

# After an outage, a reminder for the morning must not arrive at night.
LATEST = timedelta(hours=3)


def too_late_at(reminder: Reminder, day: date) -> datetime:
    """For the turn that is due."""
    at = reminder.again_at if reminder.handled_on == day and reminder.again_at else reminder.at
    zone = reminder.patient.user.zone
    return min(datetime.combine(day, at, zone) + LATEST, datetime.combine(day, time.max, zone))


def due_reminders(can_email: bool) -> Iterator[tuple[Reminder, date]]:
    """Wall clocks are compared, so an hour that is skipped or repeated needs no special case."""
    zones = Reminder.objects.filter(is_on=True).values_list("patient__user__time_zone", flat=True)
    ways = Q(Exists(PushSubscription.objects.filter(user=OuterRef("user"))))
    if can_email:
        ways |= ~Q(user__email="")
    reachable = consenting(Patient.objects.filter(ways, user__is_active=True))
    for zone in zones.distinct():
        now = timezone.localtime(timezone=ZoneInfo(zone))
        earliest = max(now - LATEST, datetime.combine(now, time.min, now.tzinfo))
        window, today = (earliest.time(), now.time()), now.date()
        first = (Q(handled_on=None) | Q(handled_on__lt=today)) & Q(at__range=window)
        due = Reminder.objects.filter(
            first | Q(handled_on=today, again_at__range=window),
            is_on=True,
            patient__in=reachable.filter(user__time_zone=zone),
        )
        # In any order, so that one address which the mail server puts off holds up no other.
        for reminder in due.select_related("patient__user__clinic").order_by("?"):
            yield reminder, now.date()
