"""Simulated movement as a webcam's pose tracker would report it."""

import numpy as np
from scipy.spatial.transform import Rotation

from motion.recording import JOINT_INDEX, JOINTS, Stream

ASPECT = 4 / 3
CHANNELS = (*(f"{joint}.{axis}" for joint in JOINTS for axis in "xyzcuv"), "picture.aspect")


def filmed(
    stream: Stream, turn_deg: float = 0, distance_m: float = 3.2, camera_height_m: float = 1.0
) -> Stream:
    """`turn_deg` is 0 to face the camera and 90 to show it the right side."""
    turn = Rotation.from_euler("y", turn_deg, degrees=True).as_matrix()
    positions = stream.values.reshape(len(stream), len(JOINTS), 3) @ turn.T
    depth = distance_m - positions[..., 2]
    u = 0.5 + positions[..., 0] / depth / ASPECT
    v = 0.5 - (positions[..., 1] - camera_height_m) / depth
    centred = positions - positions[:, None, JOINT_INDEX["spine_base"]]
    values = np.dstack([centred, np.ones_like(u), u, v]).reshape(len(stream), -1)
    values = np.column_stack([values, np.full(len(stream), ASPECT)])
    return Stream(CHANNELS, stream.t_s, values.round(4))
