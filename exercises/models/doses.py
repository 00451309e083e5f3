"""The abstract dose, which a prescription and a programme's item share."""

from typing import TYPE_CHECKING, Any, Self, TypeVar

from django.db import models

from exercises.dose_choices import Assistance, BandColour, EachSide, LoadUnit, Support
from exercises.dose_text import details_text, frequency_text
from exercises.kind_registry import kind_for
from exercises.library.demands import as_dosed
from exercises.library.labels import EQUIPMENT
from exercises.library.schema import Demands, ExerciseInfo
from exercises.models.library import Exercise
from exercises.wording import unit_of
from motion.definitions import definition_of
from motion.definitions.schema import Definition
from motion.engine.extension import engine_band

if TYPE_CHECKING:
    from exercises.session_kind import Description, SessionKind

AnyDose = TypeVar("AnyDose", bound="Dose")


class DoseManager(models.Manager[AnyDose]):
    def get_queryset(self) -> models.QuerySet[AnyDose]:
        return super().get_queryset().select_related("own").defer("own__proposal_json")


class Dose(models.Model):
    """How much of which exercise. `own` is set if it is the clinic's own. Monday is day 0.

    A hold or a stretch is `repetitions` of `hold_s`. A duration or a distance is one repetition,
    and `sets` of it. With `each_side`, the amount is for one side. With `days_a_week`, any of
    `days` will do. `every_hours` spaces the `times_a_day`. Weeks count from the episode's operation
    or onset, and it ends as `until_week` begins. `settings` are those of its kind that differ from
    the defaults. A target of extension has 0 for straight.
    """

    exercise = models.CharField(max_length=60)
    own = models.ForeignKey(Exercise, models.RESTRICT, null=True, related_name="+")
    group_name = models.CharField(max_length=80, blank=True)
    position = models.PositiveSmallIntegerField(default=0)
    sets = models.PositiveSmallIntegerField(default=2)
    repetitions = models.PositiveSmallIntegerField(default=10)
    repetitions_most = models.PositiveSmallIntegerField(null=True, blank=True)
    hold_s = models.PositiveSmallIntegerField(null=True, blank=True)
    duration_s = models.PositiveSmallIntegerField(null=True, blank=True)
    distance_m = models.PositiveSmallIntegerField(null=True, blank=True)
    rest_s = models.PositiveSmallIntegerField(default=30)
    each_side = models.CharField(max_length=12, choices=EachSide, blank=True)
    load = models.FloatField(null=True, blank=True)
    load_unit = models.CharField(max_length=2, choices=LoadUnit, blank=True)
    band = models.CharField(max_length=8, choices=BandColour, blank=True)
    support = models.CharField(max_length=10, choices=Support, blank=True)
    eyes_shut = models.BooleanField(default=False)
    assistance = models.CharField(max_length=8, choices=Assistance, blank=True)
    lift_s = models.PositiveSmallIntegerField(null=True, blank=True)
    lower_s = models.PositiveSmallIntegerField(null=True, blank=True)
    effort = models.PositiveSmallIntegerField(null=True, blank=True)
    pain_allowed = models.PositiveSmallIntegerField(null=True, blank=True)
    target_low = models.SmallIntegerField()
    target_high = models.SmallIntegerField()
    days = models.JSONField(default=list)
    days_a_week = models.PositiveSmallIntegerField(null=True, blank=True)
    times_a_day = models.PositiveSmallIntegerField(default=1)
    every_hours = models.PositiveSmallIntegerField(null=True, blank=True)
    from_week = models.PositiveSmallIntegerField(null=True, blank=True)
    until_week = models.PositiveSmallIntegerField(null=True, blank=True)
    progression = models.JSONField(default=dict, blank=True)
    camera_required = models.BooleanField(default=False)
    settings = models.JSONField(default=dict, blank=True)

    class Meta:
        abstract = True

    @classmethod
    def from_db(cls, *args: Any, **kwargs: Any) -> Self:
        """One that was made before its exercise was tracked has no target, and takes the usual."""
        dose = super().from_db(*args, **kwargs)
        loaded = vars(dose)
        if loaded.get("target_low") == loaded.get("target_high") == 0 and "exercise" in loaded:
            dose.kind.set_target(dose)
        return dose

    @property
    def kind(self) -> "SessionKind":
        return kind_for(self.exercise)

    @property
    def definition(self) -> Definition:
        """Of a kind that the coach leads."""
        return self.own.definition if self.own else definition_of(self.exercise)

    @property
    def info(self) -> ExerciseInfo:
        return self.own.info if self.own else self.kind.info(self.exercise)

    @property
    def has_weight(self) -> bool:
        return bool(self.load) and self.load_unit != LoadUnit.STEP_CM

    @property
    def equipment(self) -> list[str]:
        """What to have ready, in the reader's language."""
        info = self.info
        codes = list(info.equipment)
        if self.has_weight:
            codes.append(info.weight_used)
        elif self.load:
            codes.append("step")
        if self.band:
            codes.append("band")
        return [str(EQUIPMENT[code]) for code in dict.fromkeys(codes)]

    def demands_on(self, side: str, working_side: str) -> Demands:
        """As `ExerciseInfo.demands_on`, with this dose's sides, load and assistance."""
        is_passive = self.assistance == Assistance.PASSIVE
        info = as_dosed(self.info, is_passive, self.has_weight, bool(self.band))
        return info.demands_on(side, "" if self.each_side else working_side)

    @property
    def description(self) -> "Description":
        return self.kind.describe(self)

    @property
    def name(self) -> str:
        return self.kind.name_of(self)

    @property
    def dose_text(self) -> str:
        return self.kind.dose_text(self)

    @property
    def target(self) -> tuple[float, float] | None:
        """What was asked for, in the engine's terms. None if its kind sets it no target."""
        if not self.kind.target_measure(self):
            return None
        return engine_band(self.definition.working[0].key, (self.target_low, self.target_high))

    @property
    def unit(self) -> str:
        """Of its target. Empty if it has none."""
        return unit_of(measure) if (measure := self.kind.target_measure(self)) else ""

    @property
    def days_display(self) -> str:
        return frequency_text(self)

    @property
    def details(self) -> list[str]:
        return details_text(self)

    @property
    def full_count(self) -> int:
        """The repetitions of one time through it. Of a range, the lower end is enough."""
        return self.sets * self.repetitions * (2 if self.each_side else 1)

    def copy_dose_to(self, other: AnyDose) -> AnyDose:
        for field in Dose._meta.fields:
            setattr(other, field.name, getattr(self, field.name))
        return other
