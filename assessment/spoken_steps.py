"""What is read out before an exercise, with or without the camera."""

from django.utils.translation import gettext as _

from exercises.models import Prescription
from patients.precautions import wordings_for


def support_text() -> str:
    return _("Have a counter or a sturdy chair within reach.")


def told(prescription: Prescription) -> list[str]:
    """All that the exercise's page shows, with the nearest limits last."""
    near, early = prescription.cut_short_by(), _("Stop early, even if the steps say more.")
    others = [text for one, text in wordings_for(prescription.patient) if one not in near]
    limits = [f"{early} {one.for_patient_text}" for one in near]
    if prescription.stops_at_figure:
        limits.append(
            _(
                "You have a safe limit. Go no further than the figure does, "
                "even if the steps say more."
            )
        )
    return [
        f"{prescription}. {prescription.dose_text}.",
        *others,
        *([f"{_('From your therapist:')} {prescription.note}"] if prescription.note else []),
        *(_(step) for step in prescription.steps),
        *(f"{one}." for one in prescription.details),
        *([support_text()] if prescription.info.area == "balance" else []),
        *limits,
    ]
