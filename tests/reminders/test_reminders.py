import re
from datetime import UTC, date, datetime, time, timedelta
from email import message_from_bytes, policy
from zoneinfo import ZoneInfo

import pytest
import time_machine
from aiosmtpd.controller import Controller
from django.core.cache import cache
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from patients.consent import withdraw_consent
from patients.health import take_check
from patients.models import User
from reminders import tasks
from reminders.due import due_reminders
from reminders.models import Reminder
from reminders.preferences import remind_at, stop_path
from reminders.tasks import send_due
from tests.clinic import admit, past_session, prescribe, submit
from tests.processes import free_port

SITE = "https://rehab.invalid"
NINE = datetime(2026, 6, 1, 9, tzinfo=UTC)


@pytest.fixture
def clock(settings):
    settings.CAN_EMAIL = True
    with time_machine.travel(NINE - timedelta(hours=1), tick=False) as traveller:
        yield traveller


@pytest.fixture
def reminded(clock, patient):
    prescribe(patient, starts_on=date(2026, 1, 1))
    remind_at(patient, time(9), SITE)
    return patient


def sweep_at(clock, moment):
    clock.move_to(moment.astimezone(UTC))
    send_due()


@pytest.mark.parametrize(
    ("zone", "eve", "at", "expected"),
    [
        ("America/New_York", date(2026, 3, 7), time(9), ["07 14:00", "08 13:00", "09 13:00"]),
        ("America/New_York", date(2026, 10, 31), time(9), ["31 13:00", "01 14:00", "02 14:00"]),
        # 02:30 does not happen on the 29th, and happens twice on the 25th.
        ("Europe/Madrid", date(2026, 3, 28), time(2, 30), ["28 01:30", "29 01:00", "30 00:30"]),
        ("Europe/Madrid", date(2026, 10, 24), time(2, 30), ["24 00:30", "25 00:30", "26 01:30"]),
        # Here the clocks go back at midnight, and skip it going forward.
        ("America/Santiago", date(2026, 4, 3), time(23, 30), ["04 02:30", "05 02:30", "06 03:30"]),
        ("America/Santiago", date(2026, 9, 5), time(0), ["05 04:00", "06 04:00", "07 03:00"]),
    ],
)
def test_one_a_day_at_the_local_time_across_a_change_of_the_clocks(
    clock, reminded, mailoutbox, zone, eve, at, expected
):
    User.objects.filter(patient=reminded).update(time_zone=zone)
    Reminder.objects.update(at=at)
    midnight = datetime.combine(eve, time(0), ZoneInfo(zone)).astimezone(UTC)
    sent = []
    for half_hours in range(6 * 24 + 3):
        sweep_at(clock, midnight + timedelta(minutes=30 * half_hours))
        sent += [f"{timezone.now():%d %H:%M}"] * (len(mailoutbox) - len(sent))
    assert sent[:3] == expected


def test_it_says_nothing_of_health_and_is_in_the_patients_language(clock, reminded, mailoutbox):
    sweep_at(clock, NINE)
    [mail] = mailoutbox
    words = re.sub(r"https://\S+", "", mail.subject + mail.body).lower()
    assert not any(word in words for word in ("hip", "knee", "exercise", "pain", "test"))
    User.objects.filter(patient=reminded).update(language="es")
    sweep_at(clock, NINE + timedelta(1))
    assert "recordatorio" in mailoutbox[1].subject


def test_two_workers_send_it_once(clock, reminded, mailoutbox, monkeypatch):
    clock.move_to(NINE)
    both_found = list(due_reminders(True))
    monkeypatch.setattr(tasks, "due_reminders", lambda _can_email: both_found)
    send_due()
    send_due()
    assert len(mailoutbox) == 1


def test_a_changed_time_gives_no_second_one_that_day(clock, reminded, mailoutbox):
    sweep_at(clock, NINE)
    remind_at(reminded, time(10), SITE)
    sweep_at(clock, NINE + timedelta(hours=1))
    assert len(mailoutbox) == 1
    clock.move_to(NINE + timedelta(1))
    remind_at(reminded, time(8), SITE)
    send_due()
    assert len(mailoutbox) == 1


@pytest.mark.parametrize(
    "reason",
    [
        lambda patient: past_session(patient.prescriptions.get(), 0),
        lambda patient: patient.prescriptions.update(days=[6]),
        lambda patient: patient.prescriptions.update(is_paused=True),
        lambda patient: take_check(patient, {}, 9),
        lambda patient: patient.alerts.create(cause="unwell"),
        withdraw_consent,
        lambda patient: User.objects.filter(patient=patient).update(is_active=False),
        lambda patient: Reminder.objects.update(at=time(5, 30)),
    ],
    ids=[
        "done",
        "rest day",
        "paused",
        "suspended",
        "unwell",
        "withdrawn",
        "deactivated",
        "hours late",
    ],
)
def test_none_is_sent(clock, reminded, mailoutbox, reason):
    reason(reminded)
    sweep_at(clock, NINE)
    assert mailoutbox == []


