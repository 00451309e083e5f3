from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format

from assessment.models import current_result
from assessment.progress.periods import Period, last_days
from exercises.models import Ending
from motion.simulator.performance import Attempt
from patients.health import take_check
from patients.models import AuditEvent
from patients.notes import write_note
from reports.progress.report_data import progress_of
from tests.clinic import past_session, prescribe
from tests.kinds.hand_games.stock import plan_for, prescribe_game
from tests.movement import LEAD_S, one_after_another, performed
from tests.questionnaires.stock import answered, published, scale
from tests.reports.making import (
    KINECT,
    ask,
    pages_of,
    performed_session,
    sensed,
    timed_session,
    words_of,
)


def test_the_report_tells_the_whole_story_on_one_page(people, patient, as_therapist):
    today = patient.today()
    knee = prescribe(patient, starts_on=today - timedelta(10))
    prescribe(patient, exercise="hip-abduction", target_low=15, target_high=30)
    sensed(knee, 40, reach=11, pain=9)
    sensed(knee, 9, reach=41, pain=6, ending=Ending.PAIN, alarms=2)
    sensed(knee, 1, reach=72, pain=2)
    test = current_result(timed_session(patient)).assessment.timed
    patient.precautions.create(measure="trunk_rotation", most_deg=30, reason="Fusion")
    form = published(people.therapist, scale("a", 0, 10), title="Function", higher_is_better=True)
    for days_ago, value in ((8, 3), (2, 7)):
        answered(patient, form, days_ago, a=value)
    write_note(people.therapist, patient, "A private thought")

    response = ask(as_therapist, patient, "report", note="Ready for review.")
    words = words_of(response)
    for expected in (
        "Trunk rotation ≤ 30° (Fusion",
        "15% of what was due; exercised on 3 of 11 days, 2 only in part",
        "Range at target 1 of 1",
        "6 → 2 after exercise, first and latest; highest 6",
        "Safety limit passed 1 of 3 sessions",
        "1 session was stopped for pain",
        "not done in this period: Leg out to the side, right.",
        "41° → 72° at target (60–84°)",
        "Function 3 → 7 better",
        f"{round(test.value, 1):g} s",
        "Note from Test therapist Ready for review.",
        "not a certified medical device",
        "Page 1 of 1",
    ):
        assert expected.replace(" ", "") in words.replace(" ", "")
    assert "private" not in words
    assert "Simulated" not in words
    assert not pages_of(response)[0].images
    assert AuditEvent.objects.filter(patient=patient, action="made a progress report").exists()


def test_no_data_is_said_and_never_shown_as_zero(patient, as_therapist):
    patient.user.is_simulated = True
    patient.user.save()
    response = ask(as_therapist, patient, "report", paper="letter")
    words = words_of(response)
    assert "No session was recorded in this period." in words
    assert "Simulated person." in words
    assert "%" not in words
    assert [tuple(page.mediabox)[2:] for page in pages_of(response)] == [(612, 792)]
    page = as_therapist.get(reverse("report", args=[patient.pk]))
    assert page.context["form"]["paper"].value() == "letter"


def test_high_pain_at_a_later_health_check_is_not_hidden_by_an_old_session(
    patient, prescription, as_therapist
):
    past_session(prescription, 2, pain=2)
    take_check(patient, {}, 9)
    assert "Pain was 9 on" in words_of(ask(as_therapist, patient, "report"))


