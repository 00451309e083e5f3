"""NumPy array types, and NaN-tolerant vector arithmetic along the last axis."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]


def dot(a: Floats, b: Floats) -> Floats:
    product: Floats = a * b
    return product[..., 0] + product[..., 1] + product[..., 2]


def cross(a: Floats, b: Floats) -> Floats:
    """Several times faster than `np.cross` on the few frames of a live batch."""
    return a[..., (1, 2, 0)] * b[..., (2, 0, 1)] - a[..., (2, 0, 1)] * b[..., (1, 2, 0)]


def length(a: Floats) -> Floats:
    return np.sqrt(dot(a, a))


def unit(a: Floats) -> Floats:
    size = length(a)
    return a / np.where(size > 1e-6, size, np.nan)[..., None]


def across(a: Floats, axis: Floats) -> Floats:
    """The unit vector of `a`, projected onto the plane normal to the unit vector `axis`."""
    return unit(a - dot(a, axis)[..., None] * axis)


def angle_deg(a: Floats, b: Floats) -> Floats:
    return np.degrees(np.arccos(np.clip(dot(a, b), -1, 1)))


def tilt_deg(a: Floats, axis: Floats) -> Floats:
    """How far the unit vector `a` leaves the plane normal to `axis`, toward `axis`."""
    return np.degrees(np.arcsin(np.clip(dot(a, axis), -1, 1)))


def bearing_deg(a: Floats, zero: Floats, toward: Floats) -> Floats:
    """The angle of `a` from the axis `zero` to the axis `toward`, in their plane."""
    return np.degrees(np.arctan2(dot(a, toward), dot(a, zero)))


def either(first: Floats, second: Floats) -> Floats:
    """`first`, with its NaNs filled from `second`."""
    return np.where(np.isnan(first), second, first)


def mean_of_known(a: Floats, b: Floats) -> Floats:
    return (either(a, b) + either(b, a)) / 2


def ramp(value: Floats, zero_at: float, one_at: float) -> Floats:
    return np.clip((value - zero_at) / (one_at - zero_at), 0, 1)


def median_of_known(values: Floats) -> Floats:
    """Along the first axis. On a few rows, `np.nanmedian` goes through slow masked arrays."""
    ordered, known = np.sort(values, axis=0), (~np.isnan(values)).sum(axis=0)
    low, high = np.take_along_axis(ordered, np.array([(known - 1) // 2, known // 2]), axis=0)
    return np.asarray((low + high) / 2)


def over_known(statistic: Callable[..., Any], values: Floats) -> Floats:
    """One of NumPy's `nan` statistics along the first axis, quietly NaN where nothing is known."""
    unknown = np.isnan(values).all(axis=0)
    return np.where(unknown, np.nan, statistic(np.where(unknown, 0, values), axis=0))
