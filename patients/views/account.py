"""A user's own account."""

from allauth.mfa.utils import is_mfa_enabled
from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from patients.access import SignedIn, allow
from patients.audit import audit_about
from patients.forms.accounts import TokenForm, ZoneForm
from patients.models import STAFF, Role
from patients.pages import posted
from patients.tokens import make_token, revoke_token


@allow(*Role, gated=False)
def account(request: SignedIn) -> HttpResponse:
    user = request.user
    form = ZoneForm(posted(request), initial={"time_zone": user.time_zone})
    if form.is_valid():
        user.time_zone = form.cleaned_data["time_zone"]
        user.save(update_fields=["time_zone"])
        audit_about(user, "changed details", user)
        messages.success(request, _("Saved."))
        return redirect("account")
    context = {"form": form, "has_second_factor": is_mfa_enabled(user)}
    return render(request, "patients/account.html", context)


@allow(*STAFF, gated=False)
def idle(request: SignedIn) -> JsonResponse:
    """A page asks how long is left. Posting here counts as activity, like any other request."""
    return JsonResponse({"seconds": request.session.get_expiry_age()})


@allow(*STAFF)
def tokens(request: SignedIn) -> HttpResponse:
    form, secret = TokenForm(posted(request)), None
    if form.is_valid():
        secret = make_token(request.user, **form.cleaned_data)
        form = TokenForm()
    context = {"form": form, "secret": secret, "tokens": request.user.tokens.all()}
    return render(request, "patients/tokens.html", context)


@allow(*STAFF)
@require_POST
def revoke(request: SignedIn, pk: int) -> HttpResponse:
    revoke_token(request.user, get_object_or_404(request.user.tokens, pk=pk))
    messages.success(request, _("The token no longer works."))
    return redirect("tokens")
