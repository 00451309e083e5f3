"""Models for Web Push: the VAPID key, subscriptions and queued messages."""

from django.db import models
from django.utils import timezone

from patients.models.people import User


class VapidKey(models.Model):
    """The server's one identity to push services. As a row, it reaches every host and backup.

    For that reason, the tickets of offline work are signed with it too.
    """

    private_pem = models.TextField()

    def __str__(self) -> str:
        return "VAPID key"


class PushSubscription(models.Model):
    """One user in one browser. It outlasts a sign-in that expires, but not signing out."""

    user = models.ForeignKey(User, models.CASCADE, related_name="push_subscriptions")
    # The digest of a cookie, by which signing out finds it.
    browser = models.CharField(max_length=64, db_index=True)
    label = models.CharField(max_length=60)
    endpoint = models.TextField()
    p256dh = models.CharField(max_length=100)
    auth = models.CharField(max_length=30)
    # VAPID's `sub` claim. A worker may not know the site's address.
    contact = models.CharField(max_length=300)
    created_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(null=True)
    # Blank unless the latest attempt failed.
    error = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["user", "browser"], name="one_per_browser")]

    def __str__(self) -> str:
        return self.label


class PushKind(models.TextChoices):
    URGENT = "urgent"
    WAITING = "waiting"
    TEST = "test"
    REMINDER = "reminder"


class PushMessage(models.Model):
    """A message to send. `sent_at` is when the push service took it, not when anybody saw it."""

    subscription = models.ForeignKey(
        PushSubscription, models.SET_NULL, null=True, related_name="messages"
    )
    kind = models.CharField(max_length=16, choices=PushKind)
    due_at = models.DateTimeField(null=True, default=timezone.now, db_index=True)
    sent_at = models.DateTimeField(null=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    # When it becomes worse than none, as a morning's reminder is at night.
    expires_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"Push message {self.pk}"
