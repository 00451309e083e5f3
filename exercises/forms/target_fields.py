"""The form fields of a target. Extension is entered as clinicians write it, with its lag."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from exercises.wording import bounds_of, impossible, unit_of
from motion.definitions.schema import Compensation, Working
from motion.engine.extension import clinical, has_lag, is_hinge
from motion.kinematics.ranges import Bounds


class MeasureField(forms.IntegerField):
    """A value of a measure. One that is already stored is `kept`, however far out it is."""

    def __init__(self, key: str, bounds: Bounds, kept: int | None = None, **options: Any) -> None:
        errors = dict.fromkeys(("min_value", "max_value"), impossible(key, bounds))
        super().__init__(min_value=bounds[0], max_value=bounds[1], error_messages=errors, **options)
        self._kept = kept
        if kept is not None:
            self.widget.attrs |= {"min": min(bounds[0], kept), "max": max(bounds[1], kept)}

    def run_validators(self, value: Any) -> None:
        if value != self._kept:
            super().run_validators(value)


class LagField(MeasureField):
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


def target_fields(
    working: Working, kept: tuple[int, int] | None = None
) -> tuple[MeasureField, MeasureField]:
    """For its lower and its upper end, in clinical terms."""
    key, (least, most) = working.key, bounds_of(working.key, working.span)
    low, high = kept or (None, None)
    if is_asked_as_lag(working):
        lag = LagField(key, (-most, -least), low and -low, label=_("Lag, at most (°)"))
        lag.help_text = _("How far short of straight may pass. 0° is straight.")
        beyond = MeasureField(key, (least, most), high, label=_("Past straight, at most (°)"))
        beyond.help_text = _("Below 0, it stops that far short of straight.")
        return lag, beyond
    unit, bounds = unit_of(key).strip(), (1 if working.target[0] >= 1 else least, most)
    return (
        MeasureField(key, bounds, low, label=_("At least (%s)") % unit),
        MeasureField(key, bounds, high, label=_("At most (%s)") % unit),
    )


def limit_field(item: Compensation, label: str, kept: int | None = None) -> MeasureField:
    least, most = bounds_of(item.key)
    bounds = (1 if item.limit < 2 else 2, max(most, -least) if item.both_ways else most)
    return MeasureField(item.key, bounds, kept, label=label)
