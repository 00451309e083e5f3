"""Furniture, as primitives. Each stands on the floor about the origin, with its front toward +Z."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from msgspec.structs import replace
from scipy.spatial.transform import Rotation

from motion.arrays import Floats
from motion.figure.scene import Solid, Vector, vector

OAK, WALNUT, CREAM, LINEN = "#d2a671", "#9a6f47", "#efe6d6", "#f7f3ea"
SAGE, SKY, PLASTER, STEEL, SLATE = "#b7c6b0", "#c3d3df", "#ebe1d2", "#a7adb3", "#555d66"
BED_M, MAT_M = 0.5, 0.012
SEAT_M, CHAIR_BACK_M = 0.42, 0.47
COUNTER_DEPTH_M, TABLE_DEPTH_M = 0.42, 0.6
TREAD_M = 0.28

Span = tuple[float, float]


def box(x: Span, y: Span, z: Span, colour: str, radius: float = 0.008) -> Solid:
    low, high = np.sort([x, y, z]).T
    return Solid("box", vector(high - low), vector((low + high) / 2), colour, radius)


def rod(start: Floats | Vector, end: Floats | Vector, radius: float, colour: str) -> Solid:
    along = np.subtract(end, start)
    size = vector((2 * radius, float(np.linalg.norm(along)), 2 * radius))
    turn = vector(Rotation.align_vectors(along, (0, 1, 0))[0].as_quat(), 4)
    return Solid("cylinder", size, vector(np.add(start, end) / 2), colour, turn=turn)


def placed(solids: Sequence[Solid], at: Floats | Vector, facing_deg: float = 0) -> list[Solid]:
    """Turned about the vertical, so that 90 faces +X, and then moved."""
    turn = Rotation.from_euler("y", facing_deg, degrees=True)
    return [
        replace(
            solid,
            at=vector(turn.apply(solid.at) + at),
            turn=vector((turn * Rotation.from_quat(solid.turn)).as_quat(), 4),
        )
        for solid in solids
    ]


def _legs(x: Span, z: Span, height: float, thick: float, colour: str) -> list[Solid]:
    r = thick / 2
    return [
        box((a - r, a + r), (0, height), (b - r, b + r), colour)
        for a in (x[0] + thick, x[1] - thick)
        for b in (z[0] + thick, z[1] - thick)
    ]


def bed(x: Span, z: Span, height: float) -> list[Solid]:
    """Its headboard is at the end of `z`."""
    return [
        box(x, (height - 0.17, height), z, SKY, 0.04),
        box(x, (height - 0.27, height - 0.16), z, OAK, 0.015),
        box(x, (0, height + 0.2), (z[1], z[1] + 0.04), OAK, 0.018),
        *_legs(x, z, height - 0.26, 0.06, WALNUT),
    ]


def mat(x: Span, z: Span) -> list[Solid]:
    return [box(x, (0, MAT_M), z, SAGE, 0.006)]


def chair(height: float = 0.45, depth: float = SEAT_M) -> list[Solid]:
    """The origin is under the front of its backrest."""
    x, top = (-0.21, 0.21), height + CHAIR_BACK_M
    return [
        box(x, (height - 0.04, height), (-0.02, depth), OAK, 0.016),
        *_legs((-0.225, 0.225), (-0.05, depth), height - 0.03, 0.034, WALNUT),
        *(
            box((a, a + 0.034), (height - 0.03, top - 0.02), (-0.033, 0), WALNUT)
            for a in (-0.208, 0.174)
        ),
        box(x, (top - 0.09, top), (-0.03, 0.002), OAK, 0.014),
        box(x, (top - 0.27, top - 0.2), (-0.027, -0.003), OAK),
    ]


def table(width: float, height: float, depth: float = TABLE_DEPTH_M) -> list[Solid]:
    """The origin is under the middle of its front edge."""
    x, z = (-width / 2, width / 2), (-depth, 0.0)
    top = box(x, (height - 0.028, height), z, OAK, 0.012)
    return [top, *_legs(x, z, height - 0.02, 0.04, WALNUT)]


def counter(width: float, height: float, is_open: bool) -> list[Solid]:
    """The origin is under its front edge. An open one has legs, so that the figure's own show."""
    x, z = (-width / 2, width / 2), (-COUNTER_DEPTH_M, 0.0)
    top = box(x, (height - 0.04, height), z, OAK, 0.012)
    if is_open:
        return [top, *_legs(x, z, height - 0.03, 0.035, CREAM)]
    left, right, back = x[0] + 0.02, x[1] - 0.02, z[0] + 0.01
    solids = [
        top,
        box((left, right), (0.1, height - 0.035), (back, -0.05), CREAM),
        box((left, right), (0, 0.1), (back, -0.12), WALNUT),
    ]
    edges = np.linspace(left, right, max(2, round(width / 0.45)) + 1)
    for a, b in pairwise(edges):
        solids += [
            box((a + 0.015, b - 0.015), (0.13, height - 0.07), (-0.052, -0.038), SAGE, 0.006),
            box((a + 0.15, b - 0.15), (height - 0.16, height - 0.145), (-0.04, -0.025), STEEL),
        ]
    return solids


