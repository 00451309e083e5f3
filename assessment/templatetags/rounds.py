"""A template tag that shows an exercise's place in the round that is under way."""

from typing import Any

from django import template

from assessment.rounds.running import latest_position
from exercises.models import Prescription

register = template.Library()


@register.simple_tag
def round_step(prescription: Prescription) -> dict[str, Any] | None:
    """None if it is done by itself, outside a round or as the whole of one."""
    position = latest_position(prescription.patient)
    if not position or len(after := position.after(prescription.pk)) == len(position.left):
        return None
    if (total := len(position.round.prescriptions)) == 1:
        return None
    return {
        "round": position.round,
        "place": total - len(after),
        "total": total,
        "following": after[0].prescription if after else "",
    }
