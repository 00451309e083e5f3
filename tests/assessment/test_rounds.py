"""One Start leads through what is due, with one health check and one pain rating."""

from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.urls import reverse

from assessment.progress.history import histories
from exercises.models import Ending, Session
from kinds.self_reported.reporting import finish_guided, start_guided
from patients.health import take_check
from patients.models import Patient
from tests.clinic import answers, prescribe
from tests.conftest import signed_in
from triage.items import triage_items

NINE = datetime(2026, 6, 1, 9, tzinfo=UTC)
NEXT, TODAY = "/today/next/", "/today/"


@pytest.fixture(autouse=True)
def clock():
    with time_machine.travel(NINE) as traveller:
        yield traveller


@pytest.fixture
def three(patient):
    """In their order: one that needs no camera, one that may do without it, and a third."""
    dose = {"starts_on": patient.today(), "times_a_day": 2, "pain_allowed": 3}
    last = prescribe(patient, exercise="supine-hip-abduction", position=3, **dose)
    tracked = prescribe(patient, position=2, **dose)
    # With its easier variant prescribed too, pain brings no suggestion.
    prescribe(patient, exercise=tracked.info.easier, is_paused=True)
    return prescribe(patient, exercise="quad-set", position=1, hold_s=5, **dose), tracked, last


@pytest.fixture
def started(patient, as_patient, three):
    take_check(patient, {}, 1)
    as_patient.post(NEXT, {"start": "", "has_choice": "", "no_camera": "on"})
    return patient.rounds.get()


def do(prescription, amount=3, reason=""):
    session = finish_guided(start_guided(prescription), amount, 0, reason, amount)
    return reverse("summary", args=[session.pk])


def page_of(prescription, route="exercise"):
    return reverse(route, args=[prescription.pk])


def pains():
    return list(Session.objects.order_by("started_at").values_list("pain", flat=True))


def concerns(patient):
    items = triage_items(histories([Patient.objects.get(pk=patient.pk)]))
    return [concern.text for item in items for concern in item.concerns]


def test_one_check_one_rating_and_one_alert(people, patient, as_patient, three):
    first, tracked, last = three
    assert "Round 1 of 2" in as_patient.get(TODAY).text
    asked = {"start": "", "has_choice": "", "no_camera": "on"}
    check = as_patient.post(NEXT, asked, follow=True).redirect_chain[-1][0]
    assert "Exercise 1 of 3" in as_patient.post(check, answers(patient), follow=True).text
    page = as_patient.get(do(first)).text
    assert "Next: 2 of 3" in page
    assert "How much pain" not in page

    another_device = signed_in(people.patient)
    assert "2 exercises left" in another_device.get(TODAY).text
    resumed = another_device.post(NEXT, {"start": ""})
    assert resumed.url == page_of(tracked, "exercise-without-camera")
    do(tracked)
    summary = do(last)
    assert "That was the last one" in as_patient.get(summary).text
    assert "Rest now" in as_patient.post(summary, {"pain": 8}, follow=True).text
    assert (pains(), patient.checks.count(), patient.alerts.count()) == ([8, 8, 8], 1, 1)
    assert concerns(patient) == ["Pain 8 of 10 afterwards, over the limit of 5"]
    as_patient.post(summary, {"pain": 2})
    assert (pains(), patient.rounds.count()) == ([2, 2, 2], 1)


def test_a_skip_holds_for_one_round_and_the_next_waits_for_its_time(
    as_patient, three, started, clock
):
    first, tracked, last = three
    do(first)
    for _twice in range(2):
        assert as_patient.post(NEXT, {"round": started.pk, "skip": tracked.pk}).url == page_of(last)
    as_patient.post(do(last), {"pain": 1})
    today = as_patient.get(TODAY).text
    assert "Round 2 of 2 is next, from about 12:0" in today
    assert "Skipped for now" in today
    clock.shift(timedelta(hours=3, minutes=1))
    assert as_patient.get(TODAY).context["start"]["is_early"] is False
    as_patient.post(NEXT, {"start": ""})
    as_patient.post(NEXT, {"round": started.pk, "skip": first.pk})
    second = started.patient.rounds.first()
    assert (second.number, second.skipped, second.without_camera) == (2, [], True)
    assert second.prescriptions == [one.pk for one in three]


