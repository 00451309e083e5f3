"""Prescriptions with the library's defaults, and simulated sessions of them."""

from datetime import timedelta

from exercises.catalogue import Entry
from exercises.models import Prescription
from motion.simulator.performance import Attempt, Performer, perform
from tests.movement import LEAD_S
from tests.reports.making import performed_session

# Time to let go, and to change sides and hear the countdown again.
PAUSE_S, SWITCH_S = 4, 16


def dosed(patient, slug, **dose):
    prescription = Entry(slug).fill(Prescription(patient=patient, episode=patient.episodes.last()))
    prescription.starts_on = patient.today() - timedelta(20)
    side = "left" if prescription.kind.takes_side(prescription) and "each_side" not in dose else ""
    for name, value in ({"sets": 1, "times_a_day": 1, "side": side} | dose).items():
        setattr(prescription, name, value)
    prescription.save()
    return prescription


def done(prescription, *attempts):
    performer = Performer(prescription.side or "left", rate_hz=10, lead_s=LEAD_S)
    return performed_session(prescription, perform(prescription.definition, attempts, performer))


def held(patient, slug="wall-sit", seconds=(6, 3), **dose):
    prescription = dosed(patient, slug, repetitions=len(seconds), hold_s=5, **dose)
    return done(prescription, *(Attempt(hold_s=one, pause_s=PAUSE_S) for one in seconds))


def balanced(patient, left_s=4, right_s=11):
    prescription = dosed(patient, "single-leg-stand", repetitions=1, hold_s=10)
    left = Attempt(side="left", hold_s=left_s, lower_s=0.4, pause_s=SWITCH_S)
    return done(prescription, left, Attempt(side="right", hold_s=right_s, pause_s=PAUSE_S))
