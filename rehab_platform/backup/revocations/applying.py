"""Makes revocations again in a restored database, and says what people must do by hand."""

import secrets
from collections import Counter, defaultdict
from functools import cached_property

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.contrib.auth.hashers import is_password_usable, make_password
from django.utils import timezone

from exercises.models import Session, StrikeOut, StrikeReason
from learning.pain.faces import forget_face
from patients.consent import FACE_PURPOSE, consent_withdrawn
from patients.models import AuditEvent, Carer, Consent, Patient, Role, Sponsorship, User
from rehab_platform.backup.revocations import journal
from rehab_platform.backup.revocations.changes import (
    CREDENTIALS,
    FACTORS,
    KEYS,
    USERS,
    WATCHED,
    fingerprint,
    user_key,
)
from rehab_platform.backup.revocations.finding import Revocations, restored_rows
from rehab_platform.backup.revocations.journal import Entry, Kind
from rehab_platform.backup.revocations.recording import paused, watched_models
from reminders.models import Reminder
from reports.records.erasure import ERASURE, delete_record
from reports.records.strike_outs import strike_out

UNKNOWN = """\
What changed after this backup cannot be known for sure, so every API token, paired device and \
password link is revoked, and every carer is removed. Before you open the clinic, find out from \
its staff and records:
- which patients were erased since, and erase them again;
- who withdrew consent since, to care or to face measures, and ask them to withdraw again;
- who was deactivated or handed over since, and do that again;
- which sessions were struck out since, and strike them out again;
- who changed a password, an email address or a second factor since. The old ones work again."""
_NEEDS_RESET = "Must get a new password or code, since theirs or their second factor changed"
_NEEDS_EMAIL = "Must be given their new email address, since the old one is removed"
_NEEDS_CODES = "Must make new recovery codes"
_NEEDS_STRIKE = "Have a session that was somebody else's, which must be struck out again"
_NEEDS_THERAPIST = "Must be assigned their current therapist, whom their red flags should alert"


def reapply(found: Revocations, is_up_to_date: bool) -> list[str]:
    """Returns lines for the operator."""
    # The database that told of these is about to go, and a later restore needs them too.
    recorded = {(one.kind, one.user, one.item) for one in found.recorded}
    journal.append(one for one in found.compared if (one.kind, one.user, one.item) not in recorded)
    work = _Reapplication(found, is_up_to_date)
    with paused():
        work.run()
    return work.lines


