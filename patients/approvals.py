"""Approval requests, for sensitive actions that a member of staff may not take alone."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from motion.errors import InputError
from patients.access import Scope, visible_patients
from patients.admin_limits import is_independent, is_protected, recent
from patients.audit import audit_about
from patients.credentials import change_email, remove_second_factor
from patients.models import Approval, MailKind, Patient, Role, Sensitive, User
from patients.notices import notify
from patients.tasks import queue_mail

# A request waits this long for its answer, and a granted one can then be used for as long.
VALID_FOR = timedelta(days=7)
AUDITED_AS: dict[str, str] = {
    Sensitive.PASSWORD: "a password link",
    Sensitive.SECOND_FACTOR: "a factor reset",
    Sensitive.EMAIL: "a new email",
    Sensitive.EXPORT: "an export",
    Sensitive.CODE: "a sign-in code",
}


def current() -> QuerySet[Approval]:
    rows = Approval.objects.filter(expires_at__gt=timezone.now())
    return rows.select_related("user__patient", "asked_by")


def waiting() -> QuerySet[Approval]:
    return current().filter(state=Approval.State.WAITING)


def may_export_record(actor: User, patient: Patient) -> bool:
    """Both to ask for the archive of a whole record, and to download it."""
    return actor.pk == patient.user_id or is_granted(actor, patient.user, Sensitive.EXPORT)


def may_print_link(admin: User, user: User) -> bool:
    return not is_protected(user) or is_granted(admin, user, Sensitive.PASSWORD)


def waiting_for(approver: User) -> QuerySet[Approval]:
    """The person themself may answer, or a patient's own therapist, or a second admin."""
    theirs = Q(user=approver)
    if is_independent(approver):
        if approver.role == Role.ADMIN:
            # Two accounts are not two people if either of them is new.
            new = recent().filter(patient=None).values("staff")
            theirs |= Q(user__clinic_id=approver.clinic_id) & ~Q(asked_by__in=new)
        else:
            assigned = recent().filter(staff=approver).exclude(patient=None).values("patient")
            patients = visible_patients(approver, Scope.CLINICAL).exclude(pk__in=assigned)
            theirs |= Q(user__in=patients.values("user"))
    return waiting().filter(theirs).exclude(asked_by=approver)


def approvers_of(approval: Approval) -> list[User]:
    """The staff who may answer it, other than the person whom it is about."""
    user = approval.user
    near = Q(role=Role.ADMIN) | Q(pk__in=User.objects.filter(caseload__user=user))
    staff = user.clinic.people.filter(near).exclude(pk=user.pk).order_by("-role", "name")
    return [
        one
        for one in staff.select_related("clinic")
        if one.is_used and waiting_for(one).filter(pk=approval.pk).exists()
    ]


@transaction.atomic
def ask(admin: User, user: User, action: Sensitive, new_email: str = "") -> Approval:
    """Asking again changes nothing. Another address is another request, to be answered anew."""
    User.objects.select_for_update().get(pk=user.pk)
    same = {"user": user, "action": action, "asked_by": admin}
    if asked := waiting().filter(**same, new_email=new_email).first():
        return asked
    Approval.objects.filter(**same).delete()
    approval = Approval.objects.create(
        **same, new_email=new_email, expires_at=timezone.now() + VALID_FOR
    )
    audit_about(admin, f"asked for {AUDITED_AS[action]}", user)
    if user.is_used:
        notify(user, f"asked {action}", admin, new_email)
    queue_mail(approvers_of(approval), MailKind.WAITING)
    return approval


@transaction.atomic
def grant(approver: User | None, pk: int) -> None:
    """With no `approver`, at the command line. A link, code or export is the asker's to make."""
    approval = _answer(approver, pk, Approval.State.GRANTED, "approved")
    if approval.action == Sensitive.EMAIL:
        change_email(approval.asked_by, approval.user, approval.new_email)
    elif approval.action == Sensitive.SECOND_FACTOR:
        remove_second_factor(approval.asked_by, approval.user)


@transaction.atomic
def refuse(approver: User, pk: int) -> None:
    _answer(approver, pk, Approval.State.REFUSED, "refused")


@transaction.atomic
def withdraw(admin: User, pk: int) -> None:
    if approval := waiting().filter(pk=pk, asked_by=admin).first():
        approval.delete()
        audit_about(admin, f"withdrew {AUDITED_AS[approval.action]}", approval.user)
    else:
        raise no_longer_waiting()


def no_longer_waiting() -> InputError:
    return InputError(_("That is no longer waiting for your answer. Nothing was changed."))


def _answer(approver: User | None, pk: int, state: Approval.State, verb: str) -> Approval:
    approval = (waiting_for(approver) if approver else waiting()).filter(pk=pk).first()
    # Of two answers at once, only one finds it waiting.
    unanswered = Approval.objects.filter(pk=pk, state=Approval.State.WAITING)
    if not approval or not unanswered.update(state=state, expires_at=timezone.now() + VALID_FOR):
        raise no_longer_waiting()
    audit_about(approver, f"{verb} {AUDITED_AS[approval.action]}", approval.user)
    queue_mail([approval.asked_by], MailKind.WAITING)
    return approval


def is_granted(admin: User, user: User, action: Sensitive) -> bool:
    granted = current().filter(state=Approval.State.GRANTED)
    return granted.filter(user=user, action=action, asked_by=admin).exists()