def test_fewer_than_asked_still_moves_on_and_stopping_early_asks_for_the_pain(
    as_patient, three, started
):
    first, tracked, last = three
    assert f'name="skip" value="{first.pk}"' in as_patient.get(do(first, 2)).text
    as_patient.post(NEXT, {"round": started.pk, "skip": first.pk})
    summary = do(tracked)
    assert as_patient.post(NEXT, {"round": started.pk, "finish": ""}).url == summary
    as_patient.post(summary, {"pain": 1})
    assert pains() == [1, 1]
    assert [card.prescription for card in as_patient.get(TODAY).context["start"]["cards"]] == [last]


@pytest.mark.parametrize(
    ("reason", "advice"), [(Ending.UNWELL, "Sit or lie down"), (Ending.PAIN, "Rest now")]
)
def test_stopping_unwell_breaks_the_round_and_today_does_not_urge(
    as_patient, three, started, reason, advice
):
    do(three[0])
    page = as_patient.get(summary := do(three[1], 1, reason)).text
    assert advice in page
    assert "Next exercise" not in page
    assert as_patient.get(NEXT).url == summary
    today = as_patient.get(TODAY).text
    assert "Your exercises can wait" in today
    assert "btn-primary" not in today.split('id="round"')[1].split("</form>")[0]


def test_a_round_left_unrated_is_asked_about_and_pain_over_the_dose_is_followed_up(
    patient, as_patient, three, started, clock
):
    do(three[0])
    summary = do(three[1])
    assert 'id="unrated"' not in as_patient.get(TODAY).text
    clock.shift(timedelta(1))
    assert f"{summary}?rate" in as_patient.get(TODAY).text
    as_patient.post(summary, {"pain": 4})
    assert (pains(), patient.alerts.count()) == ([4, 4], 0)
    assert concerns(patient) == ["Pain 4 of 10 afterwards, where “Knee lift, right” allows 3"]

    question = as_patient.post(NEXT, {"start": ""}).url
    assert question.startswith(reverse("pain-settled"))
    as_patient.post(question, {"settled": "no", "day": "2026-05-31"})
    assert not patient.pain_follow_ups.exists()
    page = as_patient.post(question, {"settled": "no", "day": "2026-06-01"}, follow=True)
    assert "Go gently today" in page.text
    assert concerns(patient)[0] == "Pain had not settled by the next morning"
    assert as_patient.post(question, {"settled": "yes", "day": "2026-06-01"}).url == NEXT
    assert len(concerns(patient)) == 1


def test_ticks_in_a_row_share_a_rating_with_fitting_advice(patient, as_patient, three):
    take_check(patient, {}, 1)
    for one in three:
        summary = as_patient.post(page_of(one, "tick-off"), {"day": patient.today()}).url
    advice = "Your pain was 4, and your therapist allows up to 3."
    assert advice in as_patient.post(summary, {"pain": 4}, follow=True).text
    assert advice in as_patient.get(TODAY).text
    assert pains() == [4, 4, 4]


def test_an_hourly_exercise_comes_round_by_itself(patient, as_patient, three, clock):
    pumps = prescribe(patient, exercise="ankle-pumps", position=4, times_a_day=10, every_hours=1)
    take_check(patient, {}, 1)
    for one in (*three, pumps):
        do(one)
    assert "Keep up your hourly exercises until then." in as_patient.get(TODAY).text
    clock.shift(timedelta(hours=2))
    start = as_patient.get(TODAY).context["start"]
    assert ([card.prescription for card in start["cards"]], start["number"]) == ([pumps], None)
    as_patient.post(NEXT, {"start": ""})
    clock.shift(timedelta(hours=2))
    as_patient.post(NEXT, {"start": ""})
    assert (patient.rounds.get().number, len(patient.rounds.get().prescriptions)) == (2, 4)


def test_what_is_paused_drops_out_and_a_suspension_ends_it(patient, as_patient, three, started):
    patient.prescriptions.filter(pk__in=[three[0].pk, three[1].pk]).update(is_paused=True)
    assert as_patient.get(NEXT).url == page_of(three[2])
    take_check(patient, {}, 9)
    assert as_patient.get(NEXT).url == as_patient.post(NEXT, {"start": ""}).url == TODAY
