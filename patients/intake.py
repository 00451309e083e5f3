"""A therapist adds a patient of their own, and invites one who has not joined yet."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from motion.errors import InputError
from patients import people
from patients.admin_limits import recent
from patients.audit import audit_about
from patients.credentials import change_email
from patients.episodes import DETAILS, new_episode, save_episode, save_goal
from patients.invitations import invitation_path
from patients.models import Episode, Goal, Patient, Role, User


@transaction.atomic
def take_in(therapist: User, person: Mapping[str, Any], care: Mapping[str, Any]) -> Episode:
    """`person` is from an `IntakeForm`, and `care` from a `FirstEpisodeForm`."""
    episode = new_episode(people.admit(therapist, Role.PATIENT, person).patient)
    for name in DETAILS:
        setattr(episode, name, care.get(name, getattr(episode, name)))
    save_episode(therapist, episode)
    if care["goal"]:
        save_goal(therapist, Goal(episode=episode, text=care["goal"]))
    return episode


def why_not_invite(therapist: User, patient: Patient) -> str:
    """A link opens the account, and would outlast the therapist's own access to the record."""
    if not patient.user.is_active:
        return _("They are deactivated. An admin must reactivate them first.")
    if patient.user.is_used:
        return _("They have joined. To let them back in, use “Sign-in code”.")
    if recent().filter(staff=therapist, patient=patient).exists():
        return _("They were assigned to you in the last week, so an admin must invite them.")
    return ""


def _check_may_invite(therapist: User, patient: Patient) -> None:
    if refusal := why_not_invite(therapist, patient):
        raise InputError(refusal)


@transaction.atomic
def invite_patient(therapist: User, patient: Patient, email: str, site: str | None) -> str:
    """Returns a link's path. With `site`, a link is emailed too. A new `email` ends older links."""
    _check_may_invite(therapist, patient)
    if email != patient.user.email:
        change_email(therapist, patient.user, email)
    if site and email:
        people.email_invitations(therapist, [patient.user], site)
    audit_about(therapist, "printed an invitation", patient.user)
    return invitation_path(patient.user)


def cancel_invitations_of(therapist: User, patient: Patient) -> None:
    _check_may_invite(therapist, patient)
    people.cancel_links(therapist, patient.user)
