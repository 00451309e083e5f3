"""The template tag for an exercise's still picture."""

from typing import Any

from django import template

from exercises.models import Dose
from exercises.pictures import LARGE, SMALL, request_for, url_of
from patients.models import Role

register = template.Library()


@register.inclusion_tag("exercises/picture.html", takes_context=True)
def exercise_picture(context: template.Context, dose: Dose, large: bool = False) -> dict[str, Any]:
    """Decorative, since the name and the steps say all that it shows."""
    own = dose.own
    # A photo that was taken for one patient is clinical.
    is_withheld = own and own.patient_id and getattr(context.get("user"), "role", "") == Role.ADMIN
    if own and own.photo_id and not is_withheld:
        return {"url": own.photo_url}
    if shapes := dose.description.picture:
        return {"shapes": shapes}
    return {"url": url_of(request_for(dose, LARGE if large else SMALL))}
