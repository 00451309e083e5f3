"""Prescriptions and stored sessions, made through the product's own functions."""

from datetime import timedelta

from assessment.scoring import run_job
from assessment.tasks import mark_unscored
from devices import store
from devices.protocol import Batch, StreamLayout
from exercises.models import Ending, Prescription
from exercises.sessions import close_session, start_session
from tests.movement import LEAD_S, performed


def prescribe(patient, **changes):
    details = {"exercise": "hip-knee-flexion", "side": "right", "sets": 1, "repetitions": 3}
    details |= {"target_low": 60, "target_high": 84, "days": list(range(7))}
    details |= {"starts_on": patient.today() - timedelta(2)}
    return Prescription.objects.create(patient=patient, **details | changes)


def record(session, frames):
    store.declare_streams(session.recording_id, [StreamLayout("body", list(frames.channels))])
    store.append(session.recording_id, [Batch(1, "body", frames)])


def stored_session(prescription, attempts=3, ending=Ending.COMPLETED):
    session = start_session(prescription)
    record(session, performed(prescription.exercise, attempts, lead_s=LEAD_S, rate_hz=10))
    close_session(session, ending)
    mark_unscored(session)
    return session


def scored_session(prescription, attempts=3, ending=Ending.COMPLETED):
    session = stored_session(prescription, attempts, ending)
    run_job(str(session.pk))
    return session
