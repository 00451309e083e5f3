"""Links that let somebody choose their password: a first one, or one that was forgotten."""

import hashlib
import secrets
from datetime import timedelta

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from patients.audit import audit_about
from patients.models import Invitation, User

VALID_DAYS = 14


def digest_of(secret: str) -> str:
    """The secrets are long and random, so a fast hash is enough."""
    return hashlib.sha256(secret.encode()).hexdigest()


@transaction.atomic
def invitation_path(user: User) -> str:
    """A new link, which cancels any earlier one."""
    # Lower case only, for somebody who types it from paper.
    key = "-".join(secrets.token_hex(3) for _ in range(4))
    user.invitations.all().delete()
    user.invitations.create(
        digest=digest_of(key), expires_at=timezone.now() + timedelta(VALID_DAYS)
    )
    return reverse("join", args=[key])


def find_invitation(key: str) -> Invitation | None:
    valid = Invitation.objects.filter(expires_at__gt=timezone.now(), user__is_active=True)
    return valid.select_related("user__clinic").filter(digest=digest_of(key.lower())).first()


@transaction.atomic
def accept_invitation(invitation: Invitation, password: str) -> bool:
    """False if it was used meanwhile."""
    if not Invitation.objects.filter(pk=invitation.pk).delete()[0]:
        return False
    invitation.user.set_password(password)
    invitation.user.save(update_fields=["password"])
    audit_about(invitation.user, "chose a password", invitation.user)
    return True
