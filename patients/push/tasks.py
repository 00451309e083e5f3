"""Queues push messages, sends them, and tries again."""

import logging
from collections.abc import Iterable
from datetime import datetime, timedelta

from celery import shared_task
from django.db.models import QuerySet
from django.utils import timezone

from patients.jobs import enqueue
from patients.models import PushKind, PushMessage, PushSubscription, User
from patients.push.transport import ExpiredSubscriptionError, PushError, TemporaryPushError, post
from patients.push.wording import payload_for

logger = logging.getLogger(__name__)

# Each wait is twice the last, so the attempts span about eight hours.
FIRST_RETRY, MOST_ATTEMPTS = timedelta(seconds=15), 12
# How long a push service keeps a message for a device that is off: over a long weekend.
KEPT_FOR = timedelta(days=4)


def queue_push(
    users: Iterable[User], kind: PushKind, expires_at: datetime | None = None
) -> list[PushMessage]:
    subscriptions = PushSubscription.objects.filter(user__in=users, user__is_active=True)
    return [queue_push_to(subscription, kind, expires_at) for subscription in subscriptions]


def queue_push_to(
    subscription: PushSubscription, kind: PushKind, expires_at: datetime | None = None
) -> PushMessage:
    message = subscription.messages.create(kind=kind, expires_at=expires_at)
    enqueue(deliver_push, message.pk)
    return message


def unsent_pushes() -> QuerySet[PushMessage]:
    return PushMessage.objects.filter(due_at__isnull=False, subscription__user__is_active=True)


@shared_task
def deliver_push(message_id: int) -> None:
    now = timezone.now()
    due = unsent_pushes().filter(pk=message_id, due_at__lte=now).select_related("subscription")
    if not (message := due.first()) or not (subscription := message.subscription):
        return
    # Putting it off is also the claim, which only one worker can win.
    attempts, row = message.attempts + 1, PushMessage.objects.filter(pk=message_id)
    retry_at = now + FIRST_RETRY * 2**message.attempts if attempts < MOST_ATTEMPTS else None
    ttl_s = int((message.expires_at - now if message.expires_at else KEPT_FOR).total_seconds())
    if ttl_s <= 0:
        row.update(due_at=None)
        return
    if not row.filter(attempts=message.attempts).update(due_at=retry_at, attempts=attempts):
        return
    # By endpoint, so that a subscription that was renewed meanwhile is left alone.
    same = PushSubscription.objects.filter(endpoint=subscription.endpoint)
    payload = payload_for(subscription.user, message.kind)
    urgency = "normal" if message.kind == PushKind.WAITING else "high"
    try:
        post(subscription, payload, urgency, ttl_s)
    except ExpiredSubscriptionError:
        same.delete()
    except PushError as error:
        logger.warning("Push message %s was not sent: %s", message_id, type(error).__name__)
        same.update(error=str(error))
        if retry_at and isinstance(error, TemporaryPushError):
            row.update(due_at=max(retry_at, now + timedelta(seconds=error.retry_after_s)))
        else:
            row.update(due_at=None)
    else:
        row.update(due_at=None, sent_at=now)
        same.update(sent_at=now, error="")


@shared_task
def retry_pushes() -> None:
    due = unsent_pushes().filter(due_at__lte=timezone.now())
    for message_id in due.values_list("pk", flat=True):
        enqueue(deliver_push, message_id)
