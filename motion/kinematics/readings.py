"""Joint angles over time, for both sides, in a webcam's image plane when the view allows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from motion.arrays import Floats, dot, either, ramp, unit
from motion.compiler.program import Program
from motion.kinematics.body import Body
from motion.kinematics.measures import MEASURES, Measure, Plane
from motion.kinematics.postures import HORIZONTAL, Posture
from motion.kinematics.skeleton import Skeleton
from motion.recording import JOINTS

# The image plane is trusted fully within the first angle of square-on, and not past the second.
SQUARE_ON_DEG, OBLIQUE_DEG = 20.0, 35.0
LYING_SQUARE_ON_DEG, LYING_OBLIQUE_DEG = 35.0, 55.0
# Depth is lifted better for an upright body, which needs only this share of a measure's doubt.
UPRIGHT_DOUBT = 0.6
PLANES: tuple[Plane, ...] = ("sagittal", "frontal", "any")
# What the engine reads beside the measures. "rough" is the share read from a webcam's depth.
# "chest_x" and "chest_z" are the direction from the left shoulder to the right one.
CONTEXT = (
    *("room_x", "room_z", "foot_x", "foot_z", "chest_x", "chest_z"),
    *(f"rough_{plane}" for plane in PLANES),
)
# Per plane, the flat body and how far it can be trusted in each frame.
_Views = dict[Plane, tuple[Body, Floats]]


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


def off_square_deg(body: Body, plane: Plane) -> Floats:
    """Zero when a webcam is square on to the plane. Whichever way a body lies, its width tells."""
    toward_camera = np.abs(body.room_frame.out[:, 1, 2])
    frontal: Floats = np.degrees(np.arcsin(np.clip(toward_camera, 0, 1)))
    return 90 - frontal if plane == "sagittal" else frontal


class Reader:
    """Reads `measures` and the context, of skeletons that all have a picture or all have none."""

    def __init__(
        self, measures: Sequence[str], has_picture: bool, posture: Posture = "standing"
    ) -> None:
        self._names = (*measures, *CONTEXT)
        # Postures that are read alike share a program.
        alike = posture if posture in HORIZONTAL else "standing"
        self._program = _program(tuple(measures), has_picture, alike)

    def read(self, skeleton: Skeleton) -> Readings:
        picture = () if skeleton.picture is None else (skeleton.picture,)
        [values] = self._program(skeleton.positions, skeleton.location, *picture)
        return Readings(self._names, skeleton.t_s, values)


@lru_cache(maxsize=256)
def _program(measures: tuple[str, ...], has_picture: bool, posture: Posture) -> Program:
    joints, function = (len(JOINTS), 3), partial(values_of, measures, posture=posture)
    return Program(function, joints, (3,), *[joints] * has_picture)


def values_of(
    measures: Sequence[str],
    positions: Floats,
    location: Floats,
    picture: Floats | None = None,
    posture: Posture = "standing",
) -> tuple[Floats]:
    if picture is not None and posture in HORIZONTAL:
        # On a bed the camera is seldom square on, so depth only fills in what the picture lacks.
        seen = either(picture - Body(picture).pelvis + Body(positions).pelvis, positions)
        positions = np.concatenate([seen[..., :2], positions[..., 2:]], axis=2)
    body = Body(positions, posture=posture)
    views: _Views = {}
    if picture is not None:
        views = _lying_views(positions, body) if body.is_horizontal else _views(picture, body)
    columns = [_read(MEASURES[name], body, views) for name in measures]
    columns += [location[:, :1], location[:, 2:], *_feet(body, location if views else None)]
    shoulders = unit(body.line("shoulder"))
    columns += [shoulders[..., 0], shoulders[..., 2]]
    unseen = np.full((len(positions), 1), float(bool(views)))
    columns += [1 - views[plane][1] if plane in views else unseen for plane in PLANES]
    paired = [one if one.shape[1] == 2 else one.repeat(2, axis=1) for one in columns]
    # Maths libraries differ in their last bit; results must not.
    return (np.stack(paired, axis=1).round(4),)


def _read(measure: Measure, body: Body, views: _Views) -> Floats:
    value = measure.compute(body)
    if measure.plane not in views or (measure.source == "skeleton" and not body.is_horizontal):
        return value
    if measure.source in ("picture", "place"):
        seen = measure.compute(views["frontal"][0])
        return seen if measure.source == "place" else either(seen, value)
    flat, trust = views[measure.plane]
    value = value + trust * (either(measure.compute(flat), value) - value)
    if not measure.depth_doubt:
        return value
    if body.is_horizontal:
        return value - measure.depth_doubt * np.abs(body.room_frame.out[:, 1:, 2])
    return value - measure.depth_doubt * UPRIGHT_DOUBT * (1 - trust)


def _feet(body: Body, location: Floats | None) -> tuple[Floats, Floats]:
    """Two coordinates in which a foot that is put to work moves, and a resting one does not."""
    if body.is_horizontal:
        legs, frame = body.joint("ankle") - body.pelvis, body.room_frame
        return dot(legs, frame.out[:, :1]), dot(legs, frame.forward)
    feet = body.joint("ankle") if location is None else body.joint("ankle") + location[:, None]
    return feet[..., 0], feet[..., 2]


def _trust(body: Body, plane: Plane, oblique_deg: float, square_deg: float) -> Floats:
    return either(ramp(off_square_deg(body, plane)[:, None], oblique_deg, square_deg), np.zeros(1))


def _views(picture: Floats, body: Body) -> _Views:
    into_picture = np.sign(body.room_frame.out[:, 1:]) * (0, 0, 1)
    flat: dict[Plane, Body] = {"sagittal": Body(picture, into_picture), "frontal": Body(picture)}
    return {plane: (flat[plane], _trust(body, plane, OBLIQUE_DEG, SQUARE_ON_DEG)) for plane in flat}


def _lying_views(positions: Floats, body: Body) -> _Views:
    """The body is flattened along its own width, which removes depth's noise from a side view."""
    right = body.room_frame.out[:, 1:]
    side_on = Body(positions - dot(positions, right)[..., None] * right, right, body.posture)
    flat: dict[Plane, Body] = {"sagittal": side_on, "frontal": body}
    limits = (LYING_OBLIQUE_DEG, LYING_SQUARE_ON_DEG)
    return {plane: (flat[plane], _trust(body, plane, *limits)) for plane in flat}