def wall(width: float, height: float) -> list[Solid]:
    """Its face is at z = 0."""
    x = (-width / 2, width / 2)
    return [box(x, (0.09, height), (-0.06, 0), PLASTER), box(x, (0, 0.09), (-0.06, 0.002), LINEN)]


def doorway(width: float) -> list[Solid]:
    """`width` is that of the opening. The frame's face is at z = 0."""
    half, z = width / 2, (-0.07, 0.0)
    posts = [box((s * half, s * (half + 0.11)), (0, 2.02), z, OAK) for s in (-1, 1)]
    return [*posts, box((-half - 0.11, half + 0.11), (2.02, 2.12), z, OAK)]


def door() -> list[Solid]:
    leaf = box((-0.38, 0.38), (0, 2.02), (-0.05, -0.01), CREAM)
    return [*doorway(0.76), leaf, Solid("sphere", (0.05, 0.05, 0.05), (0.31, 1, 0.015), STEEL)]


def post(height: float) -> list[Solid]:
    """Something that cannot move, to tie a band to."""
    shaft = box((-0.03, 0.03), (0, height), (-0.03, 0.03), OAK)
    foot = box((-0.05, 0.05), (0, 0.14), (-0.05, 0.05), WALNUT)
    return [shaft, foot, Solid("sphere", (0.09, 0.09, 0.09), (0, height + 0.03, 0), WALNUT)]


def step(x: Span, z: Span, height: float) -> list[Solid]:
    under = (x[0] + 0.01, x[1] - 0.01), (0, height - 0.02), (z[0] + 0.01, z[1] - 0.01)
    return [box(x, (height - 0.025, height), z, OAK, 0.01), box(*under, CREAM)]


def rail(start: Floats, end: Floats, uprights: int = 2) -> list[Solid]:
    posts = [rod(top * (1, 0, 1), top, 0.014, STEEL) for top in np.linspace(start, end, uprights)]
    over = 0.06 * (end - start) / np.linalg.norm(end - start)
    return [rod(start - over, end + over, 0.017, WALNUT), *posts]


def bike(saddle: Floats, crank: Floats, bar: Floats) -> list[Solid]:
    """From the top of the saddle, the crank's axle and the middle of the handlebar."""
    wheel = np.array((crank[0], 0.3, crank[2] + 0.36))
    back, front = (np.array((crank[0], 0.03, crank[2] + z)) for z in (-0.42, 0.62))
    across, below = np.array((1.0, 0, 0)), saddle - (0, 0.03, 0)
    return [
        Solid("box", (0.09, 0.05, 0.16), vector(below), SLATE, 0.024),
        *(rod(a, b, 0.022, STEEL) for a, b in ((below, crank), (crank, back), (crank, wheel))),
        *(rod(a, b, 0.022, STEEL) for a, b in ((wheel, front), (wheel, bar))),
        *(rod(end - 0.25 * across, end + 0.25 * across, 0.03, SLATE) for end in (back, front)),
        rod(wheel - 0.026 * across, wheel + 0.026 * across, 0.21, SAGE),
        rod(crank - 0.035 * across, crank + 0.035 * across, 0.07, SLATE),
        rod(bar - 0.28 * across, bar + 0.28 * across, 0.015, SLATE),
    ]
