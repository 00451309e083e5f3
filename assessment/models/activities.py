from django.db import models
from django.utils import timezone

from assessment.models.jobs import Job
from exercises.models import Session
from patients.models import Patient


class Calibration(Job):
    """Made at the start of `session`, for one `kind` of sensor. The job trains its `model`, unless
    that was needed at once, and so trained in the session.

    One that could not be used is kept for the therapist, and is never `is_current`.
    """

    session = models.OneToOneField(
        Session, models.CASCADE, primary_key=True, related_name="calibration"
    )
    patient = models.ForeignKey(Patient, models.CASCADE, related_name="calibrations")
    kind = models.CharField(max_length=40)
    data = models.JSONField()
    is_usable = models.BooleanField()
    is_current = models.BooleanField()
    made_at = models.DateTimeField(default=timezone.now)
    model = models.BinaryField(null=True)

    class Meta:
        ordering = ["-made_at"]
        constraints = [
            models.UniqueConstraint(
                fields=["patient", "kind"],
                condition=models.Q(is_current=True),
                name="one_current_calibration",
            )
        ]

    def __str__(self) -> str:
        return f"Calibration in {self.session_id}"
