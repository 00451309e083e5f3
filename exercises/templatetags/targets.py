"""Template tags for the target in force under a patient's precautions."""

from django import template

from exercises.change_text import rule_text
from exercises.models import Item
from exercises.stage_progression import Preview, Previewed
from exercises.targets import Band
from exercises.wording import band_text, limit_text, value_text

register = template.Library()
register.filter(rule_text)
register.filter(limit_text)


@register.filter
def as_value(value: float, measure: str) -> str:
    return value_text(measure, value)


@register.filter
def as_band(band: Band, measure: str) -> str:
    return band_text(measure, band)


@register.simple_tag(takes_context=True)
def preview_of(context: template.Context, item: Item) -> Previewed:
    """A page with no patient has no `preview`, and shows the item as it is."""
    preview: Preview = context.get("preview") or Preview("", ())
    return preview.of(item)
