"""The page on which an admin finds out whether calls will connect between homes."""

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import render

from patients.access import SignedIn, allow
from patients.models import Role
from visits.ice import ice_servers


@allow(Role.ADMIN)
def relay_check(request: SignedIn) -> HttpResponse:
    """The browser makes the test call: from inside, the server cannot see its own firewall."""
    context = {"urls": settings.TURN_URLS, "servers": ice_servers("check")}
    return render(request, "visits/relay_check.html", context)
