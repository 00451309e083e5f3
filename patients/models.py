from datetime import date
from zoneinfo import ZoneInfo

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from motion.definitions.schema import SafetyLimit
from motion.definitions.schema import Side as SideName


class Role(models.TextChoices):
    PATIENT = "patient", _("Patient")
    THERAPIST = "therapist", _("Therapist")
    ADMIN = "admin", _("Clinic admin")


class Side(models.TextChoices):
    LEFT = "left", _("Left")
    RIGHT = "right", _("Right")


def side_name(stored: str) -> SideName | None:
    """A stored side as the engine takes it. Blank means both."""
    return "left" if stored == Side.LEFT else "right" if stored == Side.RIGHT else None


class Clinic(models.Model):
    name = models.CharField(max_length=120, unique=True)
    time_zone = models.CharField(max_length=64, default="UTC")

    def __str__(self) -> str:
        return self.name


class UserManager(BaseUserManager["User"]):
    pass


class User(AbstractBaseUser):
    clinic = models.ForeignKey(Clinic, models.PROTECT, related_name="people")
    role = models.CharField(max_length=16, choices=Role)
    name = models.CharField(max_length=120)
    email = models.EmailField(unique=True)
    time_zone = models.CharField(max_length=64, default="UTC")
    is_active = models.BooleanField(default=True)
    is_simulated = models.BooleanField(default=False)

    objects = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"

    class Meta:
        constraints = [
            models.CheckConstraint(condition=models.Q(role__in=Role.values), name="role")
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)


class Patient(models.Model):
    user = models.OneToOneField(User, models.PROTECT, related_name="patient")
    therapists = models.ManyToManyField(User, related_name="caseload")
    condition = models.CharField(max_length=200, blank=True)

    def __str__(self) -> str:
        return self.user.name

    def today(self) -> date:
        return timezone.localdate(timezone=self.user.zone)

    def active_precautions(self) -> list["Precaution"]:
        return [precaution for precaution in self.precautions.all() if not precaution.lifted_at]


class Restricted(models.TextChoices):
    """The measures that a precaution can limit."""

    HIP_FLEXION = "hip_flexion", _("Hip flexion")
    LEG_CROSSING = "leg_crossing", _("Crossing the midline")
    HIP_EXTENSION = "hip_extension", _("Hip extension")
    HIP_ABDUCTION = "hip_abduction", _("Hip abduction")
    KNEE_FLEXION = "knee_flexion", _("Knee flexion")
    SHOULDER_ELEVATION = "shoulder_elevation", _("Arm elevation, any direction")
    SHOULDER_FLEXION = "shoulder_flexion", _("Shoulder flexion")
    SHOULDER_ABDUCTION = "shoulder_abduction", _("Shoulder abduction")
    SHOULDER_EXTENSION = "shoulder_extension", _("Shoulder extension")
    SHOULDER_ROTATION = "shoulder_rotation", _("Shoulder external rotation")
    ELBOW_FLEXION = "elbow_flexion", _("Elbow flexion")
    TRUNK_FORWARD = "trunk_forward", _("Bending the trunk forward")
    TRUNK_ROTATION = "trunk_rotation", _("Trunk rotation")


class Precaution(models.Model):
    patient = models.ForeignKey(Patient, models.CASCADE, related_name="precautions")
    measure = models.CharField(max_length=40, choices=Restricted)
    side = models.CharField(max_length=5, choices=Side, blank=True)
    most_deg = models.PositiveSmallIntegerField()
    reason = models.CharField(max_length=200, blank=True)
    set_at = models.DateTimeField(default=timezone.now)
    lifted_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        side = f", {self.get_side_display().lower()}" if self.side else ""
        if self.measure == Restricted.LEG_CROSSING and not self.most_deg:
            return f"{_('No crossing the midline')}{side}"
        return f"{self.get_measure_display()} ≤ {self.most_deg}°{side}"

    @property
    def limit(self) -> SafetyLimit:
        return SafetyLimit(measure=self.measure, most=self.most_deg, side=side_name(self.side))


class AuditEvent(models.Model):
    """Who read or changed what. `subject` names the record, and holds no health data."""

    at = models.DateTimeField(default=timezone.now)
    clinic = models.ForeignKey(Clinic, models.PROTECT)
    actor = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    patient = models.ForeignKey(Patient, models.SET_NULL, null=True, related_name="+")
    action = models.CharField(max_length=40)
    subject = models.CharField(max_length=80, blank=True)

    def __str__(self) -> str:
        return f"{self.action} {self.subject}"
