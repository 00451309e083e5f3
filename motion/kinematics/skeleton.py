"""Extracts joint positions from a stream, with untracked or implausible joints as NaN."""

from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np

from motion.arrays import Floats, Ints, Mask, either, length
from motion.compiler.program import Program
from motion.kinematics.postures import HORIZONTAL, Posture
from motion.recording import JOINT_INDEX, JOINTS, SIDES, Stream

LEAST_CONFIDENCE = 0.5
# A lying leg rests behind the other, where a webcam's tracker is unsure of it but places it well.
LEAST_FOR_A_LYING_LEG = 0.3
# Landmarks this close to the picture's edge are extrapolated, whatever their confidence says.
PICTURE_MARGIN = 0.02
# Focal length of a typical webcam, in picture heights. It only scales the distance walked.
FOCAL_LENGTH = 1.0
# The tangent of half the angle that a phone or webcam takes in along its picture's longer side.
HALF_VIEW = 0.67

TORSO = [JOINT_INDEX[f"{side}_{joint}"] for joint in ("shoulder", "hip") for side in SIDES]
_BONES = (("hip", "knee"), ("knee", "ankle"), ("shoulder", "elbow"), ("elbow", "wrist"))
_BONE_STARTS = [JOINT_INDEX[f"{side}_{start}"] for side in SIDES for start, _ in _BONES]
_BONE_ENDS = [JOINT_INDEX[f"{side}_{end}"] for side in SIDES for _, end in _BONES]
_BONE_PER_TRUNK = (0.2, 1.5)
_ASPECT = "picture.aspect"
_IS_LEG = np.array([joint.endswith(("knee", "ankle", "heel", "foot")) for joint in JOINTS])


@dataclass(eq=False)
class Skeleton:
    """`positions` is frames by joints by xyz. `location` is where the torso is in the room.

    A webcam also gives `picture`: the joints as seen, in metres on the picture's plane, z = 0.
    It cannot tell how far off a level body is, whose `location` has the picture's height for z.
    Its `sighting` is all that the tracker said, guesses too: its skeleton, and each joint's line of
    sight as two tangents, with its confidence, which is -1 outside the picture.
    """

    t_s: Floats
    positions: Floats
    location: Floats
    picture: Floats | None = None
    sighting: tuple[Floats, Floats] | None = None


class SkeletonReader:
    """Finds the joints' columns once, then reads any number of batches with those channels."""

    def __init__(self, channels: tuple[str, ...], posture: Posture = "standing") -> None:
        self._channels, self._is_horizontal = channels, posture in HORIZONTAL
        self.has_picture = _ASPECT in channels
        xyz = _columns(channels, "xyz")
        self.joints = {j for j, columns in zip(JOINTS, xyz, strict=True) if columns.min() >= 0}

    @cached_property
    def _reading(self) -> Program:
        """Made when it is needed, because most readers are only asked for their joints."""
        return _program(self._channels, self._is_horizontal)

    def read(self, stream: Stream) -> Skeleton:
        t_s, (positions, location, *seen) = stream.t_s.astype(float), self._reading(stream.values)
        if not seen:
            return Skeleton(t_s, positions, location)
        return Skeleton(t_s, positions, location, seen[0], (seen[1], seen[2]))


def _columns(channels: tuple[str, ...], axes: str) -> Ints:
    """Joint by axis. A one-arm recording names its joints without a side. -1 is a column of NaN."""
    index = {name: k for k, name in enumerate(channels)}
    return np.array(
        [
            [index.get(f"{j}.{a}", index.get(f"{j.partition('_')[2]}.{a}", -1)) for a in axes]
            for j in JOINTS
        ]
    )


@lru_cache(maxsize=64)
def _program(channels: tuple[str, ...], is_horizontal: bool) -> Program:
    return Program(partial(_seen, channels, is_horizontal), (len(channels),))


def _seen(channels: tuple[str, ...], is_horizontal: bool, values: Floats) -> tuple[Floats, ...]:
    """The arrays of a `Skeleton`, except for its times."""
    values = np.concatenate([values, np.full((len(values), 1), np.nan)], axis=1)
    positions, confidence = values[:, _columns(channels, "xyz")], _columns(channels, "c")[:, 0]
    lenient = _IS_LEG & (is_horizontal and _ASPECT in channels)
    least = np.where(lenient, LEAST_FOR_A_LYING_LEG, LEAST_CONFIDENCE)
    lost = (values[:, confidence] < least) | np.isnan(positions).any(axis=2)
    lost = lost | (positions == 0).all(axis=2) & (np.arange(len(JOINTS)) > 0)
    if _ASPECT not in channels:
        positions = np.where(lost[..., None], np.nan, positions)
        return positions, _mean_known(positions[:, TORSO])
    uv = values[:, _columns(channels, "uv")]
    aspect = values[:, channels.index(_ASPECT), None]
    plane = np.stack([(uv[..., 0] - 0.5) * aspect, 0.5 - uv[..., 1]], axis=2)
    picture, location = _on_picture_plane(plane, positions)
    if is_horizontal:
        location = location[:, (0, 2, 1)]
    outside = (np.abs(uv - 0.5) > 0.5 - PICTURE_MARGIN).any(axis=2)
    lost = (lost | outside | _on_implausible_bones(positions))[..., None]
    rays = plane * (2 * HALF_VIEW / np.maximum(aspect, 1))[..., None]
    sure = np.where((np.abs(uv - 0.5) > 0.5).any(axis=2), -1, values[:, confidence])
    sighting = positions, np.concatenate([rays, sure[..., None]], axis=2)
    return np.where(lost, np.nan, positions), location, np.where(lost, np.nan, picture), *sighting


def _mean_known(points: Floats) -> Floats:
    known = (~np.isnan(points)).sum(axis=1)
    mean: Floats = either(points, np.zeros(3)).sum(axis=1) / np.where(known, known, np.nan)
    return mean


def _on_picture_plane(plane: Floats, positions: Floats) -> tuple[Floats, Floats]:
    """Scale the picture to metres by the torso, whose apparent size also gives its distance."""
    seen = np.concatenate([plane, np.zeros((*plane.shape[:2], 1))], axis=2)

    def spread(points: Floats) -> Floats:
        flat = points[:, TORSO, :2]
        apart = flat - flat.mean(axis=1)[:, None]
        size: Floats = np.sqrt((apart * apart).sum(axis=2).sum(axis=1))
        return np.where(size > 1e-6, size, np.nan)

    metres = spread(positions) / spread(seen)
    picture = seen * metres[:, None, None]
    middle = picture[:, TORSO].mean(axis=1)
    # Distance from apparent size is noisy, so it counts for half.
    return picture, np.stack([middle[:, 0], middle[:, 1], -0.5 * FOCAL_LENGTH * metres], axis=1)


def _on_implausible_bones(positions: Floats) -> Mask:
    """The joints at their far ends."""
    trunk = length(positions[:, TORSO[:2]].mean(axis=1) - positions[:, TORSO[2:]].mean(axis=1))
    bones = length(positions[:, _BONE_ENDS] - positions[:, _BONE_STARTS])
    shortest, longest = (share * trunk[:, None] for share in _BONE_PER_TRUNK)
    ends = dict(zip(_BONE_ENDS, range(len(_BONE_ENDS)), strict=True))
    wrong, never = (bones < shortest) | (bones > longest), np.zeros(len(positions), dtype=bool)
    return np.stack([wrong[:, ends[j]] if j in ends else never for j in range(len(JOINTS))], axis=1)
