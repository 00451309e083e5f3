"""Single-use codes, with which a patient signs in and needs no password."""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from motion.errors import InputError
from patients.admin_limits import is_protected, recent
from patients.approvals import ask, is_granted
from patients.audit import audit_about
from patients.credentials import reset_by_code
from patients.models import Approval, Patient, Role, Sensitive, SignInCode, User
from patients.notices import notify
from patients.short_codes import GuessLimit, bare, new_code

VALID_MINUTES = 15
GUESSES = GuessLimit("sign-in-code", VALID_MINUTES, each=10, overall=1000)


def why_no_code(maker: User, patient: Patient) -> str:
    if not patient.user.is_active:
        return _("They are deactivated. An admin must reactivate them first.")
    # Or else an admin could assign an accomplice, and approve their request.
    if recent().filter(staff=maker, patient=patient).exists():
        return _("They were assigned to you in the last week, so an admin must make their code.")
    return ""


def needs_approval(maker: User, patient: Patient) -> bool:
    """As for a printed link. A patient's own therapist reads their clinical record anyway."""
    user = patient.user
    if maker == user or is_granted(maker, user, Sensitive.CODE):
        return False
    return user.is_used if maker.role == Role.THERAPIST else is_protected(user)


@transaction.atomic
def make_code(maker: User, patient: Patient) -> str | Approval:
    """The code, which replaces any earlier one, or else the request that must be granted first."""
    # The account's first use must not slip in between the check and the code.
    patient.user = user = User.objects.select_for_update().get(pk=patient.user_id)
    if refusal := why_no_code(maker, patient):
        raise InputError(refusal)
    if needs_approval(maker, patient):
        return ask(maker, user, Sensitive.CODE)
    code, expires_at = new_code(3, 3), timezone.now() + timedelta(minutes=VALID_MINUTES)
    user.sign_in_codes.all().delete()
    user.sign_in_codes.create(
        digest=_digest(code), made_by=maker, expires_at=expires_at, is_reset=user.is_used
    )
    audit_about(maker, "made a sign-in code", user)
    if user.is_used and maker != user:
        notify(user, "made code", maker)
    return code


def waiting_code(user: User) -> SignInCode | None:
    return next((one for one in user.sign_in_codes.all() if one.works), None)


@transaction.atomic
def cancel_code(actor: User, user: User) -> None:
    if user.sign_in_codes.all().delete()[0]:
        audit_about(actor, "cancelled a sign-in code", user)


def use_code(code: str, address: str) -> User:
    """Whom it signs in. The caller must still ask for their second factor."""
    with GUESSES.trying(address), transaction.atomic():
        rows = SignInCode.objects.filter(digest=_digest(code))
        # Of two tries at once, the second waits here, and then finds no code.
        user = User.objects.select_for_update().filter(pk__in=rows.values("user")).first()
        found = rows.first()
        if not user or not found or not found.works:
            raise InputError(
                _("That code is wrong, used or too old. Check it, or ask for a new one.")
            )
        maker, was_used = found.made_by, user.is_used
        found.delete()
        audit_about(user, "used a sign-in code", user)
        if was_used:
            notify(user, "own code" if maker == user else "code", maker)
        if maker != user:
            reset_by_code(user)
        return user


def _digest(code: str) -> str:
    """Keyed, since every code of this length could be tried against a plain hash."""
    return salted_hmac(__name__, bare(code), algorithm="sha256").hexdigest()
