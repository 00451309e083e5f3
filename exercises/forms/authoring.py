"""The form that edits an exercise proposed from a therapist's recording."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from msgspec.structs import replace

from exercises.catalogue import is_in_use
from exercises.forms.library import free_name, steps_in
from exercises.forms.prescribing import NARROWEST_TARGET
from exercises.forms.target_fields import target_fields
from exercises.models import Exercise
from exercises.wording import label_of, unit_of
from motion.definitions.schema import Compensation, Definition, Working
from motion.engine.extension import clinical_band, engine_band
from motion.rounding import whole
from patients.forms.fields import LineField, text_area
from patients.forms.stale import StaleGuard


class ExerciseForm(StaleGuard, forms.Form):
    name = LineField(label=_("Name, as patients see it"), max_length=60)
    instructions = forms.CharField(
        label=_("Instructions"),
        max_length=1200,
        widget=text_area(4),
        help_text=_("One step on each line."),
    )
    view = forms.ChoiceField(
        label=_("The patient stands or sits"),
        choices=[("front", _("Facing the camera")), ("side", _("Sideways to it"))],
        widget=forms.RadioSelect,
    )
    main = forms.ChoiceField(label=_("Count and prescribe by"), widget=forms.RadioSelect)
    uses_reference = forms.BooleanField(
        label=_("Also compare patients with my most typical repetition"), required=False
    )

    def __init__(self, data: Any, exercise: Exercise) -> None:
        self._saved = saved = exercise.definition
        self._exercise, self._proposal = exercise, exercise.proposal
        initial = {"name": saved.name, "instructions": "\n".join(saved.instructions).strip()}
        initial |= {"view": saved.view, "main": saved.working[0].measure}
        super().__init__(data, initial={**initial, "uses_reference": exercise.uses_reference})
        offered = self._proposal.definition
        kept = {item.key: item for item in saved.working}
        self._working = [kept.get(item.key, item) for item in offered.working]
        watched = {item.key: item for item in saved.compensations}
        self._compensations = [watched.get(item.key, item) for item in offered.compensations]
        self.fields["main"].choices = [(w.key, label_of(w.key)) for w in self._working]  # type: ignore[attr-defined]
        # Prescribed targets are in the terms of the main measure.
        self.fields["main"].disabled = is_in_use(exercise)
        for working in self._working:
            target = clinical_band(working.key, working.target)
            self._add(working, working.key in kept, target, (working.short_cue, working.over_cue))
        for item in self._compensations:
            self._add(item, item.key in watched, (item.limit,), (item.cue,))

    def _add(
        self,
        item: Working | Compensation,
        used: bool,
        numbers: tuple[float, ...],
        cues: tuple[str, ...],
    ) -> None:
        key = item.key
        if isinstance(item, Compensation):
            label, cue_labels = gettext("Limit (%s)") % unit_of(key).strip(), [gettext("Cue")]
            fields = [forms.IntegerField(label=label, min_value=2, max_value=200)]
        else:
            fields = list(target_fields(item))
            cue_labels = [gettext("Cue when short"), gettext("Cue when too far")]
        self.fields[f"{key}-use"] = forms.BooleanField(
            label=label_of(key), initial=used, required=False
        )
        for k, (field, number) in enumerate(zip(fields, numbers, strict=True)):
            self.fields[f"{key}-number{k}"], field.initial = field, whole(number)
        for k, (label, cue) in enumerate(zip(cue_labels, cues, strict=True)):
            self.fields[f"{key}-cue{k}"] = LineField(label=label, initial=cue, max_length=70)

    def _rows(self, items: list[Working] | list[Compensation]) -> list[list[forms.BoundField]]:
        return [[f for f in self if f.name.startswith(f"{item.key}-")] for item in items]

    def working_rows(self) -> list[list[forms.BoundField]]:
        return self._rows(self._working)

    def compensation_rows(self) -> list[list[forms.BoundField]]:
        return self._rows(self._compensations)

    def clean_name(self) -> str:
        return free_name(self._exercise, self.cleaned_data["name"])

    def clean_instructions(self) -> list[str]:
        return steps_in(self.cleaned_data["instructions"])

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for key in (working.key for working in self._working if not self.errors):
            if data[f"{key}-number1"] - data[f"{key}-number0"] < NARROWEST_TARGET:
                message = gettext("Make this at least %s more than the lower end.")
                self.add_error(f"{key}-number1", message % NARROWEST_TARGET)
        return data

    def definition(self) -> Definition:
        data, main = self.cleaned_data, self.cleaned_data["main"]
        working = [
            replace(
                item,
                target=engine_band(
                    item.key, (data[f"{item.key}-number0"], data[f"{item.key}-number1"])
                ),
                short_cue=data[f"{item.key}-cue0"],
                over_cue=data[f"{item.key}-cue1"],
            )
            for item in self._working
            if item.key == main or data[f"{item.key}-use"]
        ]
        return replace(
            self._saved,
            name=data["name"],
            instructions=data["instructions"],
            view=data["view"],
            counting=self._proposal.countings[main],
            working=sorted(working, key=lambda item: item.key != main),
            compensations=[
                replace(item, limit=data[f"{item.key}-number0"], cue=data[f"{item.key}-cue0"])
                for item in self._compensations
                if data[f"{item.key}-use"]
            ],
        )
