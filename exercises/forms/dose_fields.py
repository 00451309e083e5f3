"""The form fields of a dose, with their ranges, and which of them fit an exercise."""

import re
from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from exercises.dose_choices import Assistance, BandColour, LoadUnit, Support
from exercises.dose_text import WEEK
from exercises.models import Dose
from exercises.progression_rules import (
    LONGEST_DISTANCE_M,
    LONGEST_DURATION_S,
    LONGEST_HOLD_S,
    MOST_LOAD,
    MOST_REPETITIONS,
)
from patients.forms.fields import date_input

Fields = dict[str, forms.Field]
WAKING_HOURS = 16
LAST_WEEK = 104
_LIMBS = ("knee", "hip", "ankle", "shoulder", "arm")


class DaysField(forms.TypedMultipleChoiceField):
    def __init__(self) -> None:
        super().__init__(
            label=_("Days"),
            choices=WEEKDAYS_ABBR.items(),
            coerce=int,
            widget=forms.CheckboxSelectMultiple,
            error_messages={"required": _("Choose at least one day.")},
        )

    def clean(self, value: Any) -> list[int]:
        return sorted(set(super().clean(value)))


class MinutesField(forms.Field):
    """Typed as minutes, such as 2, 1.5 or 0:45. An `int` is in seconds, and so is its value."""

    def __init__(self, label: str, help_text: str = "") -> None:
        widget = forms.TextInput({"inputmode": "text", "size": 6, "autocomplete": "off"})
        super().__init__(label=label, help_text=help_text, required=False, widget=widget)

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, int):
            return value
        minutes, seconds = divmod(value, 60)
        return f"{minutes}:{seconds:02}" if seconds else str(minutes)

    def to_python(self, value: Any) -> int | None:
        if isinstance(value, int):
            return value
        if not (text := str(value or "").strip()):
            return None
        if found := re.fullmatch(r"([0-9]{1,4}):([0-5][0-9])", text):
            return 60 * int(found[1]) + int(found[2])
        if re.fullmatch(r"[0-9]{1,4}([.,][0-9]{1,2})?", text):
            return int(60 * float(text.replace(",", ".")) + 0.5)
        raise forms.ValidationError(_("Enter minutes, such as 2, or minutes and seconds, as 0:45."))

    def validate(self, value: int | None) -> None:
        if value is not None and not 5 <= value <= LONGEST_DURATION_S:
            words = _("Choose a time from 5 seconds to %d minutes.")
            raise forms.ValidationError(words % (LONGEST_DURATION_S // 60))


class CheckboxInput(forms.CheckboxInput):
    """It also sends something when it is not ticked, so a field that is left out can be kept."""

    def render(self, name: str, *args: Any, **kwargs: Any) -> SafeString:
        box = super().render(name, *args, **kwargs)
        return format_html('<input type="hidden" name="{}" value="false">{}', name, box)


def number(
    label: str, least: int, most: int, required: bool = False, help_text: str = ""
) -> forms.IntegerField:
    return forms.IntegerField(
        label=label, min_value=least, max_value=most, required=required, help_text=help_text
    )


def load(label: str) -> forms.FloatField:
    return forms.FloatField(label=label, min_value=0.1, max_value=MOST_LOAD, required=False)


def tick(label: str, help_text: str = "") -> forms.BooleanField:
    return forms.BooleanField(
        label=label, help_text=help_text, required=False, widget=CheckboxInput
    )


def choice(label: str, choices: Iterable[tuple[str, Any]], blank: str = "–") -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[("", blank), *choices], required=False)


def day(label: str, required: bool = False) -> forms.DateField:
    return forms.DateField(label=label, required=required, widget=date_input())


def schedule_fields() -> Fields:
    return {
        "times_a_day": number(_("Times a day"), 1, WAKING_HOURS, required=True),
        "days": DaysField(),
        "every_hours": number(_("Hours apart"), 1, 12, help_text=_("1 is hourly.")),
        "days_a_week": number(
            _("Days a week"), 1, WEEK, help_text=_("Any so many of the chosen days.")
        ),
        "from_week": number(
            _("From week"), 0, LAST_WEEK, help_text=_("Since the operation or onset.")
        ),
        "until_week": number(
            _("Until week"), 1, LAST_WEEK, help_text=_("It stops as that week begins.")
        ),
    }


def amount_fields(dose: Dose, most_repetitions: int = MOST_REPETITIONS) -> Fields:
    """Those that fit the exercise. One that holds a value is never hidden."""
    is_held = dose.info.form in ("hold", "balance")
    units = [one for one in LoadUnit.choices if one[0] != LoadUnit.STEP_CM or _has_step(dose)]
    support = zip(Support.values, (_("Two hands"), _("One hand"), _("No hands")), strict=True)
    assistance = zip(Assistance.values, (_("Passive"), _("Assisted"), _("Active")), strict=True)
    fields: Fields = {
        "sets": number(_("Sets"), 1, 10, required=True),
        "repetitions": number(_("Repetitions"), 1, most_repetitions, required=True),
        "hold_s": number(_("Hold (s)"), 1, LONGEST_HOLD_S, is_held and bool(dose.hold_s)),
        "duration": MinutesField(_("Minutes")),
        "distance_m": number(_("Distance (m)"), 1, LONGEST_DISTANCE_M),
        "repetitions_most": number(
            _("Repetitions, at most"), 2, most_repetitions, help_text=_("For a range, as 8–12.")
        ),
        "load": load(_("Load or step") if _has_step(dose) else _("Load")),
        "load_unit": forms.ChoiceField(label=_("Unit"), choices=units, required=False),
        "band": choice(_("Band"), BandColour.choices),
        "rest_s": number(_("Rest between sets (s)"), 0, 300, required=True),
        "support": choice(_("Support"), support),
        "assistance": choice(_("Assistance"), assistance),
        "eyes_shut": tick(_("Eyes shut")),
        "lift_s": number(_("Move out in (s)"), 1, 10),
        "lower_s": number(_("Come back in (s)"), 1, 10),
        "effort": number(_("Effort (0–10)"), 0, 10),
        "pain_allowed": number(_("Pain allowed (0–10)"), 0, 10),
    }
    misfits = {name for name, fits in _fit(dose).items() if not fits}
    return {name: field for name, field in fields.items() if name not in misfits}


def _fit(dose: Dose) -> dict[str, bool]:
    info = dose.info
    is_duration, is_moved = info.form == "duration", info.form == "repetitions"
    is_upright = info.posture in ("standing", "walking") or info.form == "balance"
    takes_load = is_moved or bool(dose.load) or _has_step(dose) or _uses(dose, "weight")
    return {
        **dict.fromkeys(("repetitions", "repetitions_most", "hold_s"), not is_duration),
        **dict.fromkeys(("load", "load_unit"), takes_load),
        **dict.fromkeys(("lift_s", "lower_s"), is_moved or bool(dose.lift_s or dose.lower_s)),
        "duration": is_duration,
        "distance_m": is_duration and (info.posture == "walking" or bool(dose.distance_m)),
        "band": is_moved or bool(dose.band) or _uses(dose, "band"),
        "support": is_upright or bool(dose.support) or (is_moved and _uses(dose, "chair")),
        "eyes_shut": info.form == "balance" or dose.eyes_shut,
        "assistance": (info.area in _LIMBS and info.form != "balance") or bool(dose.assistance),
    }


def common_names(dose: Dose) -> set[str]:
    """What a therapist usually sets for this exercise. The other fields are under "More"."""
    needed = " ".join(dose.info.equipment)
    common = {
        "hold_s": dose.hold_s,
        "repetitions_most": dose.repetitions_most,
        **dict.fromkeys(("load", "load_unit"), dose.load or "weight" in needed or "step" in needed),
        "band": dose.band or "band" in needed,
        "support": dose.support or dose.info.form == "balance",
    }
    return {"sets", "repetitions", "duration", "distance_m", *(n for n in common if common[n])}


def usual_unit(dose: Dose) -> str:
    return dose.load_unit or (LoadUnit.STEP_CM if "step" in dose.info.equipment else LoadUnit.KG)


def _has_step(dose: Dose) -> bool:
    return dose.load_unit == LoadUnit.STEP_CM or _uses(dose, "step")


def _uses(dose: Dose, thing: str) -> bool:
    return any(thing in one for one in (*dose.info.equipment, *dose.info.optional_equipment))
