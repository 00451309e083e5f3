"""Builds the demo clinic once, and keeps its history ending at today."""

from collections.abc import Callable
from datetime import date, timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from exercises.models import Prescription, Session
from patients.models import Clinic, Patient, Precaution, Role, User
from patients.people import add_person
from rehab_platform.data_dir import DEMO_MARK
from rehab_platform.demo.history import live_through
from rehab_platform.demo.stories import STORIES, WEEKS, Course, Story

DOMAIN = "demo.invalid"


def prepare_demo(report: Callable[[str], None]) -> None:
    mark, today = settings.DATA_DIR / DEMO_MARK, timezone.localdate()
    with transaction.atomic():
        if not Clinic.objects.exists():
            _build(report)
        elif last_run := mark.read_text():
            _move_forward((today - date.fromisoformat(last_run)).days)
    mark.write_text(today.isoformat())


def _build(report: Callable[[str], None]) -> None:
    clinic = Clinic.objects.create(name="Riverside Rehabilitation (simulated)")
    add_person(clinic, Role.ADMIN, "Sam Adler", f"admin@{DOMAIN}", is_simulated=True)
    therapist = add_person(
        clinic, Role.THERAPIST, "Priya Nair", f"therapist@{DOMAIN}", is_simulated=True
    )
    for number, story in enumerate(STORIES, 1):
        report(f"Simulating and scoring six weeks: patient {number} of {len(STORIES)}")
        patient = _admit(story, f"patient{number}@{DOMAIN}", therapist)
        for course in story.courses:
            prescription = _prescribe(patient, course, therapist)
            live_through(story, course, prescription, therapist, seed=prescription.pk)


def _admit(story: Story, email: str, therapist: User) -> Patient:
    user = add_person(
        therapist.clinic, Role.PATIENT, story.name, email, therapist=therapist, is_simulated=True
    )
    user.patient.condition = story.condition
    user.patient.save()
    for measure, side, most_deg, reason in story.precautions:
        Precaution.objects.create(
            patient=user.patient,
            measure=measure,
            side=side,
            most_deg=most_deg,
            reason=reason,
            set_at=timezone.now() - timedelta(weeks=WEEKS),
        )
    return user.patient


def _prescribe(patient: Patient, course: Course, therapist: User) -> Prescription:
    return Prescription.objects.create(
        patient=patient,
        exercise=course.exercise,
        side=course.side,
        sets=1,
        repetitions=8,
        target_low=course.target[0],
        target_high=course.target[1],
        days=list(course.days),
        note=course.note,
        prescribed_by=therapist,
        starts_on=patient.today() - timedelta(course.began_days_ago),
    )


def _move_forward(days: int) -> None:
    """Otherwise everybody in a demo opened a week later would have lapsed."""
    if days <= 0:
        return
    shift = timedelta(days)
    for session in Session.objects.only("day"):
        times = {name: F(name) + shift for name in ("started_at", "ended_at")}
        Session.objects.filter(pk=session.pk).update(day=session.day + shift, **times)
    for prescription in Prescription.objects.all():
        prescription.starts_on += shift
        prescription.ended_on = prescription.ended_on and prescription.ended_on + shift
        prescription.days = sorted((day + days) % 7 for day in prescription.days)
        prescription.save()
