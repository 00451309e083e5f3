"""The `ExerciseInfo` of an exercise that a therapist recorded or wrote."""

from typing import TYPE_CHECKING, Any

import msgspec
from msgspec.structs import replace

from exercises.library import defined_by
from exercises.library.demands import assumed, with_posture
from exercises.library.schema import UPPER_LIMB, Area, Demands, ExerciseInfo, Form
from motion.definitions.schema import Definition
from motion.kinematics.measures import MEASURES, Part
from motion.simulator.poses import planted_parts

if TYPE_CHECKING:
    from exercises.models import Exercise

_AREAS: dict[Part, Area] = {
    "neck": "neck",
    "trunk": "back",
    "pelvis": "back",
    "shoulder": "shoulder",
    "arm": "shoulder",
    "elbow": "arm",
    "hand": "arm",
    "hip": "hip",
    "leg": "hip",
    "knee": "knee",
    "ankle": "ankle",
}
_DOSES: dict[Form, dict[str, int | str]] = {
    "repetitions": {"sets": 2, "repetitions": 10},
    "hold": {"sets": 1, "repetitions": 5, "hold_s": 10},
    "balance": {"sets": 1, "repetitions": 3, "hold_s": 10, "support": "two_hands"},
    "duration": {"sets": 1, "repetitions": 1, "duration_s": 120},
}
_SECONDS = 5


def recorded_info(definition: Definition, arms_bear: bool = False) -> ExerciseInfo:
    """A camera cannot see a wall being pushed, so its author says whether the `arms_bear`."""
    fields, area = defined_by(definition), _AREAS[MEASURES[definition.working[0].measure].part]
    bearing = planted_parts(definition) if definition.is_lying else set()
    is_light = not bearing and (definition.is_lying or area in UPPER_LIMB)
    working, other = assumed(area, fields["posture"], loading="light" if is_light else "")
    if arms_bear or any(part.endswith(("hand", "elbow")) for part in bearing):
        working, other = (one | Demands(arm="bearing") for one in (working, other))
    if any(part.endswith(("foot", "knee")) for part in bearing):
        working, other = (one | Demands(leg="resisted", weight="full") for one in (working, other))
    if definition.form == "balance":
        # As the built-in ones, it is done within reach of something to hold.
        area = "balance"
        fields |= {"equipment": ("counter",), "dose": {"support": "one_hand"}}
    info = with_posture(
        ExerciseInfo(slug=definition.slug, area=area, demands=working, other_side=other, **fields)
    )
    # The coach works out the angles.
    working, other = (replace(one, needs={}) for one in (info.demands, info.other_side))
    return replace(info, demands=working, other_side=other)


def written_info(exercise: "Exercise") -> ExerciseInfo:
    names = ("slug", "name", "area", "posture", "form", "sides", "equipment")
    fields: dict[str, Any] = {name: getattr(exercise, name) for name in names}
    fields |= {"steps": exercise.steps.splitlines(), "seconds": _SECONDS}
    info = msgspec.convert(fields, ExerciseInfo)
    working, other = assumed(info.area, info.posture, exercise.stops_short, exercise.loading)
    return with_posture(replace(info, dose=_DOSES[info.form], demands=working, other_side=other))
