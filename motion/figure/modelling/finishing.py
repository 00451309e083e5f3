"""Thins a surface's triangles, and bakes the shadows of its creases into its paint."""

import ctypes
from dataclasses import replace

import meshoptimizer
import numpy as np
from scipy.spatial.transform import Rotation

from motion.arrays import Floats
from motion.figure.modelling.fitting import Fitted, on
from motion.figure.modelling.rig import rigged
from motion.figure.modelling.surface import Surface
from motion.figure.raster import depth_buffer

_CELL_M = 0.002
_DIRECTIONS = 96


def simplified(body: Fitted, surface: Surface, count: int) -> Surface:
    """About `count` triangles, which keep the shape, the paint and the bends of the joints."""
    _, weights = rigged(body, surface)
    # The simplifier takes few attributes, so the weights are projected down to some.
    blend = np.random.default_rng(0).normal(size=(weights.shape[1], 8))
    attributes = np.hstack((surface.normals, surface.paint[:, :3], weights @ blend))
    importance = np.array([0.25] * 3 + [1.5] * 3 + [0.07] * 8, np.float32)
    kept = np.zeros(surface.triangles.size, np.uint32)
    size = meshoptimizer.simplify_with_attributes(
        kept,
        surface.triangles.ravel(),
        np.ascontiguousarray(surface.points, np.float32),
        np.ascontiguousarray(attributes, np.float32),
        importance,
        # The binding declares no types for this function, so they are given here.
        vertex_attributes_stride=ctypes.c_size_t(4 * len(importance)),
        attribute_count=ctypes.c_size_t(len(importance)),
        target_index_count=ctypes.c_size_t(3 * count),
        target_error=ctypes.c_float(1),
    )
    return replace(surface, triangles=kept[:size].reshape(-1, 3).astype(int)).compact()


def ordered(surface: Surface) -> Surface:
    """In the order that is quickest to draw, which also compresses well."""
    a, b, c = surface.points[surface.triangles].transpose(1, 0, 2)
    triangles = surface.triangles[np.cross(b - a, c - a).any(axis=1)]
    indices = np.zeros(triangles.size, np.uint32)
    meshoptimizer.optimize_vertex_cache(indices, triangles.ravel().astype(np.uint32))
    return replace(surface, triangles=indices.reshape(-1, 3).astype(int)).compact()


def openness(surface: Surface) -> Floats:
    """The share of the light from all around that reaches each vertex."""
    reached, offered = np.zeros((2, len(surface.points)))
    for k in range(_DIRECTIONS):
        angles = 2.39996 * k, np.arccos(1 - (2 * k + 1) / _DIRECTIONS)
        axes = Rotation.from_euler("ZY", angles).as_matrix()
        points = surface.points @ axes / _CELL_M
        corner = points.min(axis=0) - 4
        width, height, _ = (points.max(axis=0) - corner + 4).astype(int)
        nearest, _ = depth_buffer(points - corner, surface.triangles, (width, height))
        x, y, z = (points - corner + 1.2 * surface.normals @ axes).T
        gap = (nearest[y.astype(int), x.astype(int)] - z - 0.5) * _CELL_M
        facing = np.maximum(surface.normals @ axes[:, 2], 0)
        # What is far off is another limb, which will not stay there.
        reached += facing * np.where(gap > 0, np.minimum(gap / 0.15, 1), 1)
        offered += facing
    return np.asarray(reached / np.maximum(offered, 1e-9))


def shaded(surface: Surface) -> Surface:
    dark = 1 - surface.smoothed(openness(surface), 1)
    # Deep shadow in the cloth's creases would stay there when a limb lifts.
    dark = np.minimum(dark, 0.22 + surface.paint[:, 3] + surface.weights @ on("head"))
    # Light scatters in skin, so its shadows are warm.
    depth = 0.42 + surface.paint[:, 3:] * np.array((-0.06, 0.06, 0.1))
    paint = surface.paint.copy()
    paint[:, :3] *= 1 - dark[:, None] * depth
    return replace(surface, paint=paint)
