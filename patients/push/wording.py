"""What a push message says. It shows on a locked screen, so it names nobody and nothing."""

from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext_noop

from patients.languages import ENGLISH, language_of
from patients.models import PushKind, User

# A title, a text and a page.
_FOR_STAFF: dict[str, tuple[str, str, str]] = {
    PushKind.URGENT: ("A patient needs you now", "Open Triage to see who.", "triage"),
    PushKind.WAITING: ("Something is waiting for you", "Open Triage to see it.", "triage"),
    PushKind.TEST: ("Alerts work on this device", "This is a test.", "alerts"),
}
_OPEN = gettext_noop("Press here to open it.")
_FOR_PATIENTS: dict[str, tuple[str, str, str]] = {
    PushKind.WAITING: (gettext_noop("Something is waiting for you"), _OPEN, "home"),
    PushKind.REMINDER: (gettext_noop("Your reminder for today"), _OPEN, "home"),
    PushKind.TEST: (
        gettext_noop("Notifications work on this device"),
        gettext_noop("This is a test."),
        "reminders",
    ),
}


def payload_for(user: User, kind: str) -> dict[str, str]:
    title, body, page = (_FOR_STAFF if user.is_staff else _FOR_PATIENTS)[kind]
    with translation.override(language_of(user, ENGLISH)):
        title, body = translation.gettext(title), translation.gettext(body)
    return {"kind": kind, "title": title, "body": body, "url": reverse(page)}
