"""Notifies people of changes to their account, by email, by push and at their next sign-in."""

from django.conf import settings

from patients.jobs import enqueue
from patients.models import Mail, MailKind, Notice, PushKind, Role, User
from patients.push.tasks import queue_push
from patients.tasks import deliver


def notify(user: User, event: str, by: User | None, detail: str = "") -> Notice:
    """The email goes to the address that they have at this moment, even if that then changes."""
    notice = user.notices.create(event=event, by=by, detail=detail, is_seen=by == user)
    if user.role == Role.PATIENT and by != user:
        queue_push([user], PushKind.WAITING)
    if settings.CAN_EMAIL and user.email:
        mail = Mail.objects.create(
            user=user, kind=MailKind.NOTICE, notice=notice, address=user.email
        )
        enqueue(deliver, mail.pk)
    return notice
