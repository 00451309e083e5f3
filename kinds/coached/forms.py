"""The form of a tracked exercise's dose, with its target and its limits on compensation."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from exercises.dose_choices import EachSide
from exercises.forms.dose import DoseForm, Problems
from exercises.forms.dose_fields import Fields, choice, number, tick
from exercises.forms.prescribing import NARROWEST_TARGET
from exercises.forms.target_fields import limit_field, target_fields
from exercises.models import Dose
from exercises.wording import label_of, unit_of
from motion.rounding import whole
from patients.models import Side

MOST_COUNTED, LEAST_REST_S = 50, 5


class TrackedDoseForm(DoseForm):
    @property
    def most_repetitions(self) -> int:
        """A dose from before its exercise was tracked keeps what it has."""
        dose = self.instance
        rule = (value for name, value in dose.progression.items() if name.startswith("repetitions"))
        return int(max(MOST_COUNTED, dose.repetitions, dose.repetitions_most or 0, *rule))

    def own_fields(self) -> Fields:
        dose, fields = self.instance, super().own_fields()
        least_s = min(LEAST_REST_S, dose.rest_s)
        fields["rest_s"] = number(_("Rest between sets (s)"), least_s, 300, required=True)
        if dose.kind.target_measure(dose):
            kept = (dose.target_low, dose.target_high) if dose.pk else None
            ends = target_fields(dose.definition.working[0], kept)
            fields["target_low"], fields["target_high"] = ends
        fields["camera_required"] = tick(_("Only with the camera or a sensor"))
        if not self.prescription:
            return fields
        for item in self.instance.definition.compensations:
            label = f"{label_of(item.key)} ({unit_of(item.key).strip()})"
            limit = whole(self.prescription.limits.get(item.key, item.limit))
            fields[f"limit_{item.key}"] = field = limit_field(item, label, limit)
            field.initial = limit
        return fields

    def side_fields(self) -> Fields:
        dose, prescription = self.instance, self.prescription
        if dose.definition.sides != "either":
            return super().side_fields()
        if not prescription:
            return {"each_side": choice(_("Sides"), EachSide.choices, _("Both ways"))}
        each = [(EachSide.IN_TURN, _("Each in turn")), (EachSide.ALTERNATING, _("Alternating"))]
        is_kept_to_each = self.has_sessions and dose.each_side
        field = forms.ChoiceField(
            label=_("Side"),
            choices=each if is_kept_to_each else [("", _("Both ways")), *Side.choices, *each],
            initial=dose.each_side or prescription.side,
            widget=forms.RadioSelect,
            required=bool(is_kept_to_each),
            disabled=self.has_sessions and not dose.each_side,
        )
        return {"side": field}

    def section_names(self) -> list[tuple[str, list[str], str]]:
        measure = label_of(self.instance.definition.working[0].measure)
        target = _(
            "Where each repetition should peak. A smaller one is still counted, and marked. Enter "
            "what you aim for: precautions cap it for as long as they last."
        )
        limits = [name for name in self.fields if name.startswith("limit_")]
        *usual, note = super().section_names()
        first = (
            _("Target: %s") % measure,
            ["target_low", "target_high", "camera_required"],
            target,
        )
        if "target_low" not in self.fields:
            timed = _("The camera times it. The patient is never asked to go further.")
            first = (_("Camera"), ["camera_required"], timed)
        elif self.instance.definition.is_held:
            held = _("Where it should be held. Precautions cap this for as long as they last.")
            first = (*first[:2], held)
        return [
            first,
            *usual,
            (
                _("Limits on compensation"),
                limits,
                _("Past one of these, the patient is told what to change."),
            ),
            note,
        ]

    def entered(self) -> dict[str, Any]:
        values, data = super().entered(), self.cleaned_data
        if self.prescription:
            values["limits"] = {
                item.key: data[f"limit_{item.key}"]
                for item in self.instance.definition.compensations
                if data[f"limit_{item.key}"] != whole(item.limit)
            }
        return values

    def problems(self, dose: Dose) -> Problems:
        yield from super().problems(dose)
        if "target_low" in self.fields:
            usual_low, usual_high = dose.definition.working[0].target
            narrowest = min(NARROWEST_TARGET, whole(usual_high - usual_low))
            if dose.target_high - dose.target_low < narrowest:
                words = _("Make this at least %s more than the lower end.")
                yield "target_high", words % narrowest
        if dose.camera_required and not dose.kind.can_lead(dose):
            words = _("The camera cannot follow this dose. Empty the hold or the sides, or this.")
            yield "camera_required", words
