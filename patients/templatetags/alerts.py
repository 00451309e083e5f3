"""Template tags that show whether push messages can reach somebody."""

from typing import Any

from django import template

from patients.access import SignedIn
from patients.alerts import is_emailed, unreachable_therapists
from patients.push.keys import public_key
from patients.push.subscriptions import in_this_browser

register = template.Library()
register.simple_tag(unreachable_therapists)


@register.simple_tag
def has_push_here(request: SignedIn) -> bool:
    """It costs no query in a browser that never had it."""
    return in_this_browser(request).filter(user=request.user).exists()


@register.simple_tag
def reachability(request: SignedIn) -> dict[str, Any]:
    own, here = list(request.user.push_subscriptions.all()), list(in_this_browser(request))
    return {
        "subscriptions": own,
        "here": next((one for one in own if one in here), None),
        "is_shared": any(one not in own for one in here),
        "by_push": any(not one.error for one in own),
        "by_email": is_emailed(request.user),
        "key": public_key(),
    }
