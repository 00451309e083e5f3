"""The model for a clinic's own exercises."""

from functools import cached_property

import msgspec
from django.db import models
from django.urls import reverse

from exercises.kind_registry import WRITTEN_PREFIX
from exercises.library.own import recorded_info, written_info
from exercises.library.schema import ExerciseInfo
from motion.authoring.proposal import Proposal
from motion.definitions.schema import Definition
from patients.models import Clinic, Patient, Upload, User

# The `loading` of a recorded exercise in which the arms bear weight.
ON_THE_ARMS = "arms"


class Exercise(models.Model):
    """A clinic's own exercise: recorded at the webcam and so tracked, or only written down.

    A recorded one has the two JSON fields, and is a draft until its maker has saved the proposal.
    A written one has the fields from `name` on, with one of its `steps` on each line. With a
    `patient`, it is for them alone, and part of their record.
    """

    clinic = models.ForeignKey(Clinic, models.CASCADE, related_name="exercises")
    patient = models.ForeignKey(Patient, models.CASCADE, null=True, related_name="own_exercises")
    made_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    proposal_json = models.JSONField(default=dict)
    definition_json = models.JSONField(default=dict)
    uses_reference = models.BooleanField(default=True)
    is_listed = models.BooleanField(default=False)
    name = models.CharField(max_length=60, default="")
    steps = models.TextField(max_length=1200, default="")
    form = models.CharField(max_length=12, default="")
    area = models.CharField(max_length=12, default="")
    posture = models.CharField(max_length=12, default="")
    sides = models.CharField(max_length=4, default="")
    equipment = models.JSONField(default=list, blank=True)
    stops_short = models.BooleanField(default=False)
    loading = models.CharField(max_length=8, blank=True)
    photo = models.ForeignKey(Upload, models.SET_NULL, null=True, related_name="+")
    video = models.ForeignKey(Upload, models.SET_NULL, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name if self.is_written else self.definition.name

    @property
    def is_written(self) -> bool:
        return bool(self.form)

    @property
    def slug(self) -> str:
        return f"{WRITTEN_PREFIX}{self.pk}" if self.is_written else self.definition.slug

    @cached_property
    def info(self) -> ExerciseInfo:
        if self.is_written:
            return written_info(self)
        return recorded_info(self.definition, self.loading == ON_THE_ARMS)

    @cached_property
    def definition(self) -> Definition:
        return msgspec.convert(self.definition_json, Definition)

    @cached_property
    def proposal(self) -> Proposal:
        return msgspec.convert(self.proposal_json, Proposal)

    @property
    def photo_url(self) -> str:
        return reverse("exercise-media", args=[self.pk, self.photo_id]) if self.photo_id else ""

    @property
    def video_url(self) -> str:
        return reverse("exercise-media", args=[self.pk, self.video_id]) if self.video_id else ""
