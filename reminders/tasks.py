"""Sends the reminders that are due. None says what is waiting."""

import logging
import time
from datetime import date
from smtplib import SMTPRecipientsRefused, SMTPResponseException

from celery import shared_task
from django.conf import settings
from django.core.cache import cache
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend

from patients.models import PushKind
from patients.push.tasks import queue_push
from patients.tasks import worded
from reminders.due import due_reminders, too_late_at
from reminders.models import Reminder
from reminders.preferences import stop_path
from reminders.turns import turn_of

logger = logging.getLogger(__name__)

# The same workers score sessions, so a long list or a dead mail server must not keep them.
LONGEST_TURN_S, BACK_OFF_S = 5, 120
BACKING_OFF = "reminders.backing_off"


@shared_task
def send_due() -> None:
    until, server = time.monotonic() + LONGEST_TURN_S, get_connection()
    try:
        for reminder, day in due_reminders(_can_email()):
            try:
                _handle(reminder, day, server)
            except OSError as error:
                logger.warning("Emailed reminders are put off: %s", type(error).__name__)
                cache.set(BACKING_OFF, True, BACK_OFF_S)
            if time.monotonic() > until:
                break
    finally:
        server.fail_silently = True
        server.close()


def _can_email() -> bool:
    return settings.CAN_EMAIL and not cache.get(BACKING_OFF)


def _handle(reminder: Reminder, day: date, server: BaseEmailBackend) -> None:
    """A push waits for no mail server. Its email then gets one try, so that neither is doubled."""
    user = reminder.patient.user
    by_push, by_email = user.push_subscriptions.exists(), bool(user.email) and _can_email()
    if not by_push and not by_email:
        return
    row, turn = Reminder.objects.filter(pk=reminder.pk), turn_of(reminder, day)
    before = {"handled_on": reminder.handled_on, "again_at": reminder.again_at}
    claim, handled = (
        row.filter(is_on=True, **before),
        {"handled_on": day, "again_at": turn.again_at},
    )
    if not turn.is_needed:
        claim.update(**handled)
        return
    if not by_push:
        server.open()
    # Claimed before it is sent, by one worker alone: a crash loses a reminder, and doubles none.
    if not claim.update(**handled, sent_on=day, has_failed=False):
        return
    queue_push([user], PushKind.REMINDER, too_late_at(reminder, day))
    if not by_email:
        return
    try:
        server.open()
        _message(reminder, server).send()
    except (SMTPRecipientsRefused, SMTPResponseException) as refusal:
        if _is_for_now(refusal):
            if not by_push:
                row.update(**before, sent_on=reminder.sent_on)
            raise
        row.update(has_failed=True)
    except ValueError:
        row.update(has_failed=True)


def _is_for_now(refusal: SMTPRecipientsRefused | SMTPResponseException) -> bool:
    if isinstance(refusal, SMTPResponseException):
        return refusal.smtp_code < 500
    return all(code < 500 for code, _ in refusal.recipients.values())


def _message(reminder: Reminder, server: BaseEmailBackend) -> EmailMessage:
    user, site = reminder.patient.user, settings.SITE_URL or reminder.site
    stop = site + stop_path(reminder)
    subject, body = worded("reminder", user, link=site, stop=stop)
    headers = {
        "List-Unsubscribe": f"<{stop}>",
        "List-Unsubscribe-Post": "List-Unsubscribe=One-Click",
        "Auto-Submitted": "auto-generated",
    }
    return EmailMessage(subject, body, to=[user.email], headers=headers, connection=server)
