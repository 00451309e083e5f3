"""Forms about one patient's care."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from patients.forms.fields import LineField, text_area
from patients.models import HealthQuestion, Patient, Precaution, Restricted, Side
from patients.uploads import MediaField


class PrecautionForm(forms.ModelForm[Precaution]):
    measure = forms.ChoiceField(label=_("Movement"), choices=Restricted.choices)
    side = forms.ChoiceField(
        label=_("Side"), choices=[("", _("Both sides")), *Side.choices], required=False
    )
    most_deg = forms.IntegerField(
        label=_("Up to (°)"),
        min_value=0,
        max_value=180,
        help_text=_("For crossing the midline, 0 is the midline."),
    )

    class Meta:
        model = Precaution
        fields = ["measure", "side", "most_deg", "reason"]
        labels = {"reason": _("Reason (optional)")}


class CareForm(forms.ModelForm[Patient]):
    pain_limit = forms.IntegerField(
        label=_("Pain limit, of 10"),
        min_value=0,
        max_value=10,
        help_text=_("With more pain than this, the patient is told to rest, and you are alerted."),
    )

    class Meta:
        model = Patient
        fields = ["condition", "pain_limit"]
        labels = {"condition": _("Condition")}


class NoteForm(forms.Form):
    text = forms.CharField(label=_("Note"), max_length=4000, widget=text_area(3))


class LiftForm(forms.Form):
    note = LineField(label=_("Why it is safe to carry on"), max_length=300)


class MessageForm(forms.Form):
    text = forms.CharField(
        label=_("Your message"), max_length=4000, required=False, widget=text_area(3)
    )
    voice = MediaField("audio")

    def clean(self) -> dict[str, Any]:
        if not self.errors and not (self.cleaned_data["text"] or self.cleaned_data["voice"]):
            raise forms.ValidationError(_("Write or record something first."))
        return self.cleaned_data


class HealthCheckForm(forms.Form):
    """Somebody with a red flag need not finish the form to be told what to do."""

    pain = forms.IntegerField(min_value=0, max_value=10, required=False)

    def __init__(self, data: Any, patient: Patient) -> None:
        super().__init__(data)
        self.patient = patient
        self._questions = {f"q{q.pk}": q for q in patient.user.clinic.questions.all()}
        for name, question in self._questions.items():
            self.fields[name] = forms.ChoiceField(
                label=gettext(question.text),
                choices=[("no", _("No")), ("yes", _("Yes"))],
                widget=forms.RadioSelect,
                required=False,
            )

    def questions(self) -> list[tuple[forms.BoundField, HealthQuestion]]:
        return [(self[name], question) for name, question in self._questions.items()]

    @property
    def answers(self) -> dict[HealthQuestion, bool | None]:
        meanings = {"yes": True, "no": False}
        return {q: meanings.get(self.cleaned_data.get(n, "")) for n, q in self._questions.items()}

    def clean(self) -> dict[str, Any]:
        data, limit = self.cleaned_data, self.patient.pain_limit
        if any(self.answers.values()) or (data.get("pain") or 0) > limit:
            return data
        if any(self.data[name] == "yes" for name in self.data if name not in self.fields):
            message = _(
                "The clinic has just changed its questions. Please look through them again."
            )
            raise forms.ValidationError(message)
        for name in [name for name in self.fields if data.get(name, "error") in ("", None)]:
            self.add_error(name, _("Please answer this one."))
        return data
