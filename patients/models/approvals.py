"""Models for approval requests, and for which admin admitted which staff."""

from django.db import models
from django.utils import timezone

from patients.models.notices import Notice
from patients.models.people import Patient, User


class Sensitive(models.TextChoices):
    """What no member of staff may do alone."""

    PASSWORD = "password"  # noqa: S105 - the name of an action
    SECOND_FACTOR = "second-factor"
    EMAIL = "email"
    EXPORT = "export"
    CODE = "code"


class Approval(models.Model):
    """A member of staff's request to do something sensitive to `user`."""

    class State(models.TextChoices):
        WAITING = "waiting"
        GRANTED = "granted"
        REFUSED = "refused"

    user = models.ForeignKey(User, models.CASCADE, related_name="approvals")
    action = models.CharField(max_length=16, choices=Sensitive)
    new_email = models.EmailField(blank=True)
    asked_by = models.ForeignKey(User, models.CASCADE, related_name="+")
    state = models.CharField(max_length=8, choices=State, default=State.WAITING)
    expires_at = models.DateTimeField()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["user", "action", "asked_by"], name="asked_once")
        ]

    def __str__(self) -> str:
        return f"Approval {self.pk}"

    @property
    def summary(self) -> str:
        """For staff. It follows "asks to"."""
        words: dict[str, str] = {
            Sensitive.PASSWORD: "print a link that sets their password",
            Sensitive.SECOND_FACTOR: "remove their second factor",
            Sensitive.EMAIL: f"change their email to {self.new_email or 'none'}",
            Sensitive.EXPORT: "export their whole record",
            Sensitive.CODE: "make a code that signs them in",
        }
        return words[self.action]

    @property
    def as_notice(self) -> Notice:
        """For the person whom it is about."""
        return Notice(event=f"asked {self.action}", by=self.asked_by, detail=self.new_email)


class Sponsorship(models.Model):
    """An admin let `staff` into the clinic, or with a `patient`, assigned them to that patient."""

    admin = models.ForeignKey(User, models.CASCADE, related_name="+")
    staff = models.ForeignKey(User, models.CASCADE, related_name="sponsorships")
    patient = models.ForeignKey(Patient, models.CASCADE, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Sponsorship {self.pk}"
