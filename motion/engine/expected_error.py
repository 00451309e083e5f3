"""A webcam's expected error: what 4 readings in 5 lie within, for the view they were seen from.

`python -m benchmarks.filmed publish` writes the figures. docs/webcam-error.md has the method.
"""

from functools import cache
from pathlib import Path
from typing import Literal, get_args

import msgspec

from motion.definitions.schema import Compensation, Data, Definition, Working
from motion.kinematics.measures import MEASURES

FILE = Path(__file__).with_name("expected_errors.json")
# Of the patient's own body. "front" is also from behind, and from the feet of somebody supine.
View = Literal["front", "oblique", "side"]
VIEWS: tuple[View, ...] = get_args(View)
Kind = Literal["reading", "change"]
# The readings' context from which `view_of` tells the view.
VIEW_CONTEXT = ("rough_any", "rough_frontal", "rough_sagittal")
# A view is square on while less than this share of a reading rests on depth.
SQUARE_ON = 0.25


class Error(Data, frozen=True):
    """Of a `reading` at a repetition's peak, and of its `change` since the repetition began.

    `short` is the side of the reading's error that hides angle: 9 in 10 are no further below.
    """

    reading: float
    change: float
    short: float


def kind_of(definition: Definition, item: Working | Compensation) -> Kind:
    """A held position has no start to be compared with."""
    is_change = MEASURES[item.measure].relative or (isinstance(item, Working) and item.span)
    return "change" if is_change and not definition.is_held else "reading"


class Trial(Data, frozen=True, kw_only=True):
    """One exercise from one view. Of the repetitions `made`, `read` had a peak to compare."""

    source: Literal["filmed", "projected"]
    made: int
    missed: int
    extra: int
    read: int
    mean_error: float | None


class Exercise(Data, frozen=True, kw_only=True):
    """`errors` are by the key of each measure that it judges."""

    errors: dict[str, dict[View, float]]
    trials: dict[View, Trial]


Errors = dict[str, dict[View, Error]]


class Figures(Data, frozen=True, kw_only=True):
    """`real` is what real videos showed, of people upright. It is already part of `upright`."""

    films: int
    projections: int
    upright: Errors
    lying: Errors
    real: Errors
    exercises: dict[str, Exercise]

    def error_of(self, measure: str, view: View, is_lying: bool) -> Error:
        return (self.lying if is_lying else self.upright)[measure][view]

    def error_in(self, definition: Definition, item: Working | Compensation, view: View) -> float:
        """A clinic's own exercise has its measure's."""
        own = self.exercises.get(definition.slug)
        if own and item.key in own.errors:
            return own.errors[item.key][view]
        error = self.error_of(item.measure, view, definition.is_lying)
        return error.change if kind_of(definition, item) == "change" else error.reading


@cache
def figures() -> Figures:
    return msgspec.json.decode(FILE.read_bytes(), type=Figures)


def view_of(is_webcam: float, rough_frontal: float, rough_sagittal: float) -> View | None:
    """None for any other sensor."""
    if not is_webcam > 0:
        return None
    if rough_frontal < SQUARE_ON:
        return "front"
    return "side" if rough_sagittal < SQUARE_ON else "oblique"


def advised_view(definition: Definition) -> View:
    if definition.posture == "side-lying":
        return "front"
    return "side" if definition.is_lying else definition.view
