"""The plan that a device keeps, and the work that it sends back."""

import json
from datetime import timedelta
from uuid import uuid4

import msgspec
import pytest
from django.urls import reverse
from django.utils import timezone

from assessment.spoken_steps import told
from assessment.tasks import finish_session
from exercises.models import Ending, Session
from kinds.self_reported.plan import plan_for
from kinds.self_reported.script import script_for
from patients.consent import give_consent, withdraw_consent
from patients.health import active_suspensions, needs_check, questions_for, take_check
from patients.models import AlertCause, Precaution
from rehab_platform.offline import tickets
from tests.clinic import prescribe, record
from tests.conftest import signed_in
from tests.movement import LEAD_S, performed

HOUR, DAY = timedelta(hours=1), timedelta(days=1)


def ms(at):
    return int(at.timestamp() * 1000)


def plan_of(client):
    return client.get(reverse("offline-plan")).json()


def setup_of(client, prescription, route="kept-guide"):
    return client.get(reverse(route, args=[prescription.pk])).context["setup"]


def issued(ticket, ago=2 * DAY):
    return tickets.signed(msgspec.structs.replace(ticket, issued_at=timezone.now() - ago))


def session_entry(prescription, origin="reported", ago=DAY, amount=3, **more):
    at, ticket = ms(timezone.now() - ago), issued(tickets.for_session(prescription, origin))
    entry = {"type": "session", "id": str(uuid4()), "at": at, "ticket": ticket}
    if origin == "reported":
        entry |= {"report": {"paced": 3, "hurts": 0, "amount": amount}, "ended_at": at + 60_000}
    return entry | more


def check_entry(patient, yes="", ago=HOUR):
    questions = questions_for(patient)
    ticket = tickets.CheckTicket(patient=patient.pk, issued_at=timezone.now(), questions=questions)
    answers = {one.key: bool(yes and yes in one.text) for one in questions}
    entry = {"type": "check", "id": str(uuid4()), "at": ms(timezone.now() - ago), "pain": 1}
    return entry | {"ticket": issued(ticket), "answers": answers}


def send(client, entry, ahead=timedelta()):
    body = json.dumps({"format": 1, "now": ms(timezone.now() + ahead), "entry": entry})
    return client.post(reverse("offline-work"), body, "application/json").status_code


def limit_knee(patient, **more):
    return Precaution.objects.create(
        patient=patient, measure="knee_flexion", side="right", most_deg=100, **more
    )


def test_the_plan_follows_each_schedule_for_as_long_as_the_clinic_sets(as_patient, patient):
    today = patient.today()
    daily = prescribe(patient, times_a_day=2)
    last = prescribe(patient, last_day=today + DAY)
    later = prescribe(patient, starts_on=today + 2 * DAY)
    weekly = prescribe(patient, days=[(today + 3 * DAY).weekday()])
    prescribe(patient, is_paused=True)
    plan = plan_of(as_patient)
    assert plan["good_until"] - plan["issued_at"] == 3 * 86_400_000
    assert [{card["exercise"]: card["times"] for card in day["cards"]} for day in plan["days"]] == [
        {daily.pk: 2, last.pk: 1},
        {daily.pk: 2, last.pk: 1},
        {daily.pk: 2, later.pk: 1},
        {daily.pk: 2, later.pk: 1, weekly.pk: 1},
    ]
    for page in plan["exercises"][str(later.pk)]["pages"].values():
        assert as_patient.get(page).status_code == 200

    clinic = patient.user.clinic
    clinic.offline_days = 1
    clinic.save()
    assert len(plan_of(as_patient)["days"]) == 2
    clinic.offline_days = 0
    clinic.save()
    assert as_patient.get(reverse("offline-plan")).status_code == 204


def test_a_precaution_renews_the_pages_and_holds_past_its_date(as_patient, prescription):
    before = plan_of(as_patient)["exercises"][str(prescription.pk)]
    assert plan_of(as_patient)["exercises"][str(prescription.pk)] == before
    limit_knee(prescription.patient, ends_on=prescription.patient.today() - DAY)
    assert plan_of(as_patient)["exercises"][str(prescription.pk)]["version"] != before["version"]
    bundle = setup_of(as_patient, prescription, "kept-exercise")["bundle"]
    assert bundle["plan"] == msgspec.to_builtins(
        type(prescription).objects.get(pk=prescription.pk).plan()
    )
    assert b"To keep you safe" in as_patient.get(reverse("kept-today")).content


def test_an_exercise_that_is_ruled_out_has_no_page(as_patient, prescription):
    patient = prescription.patient
    Precaution.objects.create(patient=patient, measure="hip_flexion", side="right", most_deg=10)
    exercise = plan_of(as_patient)["exercises"][str(prescription.pk)]
    assert (exercise["is_ruled_out"], exercise["pages"]) == (True, {})
    assert as_patient.get(reverse("kept-guide", args=[prescription.pk])).status_code == 404


@pytest.mark.parametrize("more", [{}, {"each_side": "alternating"}, {"repetitions_most": 5}])
def test_the_kept_script_is_the_servers_from_every_count(as_patient, patient, more):
    prescription = prescribe(patient, sets=2, **more)
    script = setup_of(as_patient, prescription)["script"]
    assert len(script["openings"]) == prescription.full_count
    for count, opening in enumerate(script["openings"]):
        steps = [*script["told"], opening["step"], *script["moves"][-opening["left"] :]]
        wanted = script_for(plan_for(prescription), told(prescription), count)
        assert steps == msgspec.to_builtins(wanted)


