import uuid
from functools import cached_property

import msgspec
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from devices.models import StoredRecording
from exercises.models.prescriptions import Prescription, Reference
from exercises.wording import titled, unit_of
from motion.engine.plan import Plan
from motion.engine.reference import Shape
from patients.models import Patient


class Ending(models.TextChoices):
    COMPLETED = "completed", _("Completed")
    PAIN = "pain", _("Stopped: pain")
    UNWELL = "unwell", _("Stopped: dizzy or unwell")
    TIRED = "tired", _("Stopped: tired")
    TECHNICAL = "technical", _("Stopped: camera or counting")
    OTHER = "other", _("Stopped: other reason")
    ABANDONED = "abandoned", _("Left unfinished")
    HELD = "held", _("Stopped: red flag")
    CHANGED = "changed", _("Stopped: prescription changed")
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
