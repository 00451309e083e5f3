"""A webcam's expected error, wherever a session's range is shown or compared."""

import re
from datetime import timedelta

import pytest
from django.urls import reverse
from msgspec.structs import replace

from assessment.models import current_result
from assessment.progress.history import histories
from assessment.progress.stage_criteria import progression
from exercises.library.accuracy import accuracy_text
from motion.definitions import definition_of
from motion.engine.expected_error import figures
from patients.tokens import make_token
from tests.clinic import prescribe, seen
from tests.movement import LEAD_S, on_webcam, performed
from tests.reports.making import ask, performed_session, rows_of, words_of
from triage.ranking import items_of
from triage.suggestion_decisions import open_suggestions

SIDE, FRONT, EARLIER = (6, "side"), (30, "front"), (None, None)


def three(reach, view):
    return [(reach, *view)] * 3


def concerns(patient):
    return [concern.text for item in items_of(patient) for concern in item.concerns]


@pytest.fixture
def lift(patient):
    return prescribe(
        patient, starts_on=patient.today() - timedelta(6), target_low=80, target_high=120
    )


def published(slug, view):
    definition = definition_of(slug)
    return figures().error_in(definition, definition.working[0], view)


def test_a_webcams_session_has_its_error_in_the_review_the_api_and_the_tables(
    people, patient, as_therapist, client
):
    lift, error = prescribe(patient), published("hip-knee-flexion", "side")
    frames = performed(lift.exercise, 3, lead_s=LEAD_S, rate_hz=10)
    exact, filmed = (
        performed_session(lift, one) for one in (frames, on_webcam(lift.exercise, frames))
    )
    assert current_result(exact).measures[0].error is None
    pages = [as_therapist.get(reverse("review", args=[one.pk])).text for one in (exact, filmed)]
    assert [f"±{error:g}°, seen from the side" in page for page in pages] == [False, True]
    token = {"Authorization": f"Bearer {make_token(people.therapist, 'Test', False)}"}
    answer = client.get(f"/api/v1/results/{current_result(filmed).pk}/", headers=token).json()
    first = answer["measures"][0]
    assert (first["error"], first["view"]) == (error, "side")
    for table in ("sessions", "repetitions"):
        rows = rows_of(ask(as_therapist, patient, table))
        assert {(float(row["reach_error"] or 0), row["view"]) for row in rows} == {
            *((0, ""), (error, "side"))
        }


@pytest.mark.parametrize(
    ("before", "after", "is_falling"),
    [
        (three(70, EARLIER), three(60, EARLIER), True),
        (three(70, SIDE), three(62, SIDE), False),
        (three(70, SIDE), three(60, SIDE), True),
        (three(70, (6, "oblique")), three(60, SIDE), False),
        (three(70, EARLIER), three(60, SIDE), False),
        (three(75, FRONT), three(30, SIDE), True),
    ],
)
def test_triage_calls_no_fall_that_is_within_the_error(lift, before, after, is_falling):
    seen(lift, *before, *after)
    assert any("Range falling" in text for text in concerns(lift.patient)) == is_falling


@pytest.mark.parametrize(("last", "is_told"), [(FRONT, True), (SIDE, False)])
def test_triage_says_when_the_camera_stands_too_badly_to_show_a_fall(lift, last, is_told):
    seen(lift, (90, *FRONT), (80, *FRONT), (70, *last))
    told = "The webcam sees “Knee lift, right” from the front, to ±30°. It is best from the side"
    assert (told in concerns(lift.patient)) == is_told


@pytest.mark.parametrize(
    ("after", "words"),
    [
        (three(72, SIDE), "You are moving further than you were."),
        (three(67, SIDE), "You are holding steady."),
        (three(85, FRONT), "You are holding steady."),
        (three(85, SIDE), "You are reaching your goal."),
    ],
)
def test_moving_the_camera_is_no_progress(lift, as_patient, after, words):
    seen(lift, *three(60, SIDE), *after)
    assert words in as_patient.get(reverse("progress")).text


@pytest.mark.parametrize(("later", "best"), [(97, "90°"), (100, "100°")])
def test_a_best_stands_until_it_is_beaten_by_more_than_the_error(lift, as_patient, later, best):
    seen(lift, (90, *SIDE), (later, *SIDE))
    assert as_patient.get(reverse("progress")).context["bests"][-1].figure == best


@pytest.mark.parametrize(("reach", "state"), [(88, "unmet"), (93, "unread"), (97, "met")])
def test_a_gate_that_is_met_by_less_than_the_error_is_left_to_the_therapist(lift, reach, state):
    patient = lift.patient
    programme = patient.programmes.create(clinic=patient.user.clinic, episode=lift.episode)
    gate = {"exercise": lift.exercise, "measure": "range.hip_flexion", "at_least": 90}
    lift.stage = programme.stages.create(
        position=1, name="First", opened_on=lift.starts_on, is_current=True, gates=[gate]
    )
    lift.save()
    seen(lift, *three(reach, SIDE))
    found = progression(histories([patient])[0], programme)
    [criterion] = found.criteria
    assert (criterion.state, found.is_suggested) == (state, state == "met")
    assert f"{reach}° ±6° by webcam" in criterion.text


@pytest.mark.parametrize(("reach", "suggestions"), [(76, 0), (82, 1)])
def test_a_range_that_passes_only_by_the_error_earns_no_harder_dose(lift, reach, suggestions):
    lift.progression = {"repetitions_to": 12}
    lift.save()
    seen(lift, *three(reach, SIDE))
    assert len(open_suggestions(*histories([lift.patient]))) == suggestions


@pytest.mark.parametrize(("last", "is_within"), [(66, True), (75, False)])
def test_the_chart_and_the_report_give_the_error(lift, as_therapist, last, is_within):
    seen(lift, (60, *EARLIER), (63, *SIDE), (last, *SIDE))
    page = as_therapist.get(reverse("patient", args=[lift.patient_id])).text
    assert re.search(r'"errors": ?\[null, ?6(\.0)?, ?6(\.0)?\]', page)
    assert "The bar through a point" in page
    report = words_of(ask(as_therapist, lift.patient, "report"))
    assert "expected error, lately ±6°" in report
    assert ("The change is within the error" in report) == is_within


def test_earlier_sessions_are_given_no_error(lift, as_therapist):
    seen(lift, *three(60, EARLIER))
    page = as_therapist.get(reverse("patient", args=[lift.patient_id])).text
    assert "expected error" not in page + words_of(ask(as_therapist, lift.patient, "report"))


def test_whoever_prescribes_is_shown_the_figure(patient, as_therapist):
    words = f"from the side reads knee flexion to within {published('squat', 'side'):g}°"
    for url in (
        reverse("library-exercise", args=["squat"]),
        reverse("prescribe", args=[patient.pk, "squat"]),
        reverse("builder", args=[patient.pk], query={"part": "row", "exercise": "squat"}),
    ):
        assert words in as_therapist.get(url).text
    assert "A webcam" not in as_therapist.get(reverse("library-exercise", args=["walk"])).text


def test_whoever_prescribes_is_told_what_a_webcam_cannot_coach():
    squat = definition_of("squat")
    fault, (working,) = squat.compensations[0], squat.working
    strict = replace(
        squat,
        working=[replace(working, tolerance=0.5)],
        compensations=[replace(fault, limit=0.5)],
    )
    texts = [accuracy_text(one, has_range=True) for one in (squat, strict)]
    for words in ("too coarse to coach the range", "It may miss these faults"):
        assert [words in text for text in texts] == [False, True]
