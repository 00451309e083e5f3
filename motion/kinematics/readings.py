"""Measures over time, for both sides, taken in a webcam's picture plane when the view allows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from motion.arrays import Floats, either, ramp
from motion.kinematics.body import Body
from motion.kinematics.measures import MEASURES, Plane
from motion.kinematics.skeleton import Skeleton

# The picture is trusted fully within the first angle of square-on, and not at all past the second.
SQUARE_ON_DEG, OBLIQUE_DEG = 20.0, 35.0
PLANES: tuple[Plane, ...] = ("sagittal", "frontal", "any")
# What the engine reads beside the measures. "rough" is the share read from a webcam's depth.
CONTEXT = ("room_x", "room_z", "foot_x", "foot_z", *(f"rough_{plane}" for plane in PLANES))


@dataclass(frozen=True, eq=False)
class Readings:
    """`values` is time by name by side (left, right)."""

    names: tuple[str, ...]
    t_s: Floats
    values: Floats

    def __getitem__(self, name: str) -> Floats:
        return self.values[:, self.names.index(name)]

    def between(self, start_s: float, end_s: float) -> "Readings":
        first, last = np.searchsorted(self.t_s, (start_s - 1e-6, end_s + 1e-6))
        return Readings(self.names, self.t_s[first:last], self.values[first:last])

    @staticmethod
    def joined(parts: Sequence["Readings"]) -> "Readings":
        t_s = np.concatenate([part.t_s for part in parts])
        return Readings(parts[0].names, t_s, np.concatenate([part.values for part in parts]))


def turn_from_camera_deg(body: Body) -> Floats:
    """0 when facing a webcam, 90 when sideways to it, 180 when seen from behind."""
    return np.degrees(np.arccos(np.clip(body.room_frame.forward[:, 0, 2], -1, 1)))


def read(skeleton: Skeleton, measures: Sequence[str]) -> Readings:
    body = Body(skeleton.positions)
    values = np.zeros((len(skeleton.t_s), len(measures) + len(CONTEXT), 2))
    views = _picture_views(skeleton, body)
    for k, name in enumerate(measures):
        measure = MEASURES[name]
        value = measure.compute(body)
        if measure.plane in views and views[measure.plane][1].any():
            flat, trust = views[measure.plane]
            value = value + trust * (either(measure.compute(flat), value) - value)
        if measure.depth_doubt and views:
            value = value - measure.depth_doubt * (1 - views[measure.plane][1])
        values[:, k] = value
    context = values[:, len(measures) :]
    context[:, :2] = skeleton.location[:, ::2, None]
    feet = body.joint("ankle")
    if skeleton.picture is not None:
        feet = feet + skeleton.location[:, None]
        for k, plane in enumerate(PLANES):
            context[:, 4 + k] = 1 - views[plane][1] if plane in views else 1
    context[:, 2], context[:, 3] = feet[..., 0], feet[..., 2]
    # Vectorised maths can differ in its last bit with an array's length; results must not.
    return Readings((*measures, *CONTEXT), skeleton.t_s, values.round(4))


def _picture_views(skeleton: Skeleton, body: Body) -> dict[Plane, tuple[Body, Floats]]:
    """Per plane, the flat body and how far it can be trusted in each frame."""
    if skeleton.picture is None:
        return {}
    sideways = np.abs(turn_from_camera_deg(body) - 90)[:, None]
    into_picture = np.sign(body.room_frame.out[:, 1:]) * (0, 0, 1)

    def trust(off_square_deg: Floats) -> Floats:
        return np.nan_to_num(ramp(off_square_deg, OBLIQUE_DEG, SQUARE_ON_DEG))

    return {
        "sagittal": (Body(skeleton.picture, into_picture), trust(sideways)),
        "frontal": (Body(skeleton.picture), trust(90 - sideways)),
    }
