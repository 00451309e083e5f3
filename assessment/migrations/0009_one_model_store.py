"""Moves calibrations' models, and the jobs that train them, in with all the others."""

import io
import json
from typing import Any

import numpy as np
from django.db import migrations, models

JOB = ("state", "queued_at", "heard_at", "attempts", "error")


def move_models(apps: Any, editor: Any) -> None:
    slots, calibrations = (
        apps.get_model("assessment", name).objects.using(editor.connection.alias)
        for name in ("ModelSlot", "Calibration")
    )
    for row in calibrations.exclude(is_usable=False, model=None).order_by("made_at").iterator(20):
        slot, _is_new = slots.get_or_create(
            kind="gestures" if row.kind.startswith("hand:") else "movements",
            exercise="",
            patient=row.patient,
            clinic_id=row.patient.user.clinic_id,
        )
        content = bytes(row.model or b"")
        about = json.loads(np.load(io.BytesIO(content))["about"].tobytes()) if content else {}
        version = slot.versions.create(
            number=slot.versions.count() + 1,
            calibration=row,
            made_at=row.made_at,
            content=content,
            about_json=about,
            **{name: getattr(row, name) for name in JOB},
        )
        version.learned_from.add(row.patient)
    # PostgreSQL alters no table while checks of its keys are waiting.
    editor.connection.check_constraints()


class Migration(migrations.Migration):
    dependencies = [("assessment", "0008_dealt_with_by_time")]

    operations = [
        migrations.AlterField(
            model_name="modelslot",
            name="kind",
            field=models.CharField(
                choices=[
                    ("norm", "Norm"),
                    ("faults", "Fault model"),
                    ("ratings", "Rating model"),
                    ("pain", "Pain model"),
                    ("movements", "Movement model"),
                    ("gestures", "Gesture model"),
                ],
                max_length=16,
            ),
        ),
        migrations.AddField(
            model_name="trainedmodel",
            name="calibration",
            field=models.OneToOneField(
                null=True,
                on_delete=models.CASCADE,
                related_name="trained_model",
                to="assessment.calibration",
            ),
        ),
        migrations.RunPython(move_models),
        *(migrations.RemoveField(model_name="calibration", name=name) for name in (*JOB, "model")),
    ]
