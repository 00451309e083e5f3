"""The form fields of a target. Extension is entered as clinicians write it, with its lag."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from exercises.wording import unit_of
from motion.definitions.schema import Working
from motion.engine.extension import clinical, has_lag, is_hinge

LARGEST, MOST_LAG, MOST_PAST_STRAIGHT = 200, 180, 45


class LagField(forms.IntegerField):
    """Typed as a lag. An `int` is in degrees of extension, and so is its value."""

    def prepare_value(self, value: Any) -> Any:
        return str(-value) if isinstance(value, int) else value

    def clean(self, value: Any) -> int | None:
        lag: int | None = super().clean(self.prepare_value(value))
        return lag and -lag

    def has_changed(self, initial: Any, data: Any) -> bool:
        return str(self.prepare_value(initial)) != str(self.prepare_value(data))


def is_asked_as_lag(working: Working) -> bool:
    is_short_of_zero = clinical(working.key, working.target[0]) < 0
    return is_hinge(working.key) or (has_lag(working.key) and is_short_of_zero)


def target_fields(working: Working) -> tuple[forms.IntegerField, forms.IntegerField]:
    """For its lower and its upper end, in clinical terms."""
    if is_asked_as_lag(working):
        lag = LagField(
            label=_("Lag, at most (°)"), min_value=-MOST_PAST_STRAIGHT, max_value=MOST_LAG
        )
        lag.help_text = _("How far short of straight may pass. 0° is straight.")
        beyond = forms.IntegerField(
            label=_("Past straight, at most (°)"),
            min_value=-MOST_LAG,
            max_value=MOST_PAST_STRAIGHT,
            help_text=_("Below 0, it stops that far short of straight."),
        )
        return lag, beyond
    unit, least = unit_of(working.key).strip(), 1 if working.target[0] >= 1 else -LARGEST
    return (
        forms.IntegerField(label=_("At least (%s)") % unit, min_value=least, max_value=LARGEST),
        forms.IntegerField(label=_("At most (%s)") % unit, min_value=least, max_value=LARGEST),
    )
