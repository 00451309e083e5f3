"""The forms that set up a therapist's recording, and edit the exercise proposed from it."""

from typing import Any, NamedTuple

import msgspec
from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from msgspec.structs import replace

from exercises.catalogue import is_in_use
from exercises.forms.library import free_name, steps_in
from exercises.forms.prescribing import NARROWEST_TARGET
from exercises.forms.target_fields import limit_field, target_fields
from exercises.library.labels import POSTURES
from exercises.models import Exercise
from exercises.models.library import ON_THE_ARMS
from exercises.progression_rules import LONGEST_HOLD_S
from exercises.wording import label_of, unit_of
from motion.authoring.proposal import Choice, key_of, reference_for
from motion.authoring.setup import Setup
from motion.definitions.schema import Compensation, Definition, Working
from motion.engine.extension import clinical_band, engine_band
from motion.errors import InputError
from motion.rounding import whole
from patients.forms.fields import LineField, text_area
from patients.forms.stale import StaleGuard

_VIEWS = [("side", _("Sideways to the camera")), ("front", _("Facing it"))]
_DOWN = ("supine", "prone", "side-lying", "all-fours", "kneeling")
_CUES = {"short_cue": _("Cue when short"), "over_cue": _("Cue when too far"), "cue": _("Cue")}

Row = list[forms.BoundField]


def _radios(label: Any, choices: Any) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=choices, widget=forms.RadioSelect)


class SetupForm(forms.Form):
    """What is left out has its default."""

    posture = forms.ChoiceField(
        label=_("Starting posture"),
        choices=[
            ("standing", POSTURES["standing"]),
            ("chair", POSTURES["sitting"]),
            *((posture, POSTURES[posture]) for posture in _DOWN),
        ],
    )
    form = forms.ChoiceField(
        label=_("It is done as"),
        choices=[
            ("repetitions", _("Repetitions")),
            ("hold", _("A hold")),
            ("stretch", _("A stretch, which is never urged further")),
            ("balance", _("A balance, timed until a step")),
        ],
    )
    view = forms.ChoiceField(
        label=_("The movement goes"),
        choices=[("side", _("Forward or back")), ("front", _("Sideways, round, or in a turn"))],
    )
    shown = forms.ChoiceField(
        label=_("The camera must see"),
        choices=[("body", _("All of me")), ("arms", _("My arms")), ("head", _("My head and neck"))],
    )

    def __init__(self, given: QueryDict) -> None:
        super().__init__(msgspec.structs.asdict(Setup()) | given.dict())

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("form") == "balance" and data.get("posture") != "standing":
            words = gettext(
                "A balance is timed by the feet, so it is done standing. Choose a hold."
            )
            self.add_error("form", words)
        return data

    def setup(self) -> Setup:
        if not self.is_valid():
            raise InputError(str(next(iter(self.errors.values()))[0]))
        return msgspec.convert(self.cleaned_data, Setup)


class Section(NamedTuple):
    """The fields of one choice."""

    choice: Choice
    label: str
    is_chosen: bool
    view: forms.BoundField | None
    working: list[Row]
    compensations: list[Row]


