from django.db import models


class Stamp(models.Model):
    """Random, and replaced by the database whenever a row that triage reads of a patient changes.

    It has no foreign key, whose check would make every writer wait for a lock on the patient.
    """

    token = models.BigIntegerField(primary_key=True)
    patient_number = models.BigIntegerField(db_index=True)

    def __str__(self) -> str:
        return f"Stamp of {self.patient_number}"
