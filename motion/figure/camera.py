"""A perspective camera, with +Y up unless it is rolled."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from motion.arrays import Floats, across, cross, unit

# A long lens, as for a portrait: near limbs do not loom.
FOV_DEG = 24.0


class Camera(NamedTuple):
    """`fov_deg` is the angle between the picture's top and bottom."""

    eye: Sequence[float]
    target: Sequence[float]
    fov_deg: float = FOV_DEG
    roll_deg: float = 0

    @classmethod
    def framing(
        cls,
        yaw_deg: float,
        pitch_deg: float,
        centre: Sequence[float],
        size: Sequence[float],
        aspect: float,
    ) -> "Camera":
        """The nearest camera that sees all of a box, whose `size` is along the camera's axes."""
        yaw, pitch = np.radians((yaw_deg, pitch_deg))
        back = np.array((np.sin(yaw) * np.cos(pitch), np.sin(pitch), np.cos(yaw) * np.cos(pitch)))
        width, height, depth = size
        distance = (max(height, width / aspect) / np.tan(np.radians(FOV_DEG / 2)) + depth) / 2
        return cls(tuple(centre + distance * back), tuple(centre))

    def axes(self) -> Floats:
        """Rows that point to the picture's right, to its top, and back at the viewer."""
        back = unit(np.subtract(self.eye, self.target, dtype=float))
        up = across(np.array((0, 1, -1e-4)), back)  # From straight above, -Z is at the top.
        right, roll = cross(up, back), np.radians(self.roll_deg)
        c, s = np.cos(roll), np.sin(roll)
        return np.array((c * right + s * up, c * up - s * right, back))

    def project(self, points: Floats, size: tuple[int, int]) -> Floats:
        """Pixels from the left and from the top, and 1 / depth. NaN behind the camera."""
        x, y, z = self.axes() @ (points - self.eye).T
        nearness = -1 / np.where(z < -0.01, z, np.nan)
        scale = nearness * size[1] / 2 / np.tan(np.radians(self.fov_deg / 2))
        return np.stack((size[0] / 2 + x * scale, size[1] / 2 - y * scale, nearness), axis=1)
