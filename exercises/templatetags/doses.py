"""Template filters for what a dose says beside its amount and frequency, for staff."""

from django import template
from django.utils.translation import gettext as _

from exercises.change_text import rule_text
from exercises.models import Dose

register = template.Library()


@register.filter
def accuracy(dose: Dose) -> str:
    return dose.kind.accuracy_text(dose)


@register.filter
def other_terms(dose: Dose) -> list[str]:
    rule = rule_text(dose.progression)
    terms = (
        *dose.details,
        dose.from_week and _("From week %d") % dose.from_week,
        dose.until_week and _("Until week %d") % dose.until_week,
        dose.camera_required and _("Only with the camera"),
        rule and _("Progression: %s") % rule,
    )
    return [str(term) for term in terms if term]
