"""Joint positions taken out of a stream, with what the sensor did not really see left as NaN."""

from dataclasses import dataclass

import numpy as np

from motion.arrays import Floats, Mask, length
from motion.recording import JOINT_INDEX, JOINTS, SIDES, Stream

LEAST_CONFIDENCE = 0.5
# Landmarks this close to the picture's edge are extrapolated, whatever their confidence says.
PICTURE_MARGIN = 0.02
# Focal length of a typical webcam, in picture heights. It only scales the distance walked.
FOCAL_LENGTH = 1.0

TORSO = [JOINT_INDEX[f"{side}_{joint}"] for joint in ("shoulder", "hip") for side in SIDES]
_BONES = (("hip", "knee"), ("knee", "ankle"), ("shoulder", "elbow"), ("elbow", "wrist"))
_BONE_STARTS = [JOINT_INDEX[f"{side}_{start}"] for side in SIDES for start, _ in _BONES]
_BONE_ENDS = np.array([JOINT_INDEX[f"{side}_{end}"] for side in SIDES for _, end in _BONES])
_BONE_PER_TRUNK = (0.2, 1.5)


@dataclass(eq=False)
class Skeleton:
    """`positions` is frames by joints by xyz. `location` is where the torso is in the room.

    A webcam also gives `picture`: the joints as seen, in metres on the picture's plane, z = 0.
    """

    t_s: Floats
    positions: Floats
    location: Floats
    picture: Floats | None = None


class SkeletonReader:
    """Finds the joints' columns once, then reads any number of batches with those channels."""

    def __init__(self, channels: tuple[str, ...]) -> None:
        index = {name: k for k, name in enumerate(channels)}

        def columns(*axes: str) -> list[list[int]]:
            # A one-arm recording names its joints without a side. -1 is a column of NaN.
            return [
                [index.get(f"{j}.{a}", index.get(f"{j.partition('_')[2]}.{a}", -1)) for a in axes]
                for j in JOINTS
            ]

        self._xyz = np.array(columns("x", "y", "z"))
        self._uv = np.array(columns("u", "v"))
        self._confidence = np.array(columns("c"))[:, 0]
        self._aspect = index.get("picture.aspect", -1)
        self.joints = {j for j, xyz in zip(JOINTS, self._xyz, strict=True) if xyz.min() >= 0}

    def read(self, stream: Stream) -> Skeleton:
        values = np.full((len(stream), len(stream.channels) + 1), np.nan)
        values[:, :-1] = stream.values
        # Compiled loops are built per memory layout, so everything they get is contiguous.
        positions, t_s = values.take(self._xyz, axis=1), np.array(stream.t_s, dtype=float)
        lost = (values[:, self._confidence] < LEAST_CONFIDENCE) | np.isnan(positions).any(axis=2)
        lost |= (positions == 0).all(axis=2) & (np.arange(len(JOINTS)) > 0)
        if self._aspect < 0:
            positions[lost] = np.nan
            return Skeleton(t_s, positions, _mean_known(positions[:, TORSO]))
        uv = values[:, self._uv]
        picture, location = _on_picture_plane(uv, values[:, self._aspect], positions)
        lost |= (np.abs(uv - 0.5) > 0.5 - PICTURE_MARGIN).any(axis=2)
        lost[:, _BONE_ENDS] |= _implausible_bones(positions)
        positions[lost] = picture[lost] = np.nan
        return Skeleton(t_s, positions, location, picture)


def _mean_known(points: Floats) -> Floats:
    known = (~np.isnan(points)).sum(axis=1)
    mean: Floats = np.nansum(points, axis=1) / np.where(known, known, np.nan)
    return np.ascontiguousarray(mean)


def _on_picture_plane(uv: Floats, aspect: Floats, positions: Floats) -> tuple[Floats, Floats]:
    """Scale the picture to metres by the torso, whose apparent size also gives its distance."""
    seen = np.zeros(positions.shape)
    seen[..., 0], seen[..., 1] = (uv[..., 0] - 0.5) * aspect[:, None], 0.5 - uv[..., 1]

    def spread(points: Floats) -> Floats:
        flat = points[:, TORSO, :2]
        size: Floats = np.sqrt(((flat - flat.mean(axis=1, keepdims=True)) ** 2).sum(axis=(1, 2)))
        return np.where(size > 1e-6, size, np.nan)

    metres = spread(positions) / spread(seen)
    picture = seen * metres[:, None, None]
    location = picture[:, TORSO].mean(axis=1)
    # Distance from apparent size is noisy, so it counts for half.
    location[:, 2] = -0.5 * FOCAL_LENGTH * metres
    return picture, np.ascontiguousarray(location)


def _implausible_bones(positions: Floats) -> Mask:
    trunk = length(positions[:, TORSO[:2]].mean(axis=1) - positions[:, TORSO[2:]].mean(axis=1))
    bones = length(positions[:, _BONE_ENDS] - positions[:, _BONE_STARTS])
    shortest, longest = (share * trunk[:, None] for share in _BONE_PER_TRUNK)
    return np.asarray((bones < shortest) | (bones > longest))
