"""A scored session of each kind."""

from datetime import timedelta

from django.http import QueryDict

from assessment.scoring import run_job
from exercises.catalogue import Entry
from exercises.models import Session
from exercises.prescribing import save_prescription, suggested_prescription
from kinds.self_reported.reporting import tick_off
from patients.health import take_check
from tests.clinic import prescribe, scored_session
from tests.kinds.citizen_science.stock import explored, prescribe_exploring
from tests.kinds.hand_games.stock import played, prescribe_game
from tests.kinds.holds.stock import held
from tests.kinds.self_reported.stock import prescribe_untracked
from tests.reports.making import timed_session


def prescribe_grip(therapist, patient):
    prescription = suggested_prescription(patient, Entry("grip"))
    prescription.starts_on -= timedelta(10)
    save_prescription(therapist, prescription)
    take_check(patient, {}, 0)
    return prescription


def gripped(prescription, kg, days_ago=0):
    session = prescription.kind.start(prescription, None, QueryDict(f"kg={kg}"))
    earlier = timedelta(days_ago)
    Session.objects.filter(pk=session.pk).update(
        day=session.day - earlier, started_at=session.started_at - earlier
    )
    run_job(str(session.pk))
    return session


SAMPLES = {
    "kinds.repetitions": lambda _therapist, patient: scored_session(prescribe(patient)),
    "kinds.holds": lambda _therapist, patient: held(patient),
    "kinds.self_reported": lambda _therapist, patient: tick_off(
        prescribe_untracked(patient), patient.today(), patient.user
    ),
    "kinds.timed_tests": lambda _therapist, patient: timed_session(patient),
    "kinds.citizen_science": lambda *people: explored(prescribe_exploring(*people)),
    "kinds.hand_games": lambda *people: played(prescribe_game(*people)),
    "tests.kinds.grip": lambda *people: gripped(prescribe_grip(*people), 24.5),
}
