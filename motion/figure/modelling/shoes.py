"""Soft shoes and socks, the same for every body, with their soles on y = 0."""

import numpy as np
from scipy.interpolate import CubicSpline

from motion.arrays import Floats
from motion.figure.modelling.fitting import SIDES, Fitted, on
from motion.figure.modelling.surface import Surface, eased, grid, joined, mixed, paint_of

# Level outlines from the ground up: height, heel z, toe z, and half widths at the heel and ball.
_SOLE = (
    (0.0, 0.05, 0.06, 0.001, 0.001),
    (0.0, -0.056, 0.186, 0.028, 0.043),
    (0.005, -0.063, 0.194, 0.033, 0.049),
    (0.019, -0.063, 0.195, 0.033, 0.049),
    (0.021, -0.06, 0.191, 0.031, 0.046),
)
_UPPER = (
    (0.02, -0.061, 0.192, 0.032, 0.047),
    (0.033, -0.063, 0.188, 0.033, 0.046),
    (0.045, -0.062, 0.168, 0.033, 0.042),
    (0.055, -0.06, 0.128, 0.033, 0.038),
    (0.07, -0.056, 0.09, 0.032, 0.034),
    (0.086, -0.052, 0.06, 0.032, 0.031),
    (0.088, -0.044, 0.046, 0.027, 0.027),
)
_SOCK = (
    (0.08, -0.043, 0.047, 0.028, 0.028),
    (0.11, -0.038, 0.04, 0.028, 0.028),
    (0.16, -0.036, 0.034, 0.027, 0.027),
)
_AROUND = 20


def shoes(body: Fitted) -> Surface:
    parts = ((_SOLE, "#f1efe9"), (_UPPER, "#8d97a3"), (_SOCK, "#e4e2dd"))
    return joined(*(_lofted(body, s, np.array(rows), c) for s in SIDES for rows, c in parts))


def _lofted(body: Fitted, side: str, outlines: Floats, colour: str) -> Surface:
    y, heel, toe, narrow, wide = outlines.T[..., None]
    turn = np.linspace(0, 2 * np.pi, _AROUND, endpoint=False)
    along = (1 + np.cos(turn)) / 2
    z = heel + along * (toe - heel)
    rounded = np.sign(np.sin(turn).round(6)) * np.abs(np.sin(turn)) ** 0.62
    x = rounded * (narrow + (wide - narrow) * eased(along, 0.2, 0.7))
    # The foot turns out a little, and its tip is at the big toe.
    x += SIDES[side] * (0.09 + CubicSpline((-0.06, 0, 0.12, 0.2), (0, 0, 0.008, 0.002))(z))
    points = np.stack(np.broadcast_arrays(x, y, z), axis=2).reshape(-1, 3)
    foot = mixed(on(f"{side}_foot"), on(f"{side}_toes"), eased(points[:, 2], 0.105, 0.155))
    weights = mixed(foot, on(f"{side}_shin"), eased(points[:, 1], 0.06, 0.115))
    triangles = grid(len(outlines), _AROUND)
    return Surface.of(body.to_bind(f"{side}_foot", points), triangles, paint_of(colour), weights)
