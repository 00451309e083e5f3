"""Models for invitations, sign-in codes, consent, API tokens and queued email."""

from django.db import models
from django.utils import timezone

from patients.models.carers import CarerInvitation
from patients.models.notices import Notice
from patients.models.people import Patient, User


class Invitation(models.Model):
    """A link that lets its holder choose the user's password, once. Only its hash is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="invitations")
    digest = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()
    # Only a link that was made for a used account opens one.
    is_reset = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Invitation {self.pk}"

    @property
    def works(self) -> bool:
        fits = self.is_reset or not self.user.is_used
        return fits and self.user.is_active and self.expires_at > timezone.now()


class SignInCode(models.Model):
    """Signs a patient in once, with no password. Only its keyed hash is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="sign_in_codes")
    digest = models.CharField(max_length=64, unique=True)
    made_by = models.ForeignKey(User, models.CASCADE, related_name="+")
    expires_at = models.DateTimeField()
    # Only a code that was made for a used account opens one.
    is_reset = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Sign-in code {self.pk}"

    @property
    def works(self) -> bool:
        fits = self.is_reset or not self.user.is_used
        return fits and self.user.is_active and self.expires_at > timezone.now()


class ApiToken(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=80)
    digest = models.CharField(max_length=64, unique=True)
    can_write = models.BooleanField(default=False)
    made_at = models.DateTimeField(default=timezone.now)
    used_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class Consent(models.Model):
    """`text` is what the patient was shown."""

    patient = models.ForeignKey(Patient, models.CASCADE, related_name="consents")
    purpose = models.CharField(max_length=16, default="care")
    text = models.TextField()
    given_at = models.DateTimeField(default=timezone.now)
    withdrawn_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Consent to {self.purpose}"


class MailKind(models.TextChoices):
    WAITING = "waiting"
    INVITATION = "invitation"
    NOTICE = "notice"
    RESET = "reset"
    # Its `user` is the patient who invites.
    CARER = "carer"


class Mail(models.Model):
    """An email to send. It is worded only then, so that no link to a password is ever stored."""

    user = models.ForeignKey(User, models.CASCADE, related_name="mails")
    kind = models.CharField(max_length=16, choices=MailKind)
    site = models.CharField(max_length=300, blank=True)
    notice = models.ForeignKey(Notice, models.CASCADE, null=True, related_name="+")
    carer_invitation = models.ForeignKey(
        CarerInvitation, models.CASCADE, null=True, related_name="mails"
    )
    # Blank for the address that the user has when it is sent.
    address = models.EmailField(blank=True)
    # The language that it was asked for in, for a patient who has chosen none.
    language = models.CharField(max_length=10, blank=True, default="")
    due_at = models.DateTimeField(null=True, default=timezone.now, db_index=True)
    sent_at = models.DateTimeField(null=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    # A code of `patients.mail_failures`.
    error = models.CharField(max_length=200, blank=True)

    def __str__(self) -> str:
        return f"Mail {self.pk}"
