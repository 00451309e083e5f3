"""Changes passwords, emails and second factors, and revokes access. The caller authorises."""

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from motion.errors import InputError
from patients.admin_limits import ask_to_confirm
from patients.audit import audit_about
from patients.invitations import cancel_invitations
from patients.models import Approval, Invitation, SignInCode, User
from patients.notices import notify
from patients.sockets import recheck_sockets

# Sent with `user`, in the transaction, so that the packages above this one end what they issued.
access_ended = Signal()


@transaction.atomic
def end_access(user: User) -> None:
    """Ends every sign-in, socket, token and link for good. The password stays."""
    stored = User.objects.select_for_update().get(pk=user.pk)
    user.sign_in_epoch = stored.sign_in_epoch + 1
    user.save(update_fields=["sign_in_epoch"])
    user.tokens.all().delete()
    user.push_subscriptions.all().delete()
    cancel_invitations(user)
    Approval.objects.filter(asked_by=user).delete()
    SignInCode.objects.filter(made_by=user).delete()
    access_ended.send(User, user=user)
    recheck_sockets([user])


@transaction.atomic
def change_password(user: User, password: str) -> None:
    """For somebody who is signed in. Django ends their other sign-ins, and their tokens stay."""
    _store(user, password, "changed the password")
    cancel_invitations(user)
    recheck_sockets([user])


@transaction.atomic
def reset_password(user: User, password: str) -> None:
    """For somebody who came by a link. Whoever had the old password keeps nothing."""
    was_used = user.is_used
    _store(user, password, "reset the password" if was_used else "chose a password")
    end_access(user)
    if was_used:
        notify(user, "reset", user)
    elif not user.is_confirmed:
        ask_to_confirm(user)


@transaction.atomic
def reset_by_code(user: User) -> None:
    """For a patient who came by a code from the clinic. Whoever was in before keeps nothing."""
    # Even with no password before: the change tells a restore that the account has been used.
    user.set_unusable_password()
    user.last_login = timezone.now()
    user.save(update_fields=["password", "last_login"])
    end_access(user)


@transaction.atomic
def accept_invitation(invitation: Invitation, password: str) -> bool:
    """False if this link, or another of theirs, was used meanwhile."""
    User.objects.select_for_update().get(pk=invitation.user_id)
    if not Invitation.objects.filter(pk=invitation.pk).exists():
        return False
    reset_password(invitation.user, password)
    return True


@transaction.atomic
def change_email(admin: User, user: User, email: str) -> None:
    if email and User.objects.filter(email=email).exclude(pk=user.pk).exists():
        raise InputError(_("Somebody already has this address."))
    if user.is_used:
        notify(user, "email", admin, email)
    # Whoever holds the old address must not be able to get in with it.
    EmailAddress.objects.filter(user=user).delete()
    cancel_invitations(user)
    user.email = email
    user.save(update_fields=["email"])
    audit_about(admin, "changed the email", user)


@transaction.atomic
def remove_second_factor(admin: User | None, user: User) -> None:
    """The phone that was lost may be signed in as well. With no `admin`, at the command line."""
    Authenticator.objects.filter(user=user).delete()
    end_access(user)
    notify(user, "second-factor", admin)
    audit_about(admin, "removed the second factor", user)


def _store(user: User, password: str, action: str) -> None:
    user.set_password(password)
    user.save(update_fields=["password"])
    audit_about(user, action, user)
