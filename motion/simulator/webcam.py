"""Simulated movement as a webcam's pose tracker would report it."""

import numpy as np
from scipy.spatial.transform import Rotation

from motion.arrays import over_known
from motion.recording import JOINT_INDEX, JOINTS, Stream
from motion.simulator.occlusion import cover
from motion.simulator.tracker_errors import projected

ASPECT = 4 / 3
CHANNELS = (*(f"{joint}.{axis}" for joint in JOINTS for axis in "xyzcuv"), "picture.aspect")
HIDDEN_CONFIDENCE = 0.3


def filmed(
    stream: Stream,
    turn_deg: float = 0,
    distance_m: float = 3.2,
    camera_height_m: float = 1.0,
    *,
    tilt_deg: float | None = 0,
    portrait: bool = False,
    surface_m: float = 0,
    occluded: bool = False,
    errors: np.random.Generator | None = None,
) -> Stream:
    """`turn_deg` is 0 to face the camera and 90 to show it the right side, lying or not.

    The camera looks down by `tilt_deg`, or with None at the middle of the body. `surface_m` is the
    height of a bed. If `occluded`, a joint behind another limb or the trunk has low confidence.
    It is exact, unless it is given a generator from which to draw the real tracker's `errors`.
    """
    turn = Rotation.from_euler("y", turn_deg, degrees=True).as_matrix()
    positions = stream.values.reshape(len(stream), len(JOINTS), 3) @ turn.T
    camera = np.array([0, camera_height_m - surface_m, distance_m])
    if tilt_deg is None:
        points = positions.reshape(-1, 3)
        middle = (over_known(np.nanmin, points) + over_known(np.nanmax, points)) / 2
        camera += middle * (1, 0, 1)
        tilt_deg = float(np.degrees(np.arctan2(camera[1] - middle[1], distance_m)))
    # A tracker's axes are the camera's, so they tilt with it.
    seen = (positions - camera) @ Rotation.from_euler("x", tilt_deg, degrees=True).as_matrix().T
    # Turning a phone upright keeps its lens, and swaps the picture's sides.
    width, height = (1, ASPECT) if portrait else (ASPECT, 1)
    if errors is not None:
        return projected(stream.t_s, seen, 1 / height, width / height, errors)
    u = 0.5 - seen[..., 0] / seen[..., 2] / width
    v = 0.5 + seen[..., 1] / seen[..., 2] / height
    confidence = np.where(np.isnan(u), 0.0, 1.0)
    if occluded:
        confidence[cover(seen) > 0.5] = HIDDEN_CONFIDENCE
    centred = seen - seen[:, None, JOINT_INDEX["spine_base"]]
    values = np.dstack([centred, confidence, u, v]).reshape(len(stream), -1)
    values = np.column_stack([values, np.full(len(stream), width / height)])
    return Stream(CHANNELS, stream.t_s, values.round(4))