class ExerciseForm(StaleGuard, forms.Form):
    """Each measure on offer has fields of its own, so trying another loses nothing.

    Only those of the `chosen` one, and of its rows that are ticked, have to be right.
    """

    name = LineField(label=_("Name, as patients see it"), max_length=60)
    instructions = forms.CharField(
        label=_("Instructions"),
        max_length=1200,
        widget=text_area(4),
        help_text=_("One step on each line."),
    )
    main = _radios(_("Count and prescribe by"), [])

    arms_bear = forms.BooleanField(
        label=_("The arms take the body's weight, as on a wall or the arms of a chair"),
        help_text=_("The camera cannot tell. Precautions on an arm then rule it out."),
        required=False,
    )

    # Set by cleaning, if the measure has changed.
    reference: dict[str, Any] | None = None

    def __init__(self, data: Any, exercise: Exercise) -> None:
        self._exercise, self._saved = exercise, exercise.definition
        saved, steps = self._saved, "\n".join(self._saved.instructions).strip()
        initial = {"name": saved.name, "instructions": steps, "main": key_of(saved)}
        super().__init__(data, initial={**initial, "arms_bear": exercise.loading == ON_THE_ARMS})
        self._choices = {one.key: self._as_saved(one) for one in exercise.proposal.offered}
        choices = [(key, _label(one.definition)) for key, one in self._choices.items()]
        self.fields["main"].choices = choices  # type: ignore[attr-defined]
        # Prescribed targets are in the terms of the main measure.
        self.fields["main"].disabled = is_in_use(exercise)
        if saved.is_held:
            self.fields["hold_s"] = forms.IntegerField(
                label=gettext("Usual time (s)"),
                min_value=1,
                max_value=LONGEST_HOLD_S,
                initial=whole(saved.hold_s or 0),
            )
        else:
            self.fields["uses_reference"] = forms.BooleanField(
                label=gettext("Also compare patients with my most typical repetition"),
                initial=exercise.uses_reference,
                required=False,
            )
        for choice in self._choices.values():
            self._add(choice)

    def _as_saved(self, choice: Choice) -> Choice:
        """With what was saved of it, and still with the rows that were left out then."""
        saved, offered = self._saved, choice.definition
        if choice.key != key_of(saved):
            return choice
        working = {item.key: item for item in (*offered.working, *saved.working)}
        watched = {item.key: item for item in (*offered.compensations, *saved.compensations)}
        rows = {"working": list(working.values()), "compensations": list(watched.values())}
        return replace(choice, definition=replace(saved, **rows))

    @property
    def chosen(self) -> Choice:
        return self._choices.get(self["main"].value()) or self._choices[key_of(self._saved)]

    def _add(self, choice: Choice) -> None:
        definition, is_saved = choice.definition, choice.key == key_of(self._saved)
        if not definition.is_lying:
            view = self.fields[f"{choice.key}-view"] = _radios(gettext("The patient is"), _VIEWS)
            view.initial = definition.view
        for item in definition.checked:
            fields = _fields_of(item, definition)
            if item is not definition.working[0]:
                is_used = not is_saved or item in self._saved.checked
                use = forms.BooleanField(label=label_of(item.key), initial=is_used, required=False)
                fields = {"use": use} | fields
            self.fields |= {_prefix(choice, item) + name: field for name, field in fields.items()}

    def sections(self) -> list[Section]:
        def rows(choice: Choice, items: list[Working] | list[Compensation]) -> list[Row]:
            prefixes = (_prefix(choice, item) for item in items)
            return [[one for one in self if one.name.startswith(prefix)] for prefix in prefixes]

        return [
            Section(
                choice,
                label_of(choice.definition.working[0].key),
                choice is self.chosen,
                None if choice.definition.is_lying else self[f"{key}-view"],
                rows(choice, choice.definition.working),
                rows(choice, choice.definition.compensations),
            )
            for key, choice in self._choices.items()
        ]

    def clean_name(self) -> str:
        return free_name(self._exercise, self.cleaned_data["name"])

    def clean_instructions(self) -> list[str]:
        return steps_in(self.cleaned_data["instructions"])

    def clean(self) -> dict[str, Any]:
        data, chosen = self.cleaned_data, self.chosen
        used = [_prefix(chosen, item) for item in chosen.definition.checked if self._uses(item)]
        for name in [name for name in self.errors if "-" in name]:
            if not name.startswith((*used, f"{chosen.key}-view")):
                del self.errors[name]
        for prefix in used:
            low, high = data.get(f"{prefix}low"), data.get(f"{prefix}high")
            if low is not None and high is not None and high - low < NARROWEST_TARGET:
                message = gettext("Make this at least %s more than the lower end.")
                self.add_error(f"{prefix}high", message % NARROWEST_TARGET)
        if not self.errors and chosen.key != key_of(self._saved):
            self._cut_the_reference_anew()
        return data

    def _cut_the_reference_anew(self) -> None:
        if (performance := self._exercise.proposal.performance) is None:
            return
        self.reference = reference_for(performance, self.chosen)
        if self.reference is None:
            words = gettext("This measure finds nothing in your recording. Choose another.")
            self.add_error("main", words)

    def _uses(self, item: Working | Compensation) -> bool:
        return bool(self.cleaned_data.get(_prefix(self.chosen, item) + "use", True))

    def so_far(self) -> Choice:
        """The chosen measure with what has been entered for it, as far as that is valid."""
        self.is_valid()
        data, chosen = self.cleaned_data, self.chosen
        definition = chosen.definition

        def entered(item: Working | Compensation, *names: str) -> dict[str, Any]:
            prefix = _prefix(chosen, item)
            return {name: data[prefix + name] for name in names if prefix + name in data}

        def aimed(item: Working) -> Working:
            ends = tuple(entered(item, "low", "high").values())
            target = engine_band(item.key, (ends[0], ends[1])) if len(ends) == 2 else item.target
            return replace(item, target=target, **entered(item, "short_cue", "over_cue"))

        watched = filter(self._uses, definition.compensations)
        definition = replace(
            definition,
            view=data.get(f"{chosen.key}-view", definition.view),
            hold_s=data.get("hold_s", definition.hold_s),
            working=[aimed(item) for item in definition.working if self._uses(item)],
            compensations=[replace(item, **entered(item, "limit", "cue")) for item in watched],
        )
        return replace(chosen, definition=definition)

    def definition(self) -> Definition:
        data = self.cleaned_data
        return replace(
            self.so_far().definition, name=data["name"], instructions=data["instructions"]
        )


def _prefix(choice: Choice, item: Working | Compensation) -> str:
    return f"{choice.key}-{item.key}-"


def _label(definition: Definition) -> str:
    first, *others = (label_of(one.key) for one in definition.working)
    if definition.counting.pattern == "sequence":
        return gettext(", then ").join([first, *(label.lower() for label in others)])
    return gettext("%s, end to end") % first if definition.counting.pattern == "circle" else first


def _fields_of(item: Working | Compensation, definition: Definition) -> dict[str, forms.Field]:
    """A balance has no target to meet, and a stretch has no cue to go further."""
    fields: dict[str, forms.Field] = {}
    if isinstance(item, Compensation):
        fields["limit"] = limit_field(item, gettext("Limit (%s)") % unit_of(item.key).strip())
        fields["limit"].initial = whole(item.limit)
    elif definition.form != "balance":
        fields["low"], fields["high"] = target_fields(item)
        ends = clinical_band(item.key, item.target)
        fields["low"].initial, fields["high"].initial = map(whole, ends)
    for name, label in _CUES.items():
        if cue := getattr(item, name, ""):
            fields[name] = LineField(label=label, initial=cue, max_length=70)
    return fields
