"""The charts of one prescription's measured sessions, on the therapist's card."""

from collections.abc import Iterator, Sequence
from typing import Any
from uuid import UUID

from django.urls import reverse
from django.utils.translation import gettext as _

from assessment.progress.summaries import Charted, sensors_of
from exercises.measure_error import view_text
from exercises.measures import HOLD, RANGE, SCORE, Measure
from exercises.models import Prescription
from exercises.wording import titled
from motion.engine.extension import is_hinge
from motion.recording import SIDES


def trend_of(prescription: Prescription, sessions: Sequence[Charted]) -> dict[str, Any]:
    """Each chart has a value for each point, and the target that was in force for that session."""
    own = [s for s in reversed(sessions) if s.prescription_id == prescription.pk and s.count]
    own = [session for session in own if not session.is_reported]
    measured = [session.measures for session in own]
    # Reversing each of hundreds of addresses would take longer than all the rest.
    address = reverse("review", args=[blank := str(UUID(int=0))])
    points = [
        {
            "t": session.started_at.timestamp(),
            "score": measures[SCORE].value,
            "pain": session.pain,
            "url": address.replace(blank, str(session.pk)),
        }
        for session, measures in zip(own, measured, strict=True)
    ]
    return {
        "zone": prescription.patient.user.time_zone,
        "points": points,
        "charts": list(_charts(prescription, measured)),
        **sensors_of(own),
        "has_worn": any(session.sensor == "worn" for session in own),
        "has_errors": any(one.error for found in measured for one in found.values()),
        "pain_limit": prescription.patient.pain_limit,
    }


def _charts(
    prescription: Prescription, measured: list[dict[str, Measure]]
) -> Iterator[dict[str, Any]]:
    latest = {family: one for found in measured for family, one in found.items() if family != SCORE}
    first = HOLD if measured and prescription.definition.is_held else RANGE
    for family in sorted(latest, key=lambda family: family != first):
        last, run = latest[family], [found.get(family) for found in measured]
        name = prescription.kind.measure_type(last.code).name
        for side in SIDES if prescription.each_side else (None,):
            yield {
                "label": titled(name, side),
                "note": _("target shaded") if last.target else "",
                "unit": last.unit_text,
                "has_lag": last.has_lag,
                "is_hinge": last.has_lag and is_hinge(last.key),
                "values": [one and one.value_on(side) for one in run],
                "errors": [one and one.error for one in run],
                "views": [view_text(one.view) if one and one.view else None for one in run],
                "targets": [one and one.target_on(side) for one in run],
            }
