"""The model for a patient's daily reminder."""

from datetime import time

from django.db import models

from patients.models import Patient


class Reminder(models.Model):
    """`at` and the dates are on the patient's own clock, wherever they are by then.

    A day is `handled` once it has had its reminder, or was found to need none. With
    `each_round`, it may have a further turn, `again_at`.
    """

    patient = models.OneToOneField(Patient, models.CASCADE, related_name="reminder")
    is_on = models.BooleanField(default=False)
    at = models.TimeField(default=time(9))
    each_round = models.BooleanField(default=False)
    site = models.CharField(max_length=300, blank=True)
    handled_on = models.DateField(null=True)
    again_at = models.TimeField(null=True)
    sent_on = models.DateField(null=True)
    has_failed = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Reminder {self.pk}"
