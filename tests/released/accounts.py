"""The simulated clinic's ways in, and what waits on an account."""

from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.test import Client

from patients import sign_in_codes
from patients.admin_limits import sponsor
from patients.approvals import ask
from patients.invitations import invitation_path
from patients.models import Role, Sensitive
from patients.people import add_person
from patients.tokens import make_token
from tests.paired import paired
from tests.processes import PASSWORD


def admit(therapist, name):
    email, details = f"{name}@clinic.invalid", {"password": PASSWORD, "therapist": therapist}
    user = add_person(therapist.clinic, Role.PATIENT, f"Test {name}", email, **details)
    user.patient.consents.create(text="Agreed")
    return user.patient


def subscribe(user):
    """At an address that is no push service, so that nothing is ever sent."""
    keys = {"p256dh": "simulated", "auth": "simulated", "contact": "https://clinic.invalid"}
    endpoint = "https://push.invalid/simulated"
    user.push_subscriptions.create(label="Simulated", browser="0" * 64, endpoint=endpoint, **keys)


def credentials(people, patients, carer):
    admin, therapist, patient = people.admin, people.therapist, people.other_patient.patient
    carer.email = "carer@clinic.invalid"
    carer.set_password(PASSWORD)
    carer.save()
    invited = add_person(admin.clinic, Role.PATIENT, "Test newcomer", "", therapist=therapist)
    invitation_path(invited)
    sign_in_codes.make_code(patient.user, patient)
    ask(admin, patient.user, Sensitive.EMAIL, "moved@clinic.invalid")
    sponsor(admin, add_person(admin.clinic, Role.THERAPIST, "Test recruit", ""))

    TOTP.activate(people.colleague, secret := generate_totp_secret())
    codes = RecoveryCodes.activate(people.colleague).get_unused_codes()
    device, device_token = paired(patient)
    device.chosen = ["witmotion", "trigno"]
    device.save()
    api_token = make_token(therapist, "Simulated", True)
    _leave_a_receipt(api_token, patient)
    return {
        "password": PASSWORD,
        "people": [one.email for one in (admin, therapist, *(p.user for p in patients), carer)],
        "second_factor": {"email": people.colleague.email, "secret": secret, "codes": codes},
        "api_token": api_token,
        "device_token": device_token,
    }


def _leave_a_receipt(token, patient):
    goal = {"episode": patient.episodes.get().pk, "text": "Simulated"}
    headers = {"Authorization": f"Bearer {token}", "Idempotency-Key": "simulated"}
    client = Client(SERVER_NAME="localhost", headers=headers)
    answer = client.post("/api/v1/goals/", goal, "application/json")
    assert answer.status_code == 201, answer.content
