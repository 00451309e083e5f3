import pytest
from django.urls import reverse

from assessment.scoring import run_job
from assessment.tasks import mark_unscored
from exercises.models import Ending, Origin
from exercises.sessions import close_session, open_session
from kinds.coached.engine import CoachEngine
from motion.engine.factory import coach_for
from motion.simulator.performance import Attempt
from motion.simulator.webcam import filmed
from tests.clinic import prescribe, record
from tests.movement import performed
from tests.reports.making import ask, words_of

LIFT = filmed(performed("hip-knee-flexion", [Attempt(84)], lead_s=19, rate_hz=10), 45)


@pytest.fixture
def lifts(patient):
    patient.precautions.create(measure="hip_flexion", side="right", most_deg=90)
    return prescribe(patient, target_high=130)


@pytest.mark.parametrize("origin", [Origin.CAMERA, Origin.FILE])
def test_the_therapist_sees_that_a_precaution_was_only_estimated(lifts, as_therapist, origin):
    session = open_session(lifts, origin)
    record(session, LIFT)
    close_session(session, Ending.COMPLETED)
    mark_unscored(session)
    run_job(str(session.pk))
    page = as_therapist.get(reverse("review", args=[session.pk])).text
    for words in ("warned early once", "estimated from depth for", "Capped by Hip flexion ≤ 90°"):
        assert words in page
    assert "A safety limit was passed" not in page
    triage = as_therapist.get(reverse("triage")).text
    assert ("May have passed a safety limit" in triage, "Passed a safety" in triage) == (
        True,
        False,
    )
    report = words_of(ask(as_therapist, lifts.patient, "report"))
    assert ("may have been passed" in report, "was last passed" in report) == (True, False)


def test_the_patient_is_not_told_for_certain_what_was_only_estimated(lifts):
    events = CoachEngine(coach_for(lifts.plan(), LIFT.channels)).react("body", LIFT)["events"]
    assert events[0]["text"] == "Stop. That may be past your safe limit. Come back gently."
