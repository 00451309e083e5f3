"""Views for making a sign-in code, and for signing in with one."""

from allauth.account.utils import perform_login
from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from motion.errors import InputError
from patients import approvals, sign_in_codes
from patients.access import Scope, SignedIn, allow, get_patient
from patients.forms.accounts import SignInCodeForm
from patients.languages import ENGLISH, PARAMETER, active_language, language_of
from patients.middleware import stay_signed_in
from patients.models import STAFF, Approval, Patient, Role, Sensitive
from patients.pages import page_of, posted, qr_code, showing_refusals, site_of
from patients.short_codes import TooManyTriesError
from patients.views.people import local_only_caution, next_step


@login_not_required
def sign_in_by_code(request: HttpRequest) -> HttpResponse:
    """A QR code has its code after the #, so no log holds it and no link preview can use it."""
    form, status = SignInCodeForm(posted(request)), 200
    if form.is_valid():
        address = request.META.get("REMOTE_ADDR", "")
        try:
            user = sign_in_codes.use_code(form.cleaned_data["code"], address)
        except InputError as error:
            form.add_error("code", str(error))
            status = 429 if isinstance(error, TooManyTriesError) else 200
        else:
            logout(request)
            stay_signed_in(request, user)
            # Through allauth, so that a second factor is still asked for.
            response: HttpResponse = perform_login(request, user)
            return response
    return render(request, "patients/codes/enter.html", {"form": form}, status=status)


@allow(*STAFF)
def for_patient(request: SignedIn, pk: int) -> HttpResponse:
    patient = get_patient(request.user, Scope.ADMINISTRATIVE, pk)
    if request.method == "POST":
        return _make_or_cancel(request, patient, page_of(request.user, pk))
    asked = approvals.current().filter(user=patient.user, asked_by=request.user)
    approval = asked.filter(action=Sensitive.CODE).first()
    is_waiting = approval and approval.state == Approval.State.WAITING
    context = {
        "patient": patient,
        "back": page_of(request.user, pk),
        "refusal": sign_in_codes.why_no_code(request.user, patient),
        "needs_approval": sign_in_codes.needs_approval(request.user, patient),
        "approval": approval,
        "next_step": next_step(approval) if approval and is_waiting else "",
        "waiting": sign_in_codes.waiting_code(patient.user),
        "minutes": sign_in_codes.VALID_MINUTES,
    }
    return render(request, "patients/codes/for_patient.html", context)


@allow(Role.PATIENT)
def for_myself(request: SignedIn) -> HttpResponse:
    patient = get_patient(request.user, Scope.OWN)
    if request.method == "POST":
        return _make_or_cancel(request, patient, reverse("account"))
    context = {"waiting": sign_in_codes.waiting_code(patient.user)}
    return render(request, "patients/codes/for_myself.html", context)


def _make_or_cancel(request: SignedIn, patient: Patient, back: str) -> HttpResponse:
    made = None
    if "cancel" in request.POST:
        sign_in_codes.cancel_code(request.user, patient.user)
        messages.success(request, _("The code no longer works."))
    else:
        with showing_refusals(request):
            made = sign_in_codes.make_code(request.user, patient)
    if not isinstance(made, str):
        return redirect(request.path)
    # Not a redirect: only its hash is stored, so no later page could show it.
    address = site_of(request) + reverse("sign-in-by-code")
    language = language_of(patient.user, active_language())
    query = "" if language == ENGLISH else f"?{PARAMETER}={language}"
    context = {
        "person": patient.user,
        "code": made,
        "address": address,
        "qr": qr_code(f"{address}{query}#{made}"),
        "their_language": language,
        "minutes": sign_in_codes.VALID_MINUTES,
        "back": back,
        "caution": local_only_caution() if request.user.is_staff else "",
    }
    return render(request, "patients/codes/show.html", context)
