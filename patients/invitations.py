"""Invitation links, with which somebody sets a password or joins as a carer."""

import hashlib
import secrets
from datetime import timedelta

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from patients.models import CarerInvitation, Invitation, MailKind, Sensitive, User

VALID_DAYS, CARER_VALID_DAYS = 14, 7


def digest_of(secret: str) -> str:
    """The secrets are long and random, so a fast hash is enough."""
    return hashlib.sha256(secret.encode()).hexdigest()


def _new_key() -> str:
    """Lower case only, for somebody who types it from paper."""
    return "-".join(secrets.token_hex(3) for _ in range(4))


def invite(user: User) -> tuple[Invitation, str]:
    """A new link, and its path. Earlier ones go on working until one of them is used."""
    key, now = _new_key(), timezone.now()
    user.invitations.filter(expires_at__lte=now).delete()
    invitation = user.invitations.create(
        digest=digest_of(key), expires_at=now + timedelta(VALID_DAYS), is_reset=user.is_used
    )
    return invitation, reverse("join", args=[key])


def invitation_path(user: User) -> str:
    return invite(user)[1]


def renew_carer_link(invitation: CarerInvitation) -> str:
    """Saves it with a new link, and returns the path. An earlier one stops working."""
    key = _new_key()
    invitation.digest = digest_of(key)
    # An update must not bring back one that was cancelled meanwhile.
    invitation.save(update_fields=["digest"] if invitation.pk else None)
    return reverse("join-as-carer", args=[key])


def find_invitation(key: str) -> Invitation | None:
    rows = Invitation.objects.select_related("user__clinic")
    found = rows.filter(digest=digest_of(key.lower())).first()
    return found if found and found.works else None


@transaction.atomic
def cancel_invitations(user: User) -> None:
    """With sign-in codes, and what would make another: an unsent email, or an approval."""
    user.invitations.all().delete()
    user.sign_in_codes.all().delete()
    user.mails.filter(kind__in=[MailKind.INVITATION, MailKind.RESET], sent_at=None).delete()
    user.approvals.filter(action__in=[Sensitive.PASSWORD, Sensitive.CODE]).delete()
