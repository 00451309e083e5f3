"""Soft shadows under a light from overhead: on the floor, and on the tops of props."""

import numpy as np
from PIL import Image
from scipy.ndimage import gaussian_filter

from motion.arrays import Floats, Ints
from motion.figure.camera import Camera
from motion.figure.raster import depth_buffer, overhung

_CELL_M = 0.0125
_MARGIN_M = 0.3
_MOST_CELLS = 400
_SPIRAL = np.arange(32)
_DISC = np.sqrt((_SPIRAL + 0.5) / 32) * np.exp(2.39996j * _SPIRAL)
_TAPS = np.rint(5 * np.stack((_DISC.real, _DISC.imag), axis=1)).astype(int)


class Shadows:
    """The scene as a grid of heights."""

    def __init__(self, vertices: Floats, triangles: Ints) -> None:
        self._corner = vertices[:, ::2].min(axis=0) - _MARGIN_M
        extent = vertices[:, ::2].max(axis=0) + _MARGIN_M - self._corner
        self._cell_m = max(_CELL_M, extent.max() / _MOST_CELLS)
        self._size = int(extent[0] / self._cell_m), int(extent[1] / self._cell_m)
        self._points, self._triangles = self._on_grid(vertices), triangles

    def on_props(self, points: Floats) -> Floats:
        """How much of the sky is hidden from each point, from 0 to 1."""
        heights, _ = depth_buffer(self._points, self._triangles, self._size)
        cover = np.empty(len(points))
        overhung(self._on_grid(points), heights, _TAPS, cover)
        return cover

    def on_floor(self, camera: Camera, size: tuple[int, int]) -> Floats:
        """The floor's darkness at each pixel: crisp at a contact, and faint under what is high."""
        depths, _ = depth_buffer(self._points * (1, 1, -1), self._triangles, self._size)
        depths = np.minimum(depths, 0)
        darkness = 0.3 * gaussian_filter(np.exp(depths / 0.04), 0.018 / self._cell_m)
        darkness += 0.3 * gaussian_filter(np.exp(depths / 0.7), 0.07 / self._cell_m)
        # A plane seen in perspective is a homography, from a pixel to its ray to the grid.
        focal = size[1] / 2 / np.tan(np.radians(camera.fov_deg / 2))
        ray = camera.axes().T @ ((1, 0, -size[0] / 2), (0, -1, size[1] / 2), (0, 0, -focal))
        column, row = (np.array(camera.eye[::2]) - self._corner) / self._cell_m
        height = camera.eye[1] / self._cell_m
        if height <= 0:
            return np.zeros(size[::-1])
        to_grid = np.array(((-height, column, 0), (0, row, -height), (0, 1, 0))) @ ray
        warped = Image.fromarray(darkness.astype(np.float32)).transform(
            size,
            Image.Transform.PERSPECTIVE,
            (to_grid / (to_grid[2, 2] or 1e-9)).ravel()[:8].tolist(),
            Image.Resampling.BILINEAR,
        )
        looks_down = ray[1, 1] * np.arange(size[1]) + ray[1, 2] < 0
        return np.asarray(np.asarray(warped) * looks_down[:, None])

    def _on_grid(self, points: Floats) -> Floats:
        cells = (points[:, ::2] - self._corner) / self._cell_m
        return np.ascontiguousarray(np.column_stack((cells, points[:, 1])), float)
