"""Views with which an admin adds, invites, changes and deactivates people."""

from typing import Any

from allauth.mfa.utils import is_mfa_enabled
from django.conf import settings
from django.contrib import messages
from django.db.models import Count, Q
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from patients import admin_limits, approvals, people
from patients.access import SignedIn, allow, get_shared
from patients.audit import audit_about, audit_listing
from patients.forms.people import HandOverForm, NewStaffForm, PatientForm, StaffForm
from patients.invitations import VALID_DAYS
from patients.languages import ENGLISH, language_of
from patients.mail_failures import failure_words
from patients.models import STAFF, Approval, MailKind, Role, Sensitive, User
from patients.pages import form_page, posted, qr_code, refusals_on, showing_refusals, site_of


def _person(request: SignedIn, pk: int) -> User:
    person = get_shared(request.user, User, pk)
    # A carer's account opens a patient's programme, and is no admin's to change.
    if person.role == Role.CARER:
        raise Http404
    if person.role == Role.PATIENT:
        audit_about(request.user, "read", person)
    return person


def _page_about(person: User) -> str:
    if person.role == Role.PATIENT:
        return reverse("registration", args=[person.patient.pk])
    return reverse("staff-member", args=[person.pk])


def access_of(admin: User, person: User) -> dict[str, Any]:
    """The context of `patients/access.html`."""
    mail = person.mails.filter(kind=MailKind.INVITATION).last()
    links = person.invitations.order_by("-expires_at")
    return {
        "person": person,
        "may_print": approvals.may_print_link(admin, person),
        "requests": [
            (one, next_step(one) if one.state == Approval.State.WAITING else "")
            for one in approvals.current().filter(user=person, asked_by=admin)
        ],
        "confirmers": [] if person.is_confirmed else admin_limits.confirmers_of(person),
        "has_second_factor": is_mfa_enabled(person),
        "invitation": next((link for link in links if link.works), None),
        "mail": mail,
        "mail_failure": mail and failure_words(mail.error),
    }


def next_step(approval: Approval) -> str:
    person = approval.user
    if others := approvals.approvers_of(approval):
        words = _("%s can approve it.") % _(" or ").join(one.name for one in others)
    else:
        words = _(
            "No colleague counts as an approver, so ask whoever runs the server to type "
            "“rehab approve %s”."
        )
        words %= person.username
    if person.is_used and person.is_active and person != approval.asked_by:
        words += " " + _("%s can agree to it too, while signed in.") % person
    return words


def say_asked(request: SignedIn, approval: Approval) -> None:
    messages.warning(
        request, _("You have asked to %s. That waits for approval.") % approval.summary
    )


@allow(Role.ADMIN)
def staff(request: SignedIn) -> HttpResponse:
    patients = Count("caseload", filter=Q(caseload__user__is_active=True))
    rows = request.user.clinic.people.filter(role__in=STAFF).annotate(patients=patients)
    return render(request, "patients/staff.html", {"rows": rows.order_by("-is_active", "name")})


@allow(Role.ADMIN)
def staff_member(request: SignedIn, pk: int) -> HttpResponse:
    person = get_shared(request.user, User, pk)
    if person.role not in STAFF:
        raise Http404
    caseload = person.caseload.filter(user__is_active=True).count()
    context = access_of(request.user, person) | {"caseload": caseload}
    return render(request, "patients/staff_member.html", context)


@allow(Role.ADMIN)
def add_staff(request: SignedIn) -> HttpResponse:
    form = NewStaffForm(posted(request), request.user.clinic)
    if form.is_valid():
        return _added(request, Role(form.cleaned_data["role"]), form)
    intro = _(
        "A therapist treats the patients assigned to them. An admin manages people and settings, "
        "and sees no results."
    )
    return form_page(
        request, form, _("Add staff"), intro=intro, submit=_("Add"), back=reverse("staff")
    )


@allow(Role.ADMIN)
def add_patient(request: SignedIn) -> HttpResponse:
    if not (therapists := request.user.clinic.therapists()):
        messages.warning(
            request,
            _("Every patient needs a therapist. Add one first, or have a new one confirmed."),
        )
        return redirect("add-staff")
    form = PatientForm(posted(request), request.user.clinic)
    # Before validation, or the stale-form guard takes this default for somebody else's change.
    form.initial["therapists"] = therapists if len(therapists) == 1 else []
    if form.is_valid():
        return _added(request, Role.PATIENT, form)
    return form_page(request, form, _("Add a patient"), submit=_("Add"), back=reverse("clinic"))


