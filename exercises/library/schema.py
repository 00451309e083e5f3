"""What is known about anything that can be prescribed, and what it demands of the body."""

from typing import Annotated, Literal, get_args

from msgspec import Meta

from motion.definitions.schema import Data, Positive
from motion.engine.precautions import RESTRICTABLE

Area = Literal["knee", "hip", "ankle", "shoulder", "arm", "back", "neck", "balance", "general"]
Posture = Literal[
    "supine", "prone", "side-lying", "all-fours", "kneeling", "sitting", "standing", "walking"
]
Form = Literal["repetitions", "hold", "balance", "duration"]
Sides = Literal["one", "both"]
# Each of these three runs from the least to the most.
Weight = Literal["none", "partial", "full"]
LegWork = Literal["rests", "foot", "passive", "active", "resisted"]
ArmWork = Literal["rests", "hand", "passive", "assisted", "active", "resisted", "bearing"]
# Of a written exercise. Empty if it may be loaded.
Loading = Literal["", "light", "passive"]
Angles = dict[str, Annotated[int, Meta(gt=0, le=180)]]

UPPER_LIMB: tuple[Area, ...] = ("shoulder", "arm")
_WEIGHTS, _LEG_WORK, _ARM_WORK = get_args(Weight), get_args(LegWork), get_args(ArmWork)
_ELEVATIONS = ("shoulder_elevation", "shoulder_flexion", "shoulder_abduction", "shoulder_extension")
_TRUNK = ("trunk_forward", "trunk_rotation")


class Demands(Data, frozen=True, kw_only=True):
    """What an exercise asks of one side of the body. Precautions are checked against it.

    Angles are in degrees, by the measure that a precaution restricts. The posture or the movement
    requires those in `needs`, so a tighter limit rules the exercise out. It gets to those in
    `reaches` when done in full, but can simply stop short of a limit.

    `weight` on the leg is "partial" while the other leg or a support shares it. With "foot" or
    "hand" only the far end of the limb works, and the hip and knee, or the shoulder, keep still. An
    arm is "bearing" when it carries body weight. A light hold on a support counts as rest, since
    either hand will do. If it `can_be_passive`, a dose that says so makes it passive.
    """

    needs: Angles = {}
    reaches: Angles = {}
    weight: Weight = "none"
    leg: LegWork = "rests"
    arm: ArmWork = "rests"
    can_be_passive: bool = False

    def __post_init__(self) -> None:
        if unknown := {*self.needs, *self.reaches}.difference(RESTRICTABLE):
            raise ValueError(f"no precaution restricts {min(unknown)!r}")

    def exceeds(self, measure: str, most_deg: float) -> bool:
        """Whether it cannot be done within this limit."""
        return _angle(self.needs, measure) > most_deg

    def stops_short(self, measure: str, most_deg: float) -> bool:
        """Whether it can be done within this limit, but not in full."""
        return not self.exceeds(measure, most_deg) and _angle(self.reaches, measure) > most_deg

    def weight_above(self, level: Weight) -> bool:
        return _WEIGHTS.index(self.weight) > _WEIGHTS.index(level)

    def leg_above(self, level: LegWork) -> bool:
        return _LEG_WORK.index(self.leg) > _LEG_WORK.index(level)

    def arm_above(self, level: ArmWork) -> bool:
        return _ARM_WORK.index(self.arm) > _ARM_WORK.index(level)

    def __or__(self, other: "Demands") -> "Demands":
        """The greater of each."""
        return Demands(
            needs=_greater(self.needs, other.needs),
            reaches=_greater(self.reaches, other.reaches),
            weight=self.weight if self.weight_above(other.weight) else other.weight,
            leg=self.leg if self.leg_above(other.leg) else other.leg,
            arm=self.arm if self.arm_above(other.arm) else other.arm,
            can_be_passive=self.can_be_passive or other.can_be_passive,
        )

    @property
    def of_trunk(self) -> "Demands":
        """The part that belongs to neither side."""
        needs, reaches = (
            {measure: angles[measure] for measure in _TRUNK if measure in angles}
            for angles in (self.needs, self.reaches)
        )
        return Demands(needs=needs, reaches=reaches)


class ExerciseInfo(Data, frozen=True, kw_only=True):
    """Its texts are English, or a therapist's own words, and are translated where they are shown.

    With `sides` "one", `demands` are on the working side, and `other_side` has those on the other,
    such as the leg that is stood on. With "both", `demands` are on each. If it `is_tracked`, its
    kind also checks angles by simulating the movement.

    `seconds` is the time of one repetition, without any hold. `dose` has defaults by `Dose` field.
    `easier` and `harder` are slugs. `easier_by` and `harder_by` tell a therapist how to adapt it
    where no other exercise fits. `optional_equipment` is used only if the dose asks for it.
    """

    slug: str
    name: str
    clinical_name: str = ""
    purpose: str = ""
    mistakes: tuple[str, ...] = ()
    area: Area
    posture: Posture
    form: Form
    sides: Sides
    is_tracked: bool = False
    equipment: tuple[str, ...] = ()
    optional_equipment: tuple[str, ...] = ()
    conditions: tuple[str, ...] = ()
    steps: Annotated[tuple[str, ...], Meta(min_length=1)]
    seconds: Positive
    dose: dict[str, int | str] = {}
    easier: str = ""
    harder: str = ""
    easier_by: str = ""
    harder_by: str = ""
    untracked_because: str = ""
    demands: Demands = Demands()
    other_side: Demands = Demands()

    @property
    def weight_used(self) -> str:
        """The equipment for a load."""
        listed = (*self.equipment, *self.optional_equipment)
        return "cuff-weight" if "cuff-weight" in listed else "weight"

    def demands_on(self, side: str, working_side: str) -> Demands:
        """On `side`, while `working_side` does the exercise. An empty side stands for either."""
        if self.sides == "both" or (side and side == working_side):
            return self.demands
        if side and working_side:
            return self.other_side | self.demands.of_trunk
        return self.demands | self.other_side


def _angle(angles: Angles, measure: str) -> int:
    """Elevation is the arm's rise in any direction."""
    measures = _ELEVATIONS if measure == "shoulder_elevation" else (measure,)
    return max(angles.get(one, 0) for one in measures)


def _greater(some: Angles, others: Angles) -> Angles:
    return {key: max(some.get(key, 0), others.get(key, 0)) for key in some | others}
