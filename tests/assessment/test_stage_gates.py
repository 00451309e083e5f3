from datetime import timedelta

import pytest
from django.urls import reverse

from assessment.progress.history import histories
from assessment.progress.stage_criteria import progression
from exercises.catalogue import Entry
from exercises.measures import Measure
from exercises.prescribing import save_prescription, suggested_prescription
from kinds.self_reported.reporting import report_done
from tests.clinic import past_session, set_sensor

RANGE = {"exercise": "squat", "measure": "range.knee_flexion", "at_least": 90}
FIVE = "five-times-sit-to-stand"


@pytest.fixture
def staged(people, patient):
    """Makes a stage of one exercise, and returns its prescription."""

    def make(slug, **criteria):
        began, episode = patient.today() - timedelta(14), patient.episodes.get()
        programme = patient.programmes.create(clinic=patient.user.clinic, episode=episode)
        prescription = suggested_prescription(patient, Entry(slug))
        prescription.starts_on = began
        prescription.stage = programme.stages.create(
            position=1, name="First", opened_on=began, is_current=True, **criteria
        )
        save_prescription(people.therapist, prescription)
        return prescription

    return make


def standing(patient):
    found = progression(histories([patient])[0], patient.programmes.get())
    return found.is_suggested, found.criteria


def test_a_range_is_read_for_each_sensor_and_never_across_them(patient, staged):
    squat = staged("squat", gates=[RANGE])
    past_session(squat, 20, reach=120)
    assert standing(patient) == (
        False,
        [
            ("Knee flexion in “Squat”: no reading, needs ≥ 90°", "unread"),
            ("No session for over a week", "unmet"),
        ],
    )
    for ago, reach, sensor in ((3, 84, "webcam"), (2, 88, "webcam"), (1, 120, "worn")):
        set_sensor(past_session(squat, ago, reach=reach), sensor)
    assert standing(patient)[1] == [
        ("Knee flexion in “Squat”: 120° by worn sensor, needs ≥ 90°", "met"),
        ("Knee flexion in “Squat”: 86° by webcam, needs ≥ 90°", "unmet"),
    ]
    set_sensor(past_session(squat, 0, reach=100), "webcam")
    assert standing(patient)[0]


def test_a_test_is_read_from_its_latest_standard_result(patient, staged):
    test = staged(FIVE, gates=[{"exercise": FIVE, "measure": f"test.{FIVE}", "at_most": 12}])

    def take(ago, value, variant=""):
        result = past_session(test, ago).results.get()
        code = f"test.{FIVE}{variant}"
        result.set_measures([Measure(code=code, value=value, unit="s", better="lower")])
        result.save()
        return standing(patient)[1][0].state

    assert [take(9, 15.2), take(5, 9, ".arms-uncrossed"), take(1, 11.5)] == [
        *("unmet", "unread", "met")
    ]


def test_a_score_does_not_hold_back_somebody_who_now_only_reports(patient, staged):
    squat = staged("squat", least_score=80, least_days=7)
    past_session(squat, 9, score=40)
    for ago in (3, 2, 1):
        assert not standing(patient)[0]
        report_done(squat, patient.today() - timedelta(ago), patient.user)
    assert standing(patient) == (
        True,
        [
            ("14 of 7 days in the stage", "met"),
            ("No score for “Squat”: reported, not measured", "waived"),
        ],
    )


def test_once_the_weeks_have_passed_triage_asks_for_what_no_camera_measures(
    patient, staged, as_therapist
):
    staged(
        "supine-hip-abduction", least_weeks=2, gates=[RANGE | {"exercise": "supine-hip-abduction"}]
    )
    for days, is_asked in ((13, False), (14, True)):
        patient.episodes.update(onset_on=patient.today() - timedelta(days), is_operation=True)
        page = as_therapist.get(reverse("triage")).text
        assert ("Check before moving on from “First”. Knee flexion in" in page) == is_asked
        assert "Ready to finish" not in page
    assert standing(patient)[1][0] == ("2 of 2 weeks since the operation", "met")
