"""The rows that give access or permission, and what a change to one of them means.

The same rules serve a row that is being saved, and a comparison of a backup with a later database.
"""

import hashlib
from collections.abc import Callable, Iterator
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import QuerySet

from exercises.models import StrikeReason
from rehab_platform.backup.revocations.journal import Entry, Kind

Row = dict[str, Any]
# Given a row before and after, either of which may be None, it yields kinds with their items.
Rule = Callable[[Any, Any], Iterator[tuple[Kind, str]]]

USERS, FACTORS = "patients_user", "mfa_authenticator"
ASSIGNMENTS = "patients_patient_therapists"
STRIKE_OUTS = "exercises_strikeout"


def user_key(pk: int, username: str) -> str:
    """An id can be given again after a restore. The hash is too short to give the name away."""
    return f"{pk}-{hashlib.sha256(username.encode()).hexdigest()[:5]}"


def fingerprint(secret: object) -> str:
    return hashlib.sha256(str(secret).encode()).hexdigest()[:24]


class Watched(NamedTuple):
    # The lookup from a row to its user.
    owner: str
    fields: tuple[str, ...]
    rule: Rule

    def rows(self, rows: QuerySet[Any]) -> dict[int, Row]:
        """An older release's table may lack some of the fields."""
        present = {field.name for field in rows.model._meta.fields}
        fields = [name for name in self.fields if name.partition("__")[0] in present]
        names = {"pk", f"{self.owner}id", f"{self.owner}username", *fields}
        return {row["pk"]: row for row in rows.values(*names)}

    def user_of(self, row: Row) -> str:
        return user_key(row[f"{self.owner}id"], row[f"{self.owner}username"])

    def entries(self, before: dict[int, Row], after: dict[int, Row], at: datetime) -> list[Entry]:
        """New rows come last, so that one which replaces another has the last word."""
        pairs: list[tuple[Any, Any]] = [(row, after.get(pk)) for pk, row in before.items()]
        pairs += [(None, row) for pk, row in after.items() if pk not in before]
        return [
            Entry((new or {}).get("withdrawn_at") or at, kind, self.user_of(old or new), item)
            for old, new in pairs
            for kind, item in self.rule(old, new)
        ]


def _account(old: Row | None, new: Row | None) -> Iterator[tuple[Kind, str]]:
    if old and not new:
        yield Kind.ERASED, ""
    if old and new:
        if old["password"] != new["password"]:
            yield Kind.PASSWORD, ""
        if old["email"] != new["email"]:
            yield Kind.EMAIL, ""
        if old["is_active"] != new["is_active"]:
            yield Kind.REACTIVATED if new["is_active"] else Kind.DEACTIVATED, ""
        if old["is_confirmed"] and not new.get("is_confirmed", True):
            yield Kind.UNCONFIRMED, ""
        if old["sign_in_epoch"] != new.get("sign_in_epoch", 0):
            yield Kind.SIGNED_OUT, ""


def _factor(old: Any, new: Any) -> Iterator[tuple[Kind, str]]:
    if not old or not new or old["data"] != new["data"]:
        are_codes = (old or new)["type"] == "recovery_codes"
        yield Kind.RECOVERY_CODES if are_codes else Kind.SECOND_FACTOR, ""


def _consent(old: Row | None, new: Row | None) -> Iterator[tuple[Kind, str]]:
    if old and new and new["withdrawn_at"] and not old["withdrawn_at"]:
        yield Kind.CONSENT, str(old["pk"])


def _carer(old: Row | None, new: Row | None) -> Iterator[tuple[Kind, str]]:
    if old and new and new["removed_at"] and not old["removed_at"]:
        yield Kind.CARER_REMOVED, str(old["pk"])


def _assignment(old: Any, new: Any) -> Iterator[tuple[Kind, str]]:
    if not old or not new:
        row = old or new
        therapist = user_key(row["user__id"], row["user__username"])
        yield Kind.ASSIGNED if new else Kind.UNASSIGNED, therapist


def _reminder(old: Row | None, new: Row | None) -> Iterator[tuple[Kind, str]]:
    if old and new and old["is_on"] != new["is_on"]:
        yield Kind.REMINDERS_ON if new["is_on"] else Kind.REMINDERS_OFF, ""


def _strike_out(old: Any, new: Any) -> Iterator[tuple[Kind, str]]:
    if (not old or not new) and (row := old or new)["reason"] == StrikeReason.OTHER_PERSON:
        therapist = user_key(row["by__id"], row["by__username"] or "")
        yield Kind.STRUCK_OUT if new else Kind.STRIKE_UNDONE, f"{row['session']} {therapist}"


def _credential(owner: str, secret: str) -> Watched:
    def rule(old: Row | None, new: Row | None) -> Iterator[tuple[Kind, str]]:
        if old and (not new or old[secret] != new[secret]):
            yield Kind.CREDENTIAL, fingerprint(old[secret])

    return Watched(owner, (secret,), rule)


_USER, _PATIENT = "user__", "patient__user__"
# These let somebody in, so all are revoked when it cannot be known which still stand.
KEYS = {
    "patients_apitoken": _credential(_USER, "digest"),
    "patients_invitation": _credential(_USER, "digest"),
    "patients_signincode": _credential(_USER, "digest"),
    "patients_carerinvitation": _credential(_PATIENT, "digest"),
    "patients_approval": _credential(_USER, "expires_at"),
    "devices_device": _credential(_PATIENT, "digest"),
    "devices_pairingcode": _credential(_PATIENT, "digest"),
}
# A push subscription lets nobody in, and a red flag may depend on it.
CREDENTIALS = KEYS | {"patients_pushsubscription": _credential(_USER, "auth")}
WATCHED = CREDENTIALS | {
    USERS: Watched(
        "", ("role", "password", "email", "is_active", "is_confirmed", "sign_in_epoch"), _account
    ),
    FACTORS: Watched(_USER, ("type", "data"), _factor),
    ASSIGNMENTS: Watched(_PATIENT, ("user__id", "user__username"), _assignment),
    "patients_consent": Watched(_PATIENT, ("withdrawn_at",), _consent),
    "patients_carer": Watched(_PATIENT, ("removed_at",), _carer),
    "reminders_reminder": Watched(_PATIENT, ("is_on",), _reminder),
    STRIKE_OUTS: Watched(
        f"session__{_PATIENT}", ("session", "reason", "by__id", "by__username"), _strike_out
    ),
}
