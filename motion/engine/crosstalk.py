"""Tells a webcam's repetition from the echo of a larger movement elsewhere in the body.

Raising the arms moves where the tracker puts the shoulders, and a squat spreads the legs. So the
more the arms or both knees move, the further a measure must rise to be counted. A crouch
moves the hips and legs in earnest, and is no repetition of an exercise that has none.
"""

from typing import NamedTuple

import numpy as np

from motion.arrays import Floats
from motion.definitions.schema import Definition, Side
from motion.engine.counting import Excursion
from motion.engine.signals import column_of
from motion.kinematics.measures import CENTRAL_PARTS, MEASURES
from motion.kinematics.readings import Readings
from motion.simulator.movement import SIZES, curves_by_size


class Leak(NamedTuple):
    """Degrees of echo for each degree of plain movement, in the picture's plane and in depth."""

    square_on: float
    in_depth: float


_LIMBS = ("shoulder_elevation", "elbow_flexion", "knee_flexion")
WATCHED = (*_LIMBS, "hip_drop")
# An echo can lag its cause by this long.
ECHO_S = 0.7
# Arms that are lifted for balance must not cost a leg its repetition.
ARMS_INTO_TORSO, ARMS_INTO_LEGS, KNEES = Leak(0.15, 0.5), Leak(0, 0.2), Leak(0.3, 0.45)
_NONE = Leak(0, 0)
# A limb that keeps still can seem to move this far, as when the chest turns under it.
_QUIET_DEG = 30.0
_CM_PER_DEG = 0.35
# Both knees bend this much further than the exercise bends them when somebody squats or sits down.
CROUCH_DEG = 45.0
# Thighs that swing over planted feet move the hips. The picture must show this share of that.
THIGH_CM, SHOWN = 42.0, 1 / 3
_ARM_PARTS, _KNEE_BENDS = ("arm", "elbow", "hand"), {"knee_flexion", "hip_hinge"}
_FROM_UPRIGHT = {"thigh_lift": 0, "thigh_lowering": 90}
_MOVES_ARMS = ("arm_forward", "arm_out", "elbow", "hand_forward_cm", "hand_out_cm", "hand_up_cm")
_MOVES_KNEES = ("knee", "foot_forward_cm", "foot_out_cm", "step", "body_up_cm", "body_forward_cm")


def is_echo(
    definition: Definition, recent: Readings, excursion: Excursion, side: Side | None
) -> bool:
    window = recent.between(*excursion)
    if not window["rough_any"][-1, 0] > 0:
        return False
    around = recent.between(excursion.start_s - ECHO_S, excursion.end_s)
    curves = window[definition.counting.measure]
    rises = np.fmax.reduce(curves) - np.fmin.reduce(curves)
    rise = rises[column_of(side)] if side else np.fmax.reduce(rises)
    measure = MEASURES[definition.counting.measure]
    if is_turn := definition.counting.measure == "trunk_rotation" and not definition.is_lying:
        # It is read against the feet, which only seem to turn, or have stepped.
        rise = min(rise, _chest_turn_deg(window))
    rough = float(np.nan_to_num(window[f"rough_{measure.plane}"]).mean())
    shoulders, elbows, knees = (_ranges(around[name]) for name in _LIMBS)
    moved = (np.fmax.reduce([*shoulders, *(elbows / 2)]), np.fmin.reduce(knees))
    if _is_a_crouch(definition, float(np.min(knees))) or _hips_stayed(definition, window):
        return True
    echo_deg = max(
        np.interp(rough, (0, 1), leak) * np.fmax(size - _QUIET_DEG, 0)
        for leak, size in zip(_leaks(definition), moved, strict=True)
    )
    echo = echo_deg * (_CM_PER_DEG if measure.unit == "cm" else 1)
    return bool(rise < definition.counting.least + echo) and (echo > 0 or is_turn)


def _is_a_crouch(definition: Definition, bend_deg: float) -> bool:
    """`bend_deg` is the range of the knee that moved less. Where it is judged, it earns a cue."""
    if not bend_deg > CROUCH_DEG or definition.posture != "standing":
        return False
    judged = {one.measure for one in (definition.counting, *definition.compensations)}
    if MEASURES[definition.counting.measure].part in _ARM_PARTS or judged & _KNEE_BENDS:
        return False
    knees = curves_by_size(definition, ["knee_flexion"], "right")["knee_flexion"]
    own_deg = np.ptp(knees[SIZES <= 1][-1], axis=0).min()
    # A lunge or a squat may go as deep as it likes.
    return bool(own_deg < CROUCH_DEG < bend_deg - own_deg)


def _hips_stayed(definition: Definition, window: Readings) -> bool:
    """Thighs that point at the camera can seem to swing when they do not."""
    measure = definition.counting.measure
    if definition.sides != "both" or definition.is_lying or measure not in _FROM_UPRIGHT:
        return False
    heights = THIGH_CM * np.cos(np.radians(window[measure] - _FROM_UPRIGHT[measure]))
    return bool(_ranges(window["hip_drop"])[0] < SHOWN * np.fmin.reduce(_ranges(heights)))


def _chest_turn_deg(window: Readings) -> float:
    """In the room: how far out it went from both the start and the end."""
    chest = window["chest_x"][:, 0] + 1j * window["chest_z"][:, 0]
    if not len(chest := chest[~np.isnan(chest)]):
        return 0.0
    return float(
        np.abs(np.angle(chest[:, None] * chest[[0, -1]].conj(), deg=True)).min(axis=1).max()
    )


def _leaks(definition: Definition) -> tuple[Leak, Leak]:
    """From the arms, and from the knees. What the exercise itself moves is expected."""
    part, movement = MEASURES[definition.counting.measure].part, definition.movement
    moving = {
        name.removeprefix("other_")
        for pose in movement.through
        for name, value in pose.items()
        if value != movement.start.get(name)
    }
    arms = ARMS_INTO_LEGS
    if part in _ARM_PARTS:
        arms = _NONE
    elif part in (*CENTRAL_PARTS, "shoulder") and moving.isdisjoint(_MOVES_ARMS):
        arms = ARMS_INTO_TORSO
    return arms, KNEES if part != "knee" and moving.isdisjoint(_MOVES_KNEES) else _NONE


def _ranges(curves: Floats) -> Floats:
    """Of each side, without its glitches. NaN for one that was mostly unseen."""
    ordered, known = np.sort(curves, axis=0), (~np.isnan(curves)).sum(axis=0)
    low, high = ordered[known // 20, (0, 1)], ordered[known - 1 - known // 20, (0, 1)]
    return np.where(2 * known > len(curves), high - low, np.nan)
