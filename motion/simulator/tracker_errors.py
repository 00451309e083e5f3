"""Projects a skeleton with the errors that the page's tracker made on films of the figure.

The tracker is shown a square round the body, turned so that the trunk is upright. So errors are
modelled in that crop's axes, for a body of one size. docs/webcam-bench.md has the method.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from motion.arrays import Floats, Mask, across, cross, either, length, ramp, unit
from motion.kinematics.body import Body
from motion.recording import JOINT_INDEX, JOINTS, SIDES, SPINE, Stream
from motion.simulator.occlusion import cover

FILE = Path(__file__).with_name("tracker_errors.npz")
LANDMARKS = tuple(joint for joint in JOINTS if joint not in SPINE)
CHANNELS = (*(f"{joint}.{axis}" for joint in LANDMARKS for axis in "xyzcuv"), "picture.aspect")
ROWS = [JOINT_INDEX[joint] for joint in LANDMARKS]
_MAIN = ("shoulder", "elbow", "wrist", "hip", "knee", "ankle")
MAIN = [LANDMARKS.index(f"{side}_{joint}") for side in SIDES for joint in _MAIN]
# An error has six parts: x, y, z, the confidence's logit, and right and up in the picture.
PARTS = 6
# The knots of `Errors.kept` and `Errors.shaken`, and how long a drift lasts.
MOVED_M, SPEEDS_M_S, DRIFT_S = (0, 0.05, 0.1, 0.2, 0.35, 0.6), (0, 0.1, 0.3, 0.8), 1.5
# The figure's trunk, thigh and shin together.
_USUAL_SIZE_M, _LIMB_M = 1.33, 0.25
# A miss is mixed from those of about this many like poses.
_NEIGHBOURS = 12


class Errors(NamedTuple):
    """`bias` is linear in `basis`. `others` places the joints that a skeleton lacks.

    What the bias left in the films is in `misses`, for the poses whose keys are `poses`. A clip's
    own miss is `kept` less as a joint moves from where it began.

    `drift` wanders even when nothing moves, and `jitter` is `shaken` up by speed. Both turn
    standard normal numbers into errors, in units of a spread whose logarithm is linear in `basis`.
    """

    centre: Floats
    mixing: Floats
    bias: Floats
    others: Floats
    poses: Floats
    misses: Floats
    kept: Floats
    log_spread: Floats
    drift: Floats
    jitter: Floats
    shaken: Floats


class Crop(NamedTuple):
    """`pose` is frames by `LANDMARKS` by xyz. `roll` turns it back, to the tracker's own axes.

    `uv` is where the landmarks truly are in the picture, and `reach` is a metre of the pose there.
    """

    pose: Floats
    roll: Floats
    uv: Floats
    reach: Floats
    context: Floats

    @classmethod
    def of(cls, seen: Floats, focal: float, aspect: float) -> "Crop":
        body = Body(seen)
        hips, shoulders = body.middle("hip")[:, 0], body.middle("shoulder")[:, 0]
        leg = sum(length(body.joint(a) - body.joint("knee"))[:, 0] for a in ("hip", "ankle"))
        size = ((length(shoulders - hips) + leg) / _USUAL_SIZE_M)[:, None, None]
        back = -unit(hips)
        right = across(np.array((1.0, 0, 0)), back)
        ray = np.stack([right, cross(back, right), back], axis=2)
        up = either(unit(((shoulders - hips)[:, None] @ ray)[:, 0] * (1, 1, 0)), np.eye(3)[1])
        toward = np.broadcast_to(np.eye(3)[2], up.shape)
        roll = np.stack([cross(up, toward), up, toward], axis=2)
        points, lens = seen[:, ROWS], focal * np.array((1 / aspect, -1))
        uv = 0.5 - lens * points[..., :2] / points[..., 2:]
        outside = ramp(np.abs(uv - 0.5).max(axis=2), 0.48, 0.6)
        context = np.column_stack([cover(seen)[:, ROWS], outside, up[:, 1], 1 / length(hips)])
        reach = -lens * size / hips[:, None, 2:]
        pose = (points - hips[:, None]) @ ray @ roll / size
        return cls(pose, roll, uv, reach, np.nan_to_num(context))

    @property
    def is_outside(self) -> Mask:
        return np.asarray(np.abs(self.uv - 0.5).max(axis=2) > 0.5)

    def features(self, others: Floats) -> Floats:
        guessed = self.pose[:, MAIN].reshape(len(self.pose), -1) @ others
        pose = either(self.pose.reshape(guessed.shape), guessed)
        return np.hstack([pose / _LIMB_M, self.context])

    def keys(self) -> Floats:
        """Near each other for poses that look alike, and are the same way up."""
        limbs = self.pose[:, MAIN].reshape(len(self.pose), -1)
        return np.column_stack([limbs, self.roll[:, 1, 1], self.is_outside.mean(axis=1)])

    def moved_m(self) -> Floats:
        """How far each landmark is from where it began. Any movement unsettles all a little."""
        began = self.pose[np.isnan(self.pose[:, MAIN]).any(axis=(1, 2)).argmin()]
        moved = np.nan_to_num(length(self.pose - began))
        return np.asarray(np.maximum(moved, moved.mean(axis=1, keepdims=True)))

    def speeds(self, t_s: Floats) -> Floats:
        steps = np.nan_to_num(length(np.diff(self.pose, axis=0, prepend=self.pose[:1])))
        speeds = steps / np.diff(t_s, prepend=t_s[0] - 1).clip(min=1e-3)[:, None]
        return np.asarray(np.maximum(speeds, speeds.mean(axis=1, keepdims=True)))


def basis(features: Floats, centre: Floats, mixing: Floats) -> Floats:
    """The features themselves, and random bends of them."""
    plain = np.column_stack([features - centre, np.ones(len(features))])
    return np.hstack([plain, np.sin(plain @ mixing)])


@cache
def shipped() -> Errors:
    with np.load(FILE) as arrays:
        return Errors(*(arrays[name].astype(float) for name in Errors._fields))


def projected(
    t_s: Floats, seen: Floats, focal: float, aspect: float, random: np.random.Generator
) -> Stream:
    """What the page would send of one person in one room.

    `seen` is frames by `JOINTS` by xyz, from the camera: to the right, up, and back at the viewer.
    `focal` is in picture heights. A frame that lacks a limb's joint has nobody in it.
    """
    errors, crop = shipped(), Crop.of(seen, focal, aspect)
    terms = basis(crop.features(errors.others), errors.centre, errors.mixing)
    shape = (len(t_s), len(LANDMARKS), PARTS)
    spread = np.exp((terms @ errors.log_spread).clip(-9, 0.5)).reshape(shape)
    error = (terms @ errors.bias).reshape(shape) + _miss(errors, crop, random)
    error += spread * _noise(errors, crop, t_s, random)
    back = crop.roll.swapaxes(1, 2)
    world = (crop.pose + error[..., :3]) @ back
    world -= world[:, [LANDMARKS.index(f"{side}_hip") for side in SIDES]].mean(axis=1)[:, None]
    uv = crop.uv + error[..., 4:] @ back[:, :2, :2] * crop.reach
    confidence = np.where(np.isnan(uv[..., 0]), np.nan, 0.5 + np.tanh(error[..., 3] / 2) / 2)
    values = np.dstack([world, confidence, uv]).reshape(len(t_s), -1)
    return Stream(CHANNELS, t_s, np.column_stack([values, np.full(len(t_s), aspect)]).round(4))


def _miss(errors: Errors, crop: Crop, random: np.random.Generator) -> Floats:
    """A random mixture of like poses' misses. The same pose gets the same miss."""
    keys = crop.keys()
    apart = (errors.poses**2).sum(axis=1) - 2 * np.nan_to_num(keys) @ errors.poses.T
    apart -= apart.min(axis=1, keepdims=True)
    weights = np.exp(-apart / np.partition(apart, _NEIGHBOURS)[:, _NEIGHBOURS, None])
    # A few lead in each clip. An even mixture would spread one gross miss over every clip.
    weights *= random.exponential(size=len(errors.poses)) ** 4
    shares = np.sqrt(weights / weights.sum(axis=1, keepdims=True))
    at_first, later = (
        (own * random.normal(size=len(errors.poses)) @ errors.misses).reshape(len(own), -1, PARTS)
        for own in (shares[[np.isnan(keys).any(axis=1).argmin()]], shares)
    )
    kept = np.interp(crop.moved_m(), MOVED_M, errors.kept)[..., None]
    return np.asarray(kept * at_first + np.sqrt(1 - kept**2) * later)


def _noise(errors: Errors, crop: Crop, t_s: Floats, random: np.random.Generator) -> Floats:
    drift, jitter = (
        (random.normal(size=(len(t_s), len(matrix))) @ matrix).reshape(len(t_s), -1, PARTS)
        for matrix in (errors.drift, errors.jitter)
    )
    for k, share in enumerate(np.exp(-np.diff(t_s) / DRIFT_S), 1):
        drift[k] = share * drift[k - 1] + np.sqrt(1 - share**2) * drift[k]
    shaken = np.interp(crop.speeds(t_s), SPEEDS_M_S, errors.shaken)[..., None]
    return np.asarray(drift + shaken * jitter)
