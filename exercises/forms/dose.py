"""The forms of a dose, for a prescription or a programme's item.

They are the one place where a dose is validated: protocol files and the API go through them too,
by `exercises.forms.dose_values`.
"""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from exercises.dose_choices import EachSide
from exercises.forms import dose_fields, progression
from exercises.forms.dose_fields import WAKING_HOURS, Fields
from exercises.models import Dose, Prescription
from exercises.progression_rules import MOST_REPETITIONS
from patients.forms.fields import LineField
from patients.forms.stale import StaleGuard
from patients.models import Side

Problems = Iterator[tuple[str, str]]
# Admins use these forms too, and do not see the precautions themselves.
RULED_OUT = gettext_lazy("The patient's precautions rule this out.")
_STORED = {field.name for field in Prescription._meta.fields}
_SCHEDULE = ("every_hours", "days_a_week", "starts_on", "last_day", "review_on")
_WEEKS = ("from_week", "until_week")


@dataclass(frozen=True)
class Section:
    title: str
    fields: list[forms.BoundField]
    hint: str = ""

    @property
    def has_errors(self) -> bool:
        return any(one.errors for one in self.fields)


class ScheduleForm(StaleGuard, forms.Form):
    """When it is done: all that every kind of session has.

    `instance` must have its exercise, and a prescription its patient. It is changed only if the
    form is valid, and never saved. A field that is left out keeps its value.
    """

    #: Why a precaution rules out what was entered. It is for therapists only.
    conflict = ""

    def __init__(self, data: Any, instance: Dose, prefix: str | None = None) -> None:
        super().__init__(None if data is None else data.copy(), prefix=prefix)
        self.instance = instance
        self.prescription = instance if isinstance(instance, Prescription) else None
        self.fields = self.own_fields() | dose_fields.schedule_fields() | self._patient_fields()
        for name, field in self.fields.items():
            if field.initial is None and name in _STORED:
                field.initial = getattr(instance, name)
        if self.is_bound:
            self._keep_what_is_left_out()

    def own_fields(self) -> Fields:
        """A kind's own. Those that are named as the model's fields start with their values."""
        return {}

    def common_names(self) -> set[str]:
        """Of the fields that are shown first."""
        return {*self.fields} - {*_SCHEDULE, *_WEEKS, "note"}

    def entered(self) -> dict[str, Any]:
        """The valid form's values, by the model's fields."""
        return {name: value for name, value in self.cleaned_data.items() if name in _STORED}

    def problems(self, dose: Dose) -> Problems:
        """What is wrong between the fields of `dose`, which holds what was entered."""
        if dose.days_a_week and dose.days_a_week > len(dose.days):
            yield "days_a_week", _("Only %d of the days are chosen.") % len(dose.days)
        if hours := dose.every_hours:
            if dose.times_a_day == 1:
                yield "times_a_day", _("Say how many times a day, or empty “Hours apart”.")
            elif hours * (dose.times_a_day - 1) > WAKING_HOURS:
                words = _("So many times, so far apart, do not fit into %d waking hours.")
                yield "every_hours", words % WAKING_HOURS
        if dose.until_week and dose.until_week <= (dose.from_week or 0):
            yield "until_week", _("Make this later than the first week.")
        if isinstance(dose, Prescription):
            yield from self._date_problems(dose)

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        entered, candidate = self.entered(), copy(self.instance)
        _assign(candidate, entered)
        for name, problem in self.problems(candidate):
            self.add_error(name if name in self.fields else None, problem)
        # A target past a precaution is kept as it is asked for, and capped while that lasts.
        if not self.errors and isinstance(candidate, Prescription):
            self.conflict = candidate.conflict()
        if self.conflict:
            raise forms.ValidationError(RULED_OUT)
        if not self.errors and not self.changes:
            _assign(self.instance, entered)
        return self.cleaned_data

    @property
    def common_fields(self) -> list[forms.BoundField]:
        common = self.common_names()
        return [one for one in self if one.name in common]

    @property
    def sections(self) -> list[Section]:
        """What is under "More"."""
        shown, found = self.common_names(), []
        for title, names, hint in self.section_names():
            if own := [self[name] for name in self.fields if name in names and name not in shown]:
                found.append(Section(title, own, hint))
            shown |= set(names)
        return found

    def section_names(self) -> list[tuple[str, list[str], str]]:
        """Each section's title, fields and hint."""
        return [(_("Schedule and dates"), [*_SCHEDULE, *_WEEKS], ""), ("", ["note"], "")]

    @property
    def has_errors_under_more(self) -> bool:
        return any(one.has_errors for one in self.sections)

    def _patient_fields(self) -> Fields:
        if not (prescription := self.prescription):
            return {}
        first_day = dose_fields.day(_("First day"), required=True)
        # Moving it would rewrite past adherence.
        first_day.disabled = bool(
            prescription.pk
            and (prescription.starts_on < prescription.patient.today() or self.has_sessions)
        )
        return {
            "starts_on": first_day,
            "last_day": dose_fields.day(_("Last day")),
            "review_on": dose_fields.day(_("Review on")),
            "note": LineField(
                label=_("Note for the patient (optional)"), max_length=300, required=False
            ),
        }

    @property
    def has_sessions(self) -> bool:
        return bool(self.prescription and self.prescription.pk and self.prescription.has_sessions)

    def _keep_what_is_left_out(self) -> None:
        data: Any = self.data
        for one in self:
            # No key at all is how a browser says that none of several boxes is ticked.
            if one.html_name not in data and not isinstance(one.field, forms.MultipleChoiceField):
                data[one.html_name] = one.field.prepare_value(one.initial)

    def _date_problems(self, dose: Prescription) -> Problems:
        today = dose.patient.today()
        for name in ("starts_on", "last_day", "review_on"):
            day = getattr(dose, name)
            if day and day != getattr(self.instance, name):
                if day < today:
                    yield name, _("Choose today, or a later day.")
                elif (day - today).days > 7 * dose_fields.LAST_WEEK:
                    yield name, _("Choose a day within two years.")
        if dose.last_day and dose.last_day < dose.starts_on:
            yield "last_day", _("This is before the first day.")


