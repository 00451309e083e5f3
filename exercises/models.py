import uuid
from datetime import date
from functools import cached_property

import msgspec
from django.db import models
from django.utils import timezone
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from devices.models import StoredRecording
from exercises.wording import unit_of
from motion.definitions import definition_of
from motion.definitions.schema import Definition
from motion.engine.plan import Plan, make_plan
from motion.engine.reference import Shape
from patients.models import Patient, Side, User, side_name


def titled(definition: Definition, side: str | None) -> str:
    name = gettext(definition.name)
    return f"{name}, {Side(side).label.lower()}" if side else name


class Reference(models.Model):
    """One stored repetition, chosen as the model to follow. Never edited: results depend on it."""

    patient = models.ForeignKey(Patient, models.CASCADE, related_name="references")
    session = models.ForeignKey("Session", models.SET_NULL, null=True, related_name="+")
    start_s = models.FloatField()
    curves = models.JSONField()
    chosen_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    chosen_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Reference {self.pk}"

    @cached_property
    def shape(self) -> Shape:
        return Shape.from_json(self.curves)


class Prescription(models.Model):
    """`limits` holds only those that differ from the definition's. `days` counts Monday as 0."""

    patient = models.ForeignKey(Patient, models.CASCADE, related_name="prescriptions")
    exercise = models.CharField(max_length=60)
    side = models.CharField(max_length=5, choices=Side, blank=True)
    sets = models.PositiveSmallIntegerField(default=2)
    repetitions = models.PositiveSmallIntegerField(default=10)
    rest_s = models.PositiveSmallIntegerField(default=30)
    target_low = models.SmallIntegerField()
    target_high = models.SmallIntegerField()
    limits = models.JSONField(default=dict)
    days = models.JSONField(default=list)
    note = models.CharField(max_length=300, blank=True)
    reference = models.ForeignKey(Reference, models.SET_NULL, null=True, related_name="+")
    prescribed_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    starts_on = models.DateField()
    ended_on = models.DateField(null=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return titled(self.definition, self.side)

    @property
    def definition(self) -> Definition:
        return definition_of(self.exercise)

    @property
    def days_display(self) -> str:
        if len(self.days) == len(WEEKDAYS_ABBR):
            return gettext("Every day")
        return ", ".join(str(WEEKDAYS_ABBR[day]) for day in sorted(self.days))

    def is_due(self, day: date) -> bool:
        running = self.starts_on <= day and (not self.ended_on or day < self.ended_on)
        return running and day.weekday() in self.days

    def plan(self) -> Plan:
        """What the engine coaches, under today's precautions. Raises `PrecautionConflictError`."""
        return make_plan(
            self.definition,
            side=side_name(self.side),
            target=(self.target_low, self.target_high),
            limits=self.limits,
            precautions=[precaution.limit for precaution in self.patient.active_precautions()],
            sets=self.sets,
            repetitions=self.repetitions,
            rest_s=self.rest_s,
        )


class Ending(models.TextChoices):
    COMPLETED = "completed", _("Completed")
    PAIN = "pain", _("Stopped: pain")
    UNWELL = "unwell", _("Stopped: dizzy or unwell")
    TIRED = "tired", _("Stopped: tired")
    TECHNICAL = "technical", _("Stopped: camera or counting")
    OTHER = "other", _("Stopped: other reason")
    ABANDONED = "abandoned", _("Left unfinished")
    TIMED_OUT = "timed_out", _("Contact lost")


class Session(models.Model):
    """It keeps the plan and reference that it began with, so later edits never rewrite it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    patient = models.ForeignKey(Patient, models.CASCADE, related_name="sessions")
    prescription = models.ForeignKey(Prescription, models.RESTRICT, related_name="sessions")
    recording = models.OneToOneField(StoredRecording, models.RESTRICT, related_name="session")
    plan_json = models.JSONField()
    reference = models.ForeignKey(Reference, models.RESTRICT, null=True, related_name="+")
    day = models.DateField(help_text="In the patient's time zone.")
    started_at = models.DateTimeField(default=timezone.now)
    ended_at = models.DateTimeField(null=True, db_index=True)
    ending = models.CharField(max_length=16, choices=Ending, blank=True)
    pain = models.PositiveSmallIntegerField(null=True)

    class Meta:
        ordering = ["-started_at"]
        indexes = [models.Index(fields=["patient", "day"])]
        constraints = [models.CheckConstraint(condition=models.Q(pain__lte=10), name="pain_scale")]

    def __str__(self) -> str:
        return titled(self.plan.definition, self.plan.side)

    @cached_property
    def plan(self) -> Plan:
        return msgspec.convert(self.plan_json, Plan)

    @property
    def references(self) -> list[Shape]:
        return [self.reference.shape] if self.reference else []

    @property
    def prescribed_count(self) -> int:
        return self.plan.sets * self.plan.repetitions

    @property
    def unit(self) -> str:
        return unit_of(self.plan.definition.working[0].measure)
