"""Reminders and messages reach a patient with no email by Web Push, and say nothing."""

import json
import re
from datetime import UTC, date, datetime, time, timedelta

import pytest
import time_machine
from django.urls import reverse

from patients import sign_in_codes
from patients.messaging import send_message
from patients.models import PushMessage, PushSubscription, User
from patients.push.tasks import deliver_push
from reminders.preferences import remind_at
from reminders.tasks import send_due
from tests.clinic import prescribe, submit
from tests.conftest import signed_in
from tests.processes import free_port
from tests.push_service import standing_in

PAGE, NINE = reverse("reminders"), datetime(2026, 6, 1, 9, tzinfo=UTC)


@pytest.fixture
def clock():
    with time_machine.travel(NINE - timedelta(hours=1), tick=False) as traveller:
        yield traveller


@pytest.fixture
def service(settings):
    with standing_in(settings) as stand_in:
        yield stand_in


@pytest.fixture
def phone(clock, patient, service):
    User.objects.filter(pk=patient.user_id).update(email="")
    prescribe(patient, starts_on=date(2026, 1, 1))
    client = signed_in(patient.user)
    key = re.search(r'data-key="([^"]+)"', client.get(PAGE).text)[1]
    assert client.post(reverse("push-subscription"), service.subscribe(key)).status_code == 200
    return client


def shown(service):
    for pk in PushMessage.objects.values_list("pk", flat=True):
        deliver_push(pk)
    return [json.loads(message.text) for message in service.messages]


def sweep(clock, **after_nine):
    clock.move_to(NINE + timedelta(**after_nine))
    send_due()


def test_a_reminder_needs_no_email_and_comes_once(phone, clock, service):
    assert "Reminders are on" in submit(phone, PAGE, True, at="09:00:00").text
    sweep(clock, minutes=-1)
    assert shown(service) == []
    sweep(clock, minutes=30)
    sweep(clock, minutes=30)
    words = {"title": "Your reminder for today", "body": "Press here to open it."}
    assert shown(service) == [{"kind": "reminder", "url": "/", **words}]
    # A phone that is off until the evening must not show it then.
    assert service.messages[0].headers["TTL"] == str(150 * 60)


@pytest.mark.parametrize(("hour", "late"), [(9, 3), (23, 1)])
def test_a_late_reminder_is_not_tried_again(phone, patient, clock, service, hour, late):
    remind_at(patient, time(hour), "")
    sweep(clock, hours=hour - 9)
    service.answers.append((503, {}))
    assert shown(service) == []
    clock.shift(timedelta(hours=late))
    assert shown(service) == []
    assert (len(service.requests), PushMessage.objects.get().due_at) == (1, None)


@pytest.mark.parametrize("is_mail_up", [True, False])
def test_with_an_address_too_it_waits_for_no_mail_server(
    phone, patient, clock, service, settings, mailoutbox, is_mail_up
):
    User.objects.filter(pk=patient.user_id).update(email="p@clinic.invalid")
    settings.CAN_EMAIL = True
    if not is_mail_up:
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    remind_at(patient, time(9), "")
    for minutes in (0, 5):
        sweep(clock, minutes=minutes)
        assert (len(shown(service)), len(mailoutbox)) == (1, int(is_mail_up))


def test_messages_are_told_once_in_their_language_with_no_detail(phone, people, patient, service):
    User.objects.filter(pk=patient.user_id).update(language="es")
    for text in ("About your knee", "And your hip"):
        send_message(people.therapist, patient, text)
    [message] = shown(service)
    assert message["title"] != "Something is waiting for you"
    assert not re.search("knee|hip|Test", str(message))


def test_they_hear_when_staff_ask_to_open_their_account(phone, people, patient, service):
    sign_in_codes.make_code(people.therapist, patient)
    assert [one["title"] for one in shown(service)] == ["Something is waiting for you"]


def test_signing_out_ends_them_and_the_page_says_so(phone, people, patient, clock, service):
    remind_at(patient, time(9), "")
    assert "data-on" in phone.get(reverse("today")).text
    send_message(people.therapist, patient, "Queued before")
    phone.post(reverse("account_logout"))
    sweep(clock)
    assert shown(service) == []
    assert "Your reminders cannot reach you" in signed_in(patient.user).get(PAGE).text


def test_only_its_owner_tests_one_or_turns_it_off(phone, people, service):
    pk, url = PushSubscription.objects.get().pk, reverse("notifications")
    signed_in(people.other_patient).post(url, {"test": pk, "off": pk})
    phone.post(url, {"test": pk})
    assert [one["title"] for one in shown(service)] == ["Notifications work on this device"]
    phone.post(url, {"off": pk})
    assert not PushSubscription.objects.exists()
