"""A webcam's error model: how far it underestimates an angle seen out of plane.

The figures are rounded up from the peaks of public videos that have a true skeleton, as listed in
docs/accuracy.md. Depth is foreshortened, so the error is a share of the angle.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from motion.arrays import Floats
from motion.kinematics.measures import MEASURES
from motion.kinematics.readings import Readings


class DepthError(NamedTuple):
    """Shares of the reading: with the camera in the movement's plane, and at an angle to it."""

    end_on: float
    oblique: float


# From the front, the tracker reads a bent leg or trunk as more bent than it is.
_BENDING = DepthError(0, 0.25)
DEPTH_ERRORS = {
    "hip_flexion": _BENDING,
    "knee_flexion": _BENDING,
    "trunk_forward": _BENDING,
    "hip_abduction": DepthError(0, 0),
    "shoulder_flexion": DepthError(0.2, 0.1),
    "shoulder_abduction": DepthError(0.1, 0.1),
    "shoulder_rotation": DepthError(0.25, 0.25),
    "elbow_flexion": DepthError(0.4, 0.4),
    "trunk_rotation": DepthError(0.2, 0.2),
    "trunk_twist": DepthError(0.2, 0.2),
}
# Their error is as large as the movement, so an allowance for it would warn of standing still.
LOST_IN_DEPTH = ("leg_crossing", "hip_extension", "shoulder_extension")
# What depth alone adds to these when a still body lies on the floor. There is no true skeleton for
# such videos, so they are rounded up from the readings of limbs that plainly rest.
LYING_DOUBTS_DEG = {
    "hip_abduction": 35.0,
    "hip_extension": 15.0,
    "shoulder_extension": 15.0,
    "trunk_rotation": 20.0,
}
# A lying thigh that points at the camera reads short.
_LYING_ERRORS = DEPTH_ERRORS | {"hip_flexion": DepthError(0.25, 0.25)}
# A straight knee reads up to this, which must not pass the limit of a locked brace.
STRAIGHT_KNEE_DEG = 15.0


def rough_names(measure: str) -> tuple[str, str, str]:
    """The context that `held_against_a_limit` takes as its `view`."""
    return f"rough_{MEASURES[measure].plane}", "rough_sagittal", "rough_frontal"


def is_lost_in_depth(measure: str, is_lying: bool) -> bool:
    return measure in LOST_IN_DEPTH or (is_lying and measure in LYING_DOUBTS_DEG)


def has_error(measure: str, is_lying: bool) -> bool:
    return measure in DEPTH_ERRORS or (is_lying and measure in LYING_DOUBTS_DEG)


def held_against_a_limit(
    measure: str, value: float, view: Sequence[float], is_lying: bool
) -> float:
    """More than the reading where depth hides angle, and less where it invents some."""
    rough, sagittal, frontal = view
    if measure == "knee_flexion" and value < STRAIGHT_KNEE_DEG:
        return min(value, 0.0)
    if is_lying and measure in LYING_DOUBTS_DEG:
        return value - LYING_DOUBTS_DEG[measure] * rough if rough > 0 else value
    # A view is oblique as far as it is square on to neither plane.
    error, oblique = (_LYING_ERRORS if is_lying else DEPTH_ERRORS)[measure], min(sagittal, frontal)
    share = error.end_on * max(rough - oblique, 0) + error.oblique * oblique
    return value + share * value if share > 0 and value > 0 else value


def upper_bounds(readings: Readings, measure: str, is_lying: bool) -> Floats:
    """Time by side: what is held against a limit."""
    values = readings[measure]
    if measure == "knee_flexion":
        values = np.where(values < STRAIGHT_KNEE_DEG, np.minimum(values, 0), values)
    if not has_error(measure, is_lying) or not (readings["rough_any"] > 0).any():
        return values
    views = zip(*(readings[name][:, 0].tolist() for name in rough_names(measure)), strict=True)
    rows = zip(values.tolist(), views, strict=True)
    return np.array(
        [[held_against_a_limit(measure, one, view, is_lying) for one in row] for row, view in rows]
    )
