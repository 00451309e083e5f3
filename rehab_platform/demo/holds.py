"""Exercises that are done lying down or are held, twice a week, with a few short sessions each."""

from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np
from django.utils import timezone

from exercises.catalogue import Entry
from exercises.models import Ending, Prescription
from exercises.prescribing import save_prescription, suggested_prescription
from exercises.sessions import open_session
from motion.engine.plan import Plan
from motion.recording import BODY, Stream
from motion.simulator.performance import Attempt, Performer, perform
from patients.models import Patient, User
from rehab_platform.demo.history import LEAD_S, RATE_HZ, record

DAYS_AGO = (18, 14, 11, 7, 4)
# Long enough for the coach to let go, or to change sides and count down again.
PAUSE_S, SWITCH_S = 4, 16


class HeldCourse(NamedTuple):
    """`kept` is the share of the hold, and `reach` the peak, at first and in the last session."""

    condition: str
    exercise: str
    dose: dict[str, Any]
    kept: tuple[float, float]
    reach: tuple[float, float] | None = None


COURSES = (
    HeldCourse(
        "hip-replacement", "heel-slide", {"repetitions": 4, "hold_s": 3}, (0.5, 1), (58, 84)
    ),
    HeldCourse("other", "single-leg-stand", {"repetitions": 2, "hold_s": 10}, (0.4, 0.9)),
    HeldCourse("other", "hamstring-stretch", {"repetitions": 2, "hold_s": 15}, (0.8, 1)),
)


def add(therapist: User) -> None:
    for course in COURSES:
        patient = (
            Patient.objects.filter(episodes__condition=course.condition).order_by("pk").first()
        )
        if not patient:
            continue
        prescription = _prescribe(patient, course, therapist)
        for along, ago in zip(np.linspace(0, 1, len(DAYS_AGO)), DAYS_AGO, strict=True):
            session = open_session(prescription)
            frames = _performance(session.plan, course, along, ago)
            record(session, {BODY: frames}, patient.today() - timedelta(ago), Ending.COMPLETED, 1)


def _prescribe(patient: Patient, course: HeldCourse, therapist: User) -> Prescription:
    prescription, began = suggested_prescription(patient, Entry(course.exercise)), DAYS_AGO[0]
    days = sorted({(patient.today() - timedelta(ago)).weekday() for ago in DAYS_AGO})
    for name, value in {**course.dose, "sets": 1, "times_a_day": 1, "days": days}.items():
        setattr(prescription, name, value)
    if not (prescription.side or prescription.each_side):
        prescription.side = "left"
    prescription.starts_on -= timedelta(began)
    save_prescription(therapist, prescription)
    prescription.history.update(at=timezone.now() - timedelta(began))
    return prescription


def _performance(plan: Plan, course: HeldCourse, along: float, seed: int) -> Stream:
    """The left is the weaker side."""
    random, attempts = np.random.default_rng(seed), []
    kept_s = (plan.hold_s or 0) * float(np.interp(along, (0, 1), course.kept))
    for side in plan.sides:
        share = 0.7 if plan.each_side and side == "left" else 1
        for number in range(1, plan.repetitions + 1):
            is_switch = number == plan.repetitions and side != plan.sides[-1]
            attempt = Attempt(
                reach=course.reach and float(np.interp(along, (0, 1), course.reach)),
                side=side,
                hold_s=share * kept_s + random.uniform(0, 0.6),
                pause_s=SWITCH_S if is_switch else PAUSE_S,
            )
            attempts.append(attempt)
    performer = Performer(rate_hz=RATE_HZ, noise_m=0.002, lead_s=LEAD_S, seed=seed)
    return perform(plan.definition, attempts, performer)
