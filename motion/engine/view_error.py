"""How far a webcam's reading is raised before it is held against a limit."""

import numpy as np

from motion.arrays import Floats
from motion.engine.expected_error import VIEW_CONTEXT, View, figures, view_of
from motion.engine.precautions import MARGIN_DEG
from motion.kinematics.measures import MEASURES
from motion.kinematics.readings import Readings

# Seen askew these are still read, though less well.
ESTIMATED = (
    *("hip_flexion", "knee_flexion", "trunk_forward", "hip_abduction", "shoulder_flexion"),
    *("shoulder_abduction", "shoulder_rotation", "elbow_flexion", "trunk_rotation", "trunk_twist"),
)
WARNED_EARLY = (*ESTIMATED, "shoulder_elevation", "hip_extension", "shoulder_extension")
# Square on there is no better view to ask for, so the warning must stay outside the target.
SQUARE_ON_DEG = MARGIN_DEG - 1
# No more than this share of the reading is added, so that a limb at rest passes no limit.
MOST_SHARE = 0.25
# Their error is as large as the movement, so an allowance for it would warn of standing still.
LOST_IN_DEPTH = ("leg_crossing", "hip_extension", "shoulder_extension")
# Depth alone makes a body that lies still read up to this, so less is taken for rest.
LYING_DOUBTS_DEG = {
    "hip_abduction": 25.0,
    "hip_extension": 15.0,
    "shoulder_extension": 15.0,
    "trunk_rotation": 20.0,
}
# A straight knee reads up to this, which must not pass the limit of a locked brace.
STRAIGHT_KNEE_DEG = 15.0
# A tenth of a second rules out a tracking glitch without a noticeable delay. Seen askew, a crossed
# leg must last longer: a tracker that has lost its bearings mixes the legs up for a few frames.
CONFIRMING_SAMPLES, CONFIRMING_IN_DEPTH = 3, 12


def rough_name(measure: str) -> str:
    """The context that says how far the measure rests on a webcam's depth, from 0 to 1."""
    return f"rough_{MEASURES[measure].plane}"


def is_lost_in_depth(measure: str, is_lying: bool) -> bool:
    return measure in LOST_IN_DEPTH or (is_lying and measure in LYING_DOUBTS_DEG)


def confirming_samples(measure: str, rough: float) -> int:
    return CONFIRMING_IN_DEPTH if rough > 0.5 and measure == "leg_crossing" else CONFIRMING_SAMPLES


def held_against_a_limit(
    measure: str, value: float, rough: float, view: View | None, is_lying: bool
) -> float:
    """More than the reading by its expected error. It is less only for a joint at rest."""
    if measure == "knee_flexion" and value < STRAIGHT_KNEE_DEG:
        return min(value, 0.0)
    if not view:
        return value
    if is_lying and rough > 0 and measure in LYING_DOUBTS_DEG:
        return min(value, 0.0) if value < rough * LYING_DOUBTS_DEG[measure] else value
    if measure not in WARNED_EARLY:
        return value
    if measure == "shoulder_elevation":
        # It has no plane of its own, and shows both from the front and from the side.
        rough = float(view == "oblique")
    in_depth = max(figures().error_of(measure, view, is_lying).short, SQUARE_ON_DEG)
    allowance = (1 - rough) * SQUARE_ON_DEG + rough * in_depth * (measure not in LOST_IN_DEPTH)
    return value + min(allowance, MOST_SHARE * max(value, 0))


def upper_bounds(readings: Readings, measure: str, is_lying: bool) -> Floats:
    """Time by side: what is held against a limit."""
    values, rough = readings[measure], readings[rough_name(measure)][:, 0]
    if measure != "knee_flexion" and not (readings["rough_any"] > 0).any():
        return values
    views = map(view_of, *(readings[name][:, 0].tolist() for name in VIEW_CONTEXT))
    rows = zip(values.tolist(), rough.tolist(), views, strict=True)
    return np.array(
        [
            [held_against_a_limit(measure, one, share, view, is_lying) for one in row]
            for row, share, view in rows
        ]
    )