def test_work_is_stored_once_under_the_day_on_which_it_was_done(as_patient, prescription):
    entry = session_entry(prescription)
    pain = {"type": "pain", "id": str(uuid4()), "at": entry["at"], "sessions": [entry["id"]]}
    corrected = pain | {"pain": 9, "replaces": 2}
    for one in (entry, pain | {"pain": 2}, corrected) * 2:
        assert send(as_patient, one) == 204
    [session] = Session.objects.all()
    assert session.day == prescription.patient.today() - DAY
    assert session.ended_at - session.started_at == timedelta(minutes=1)
    assert (session.ending, session.pain, session.plan_had_changed) == ("completed", 9, False)
    assert session.results.get(is_current=True).count == 3
    assert session.patient.alerts.get().cause == AlertCause.PAIN
    assert entry["id"] in plan_of(as_patient)["counted"]


def test_a_recorded_session_keeps_its_times_and_the_count_it_carried_on_from(
    as_patient, prescription
):
    assert send(as_patient, session_entry(prescription, "camera", done_before=1)) == 204
    session, frames = Session.objects.get(), performed("hip-knee-flexion", 2, lead_s=LEAD_S)
    record(session, frames)
    finish_session(session, Ending.COMPLETED)
    assert (session.done_before, session.day) == (1, session.patient.today() - DAY)
    lasted = (session.ended_at - session.started_at).total_seconds()
    assert lasted == pytest.approx(frames.t_s[-1], abs=0.01)


@pytest.mark.parametrize("change", ["repetitions", "is_paused", "ended_on", "precaution", "flag"])
def test_work_under_a_changed_plan_is_kept_and_marked(
    as_patient, as_therapist, prescription, change
):
    entry, patient = session_entry(prescription), prescription.patient
    values = {"repetitions": 8, "is_paused": True, "ended_on": patient.today()}
    if change in values:
        setattr(prescription, change, values[change])
        prescription.save()
    elif change == "precaution":
        limit_knee(patient)
    else:
        send(as_patient, check_entry(patient, "fever", ago=DAY + HOUR))
    assert send(as_patient, entry) == 204
    session = Session.objects.get()
    assert (session.ending, session.daily_count) == ("completed", 3)
    for page in (reverse("review", args=[session.pk]), reverse("patient", args=[patient.pk])):
        assert b"under a plan that has since changed" in as_therapist.get(page).content


@pytest.mark.parametrize(
    ("ago", "ahead", "really_ago"),
    [(400 * DAY, -399 * DAY, 2 * DAY), (-29 * DAY, 30 * DAY, DAY), (-30 * DAY, 0 * DAY, 0 * DAY)],
)
def test_a_wrong_clock_cannot_date_work_before_its_plan_or_in_the_future(
    as_patient, prescription, ago, ahead, really_ago
):
    assert send(as_patient, session_entry(prescription, ago=ago), ahead) == 204
    assert abs(timezone.now() - really_ago - Session.objects.get().started_at) < HOUR / 60


def test_a_red_flag_suspends_once_though_its_question_has_gone(as_patient, patient):
    entry = check_entry(patient, "fever")
    patient.user.clinic.questions.all().delete()
    assert [send(as_patient, entry) for _ in range(2)] == [204, 204]
    check = active_suspensions(patient).get().cause
    assert (check.flags, ms(check.at)) == (["Do you have a fever? Yes."], entry["at"])
    assert patient.alerts.count() == 1
    assert plan_of(as_patient)["flag"] == {"urgency": 2, "at": entry["at"], "holds": True}


def test_work_outlasts_the_secret_key_which_no_backup_holds(people, prescription, settings):
    entry = session_entry(prescription)
    settings.SECRET_KEY = "that of the machine on which the clinic was restored"
    assert send(signed_in(people.patient), entry) == 204
    assert Session.objects.get().results.get().count == 3


def test_a_red_flag_needs_no_valid_ticket(as_patient, patient):
    assert send(as_patient, check_entry(patient, "chest") | {"ticket": "of another key"}) == 204
    assert active_suspensions(patient).exists()


def test_a_late_check_clears_only_if_nothing_has_happened_since(as_patient, patient):
    send(as_patient, check_entry(patient))
    assert not needs_check(patient)
    take_check(patient, {}, None)
    send(as_patient, check_entry(patient))
    assert needs_check(patient)


def test_nothing_is_taken_across_a_withdrawal_of_consent(as_patient, prescription):
    patient = prescription.patient
    entries = (session_entry(prescription), check_entry(patient))
    withdraw_consent(patient)
    give_consent(patient)
    assert [send(as_patient, one) for one in entries] == [410, 410]
    assert not Session.objects.exists()


def test_only_its_own_patient_can_use_a_ticket_or_a_session(as_patient, people, prescription):
    neighbour, entry = signed_in(people.other_patient), session_entry(prescription)
    assert send(neighbour, entry) == 409
    assert send(as_patient, entry | {"ticket": entry["ticket"][:-2]}) == 409
    assert send(as_patient, entry | {"at": "noon"}) == 400
    assert send(as_patient, entry) == 204
    theirs = session_entry(prescribe(people.other_patient.patient), id=entry["id"])
    assert send(neighbour, theirs) == 409
    send(
        neighbour,
        {"type": "pain", "id": entry["id"], "at": 0, "sessions": [entry["id"]], "pain": 9},
    )
    assert Session.objects.get().pain is None


def test_the_plan_takes_no_more_queries_for_more_exercises(
    as_patient, prescription, django_assert_max_num_queries
):
    limit_knee(prescription.patient)
    plan_of(as_patient)
    with django_assert_max_num_queries(100) as few:
        plan_of(as_patient)
    allowed = len(few)
    for _ in range(3):
        prescribe(prescription.patient, exercise="hip-flexion")
    with django_assert_max_num_queries(allowed):
        plan_of(as_patient)
