"""Forms for a protocol's file, and for its sources, red flags and gates."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.validators import URLValidator
from django.utils.translation import gettext_lazy as _

from exercises.gate_measures import HIGHEST_BAR, gauges_of, impossible_bar
from exercises.gates import MeasureGate
from exercises.models import Dose
from patients.forms.fields import LineField
from patients.models import Urgency


class FileForm(forms.Form):
    # The importer has the words for an empty one.
    file = forms.FileField(label=_("Protocol file (.toml)"), allow_empty_file=True)


class SourceForm(forms.Form):
    title = LineField(label=_("Title, and who published it"), max_length=200)
    url = forms.CharField(
        label=_("Web address (optional)"),
        max_length=500,
        required=False,
        widget=forms.URLInput,
        validators=[
            URLValidator(["http", "https"], message=_("Give a whole address, from https:// on."))
        ],
    )


class RedFlagForm(forms.Form):
    text = LineField(
        label=_("Question"), help_text=_("Word it so that “yes” is the warning."), max_length=200
    )
    urgency = forms.TypedChoiceField(
        label=_("On “yes”, the patient is told to"),
        choices=Urgency.choices,
        coerce=int,
        initial=Urgency.TODAY,
    )
    suspends = forms.BooleanField(
        label=_("Suspend their sessions until a therapist lifts that"), required=False, initial=True
    )


class GateForm(forms.Form):
    bound = forms.ChoiceField(
        label=_("Must be"), choices=[("at_least", _("At least")), ("at_most", _("At most"))]
    )
    bar = forms.FloatField(
        label=_("Value"),
        min_value=-HIGHEST_BAR,
        max_value=HIGHEST_BAR,
        help_text=_("In extension, 0 is straight, and -5 is a lag of 5°."),
    )

    def __init__(self, data: Any, doses: Sequence[Dose]) -> None:
        super().__init__(data)
        gauges = [(dose, *one) for dose in doses for one in gauges_of(dose).items()]
        groups = {True: _("Measured by the platform"), False: _("For you to check")}
        choices: dict[Any, Any] = {
            title: {
                f"{dose.exercise} {code}": f"{gauge.name} ({gauge.measure.unit_text.strip()})"
                for dose, code, gauge in gauges
                if gauge.is_measured == is_measured
            }
            for is_measured, title in groups.items()
        }
        self.fields["reading"] = forms.ChoiceField(
            label=_("Range or test"),
            choices={"": "–", **{title: own for title, own in choices.items() if own}},
        )
        self.order_fields(["reading"])
        self._gauges = {f"{dose.exercise} {code}": gauge for dose, code, gauge in gauges}

    def clean_bar(self) -> float:
        bar: float = self.cleaned_data["bar"]
        gauge = self._gauges.get(self.cleaned_data.get("reading", ""))
        if gauge and bar < 0 and not gauge.measure.has_lag:
            raise forms.ValidationError(_("Only extension can be below 0."))
        if gauge and (problem := impossible_bar(gauge, bar)):
            raise forms.ValidationError(problem)
        return bar

    def gate(self) -> MeasureGate:
        data = self.cleaned_data
        return MeasureGate(*data["reading"].split(), **{data["bound"]: data["bar"]})