def test_a_visit_tomorrow_morning_is_reason_enough(clock, people, reminded, mailoutbox):
    reminded.prescriptions.all().delete()
    reminded.visits.create(therapist=people.therapist, starts_at=NINE + timedelta(hours=47))
    for day in range(3):
        sweep_at(clock, NINE + timedelta(day))
        assert len(mailoutbox) == min(day, 1)


def test_the_link_stops_them_without_signing_in(clock, reminded, mailoutbox):
    sweep_at(clock, NINE)
    [mail], stranger = mailoutbox, Client(enforce_csrf_checks=True)
    link = mail.extra_headers["List-Unsubscribe"].strip("<>")
    assert f"\n{link}\n" in mail.body
    path = link.removeprefix(SITE)
    assert "Stop these reminders?" in stranger.get(path).text
    assert stranger.post(path[:-2] + "/").status_code == 404
    assert Reminder.objects.get().is_on
    page = stranger.post(path, {"List-Unsubscribe": "One-Click"}).text
    assert "Reminders are off" in page
    assert "Test patient" not in page
    sweep_at(clock, NINE + timedelta(1))
    assert len(mailoutbox) == 1


def test_the_patient_chooses_a_time_and_stops(as_patient, patient, settings):
    url = reverse("reminders")
    assert "Turn on notifications first" in as_patient.post(url, {"at": "09:00:00"}).text
    settings.CAN_EMAIL = True
    assert "Select a valid choice" in submit(as_patient, url, at="25:00").text
    assert not Reminder.objects.exists()
    assert "reminders is 17:30" in submit(as_patient, url, True, at="17:30:00").text
    assert Reminder.objects.get(is_on=True).at == time(17, 30)
    assert "Stop these" in as_patient.get(stop_path(Reminder.objects.get())).text
    as_patient.post(url, {"stop": ""})
    assert not Reminder.objects.get().is_on
    User.objects.filter(patient=patient).update(email="")
    assert "Turn on notifications first" in as_patient.get(url).text


def test_the_demo_takes_a_time_and_says_that_it_sends_nothing(as_patient, settings):
    settings.DEMO = True
    assert "no email is sent" in submit(as_patient, reverse("reminders"), True, at="17:30:00").text
    assert Reminder.objects.get(is_on=True).at == time(17, 30)


def test_with_a_mail_server_that_is_away_then_busy_then_refuses_one(
    clock, people, reminded, settings, as_patient
):
    class Mailbox:
        received, is_busy = [], True

        async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
            if self.is_busy or address == "patient@clinic.invalid":
                return "451 Later" if self.is_busy else "550 No such user"
            envelope.rcpt_tos.append(address)
            return "250 OK"

        async def handle_DATA(self, server, session, envelope):  # noqa: N802
            self.received.append(message_from_bytes(envelope.content, policy=policy.default))
            return "250 OK"

    other = admit(people.therapist)
    User.objects.filter(patient=other).update(email="other@clinic.invalid")
    other.consents.create(text="Agreed")
    prescribe(other)
    remind_at(other, time(9), SITE)
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()

    def sweep():
        cache.delete(tasks.BACKING_OFF)
        sweep_at(clock, NINE)

    sweep()
    server = Controller(mailbox := Mailbox(), "127.0.0.1", settings.EMAIL_PORT)
    server.start()
    try:
        sweep()
        assert mailbox.received == []
        mailbox.is_busy = False
        for _ in range(3):
            sweep()
    finally:
        server.stop()
    [message] = mailbox.received
    assert message["To"] == "other@clinic.invalid"
    assert message["List-Unsubscribe"].strip() == f"<{SITE}{stop_path(other.reminder)}>"
    assert "could not be sent" in as_patient.get(reverse("reminders")).text


@pytest.mark.parametrize(
    ("dose", "done_at", "expected"),
    [
        ({"times_a_day": 3}, [10, 14], [9, 13, 17]),
        ({"times_a_day": 3}, [], [9, 13]),
        ({"times_a_day": 3}, [8, 12, 16], []),
        ({"times_a_day": 12, "every_hours": 1}, [10], [9, 13, 17]),
        ({"times_a_day": 12, "every_hours": 1}, [10, 11, 12], [9]),
    ],
)
def test_later_rounds_are_reminded_of_only_while_behind(
    clock, reminded, mailoutbox, dose, done_at, expected
):
    reminded.prescriptions.update(**dose)
    remind_at(reminded, time(9), SITE, each_round=True)
    sent = []
    for hour in range(8, 23):
        sweep_at(clock, NINE.replace(hour=hour))
        sent += [hour] * (len(mailoutbox) - len(sent))
        if hour in done_at:
            past_session(reminded.prescriptions.get(), 0)
    assert sent == expected


def test_any_two_days_a_week_leaves_a_day_between_and_stops_when_met(clock, reminded, mailoutbox):
    reminded.prescriptions.update(days_a_week=2)
    sent = []
    for day in range(8):
        sweep_at(clock, NINE + timedelta(day))
        sent += [day] * (len(mailoutbox) - len(sent))
        if day in (0, 3):
            past_session(reminded.prescriptions.get(), 0)
    assert sent == [0, 2, 3, 7]
