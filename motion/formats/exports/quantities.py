"""Turns what an inertial sensor or an amplifier measured into a recording's channels."""

import re

import numpy as np

from motion.arrays import Floats, length
from motion.errors import InputError
from motion.formats.exports.catalogue import BY_FILE_NAME, GRAVITY
from motion.formats.exports.schema import Kind
from motion.formats.importing import NAME_THE_CHANNELS, Importing

_PREFIXES = {Kind.QUATERNION: "q", Kind.RATE: "g", Kind.FORCE: "a", Kind.FREE: "free_a"}
_PREFIXES |= {Kind.FIELD: "m"}


def channels_of(kind: Kind, values: Floats, t_s: Floats, importing: Importing) -> dict[str, Floats]:
    """`values` are in our units. Empty if the sensor wrote only zeros."""
    if kind is Kind.MUSCLE:
        return {f"emg.{k}": column for k, column in enumerate(values.T, 1)}
    if kind is Kind.UNNAMED:
        names = [importing.name_for(axis) for axis in "xyz"]
        if all(names):
            return dict(zip(map(str, names), values.T, strict=True))
        kind = _kind_by_name(importing.file_name, values)
    if kind is Kind.EULER and not np.nan_to_num(values).any():
        return {}
    kind, values = _converted(kind, values, t_s)
    if kind in (Kind.QUATERNION, Kind.FORCE):
        # Neither can be zero. A sensor writes that until its first reading.
        values = np.where(values.any(axis=1, keepdims=True), values, np.nan)
    if np.isnan(values).all():
        return {}
    axes = "wxyz"[-values.shape[1] :]
    return {f"imu.{_PREFIXES[kind]}{axis}": values[:, k] for k, axis in enumerate(axes)}


def _kind_by_name(file_name: str, values: Floats) -> Kind:
    words = ((re.search(pattern, file_name, re.I), kind) for pattern, kind in BY_FILE_NAME.items())
    if named := [(found.start(), kind) for found, kind in words if found]:
        return min(named, key=lambda one: one[0])[1]
    if _is_near(values, GRAVITY):
        return Kind.FORCE
    raise InputError(
        "Its x, y and z could be a gyroscope's or an accelerometer's, and the file's name does "
        "not say. Use the whole zip archive or its Orientation.csv, "
        f"or {NAME_THE_CHANNELS} x=imu.gx, y=imu.gy and z=imu.gz."
    )


def _is_near(values: Floats, size: float) -> bool:
    sizes = length(values)
    return bool((abs(sizes - size) < 0.25 * size).sum() > 0.5 * np.isfinite(sizes).sum())


def _converted(kind: Kind, values: Floats, t_s: Floats) -> tuple[Kind, Floats]:
    if kind is Kind.ACCELERATION:
        # Over a whole recording, a limb's own acceleration is small beside gravity.
        has_gravity = (length(values) > 0.7 * GRAVITY).sum() > np.isfinite(values[:, 0]).sum() / 2
        return Kind.FORCE if has_gravity else Kind.FREE, values
    if kind is Kind.EULER:
        return Kind.QUATERNION, _from_euler(values)
    if kind not in (Kind.TURN_STEP, Kind.VELOCITY_STEP):
        return kind, values
    steps = np.diff(t_s)
    step_s = max(float(np.median(steps[steps > 0])), 1e-6) if (steps > 0).any() else np.nan
    if kind is Kind.VELOCITY_STEP:
        return Kind.FORCE, values / step_s
    w, axis = values[:, :1], values[:, 1:]
    sine = length(axis)[:, None]
    angle = 2 * np.arctan2(sine, abs(w)) * np.sign(w)
    return Kind.RATE, axis / sine.clip(min=1e-12) * angle / step_s


def _from_euler(angles: Floats) -> Floats:
    """Turns about the room's X, then Y, then Z. SciPy takes longer to import than this to run."""
    (cx, cy, cz), (sx, sy, sz) = np.cos(angles.T / 2), np.sin(angles.T / 2)
    w, x = cx * cy * cz + sx * sy * sz, sx * cy * cz - cx * sy * sz
    return np.column_stack([w, x, cx * sy * cz + sx * cy * sz, cx * cy * sz - sx * sy * cz])
