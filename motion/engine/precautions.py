"""Caps an exercise's range under precautions, by simulating its movement."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from motion.arrays import Floats
from motion.definitions.movement import ARM_ANGLES, LEG_ANGLES
from motion.definitions.schema import Definition, Pose, SafetyLimit, Side
from motion.kinematics.measures import MEASURES
from motion.recording import SIDES
from motion.simulator.movement import SIZES, curves_by_size, reach_by_size
from motion.simulator.poses import planted_parts
from motion.text import gettext_noop

# Targets and demonstrations stop this far short of a precaution.
MARGIN_DEG = 5.0
SIDE_BY_SIDE_CM = 10.0
RESTRICTABLE = (
    *("hip_flexion", "leg_crossing", "hip_extension", "hip_abduction", "knee_flexion"),
    *("shoulder_elevation", "shoulder_flexion", "shoulder_abduction", "shoulder_extension"),
    *("shoulder_rotation", "elbow_flexion", "trunk_forward", "trunk_rotation"),
)
REST_THE_ARM = gettext_noop("Keep the arm that has a safe limit low and relaxed instead.")

_FULL_SIZE = int(np.abs(SIZES - 1).argmin())
_ARM_PARTS, _LEG_PARTS = ("shoulder", "arm", "elbow", "hand"), ("hip", "leg", "knee", "ankle")


def tightest(precautions: Sequence[SafetyLimit]) -> list[SafetyLimit]:
    """The strictest limit for each movement and side."""
    ruling = []
    for measure in dict.fromkeys(one.measure for one in precautions):
        own = [one for one in precautions if one.measure == measure]
        most = {
            side: min(limits)
            for side in SIDES
            if (limits := [one.most for one in own if one.side in (side, None)])
        }
        if most.get("left") == most.get("right"):
            ruling.append(SafetyLimit(measure=measure, most=most["left"]))
        else:
            ruling += [SafetyLimit(measure=measure, most=most[s], side=s) for s in most]
    return ruling


def concerns_the_arm(precaution: SafetyLimit) -> bool:
    return MEASURES[precaution.measure].part in _ARM_PARTS


def as_watched(definition: Definition, precaution: SafetyLimit) -> SafetyLimit:
    """The limit as monitored. Rotation is read against the feet, so a step would add to it."""
    if precaution.measure != "trunk_rotation" or definition.is_lying:
        return precaution
    steps = definition.sides == "one" and bool(_worked_parts(definition) & set(_LEG_PARTS))
    ahead_cm = curves_by_size(definition, ["stance_length"], "right")["stance_length"][_FULL_SIZE]
    if steps or np.abs(ahead_cm).max() > SIDE_BY_SIDE_CM:
        return replace(precaution, measure="trunk_twist")
    return precaution


def with_idle_limbs_resting(
    definition: Definition, side: Side | None, precautions: Sequence[SafetyLimit]
) -> Definition:
    """A limb that only goes along, as the arms do in a squat, gives way instead of the exercise."""
    for precaution in precautions:
        definition = _with_braced_knees(definition, precaution)
        idle = _idle_angles(definition, side, precaution)
        if not idle or _peaks(definition, side, precaution)[-1] <= precaution.most - MARGIN_DEG:
            continue
        before, is_arm = definition.movement, concerns_the_arm(precaution)
        movement = replace(
            before,
            # The legs' start pose is the posture, such as sitting, which the exercise needs.
            start=_without(before.start, idle) if is_arm else before.start,
            through=[_without(pose, idle) for pose in before.through],
        )
        steps = definition.instructions
        if is_arm and movement != before and REST_THE_ARM not in steps:
            steps = [*steps, REST_THE_ARM]
        definition = replace(definition, movement=movement, instructions=steps)
    return definition


def _with_braced_knees(definition: Definition, precaution: SafetyLimit) -> Definition:
    """A resting knee is slightly soft, which alone would pass the limit of a locked brace."""
    is_locked = precaution.measure == "knee_flexion" and precaution.most < MARGIN_DEG
    if not is_locked or definition.posture not in ("standing", "supine", "prone", "side-lying"):
        return definition
    knees = ("knee",) if definition.sides == "both" else ("knee", "other_knee")
    start = dict.fromkeys(knees, 0.0) | definition.movement.start
    return replace(definition, movement=replace(definition.movement, start=start))


def _worked_parts(definition: Definition) -> set[str]:
    return {MEASURES[one.measure].part for one in (definition.counting, *definition.working)}


def _idle_angles(definition: Definition, side: Side | None, precaution: SafetyLimit) -> set[str]:
    """The figure's angles for the precaution's limbs, if the exercise does not work those."""
    part, worked = MEASURES[precaution.measure].part, _worked_parts(definition)
    angles: tuple[str, ...] = ()
    sides: tuple[str, ...] = ("", "other_")
    # Crossed arms are part of a chair test's protocol.
    if part in _ARM_PARTS and not (definition.timing and definition.timing.procedure == "chair"):
        if worked.isdisjoint(_ARM_PARTS):
            angles = ARM_ANGLES
        elif definition.helped:
            return set()
        elif definition.sides == "one" and side and precaution.side not in (side, None):
            angles, sides = ARM_ANGLES, ("other_",)
        sides = tuple(one for one in sides if not _leans_on_arm(definition, one))
    elif part in _LEG_PARTS and worked.issubset(_ARM_PARTS):
        angles = LEG_ANGLES
    return {prefix + angle for angle in angles for prefix in sides}


def _leans_on_arm(definition: Definition, prefix: str) -> bool:
    """The hands of somebody supine only lie where they are."""
    planted = planted_parts(definition) & {f"{prefix}hand", f"{prefix}elbow"}
    return bool(planted) and definition.posture != "supine"


def _without(pose: Pose, angles: set[str]) -> Pose:
    return {name: degrees for name, degrees in pose.items() if name not in angles}


def _peaks(definition: Definition, side: Side | None, precaution: SafetyLimit) -> Floats:
    """The precaution's peak angle, up to each of `SIZES`."""
    columns = [SIDES.index(precaution.side)] if precaution.side else [0, 1]
    curves = [
        curves_by_size(definition, [precaution.measure], working)[precaution.measure][..., columns]
        for working in ((side,) if side else SIDES)
    ]
    peaks = np.fmax.accumulate(np.fmax.reduce(curves, axis=(0, 2, 3)))
    # A straight elbow hides the shoulder's rotation, which is then as it is when first seen.
    known = peaks[~np.isnan(peaks)]
    filled: Floats = np.nan_to_num(peaks, nan=known[0] if len(known) else -math.inf)
    return filled


