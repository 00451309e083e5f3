"""A patient signs in by a code, which gives staff no way round the limits on opening accounts."""

from datetime import timedelta

import pytest
import time_machine
from allauth.mfa.totp.internal.auth import TOTP
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from patients import approvals, sign_in_codes
from patients.credentials import change_password, end_access
from patients.invitations import find_invitation, invitation_path
from patients.messaging import send_message
from patients.models import Approval, AuditEvent, SignInCode, User
from patients.pages import qr_code
from patients.people import add_person, cancel_links, deactivate, hand_over
from patients.short_codes import bare
from tests.clinic import admit
from tests.conftest import signed_in
from tests.paired import paired
from tests.patients.signing_in import is_signed_in, sign_in, with_password
from tests.processes import PASSWORD

ENTER, OWN = reverse("sign-in-by-code"), reverse("own-sign-in-code")
WRONG = "wrong, used or too old"


@pytest.fixture
def new(people):
    return add_person(people.admin.clinic, "patient", "Test new", "", therapist=people.therapist)


def page_for(user):
    return reverse("sign-in-code", args=[user.patient.pk])


def code_from(client, user):
    page = client.post(page_for(user))
    return page.context["code"] if page.status_code == 200 else None


def enter(code, address="127.0.0.1"):
    client = Client(REMOTE_ADDR=address)
    return client, client.post(ENTER, {"code": code}, follow=True)


def works(code, address="127.0.0.1"):
    return is_signed_in(enter(code, address)[0])


def approved_code(people, as_therapist):
    assert code_from(as_therapist, people.patient) is None
    approvals.grant(people.admin, Approval.objects.get().pk)
    return code_from(as_therapist, people.patient)


def later(**time):
    return time_machine.travel(timezone.now() + timedelta(**time))


def test_a_new_patient_gets_in_once_with_no_password_or_email(new, as_therapist, settings):
    settings.SITE_URL = "https://rehab.example.org"
    link, page = invitation_path(new), as_therapist.post(page_for(new))
    code = page.context["code"]
    assert qr_code(f"https://rehab.example.org/code/#{code}") in page.text
    assert bare(code) not in str(SignInCode.objects.values())
    # A link preview can only fetch.
    assert Client().get(ENTER, {"code": code}).status_code == 200
    client, arrived = enter(f" {code.lower().replace('-', ' ')} ")
    assert arrived.request["PATH_INFO"] == reverse("consent")
    assert "you will need a new code" in client.get(reverse("account")).text
    assert WRONG in enter(code)[1].text
    new.refresh_from_db()
    assert new.is_used
    assert not new.has_usable_password()
    assert not find_invitation(link.split("/")[-2])
    assert code_from(as_therapist, new) is None
    done = set(AuditEvent.objects.values_list("action", "actor__name"))
    assert {("made a sign-in code", "Test therapist"), ("used a sign-in code", "Test new")} <= done


@pytest.mark.parametrize(
    "end",
    [
        lambda people, new: sign_in_codes.make_code(people.therapist, new.patient),
        lambda people, new: signed_in(people.therapist).post(page_for(new), {"cancel": ""}),
        lambda people, new: cancel_links(people.admin, new),
        lambda people, new: deactivate(people.admin, new),
        lambda people, new: end_access(people.therapist),
        lambda people, new: change_password(new, PASSWORD),
        # However else the account came to be used.
        lambda people, new: with_password(new),
    ],
)
def test_what_ends_a_code(people, new, as_therapist, end):
    code = code_from(as_therapist, new)
    end(people, new)
    assert WRONG in enter(code)[1].text


def test_it_expires(new, as_therapist):
    code = code_from(as_therapist, new)
    with later(minutes=16):
        assert not works(code)
    with later(minutes=14):
        assert works(code)


def test_they_stay_signed_in_for_as_long_as_they_keep_coming(new, as_therapist):
    client, _ = enter(code_from(as_therapist, new))
    for days in (170, 340):
        with later(days=days):
            assert client.get(reverse("account")).cookies["session"]["max-age"] > 179 * 24 * 3600
    with later(days=340 + 181):
        assert not is_signed_in(client)


