"""Models for a session's result, and for its scoring job."""

from collections.abc import Sequence
from functools import cached_property

import msgspec
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assessment.models.jobs import Job
from exercises.measures import RANGE, SCORE, Measure
from exercises.models import Session
from exercises.models.strike_outs import SessionDataManager
from motion.engine.results import Assessment


class SensorKind(models.TextChoices):
    WEBCAM = "webcam", _("webcam")
    DEPTH = "3d", _("3D sensor")
    WORN = "worn", _("worn sensor")
    ARMBAND = "armband", _("armband")
    HEADSET = "headset", _("headset")
    WEBCAM_IMU = "webcam_imu", _("webcam and stick sensor")
    DEPTH_IMU = "3d_imu", _("3D sensor and stick sensor")
    REPORTED = "reported", _("the patient’s own report")
    UNKNOWN = "", _("unknown sensor")


class ScoringJob(Job):
    session = models.OneToOneField(Session, models.CASCADE, primary_key=True, related_name="job")
    settles_ending = models.BooleanField(
        default=False, help_text="The ending is the page's word, until the count has checked it."
    )

    objects = SessionDataManager["ScoringJob"]()
    all_objects = models.Manager["ScoringJob"]()

    def __str__(self) -> str:
        return f"Scoring of {self.session_id}: {self.state}"


class Result(models.Model):
    """Derived from `frames` stored frames and the session's plan. The columns sum up `data`.

    `data` is in its kind's own format. In `good`, therapists' labels stand over its verdicts.
    `score` and `reach` repeat two of its measures, for lists and the API.
    """

    session = models.ForeignKey(Session, models.CASCADE, related_name="results")
    is_current = models.BooleanField(default=True)
    made_at = models.DateTimeField(default=timezone.now)
    method_version = models.PositiveSmallIntegerField()
    frames = models.PositiveIntegerField()
    count = models.PositiveSmallIntegerField()
    good = models.PositiveSmallIntegerField()
    not_judged = models.PositiveSmallIntegerField(
        default=0, help_text="Repetitions of which too little was seen for a verdict."
    )
    alarms = models.PositiveIntegerField()
    only_warned_early = models.BooleanField(
        default=False, help_text="Each alarm allowed for a poor view, and is not certain."
    )
    hurts = models.PositiveIntegerField(default=0)
    score = models.FloatField(null=True)
    reach = models.FloatField(null=True)
    sensor = models.CharField(max_length=16, choices=SensorKind, blank=True)
    is_broken_off = models.BooleanField(
        default=False, help_text="A timed test that did not run its course."
    )
    measures_json = models.JSONField(default=list)
    data = models.JSONField()

    objects = SessionDataManager["Result"]()
    all_objects = models.Manager["Result"]()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["session"], condition=models.Q(is_current=True), name="one_current_result"
            )
        ]

    def __str__(self) -> str:
        return f"Result of {self.session_id}"

    @property
    def judged(self) -> int:
        return self.count - self.not_judged

    @cached_property
    def assessment(self) -> Assessment:
        """Of a kind that the coach leads."""
        return msgspec.convert(self.data, Assessment)

    @property
    def measures(self) -> list[Measure]:
        return msgspec.convert(self.measures_json, list[Measure])

    def set_measures(self, measures: Sequence[Measure]) -> None:
        obtained = [msgspec.structs.replace(one, source=self.sensor) for one in measures]
        self.measures_json = msgspec.to_builtins(obtained)
        values = {one.family: one.value for one in measures}
        self.reach, self.score = values.get(RANGE), values.get(SCORE)

    @property
    def named_measures(self) -> list[tuple[str, Measure]]:
        return [(self.session.kind.measure_type(one.code).name, one) for one in self.measures]


def current_result(session: Session) -> Result | None:
    return session.results.filter(is_current=True).first()


def job_and_result(session: Session) -> tuple[ScoringJob | None, Result | None]:
    """In this order, a job that finishes between the two reads never looks done with no result."""
    return ScoringJob.all_objects.filter(session=session).first(), current_result(session)
