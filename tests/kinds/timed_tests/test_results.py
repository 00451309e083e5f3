"""What patients and therapists are told of the tests on the feet, and of the range checks."""

from datetime import date
from typing import get_args

import numpy as np
import pytest
from django.urls import reverse

from assessment.models import current_result
from assessment.scoring import run_job
from exercises.models import Ending
from kinds.timed_tests import wording
from kinds.timed_tests.procedures import CHAIR_ERRORS
from kinds.timed_tests.reference_values import published_for
from kinds.timed_tests.results import series_in, taken_by
from motion.definitions import definition_of
from motion.engine.timed_result import Leg, Missing, Stance, Stop, Unfinished
from motion.recording import Stream
from motion.simulator.performance import Performer
from motion.simulator.timed import perform_test, with_go
from motion.simulator.webcam import filmed
from patients.models import Precaution
from readings.charts import charts_of
from readings.recording import Taken, record_readings
from tests.kinds.timed_tests.test_sessions import CHAIR, FIVE, frames_of, prescribed, taken
from tests.ranges import KNEE, checked, led
from tests.reports.making import ask, rows_of, words_of
from tests.reports.test_fhir import validated
from tests.trials import STAGES, TUG, scored, tried
from triage.ranking import items_of


def stored(prescription, stream):
    return taken(prescription, Stream(stream.channels, stream.t_s, stream.values.astype("f4")))


def test_every_code_of_the_engine_has_its_words():
    assert set(get_args(Unfinished)) == set(wording.UNFINISHED)
    assert set(get_args(Missing)) == set(wording.MISSING)
    assert {one for part in get_args(Stop) for one in get_args(part)} == set(wording.STOPS)
    assert {*get_args(Stance), *get_args(Leg)} == set(wording.PARTS)


def test_a_knee_check_is_shown_trended_and_replayed(people, patient, as_patient, as_therapist):
    check = prescribed(patient, KNEE)
    check.side = "left"
    check.save()
    session = stored(check, led(checked(KNEE, "left", 2, size=0.8, lack_deg=10, rest_s=4)))
    found = {one.code: one.value for one in current_result(session).measures}
    expected = {"arom_knee_flexion": 100, "arom_knee_extension_lack": 12}
    assert found == pytest.approx(expected, abs=2)
    assert [one.higher_is_better for one in series_in(taken_by(patient))] == [True, False]
    record_readings(
        people.therapist, patient, session.day, [Taken("range.knee_extension", "left", -9)]
    )
    [chart] = charts_of(patient, list(patient.readings.standing()))
    assert [one.look for one in chart.series] == ["clinic", "sensor-0"]
    for client, route in ((as_patient, "summary"), (as_therapist, "review")):
        assert "Lack of knee extension" in client.get(reverse(route, args=[session.pk])).text
    assert as_patient.get(reverse("test-replay-data", args=[session.pk])).json()["frames"]


def test_a_chair_tests_measure_has_the_error_that_its_page_states(patient, as_patient):
    session = taken(prescribed(patient, FIVE), frames_of(3))
    assert [one.error for one in current_result(session).measures] == [0.4]
    assert "±0.4" in as_patient.get(reverse("summary", args=[session.pk])).text


def test_a_time_has_a_personal_best_and_a_range_check_has_none(patient, as_patient):
    timed, check = prescribed(patient, FIVE), prescribed(patient, KNEE)
    check.side = "left"
    check.save()
    for each_s, size in ((3, 0.7), (2, 0.9)):
        taken(timed, frames_of(each_s))
        stored(check, led(checked(KNEE, "left", 2, size=size, rest_s=4)))
    bests = as_patient.get(reverse("progress")).context["bests"]
    assert [one.title for one in bests] == [f"{timed}: your best result"]


@pytest.mark.slow
def test_each_angle_and_side_reaches_the_reports_apart(patient, as_therapist):
    stored(prescribed(patient, KNEE), led(checked(KNEE, None, 2, lack_deg=10, rest_s=4)))
    [row] = rows_of(ask(as_therapist, patient, "sessions"))
    assert (float(row["test_result"]), row["test_unit"]) == (pytest.approx(125, abs=2), "deg")
    observed = validated(ask(as_therapist, patient, "fhir"))["Observation"]
    codes = {one["code"]["coding"][0]["code"] for one in observed}
    assert len({code for code in codes if code.startswith("arom_")}) == 4
    assert "range check, left" in words_of(ask(as_therapist, patient, "report"))


@pytest.mark.slow
def test_a_side_that_was_left_out_is_not_stood_for_by_the_other(patient):
    Precaution.objects.create(patient=patient, measure="hip_flexion", most_deg=90, side="right")
    check = prescribed(patient, KNEE)
    check.side = ""
    session = stored(check, led(checked(KNEE, None, 2, rest_s=4)))
    flexion = current_result(session).measures[0]
    assert (flexion.value, flexion.missing, list(flexion.by_side)) == (None, "precaution", ["left"])


@pytest.mark.slow
def test_an_invalid_try_says_why_and_is_not_trended(patient, as_patient):
    session = stored(prescribed(patient, TUG), with_go(tried(TUG, 9, fault="turned_early").stream))
    assert "turn before the line" in as_patient.get(reverse("summary", args=[session.pk])).text
    assert (series_in(taken_by(patient)), patient.alerts.count()) == ([], 0)


def test_a_stagger_reaches_the_therapist_once_whatever_the_page_said(patient):
    session = stored(prescribed(patient, TUG), with_go(tried(TUG, 9, fault="stagger").stream))
    run_job(str(session.pk))
    session.refresh_from_db()
    assert (session.ending, patient.alerts.count()) == (Ending.UNWELL, 1)
    assert "unsteady" in items_of(patient)[0].concerns[0].text
    assert patient.prescriptions.get().awaits_permission


@pytest.mark.slow
def test_a_step_out_of_a_stance_is_a_result_and_no_alert(patient, as_patient):
    session = stored(prescribed(patient, STAGES), tried(STAGES, 24, led=True).stream)
    page = as_patient.get(reverse("summary", args=[session.pk])).text
    assert all(words in page for words in ("Heel to toe", "CDC STEADI", "error is about"))
    assert (session.ending, patient.alerts.count()) == (Ending.COMPLETED, 0)


@pytest.mark.parametrize(
    ("slug", "words"),
    [
        ("two-minute-step", "under 73 steps for men and under 68"),
        ("single-leg-stand-test", "17.2 s"),
    ],
)
def test_published_values_go_by_age(slug, words):
    assert words in published_for(slug, date(1950, 1, 1), date(2026, 1, 1))
    assert not published_for(slug, date(1990, 1, 1), date(2026, 1, 1))


@pytest.mark.slow
@pytest.mark.parametrize("slug", [CHAIR, FIVE])
def test_a_chair_test_is_within_its_stated_error(slug):
    test, within = definition_of(slug), []
    for k, each_s in enumerate(np.geomspace(1.8, 9, 15)):
        stands = test.timing.stands or int(31 / each_s) + 1
        exact = perform_test(test, [each_s] * stands, Performer(rate_hz=10))
        body = Stream(exact.channels[:-1], exact.t_s, exact.values[:, :-1])
        seen = filmed(body, 75 + k % 3 * 15, tilt_deg=None, errors=np.random.default_rng(k))
        true = 4.5 * each_s if test.timing.stands else scored(slug, exact).value
        if (timed := scored(slug, with_go(seen))).value is not None:
            within.append(round(abs(timed.value - true), 1) <= CHAIR_ERRORS[timed.unit])
    assert len(within) >= 13
    assert all(within)