def test_getting_back_in_takes_two_people_ends_the_old_ways_and_is_told(people, as_therapist, mail):
    user = with_password(people.patient)
    with_password(people.admin)
    lost_phone = signed_in(user)
    paired(user.patient)
    assert code_from(as_therapist, user) is None
    assert "Test admin can approve it" in as_therapist.get(page_for(user)).text
    assert not approvals.waiting_for(people.therapist).exists()
    assert not approvals.waiting_for(people.colleague).exists()
    code = approved_code(people, as_therapist)
    assert is_signed_in(lost_phone)
    _, arrived = enter(code)
    assert "A code from Test therapist was used" in arrived.text
    assert not is_signed_in(lost_phone)
    assert not is_signed_in(sign_in(user.username)[0])
    assert not user.patient.devices.exists()
    told = user.mails.filter(kind="notice").order_by("pk").values_list("notice__event", flat=True)
    assert list(told) == ["asked code", "made code", "code"]
    assert code_from(as_therapist, user) is None


def test_an_admin_alone_opens_only_an_empty_account(people, new, as_admin):
    clinical = admit(people.therapist, "Test clinical")
    send_message(people.therapist, clinical, "About your knee")
    assert code_from(as_admin, new)
    assert code_from(as_admin, clinical.user) is None
    approvals.grant(people.therapist, Approval.objects.get().pk)
    assert works(code_from(as_admin, clinical.user))
    assert code_from(as_admin, clinical.user) is None


def test_a_therapist_who_was_just_assigned_cannot_even_ask(people):
    hand_over(people.admin, [people.patient.patient], people.therapist, people.colleague)
    page = signed_in(people.colleague).post(page_for(people.patient), follow=True)
    assert "assigned to you in the last week" in page.text
    assert not Approval.objects.exists()
    assert not SignInCode.objects.exists()


def test_the_second_factor_is_still_asked_for(people, as_therapist):
    TOTP.activate(with_password(people.patient), "OLDSECRETOLDSECR")
    client, arrived = enter(approved_code(people, as_therapist))
    assert arrived.request["PATH_INFO"] == reverse("mfa_authenticate")
    assert not is_signed_in(client)
    assert User.objects.get(pk=people.patient.pk).is_used


def test_a_patient_s_own_code_adds_a_device_and_ends_nothing(people):
    user = with_password(people.patient)
    first = signed_in(user)
    assert works(first.post(OWN).context["code"])
    assert is_signed_in(first)
    assert is_signed_in(sign_in(user.username)[0])
    assert user.notices.get().event == "own code"


def test_a_password_can_be_chosen_later(new, as_therapist):
    client, _ = enter(code_from(as_therapist, new))
    client.post(reverse("account_set_password"), {"password1": PASSWORD, "password2": PASSWORD})
    assert is_signed_in(client)
    assert is_signed_in(sign_in(new.username)[0])


@pytest.mark.parametrize(
    ("guesser", "other"),
    [("192.0.2.1", "192.0.2.2"), ("2001:db8::{}", "2001:db8:0:1::1")],
)
def test_guessing_blocks_an_address_even_for_the_right_code(new, as_therapist, guesser, other):
    code = code_from(as_therapist, new)
    for k in range(sign_in_codes.GUESSES.each):
        assert WRONG in enter("BBB-BBB-BBB", guesser.format(k))[1].text
    assert enter(code, guesser.format(99))[1].status_code == 429
    assert works(code, other)


def test_guessing_from_many_addresses_blocks_all(people, new, as_therapist, monkeypatch):
    monkeypatch.setattr(sign_in_codes, "GUESSES", sign_in_codes.GUESSES._replace(overall=3))
    for k in range(3):
        enter("ñ", f"192.0.2.{k}")
    assert not works(code_from(as_therapist, new))
    with later(minutes=16):
        assert works(sign_in_codes.make_code(people.therapist, new.patient))
