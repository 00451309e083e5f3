"""A clinic in which everything that can be revoked is, through the product's own functions."""

import json
from types import SimpleNamespace

from allauth.mfa.models import Authenticator
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP
from django.core.management import call_command
from django.db import transaction

from devices import pairing
from devices.models import Chunk, Device
from exercises.models import Session, StrikeOut
from exercises.sessions import open_session
from learning.pain.faces import forget_face
from motion.pain.face import FACE
from patients import people
from patients.carers import cancel_invitation, invite_by_link, remove_carer
from patients.consent import FACE_PURPOSE, give_consent, withdraw_consent
from patients.credentials import change_password
from patients.invitations import cancel_invitations, invite
from patients.models import (
    ApiToken,
    Carer,
    CarerInvitation,
    Consent,
    Invitation,
    Patient,
    PushSubscription,
    User,
)
from patients.sign_in_codes import make_code, use_code
from patients.tokens import make_token, revoke_token
from reminders.models import Reminder
from reminders.preferences import stop_reminders
from reports.records.erasure import erase_patient
from reports.records.strike_outs import strike_out, undo_strike_out
from tests.clinic import admit, cast, past_session, prescribe
from tests.paired import paired
from tests.patients.carers import add_carer

OLD, NEW = "a long test phrase", "another long phrase"


def _people():
    return SimpleNamespace(**{user.name.split()[1]: user for user in User.objects.all()})


def fill():
    call_command("migrate", verbosity=0, skip_checks=True)
    them = cast()
    patient = them.patient.patient
    change_password(them.admin, OLD)
    User.objects.update(password=them.admin.password)
    give_consent(patient, FACE_PURPOSE)
    for one in (patient, admit(them.therapist, "Test erased")):
        add_carer(one, f"Test {one.user.name.split()[1]}'s")
        recording = open_session(prescribe(one)).recording
        recording.streams = [{"name": name, "channels": []} for name in ("body", FACE)]
        recording.save()
        for batch, name in enumerate(("body", FACE)):
            recording.chunks.create(stream=name, first_batch=batch, frames=0, data=b"")
    for ago in (1, 2):
        past_session(patient.prescriptions.get(), ago)
    for name in ("kept", "revoked"):
        make_token(them.therapist, name, False)
        paired(patient, name)
        them.therapist.push_subscriptions.create(label=name, browser=name, auth=name)
    invite(them.other_patient)
    add_carer(patient, "Test removed")
    add_carer(them.other_patient.patient, "Test neighbour's")
    invite_by_link(patient, "Test invited")
    Reminder.objects.create(patient=patient, is_on=True)
    TOTP.activate(them.outside_admin, "OLDSECRETOLDSECR")
    RecoveryCodes.activate(them.therapist)


def revoke():
    them = _people()
    patient = them.patient.patient
    erase_patient(them.admin, them.erased.patient)
    forget_face(patient)
    ended = list(patient.sessions.exclude(ended_at=None))
    struck = [strike_out(them.therapist, one, "other_person") for one in ended]
    undo_strike_out(them.therapist, ended[0], struck[0].pk)
    withdraw_consent(them.neighbour.patient)
    revoke_token(them.therapist, them.therapist.tokens.get(name="revoked"))
    pairing.revoke(them.patient, patient.devices.get(name="revoked"))
    them.therapist.push_subscriptions.filter(label="revoked").delete()
    cancel_invitations(them.neighbour)
    remove_carer(them.patient, them.removed.caring.get())
    cancel_invitation(them.patient, patient.carer_invitations.get())
    stop_reminders(patient)
    people.hand_over(them.admin, [them.neighbour.patient], them.colleague, them.therapist)
    people.deactivate(them.admin, them.colleague)
    people.deactivate(them.stranger, them.outsider)
    people.reactivate(them.stranger, them.outsider)
    change_password(them.admin, NEW)
    them.patient.email = "new@clinic.invalid"
    them.patient.save()
    Authenticator.objects.filter(user=them.stranger).delete()
    TOTP.activate(them.stranger, "NEWSECRETNEWSECR")
    codes = them.therapist.authenticator_set.get().wrap()
    codes.validate_code(codes.get_unused_codes()[0])
    # This one never happened.
    with transaction.atomic():
        erase_patient(them.admin, them.neighbour.patient)
        transaction.set_rollback(True)


def fill_with_a_code():
    call_command("migrate", verbosity=0, skip_checks=True)
    them = cast()
    print(make_code(them.therapist, them.patient.patient))


def sign_in_with(code):
    use_code(code, "127.0.0.1")


def admit_another():
    therapist = _people().therapist
    admit(therapist)
    make_token(therapist, "later", False)


def show():
    def listed(model, *fields, **where):
        return sorted(model.objects.filter(**where).values_list(*fields, flat=len(fields) == 1))

    them, factors = _people(), Authenticator.objects.all()
    state = {
        "patients": listed(Patient, "user__name", "therapists__name"),
        "sessions": Session.objects.count(),
        "struck": listed(StrikeOut, "reason", "by__name"),
        "streams": listed(Chunk, "stream"),
        "consents": listed(Consent, "patient__user__name", "purpose", withdrawn_at=None),
        "inactive": listed(User, "name", is_active=False),
        "tokens": listed(ApiToken, "name"),
        "devices": listed(Device, "name"),
        "pushes": listed(PushSubscription, "label"),
        "invitations": Invitation.objects.count() + CarerInvitation.objects.count(),
        "carers": listed(Carer, "user__name", removed_at=None),
        "reminders": listed(Reminder, "is_on"),
        "email": them.patient.email,
        "password": [one for one in (OLD, NEW) if them.admin.check_password(one)],
        "is_used": them.admin.has_usable_password(),
        "app": [one.data["secret"] for one in factors.filter(type="totp")],
        "opens_with_app": them.stranger.check_password(OLD),
        "codes": [len(one.wrap().get_unused_codes()) for one in factors.exclude(type="totp")],
    }
    print(json.dumps(state))