def _added(request: SignedIn, role: Role, form: StaffForm) -> HttpResponse:
    person = people.admit(request.user, role, form.cleaned_data)
    messages.success(request, _("%s was added. Now invite them.") % person)
    return redirect(_page_about(person))


@allow(Role.ADMIN)
def edit_person(request: SignedIn, pk: int) -> HttpResponse:
    person = _person(request, pk)
    kind = PatientForm if person.role == Role.PATIENT else StaffForm
    form = kind(posted(request), request.user.clinic, person)
    if form.is_valid():
        with refusals_on(form):
            asked = people.change_details(request.user, person, form.cleaned_data)
            messages.success(request, _("The other details are saved.") if asked else _("Saved."))
            if asked:
                say_asked(request, asked)
            return redirect(_page_about(person))
    return form_page(request, form, person.name, back=_page_about(person))


@allow(Role.ADMIN)
def hand_over(request: SignedIn, pk: int) -> HttpResponse:
    giver = get_shared(request.user, User, pk)
    if giver.role != Role.THERAPIST:
        raise Http404
    if not giver.clinic.therapists().exclude(pk=giver.pk).exists():
        messages.warning(
            request,
            _("No other therapist can take them. Add one first, or have a new one confirmed."),
        )
        return redirect("add-staff")
    form = HandOverForm(posted(request), giver)
    if form.is_valid():
        patients, taker = form.cleaned_data["patients"], form.cleaned_data["taker"]
        people.hand_over(request.user, patients, giver, taker)
        messages.success(request, _("Handed over to %s.") % taker)
        return redirect(_page_about(giver))
    audit_listing(request.user, giver.caseload.values_list("pk", flat=True))
    title = _("Hand over the patients of %s") % giver
    return form_page(request, form, title, submit=_("Hand over"), back=_page_about(giver))


def invitation_context(request: SignedIn, person: User, path: str, back: str) -> dict[str, Any]:
    """Of `patients/invitation.html`."""
    link = site_of(request) + path
    context = {"person": person, "link": link, "days": VALID_DAYS, "back": back}
    context |= {"code": qr_code(link), "their_language": language_of(person, ENGLISH)}
    return context | {"caution": local_only_caution()}


def local_only_caution() -> str:
    if settings.PUBLIC_HOSTS:
        return ""
    return _(
        "It opens only on this computer, because the server has no public address. "
        "Whoever runs it can give it one, with REHAB_HOSTS."
    )


@allow(Role.ADMIN)
@require_POST
def invite(request: SignedIn, pk: int) -> HttpResponse:
    person = _person(request, pk)
    site = site_of(request)
    if not person.is_active:
        messages.warning(request, _("Reactivate them first."))
    elif request.POST.get("by") != "email":
        made = people.print_link(request.user, person)
        if isinstance(made, Approval):
            say_asked(request, made)
            return redirect(_page_about(person))
        context = invitation_context(request, person, made, _page_about(person))
        return render(request, "patients/invitation.html", context)
    elif settings.CAN_EMAIL and person.email:
        people.email_invitations(request.user, [person], site)
        messages.success(request, _("An invitation is on its way to %s.") % person.email)
    else:
        messages.warning(request, _("It cannot be emailed. Print the link instead."))
    return redirect(_page_about(person))


@allow(Role.ADMIN)
@require_POST
def change_access(request: SignedIn, pk: int) -> HttpResponse:
    person = _person(request, pk)
    changes = {
        "deactivate": (people.deactivate, _("%s is signed out, and cannot sign in.")),
        "reactivate": (people.reactivate, _("%s can sign in again.")),
        "cancel-links": (people.cancel_links, _("No link that %s was given works any more.")),
    }
    change = request.POST.get("change", "")
    if change == "second-factor" and is_mfa_enabled(person):
        say_asked(request, approvals.ask(request.user, person, Sensitive.SECOND_FACTOR))
    elif chosen := changes.get(change):
        with showing_refusals(request):
            chosen[0](request.user, person)
            messages.success(request, chosen[1] % person)
    return redirect(_page_about(person))