def test_text_stays_text_and_no_letter_vanishes(patient, as_therapist):
    patient.user.name = "Te\u0301st Nguyễn-Łącki Παπάς Щука <i>王 \u182e"
    patient.user.save()
    line = "<b>5 < 6</b> &amp; <img src='x'/> %s très"
    response = ask(as_therapist, patient, "report", note=f"{line}\r\n" * 90 + "The end.")
    words = words_of(response)
    assert "Tést Nguyễn-Łącki Παπάς Щука <i>王 [U+182E]" in words
    assert "Unicode number of a character" in words
    assert words.count(line) == 90
    count = len(pages_of(response))
    assert count > 1
    assert f"Page {count} of {count}" in words
    assert "cannot print some letters" in as_therapist.get(response.request["PATH_INFO"]).text


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"start": "2020-02-02", "end": "2020-02-01"}, "ends before it begins"),
        ({"start": "2020-01-01", "end": "2023-01-01"}, "at most two years"),
        ({"start": "2999-01-01", "end": "9999-12-31"}, "has not come yet"),
        ({"start": "0001-01-01", "make": "sessions"}, "2000 or later"),
        ({"end": "soon", "make": "repetitions"}, "valid date"),
        ({"note": "Kept words \u182e"}, "no font with \u182e"),
        ({"note": "Kept words" * 401}, "at most 4000"),
    ],
)
def test_a_refusal_names_its_cause_and_keeps_the_note(patient, as_therapist, fields, reason):
    page = ask(as_therapist, patient, **{"make": "report", "note": "Kept words"} | fields).text
    assert reason in page
    assert "Kept words" in page


def test_targets_are_those_of_the_time_and_sensors_are_kept_apart(patient, as_therapist):
    first = prescribe(patient, target_low=40, target_high=60)
    sensed(first, 9, reach=45)
    again = prescribe(patient, target_low=70, target_high=90)
    sensed(again, 5, KINECT, reach=61)
    sensed(again, 4, KINECT, reach=None)
    sensed(again, 3, KINECT, reach=64)
    patient.prescriptions.update(target_low=50)
    [found] = progress_of(patient, last_days(28, patient.today())).ranges
    assert [one.target for one in found.reaches] == [(40, 60), (70, 90), (70, 90)]
    words = words_of(ask(as_therapist, patient, "report"))
    assert "61° → 64° below target (70–90°)" in words
    assert "● 3D sensor · ○ webcam" in words


def test_each_side_has_its_own_range_when_either_may_work(patient):
    slug = "shoulder-abduction"
    left = performed(slug, [Attempt(70)] * 2, side="left", lead_s=LEAD_S, rate_hz=10)
    right = performed(slug, [Attempt(140)] * 2, side="right", rate_hz=10)
    prescription = prescribe(patient, exercise=slug, side="", repetitions=4, target_high=160)
    performed_session(prescription, one_after_another(left, right))
    ranges = progress_of(patient, last_days(7, patient.today())).ranges
    assert {one.latest.side: one.latest.value for one in ranges} == {
        "left": pytest.approx(70, abs=4),
        "right": pytest.approx(140, abs=4),
    }


def test_a_past_period_counts_its_last_day_and_not_a_suspension(patient, as_therapist):
    today = patient.today()
    past_session(prescribe(patient, starts_on=today - timedelta(30)), 19, pain=8)
    take_check(patient, {}, 9)
    now = timezone.now()
    patient.suspensions.update(set_at=now - timedelta(16), lifted_at=now - timedelta(13))
    period = Period(today - timedelta(20), today - timedelta(11))
    words = words_of(ask(as_therapist, patient, "report", **period._asdict()))
    assert "exercised on 1 of 6 days" in words
    assert "Exercise was suspended from" in words
    assert "over their limit of 5" in words
    missed = date_format(today - timedelta(18), "j M Y")
    assert f"Every day that was due from {missed} on was missed" in words


def test_games_are_summed_up_and_left_out_of_range(people, patient, as_therapist):
    game = prescribe_game(people.therapist, patient)
    for days_ago, score in ((3, 55), (1, 80)):
        past_session(game, days_ago, plan=plan_for(), count=20, score=score)
    words = words_of(ask(as_therapist, patient, "report"))
    assert "Find the Sheep, right: 2 sessions · 40 gestures · right gestures 55% → 80%" in words
    assert "No range was measured" in words


def test_a_capped_target_is_reported_with_its_cause(patient, as_therapist):
    patient.precautions.create(measure="hip_flexion", side="right", most_deg=60)
    sensed(prescribe(patient), 1, reach=45)
    cause = "Target capped by a precaution: Hip flexion ≤ 60°, right"
    words = words_of(ask(as_therapist, patient, "report"))
    assert "(40–52°)" in words
    assert cause in words
    assert cause in ask(as_therapist, patient, "fhir").getvalue().decode()
