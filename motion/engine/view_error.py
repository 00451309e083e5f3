"""How far a webcam's reading is raised, or lowered, before it is held against a limit.

The figures are rounded from the errors of peaks on the filmed bench: see docs/webcam.md.
"""

import numpy as np

from motion.arrays import Floats
from motion.kinematics.measures import MEASURES
from motion.kinematics.readings import Readings

# Added to a reading that rests on depth, so that going 5° too far is seldom missed.
ALLOWANCES_DEG = {
    "hip_flexion": 8.0,
    "knee_flexion": 8.0,
    "trunk_forward": 4.0,
    "hip_abduction": 6.0,
    "shoulder_flexion": 8.0,
    "shoulder_abduction": 6.0,
    "shoulder_rotation": 20.0,
    "elbow_flexion": 18.0,
    "trunk_rotation": 8.0,
    "trunk_twist": 8.0,
}
# No more than this share of the reading is added, so that a limb at rest passes no limit.
MOST_SHARE = 0.25
# Their error is as large as the movement, so an allowance for it would warn of standing still.
LOST_IN_DEPTH = ("leg_crossing", "hip_extension", "shoulder_extension")
# What depth alone adds to these when a still body lies on the floor.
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


def held_against_a_limit(measure: str, value: float, rough: float, is_lying: bool) -> float:
    """More than the reading where depth hides angle, and less where it invents some."""
    if measure == "knee_flexion" and value < STRAIGHT_KNEE_DEG:
        return min(value, 0.0)
    if not rough > 0:
        return value
    if is_lying and measure in LYING_DOUBTS_DEG:
        return value - rough * LYING_DOUBTS_DEG[measure]
    return value + rough * min(ALLOWANCES_DEG.get(measure, 0), MOST_SHARE * max(value, 0))


def upper_bounds(readings: Readings, measure: str, is_lying: bool) -> Floats:
    """Time by side: what is held against a limit."""
    values, rough = readings[measure], readings[rough_name(measure)][:, 0]
    if measure != "knee_flexion" and not (rough > 0).any():
        return values
    rows = zip(values.tolist(), rough.tolist(), strict=True)
    return np.array(
        [
            [held_against_a_limit(measure, one, share, is_lying) for one in row]
            for row, share in rows
        ]
    )
