"""What surrounds the demo's sessions: programmes, messages, notes and a red flag."""

from datetime import timedelta

from django.utils import timezone

from exercises.catalogue import entry_of
from exercises.material import accept, materials_for
from exercises.models import Item
from exercises.programmes import copy_programme, templates_of
from patients.health import take_check
from patients.models import Patient, User
from rehab_platform.demo.stories import WEEKS, Story


def stock_library(therapist: User) -> None:
    """The last template is left for the visitor to review."""
    reviewed = list(templates_of(therapist).values_list("pk", flat=True))[:-1]
    templates_of(therapist).filter(pk__in=reviewed).update(
        needs_review=False, reviewed_by=therapist
    )
    group = therapist.clinic.groups.create(name="Warm-up")
    for slug in ("trunk-side-bend", "trunk-rotation"):
        entry_of(therapist.clinic, slug).fill(Item(group=group, sets=1, repetitions=6)).save()


def add_care(story: Story, patient: Patient, therapist: User) -> None:
    now = timezone.now()
    if story.programme:
        _put_on_programme(patient, therapist, *story.programme)
    for days_ago, from_patient, text in story.messages:
        patient.messages.create(
            sender=patient.user if from_patient else therapist,
            from_patient=from_patient,
            text=text,
            sent_at=now - timedelta(days_ago),
            read_at=None if text == story.messages[-1][2] else now,
        )
    if story.note:
        patient.notes.create(author=therapist, text=story.note, at=now - timedelta(6))
    if story.red_flag:
        questions = therapist.clinic.questions.all()
        take_check(patient, {one: story.red_flag in one.text for one in questions}, 5)


def _put_on_programme(
    patient: Patient, therapist: User, name: str, number: int, days_ago: int
) -> None:
    template, side = templates_of(therapist).get(name=name), patient.prescriptions.all()[0].side
    programme = copy_programme(therapist, template, patient=patient, side=side)
    programme.stages.filter(position__lt=number).update(
        opened_on=patient.today() - timedelta(weeks=WEEKS)
    )
    stage = programme.stages.get(position=number)
    stage.opened_on, stage.is_current = patient.today() - timedelta(days_ago), True
    stage.save()
    stage.items.exclude(exercise__in=patient.prescriptions.values("exercise")).delete()
    patient.prescriptions.update(stage=stage)
    for material in materials_for(patient).filter(must_accept=True):
        accept(patient, material)
