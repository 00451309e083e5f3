"""Checks that a recording has the kind of sensor and the joints that a model was trained on."""

from collections.abc import Sequence
from typing import Literal

from motion.errors import InputError
from motion.kinematics.body import joint_on
from motion.kinematics.imu import sensor_in
from motion.kinematics.measures import MEASURES
from motion.kinematics.skeleton import SkeletonReader
from motion.recording import SIDES

Sensor = Literal["webcam", "3d", "worn"]
_NAMES = {"webcam": "a webcam", "3d": "a 3D sensor", "worn": "one worn sensor"}


def sensor_of(channels: Sequence[str]) -> Sensor:
    """A webcam only estimates depth, so its figures differ from those of a 3D sensor."""
    if "picture.aspect" in channels:
        return "webcam"
    # A headset's three points are no skeleton.
    joints = SkeletonReader(tuple(channels)).joints - {"head", "left_hand", "right_hand"}
    return "worn" if sensor_in(channels) and not joints else "3d"


def check_sensor(channels: Sequence[str], wanted: Sensor) -> None:
    if (own := sensor_of(channels)) != wanted:
        raise InputError(f"It is from {_NAMES[own]}, and the model is for {_NAMES[wanted]}.")


def check_joints(channels: tuple[str, ...], measures: Sequence[str]) -> None:
    present = SkeletonReader(channels).joints
    needed = sorted({joint for name in measures for joint in MEASURES[name].joints})
    if lacking := [j for j in needed if not any(joint_on(side, j) in present for side in SIDES)]:
        raise InputError(f"It lacks joints that the model needs: {', '.join(lacking)}.")
