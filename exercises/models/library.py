from functools import cached_property
from typing import Any, TypeVar

import msgspec
from django.db import models
from django.utils.translation import gettext

from exercises.activities import ACTIVITIES, Activity, NotAnExerciseError
from exercises.wording import days_text, timing_text, unit_of
from motion.authoring.proposal import Proposal
from motion.definitions import definition_of, timed_tests
from motion.definitions.schema import Definition
from patients.models import Clinic, User

AnyDose = TypeVar("AnyDose", bound="Dose")


class Exercise(models.Model):
    """A clinic's own exercise. It is a draft until its maker has saved the proposal."""

    clinic = models.ForeignKey(Clinic, models.CASCADE, related_name="exercises")
    made_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    proposal_json = models.JSONField()
    definition_json = models.JSONField()
    uses_reference = models.BooleanField(default=True)
    is_listed = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.definition.name

    @cached_property
    def definition(self) -> Definition:
        return msgspec.convert(self.definition_json, Definition)

    @cached_property
    def proposal(self) -> Proposal:
        return msgspec.convert(self.proposal_json, Proposal)


class DoseManager(models.Manager[AnyDose]):
    def get_queryset(self) -> models.QuerySet[AnyDose]:
        return super().get_queryset().select_related("own").defer("own__proposal_json")


class Dose(models.Model):
    """How much of which exercise. `own` is set if it is the clinic's own. Monday is day 0.

    An activity has one set and no target. Its `settings` are those that differ from its defaults.
    """

    exercise = models.CharField(max_length=60)
    own = models.ForeignKey(Exercise, models.PROTECT, null=True, related_name="+")
    group_name = models.CharField(max_length=80, blank=True)
    sets = models.PositiveSmallIntegerField(default=2)
    repetitions = models.PositiveSmallIntegerField(default=10)
    rest_s = models.PositiveSmallIntegerField(default=30)
    target_low = models.SmallIntegerField()
    target_high = models.SmallIntegerField()
    days = models.JSONField(default=list)
    settings = models.JSONField(default=dict, blank=True)

    class Meta:
        abstract = True

    @property
    def activity(self) -> Activity | None:
        return ACTIVITIES.get(self.exercise)

    @property
    def is_timed(self) -> bool:
        """Whether it is a timed test, which has a fixed dose, and no range or score."""
        return self.exercise in timed_tests()

    @property
    def timed_dose(self) -> str:
        return timing_text(timing) if (timing := self.definition.timing) else ""

    @property
    def activity_settings(self) -> Any:
        return msgspec.convert(self.settings, ACTIVITIES[self.exercise].settings)

    @property
    def activity_dose(self) -> str:
        return ACTIVITIES[self.exercise].counted % {"count": self.repetitions}

    @property
    def definition(self) -> Definition:
        if self.activity:
            raise NotAnExerciseError
        return self.own.definition if self.own else definition_of(self.exercise)

    @property
    def described(self) -> Activity | Definition:
        return self.activity or self.definition

    @property
    def name(self) -> str:
        return str(self.activity.name) if self.activity else gettext(self.definition.name)

    @property
    def unit(self) -> str:
        return "" if self.activity else unit_of(self.definition.working[0].measure)

    @property
    def days_display(self) -> str:
        return days_text(self.days)

    def copy_dose_to(self, other: AnyDose) -> AnyDose:
        for field in Dose._meta.fields:
            setattr(other, field.name, getattr(self, field.name))
        return other