class DoseForm(ScheduleForm):
    """An exercise's whole dose, with only the fields that fit it.

    On a prescription, the field `side` also holds `each_side`, since only one of them applies.
    """

    @property
    def most_repetitions(self) -> int:
        return MOST_REPETITIONS

    def own_fields(self) -> Fields:
        dose = self.instance
        fields = self.side_fields() | dose_fields.amount_fields(dose, self.most_repetitions)
        if "duration" in fields:
            fields["duration"].initial = dose.duration_s
        if "load_unit" in fields:
            fields["load_unit"].initial = dose_fields.usual_unit(dose)
        return fields | progression.rule_fields(dose, fields, self.most_repetitions)

    def side_fields(self) -> Fields:
        dose, prescription = self.instance, self.prescription
        is_one_sided = dose.info.sides == "one"
        if not is_one_sided and not dose.each_side:
            return {}
        if not prescription:
            usual = _("The affected side") if is_one_sided else _("Both together")
            return {"each_side": dose_fields.choice(_("Sides"), EachSide.choices, usual)}
        each = [(EachSide.IN_TURN, _("Each in turn")), (EachSide.ALTERNATING, _("Alternating"))]
        single = Side.choices if is_one_sided else [("", _("Both together"))]
        field = forms.ChoiceField(
            label=_("Side"),
            choices=[*single, *each],
            initial=dose.each_side or prescription.side,
            required=is_one_sided,
            widget=forms.RadioSelect,
            error_messages={"required": _("Choose the side to exercise.")},
        )
        # Another side is another limb, whose trend must not continue this one's.
        if self.has_sessions and dose.each_side:
            field.choices = each
        elif self.has_sessions:
            field.disabled, field.required = True, False
        return {"side": field}

    def common_names(self) -> set[str]:
        return {"side", "each_side", "times_a_day", "days"} | dose_fields.common_names(
            self.instance
        )

    def section_names(self) -> list[tuple[str, list[str], str]]:
        rule = [name for name in self.fields if name.startswith(progression.PREFIX)]
        hint = _(
            "You are offered one step at a time, and decide. With any rule, or a level of pain "
            "allowed, you are also offered an easier dose after pain."
        )
        how = list(dose_fields.amount_fields(self.instance))
        schedule, note = super().section_names()
        return [(_("How it is done"), how, ""), schedule, (_("Progression"), rule, hint), note]

    def entered(self) -> dict[str, Any]:
        data, values = self.cleaned_data, super().entered()
        values["progression"] = rule = progression.entered_rule(data)
        if "duration" in data:
            values["duration_s"] = data["duration"]
        if "load" in data:
            is_needed = data["load"] or "load_step" in rule
            unit = data["load_unit"] or self.fields["load_unit"].initial
            values["load_unit"] = str(unit) if is_needed else ""
        if self.prescription and "side" in data:
            values["each_side"] = data["side"] if data["side"] in EachSide.values else ""
            if values["each_side"]:
                values["side"] = self.prescription.side if self.has_sessions else ""
        return values

    def problems(self, dose: Dose) -> Problems:
        yield from super().problems(dose)
        if dose.repetitions_most and dose.repetitions_most <= dose.repetitions:
            yield "repetitions_most", _("Make this more than the repetitions, or empty it.")
        if "duration" in self.fields and not (dose.duration_s or dose.distance_m):
            yield "duration", _("Say for how long, or how far.")
        if dose.assistance == "passive" and (dose.band or dose.load):
            yield "assistance", _("A passive movement takes no load or band.")
        yield from progression.rule_problems(dose)


def _assign(dose: Dose, values: dict[str, Any]) -> None:
    for name, value in values.items():
        setattr(dose, name, value)
