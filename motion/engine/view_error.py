"""A webcam's error model: how far it underestimates an angle seen out of plane.

The figures are rounded up from the peaks of public videos that have a true skeleton, as listed in
docs/accuracy.md. Depth is foreshortened, so the error is a share of the angle.
"""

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


def rough_names(measure: str) -> tuple[str, str, str]:
    """The context that `error_share` takes."""
    return f"rough_{MEASURES[measure].plane}", "rough_sagittal", "rough_frontal"


def is_lost_in_depth(measure: str, is_lying: bool) -> bool:
    return measure in LOST_IN_DEPTH or (is_lying and measure in LYING_DOUBTS_DEG)


def error_share(
    measure: str, rough: float, sagittal: float, frontal: float, is_lying: bool = False
) -> float:
    """A view is oblique as far as it is square on to neither plane."""
    error, oblique = (_LYING_ERRORS if is_lying else DEPTH_ERRORS)[measure], min(sagittal, frontal)
    share = error.end_on * max(rough - oblique, 0) + error.oblique * oblique
    return share if share > 0 else 0.0


def upper_bounds(readings: Readings, measure: str) -> Floats:
    """Time by side: the most that the angle may truly be."""
    values = readings[measure]
    if measure not in DEPTH_ERRORS or not (readings["rough_any"] > 0).any():
        return values
    views = zip(*(readings[name][:, 0].tolist() for name in rough_names(measure)), strict=True)
    shares = np.array([[error_share(measure, *view)] for view in views])
    bounds: Floats = values + shares * np.maximum(values, 0)
    return bounds