@dataclass(frozen=True, eq=False)
class Headroom:
    """How large an exercise can be under one precaution. `last` indexes `SIZES`, or is -1."""

    definition: Definition
    precaution: SafetyLimit
    peaks: Floats
    last: int
    is_idle: bool

    @classmethod
    def of(cls, definition: Definition, side: Side | None, precaution: SafetyLimit) -> "Headroom":
        peaks = _peaks(definition, side, precaution)
        # Neither the start pose nor a neutral joint needs a margin. The midline is not neutral.
        neutral = peaks[0] if precaution.measure == "leg_crossing" else max(peaks[0], 0)
        safe = (peaks <= precaution.most - MARGIN_DEG) | (peaks <= neutral + 0.5)
        safe &= peaks <= precaution.most + 1e-6
        last = int(np.append(safe, False).argmin()) - 1
        is_idle = bool(_idle_angles(definition, side, precaution))
        return cls(definition, precaution, peaks, last, is_idle)

    @property
    def is_enough(self) -> bool:
        """Whether a movement that can be counted fits."""
        if self.last < (_FULL_SIZE if self.definition.movement.whole else 0):
            return False
        counting = self.definition.counting
        curves = curves_by_size(self.definition, [counting.measure], "right")[counting.measure]
        return bool(np.ptp(curves[self.last, :, 1]) >= counting.least)

    @property
    def is_approached(self) -> bool:
        """Whether a larger movement comes closer to the precaution."""
        full = self._full_range
        rises = self.peaks[full] > self.peaks[0] + MARGIN_DEG
        # An idle limb has given way already. What still reaches the limit is leant on.
        return bool(self.last < full or (rises and not self.is_idle))

    @property
    def _full_range(self) -> int:
        """Past this size the figure only overshoots, as an arm that goes on past the vertical."""
        if self.definition.movement.whole:
            return _FULL_SIZE
        return int(reach_by_size(self.definition).argmax())

    def most_of(self, reach: Floats) -> float:
        """The maximum allowed for a working measure, given its value at each of `SIZES`."""
        full = self._full_range
        if self.definition.movement.whole or not self.is_approached:
            return math.inf
        if self.last < full:
            return float(reach[self.last])
        # The precaution lies beyond the largest simulated movement, but a target may too.
        spare = max(self.precaution.most - MARGIN_DEG - self.peaks[full], 0)
        per_degree = (reach[full] - reach[0]) / (self.peaks[full] - self.peaks[0])
        return float(reach[full] + spare * per_degree + 1e-6)