class _Reapplication:
    def __init__(self, found: Revocations, is_up_to_date: bool) -> None:
        self._found, self._is_known = found, found.is_complete or is_up_to_date
        self._users = _users_by_key()
        self._compared = {(one.kind, one.user) for one in found.compared}
        self._done: Counter[str] = Counter()
        self._to_do: defaultdict[str, set[str]] = defaultdict(set)

    def run(self) -> None:
        self._erase()
        self._withdraw_consents()
        self._remove_carers()
        self._revoke_credentials()
        self._replace_emails()
        self._replace_passwords()
        self._replace_factors()
        self._switch_off()
        self._reassign()
        self._strike_out()

    @property
    def lines(self) -> list[str]:
        done = ", ".join(f"{what}: {count}" for what, count in self._done.items() if count)
        return [
            *([f"Applied again from after the backup ({done})."] if done else []),
            *(f"{task}: {', '.join(sorted(names))}." for task, names in self._to_do.items()),
            *([] if self._is_known else [UNKNOWN]),
        ]

    def _latest(self, *kinds: Kind) -> list[tuple[User, Entry]]:
        """The last entry of these kinds for each item, of people who are in the database."""
        entries = (*self._found.recorded, *self._found.compared)
        last = {(one.user, one.item): one for one in entries if one.kind in kinds}
        return [(self._users[one.user], one) for one in last.values() if one.user in self._users]

    def _later_value(self, user: User, entry: Entry, field: str) -> str | None:
        """None if only the journal knows of the change. It keeps no values."""
        if self._found.previous and (entry.kind, entry.user) in self._compared:
            return str(self._found.previous.tables[USERS][user.pk][field])
        return None

    def _erase(self) -> None:
        for user, entry in self._latest(Kind.ERASED):
            if user.role == Role.PATIENT:
                delete_record(user.patient)
                AuditEvent.objects.create(clinic_id=user.clinic_id, action=ERASURE, at=entry.at)
                self._done["erasures"] += 1
        # Their carers may have gone with them.
        self._users = _users_by_key()

    def _withdraw_consents(self) -> None:
        for user, entry in self._latest(Kind.CONSENT):
            standing = Consent.objects.filter(patient__user=user, withdrawn_at=None)
            if consent := standing.filter(pk=entry.item).first():
                standing.filter(purpose=consent.purpose).update(withdrawn_at=entry.at)
                if consent.purpose == FACE_PURPOSE:
                    forget_face(consent.patient)
                else:
                    consent_withdrawn.send(Consent, patient=consent.patient)
                self._done["withdrawn consents"] += 1

    def _remove_carers(self) -> None:
        current = Carer.objects.filter(removed_at=None)
        for user, entry in self._latest(Kind.CARER_REMOVED):
            removed = current.filter(patient__user=user, pk=entry.item)
            self._done["removed carers"] += removed.update(removed_at=entry.at)
        if not self._is_known:
            current.update(removed_at=timezone.now())

    def _revoke_credentials(self) -> None:
        revoked = {entry.item for _user, entry in self._latest(Kind.CREDENTIAL)}
        for table, watched in CREDENTIALS.items():
            for pk, row in restored_rows(table).items():
                is_revoked = fingerprint(row[watched.fields[0]]) in revoked
                if is_revoked or (table in KEYS and not self._is_known):
                    watched_models()[table]._base_manager.filter(pk=pk).delete()
                self._done["revoked tokens, devices and links"] += is_revoked
        # Emailed password links are no rows. They end with an epoch that the person never had.
        ended = [user.pk for user, _entry in self._latest(Kind.SIGNED_OUT)]
        users = User.objects.filter(pk__in=ended) if self._is_known else User.objects.all()
        users.update(sign_in_epoch=2**20 + secrets.randbelow(2**30))

    def _replace_emails(self) -> None:
        changed = self._latest(Kind.EMAIL)
        # All are cleared first, since one person may have taken over another's address.
        for user, _entry in changed:
            EmailAddress.objects.filter(user=user).delete()
            _update(user, email="")
        for user, entry in changed:
            if (email := self._later_value(user, entry, "email")) is None:
                self._to_do[_NEEDS_EMAIL].add(user.username)
            else:
                _update(user, email=email)
            self._done["changed email addresses"] += 1

    def _replace_passwords(self) -> None:
        for user, entry in self._latest(Kind.PASSWORD):
            password = self._later_value(user, entry, "password")
            # A sign-in code leaves none, and the backup may not show that they had joined.
            if password is None or not (is_password_usable(password) or user.last_login):
                self._lock(user)
            else:
                _update(user, password=password)
            self._done["changed passwords"] += 1

    def _replace_factors(self) -> None:
        later = self._found.previous.tables[FACTORS].values() if self._found.previous else ()
        for user, entry in self._latest(Kind.RECOVERY_CODES) + self._latest(Kind.SECOND_FACTOR):
            is_app, codes = entry.kind == Kind.SECOND_FACTOR, Authenticator.Type.RECOVERY_CODES
            factors = Authenticator.objects.filter(user=user)
            if (entry.kind, entry.user) in self._compared:
                factors.delete()
                for row in (row for row in later if WATCHED[FACTORS].user_of(row) == entry.user):
                    Authenticator.objects.create(user=user, type=row["type"], data=row["data"])
            elif is_app:
                factors.delete()
                # The password alone must not open what a newer factor guarded.
                self._lock(user)
            elif factors.filter(type=codes).delete()[0]:
                self._to_do[_NEEDS_CODES].add(user.username)
            self._done["changed second factors"] += is_app

    def _lock(self, user: User) -> None:
        _update(user, password=self._unknown_password)
        self._to_do[_NEEDS_RESET].add(user.username)

    @cached_property
    def _unknown_password(self) -> str:
        """An unusable one would make the account look new, and an admin alone can open those."""
        return make_password(secrets.token_urlsafe(32))

    def _switch_off(self) -> None:
        for user, entry in self._latest(Kind.DEACTIVATED, Kind.REACTIVATED):
            if entry.kind == Kind.DEACTIVATED and user.is_active:
                _update(user, is_active=False)
                self._done["deactivations"] += 1
        for user, _entry in self._latest(Kind.UNCONFIRMED):
            _update(user, is_confirmed=False)
        for user, entry in self._latest(Kind.REMINDERS_OFF, Kind.REMINDERS_ON):
            if entry.kind == Kind.REMINDERS_OFF:
                on = Reminder.objects.filter(patient__user=user, is_on=True)
                self._done["stopped reminders"] += on.update(is_on=False)

    def _reassign(self) -> None:
        changes = self._latest(Kind.ASSIGNED, Kind.UNASSIGNED)
        for user, entry in sorted(changes, key=lambda change: change[1].kind != Kind.ASSIGNED):
            patient, therapist = user.patient, self._users.get(entry.item)
            is_assigned = therapist is not None and therapist in patient.therapists.all()
            if entry.kind == Kind.ASSIGNED and not therapist:
                self._to_do[_NEEDS_THERAPIST].add(user.username)
            elif therapist and entry.kind == Kind.ASSIGNED and not is_assigned:
                _assign(patient, therapist)
            elif therapist and entry.kind == Kind.UNASSIGNED and is_assigned:
                # A former therapist is better than none to hear of a red flag.
                if patient.therapists.filter(is_active=True).exclude(pk=therapist.pk).exists():
                    patient.therapists.remove(therapist)
                    self._done["hand-overs"] += 1
                else:
                    self._to_do[_NEEDS_THERAPIST].add(user.username)
        alone = Patient.objects.filter(user__is_active=True).exclude(therapists__is_active=True)
        for patient in alone.filter(therapists__isnull=False).select_related("user"):
            self._to_do[_NEEDS_THERAPIST].add(patient.user.username)

    def _strike_out(self) -> None:
        reason = StrikeReason.OTHER_PERSON
        for user, entry in self._latest(Kind.STRUCK_OUT, Kind.STRIKE_UNDONE):
            pk, _, by = entry.item.partition(" ")
            session = Session.all_objects.filter(pk=pk).exclude(strike_out__reason=reason).first()
            if entry.kind != Kind.STRUCK_OUT or not session:
                continue
            is_struck = StrikeOut.objects.filter(session=session).exists()
            if is_struck or not session.ended_at or by not in self._users:
                self._to_do[_NEEDS_STRIKE].add(user.username)
            else:
                strike_out(self._users[by], session, reason)
                self._done["struck-out sessions"] += 1


def _users_by_key() -> dict[str, User]:
    return {user_key(one.pk, one.username): one for one in User.objects.all()}


def _update(user: User, **values: object) -> None:
    User.objects.filter(pk=user.pk).update(**values)


def _assign(patient: Patient, therapist: User) -> None:
    patient.therapists.add(therapist)
    # Which admin assigned them is not known, so they approve nothing for any.
    for admin in therapist.clinic.people.filter(role=Role.ADMIN):
        Sponsorship.objects.create(admin=admin, staff=therapist, patient=patient)
