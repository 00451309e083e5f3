"""The little of SciPy that the live coach calls. SciPy itself would double the download."""

import numpy as np

from motion.arrays import Floats


def softmax(values: Floats) -> Floats:
    powers = np.exp(values - values.max())
    return np.asarray(powers / powers.sum())


class PchipInterpolator:
    """Fritsch and Butland's monotone cubic, down the rows of `values`, for three knots or more."""

    def __init__(self, knots: Floats, values: Floats) -> None:
        h = np.diff(knots)[:, None]
        m = np.diff(values, axis=0) / h
        w1, w2 = 2 * h[1:] + h[:-1], h[1:] + 2 * h[:-1]
        is_monotone = np.sign(m[1:]) * np.sign(m[:-1]) > 0
        with np.errstate(divide="ignore", invalid="ignore"):
            inner = np.where(is_monotone, 1 / ((w1 / m[:-1] + w2 / m[1:]) / (w1 + w2)), 0)
        slopes = np.vstack([_end_slope(h, m), inner, _end_slope(h[::-1], m[::-1])])
        bend = (slopes[:-1] + slopes[1:] - 2 * m) / h
        self._knots = knots
        self._terms = np.array([values[:-1], slopes[:-1], (m - slopes[:-1]) / h - bend, bend / h])

    def __call__(self, at: Floats) -> Floats:
        piece = (np.searchsorted(self._knots, at, "right") - 1).clip(0, len(self._knots) - 2)
        x, (a, b, c, d) = (at - self._knots[piece])[:, None], self._terms[:, piece]
        return np.asarray(a + b * x + c * (x * x) + d * (x * x * x))


def _end_slope(h: Floats, m: Floats) -> Floats:
    slope = ((2 * h[0] + h[1]) * m[0] - h[0] * m[1]) / (h[0] + h[1])
    overshoots = (np.sign(m[0]) != np.sign(m[1])) & (abs(slope) > 3 * abs(m[0]))
    return np.where(np.sign(slope) != np.sign(m[0]), 0, np.where(overshoots, 3 * m[0], slope))


class Rotation:
    """Several rotations, held as unit quaternions with the scalar first."""

    def __init__(self, quaternions: Floats) -> None:
        self._quaternions = quaternions / np.linalg.norm(quaternions, axis=1, keepdims=True)

    @classmethod
    def from_rotvec(cls, vectors: Floats) -> "Rotation":
        half = np.linalg.norm(vectors, axis=1, keepdims=True) / 2
        return cls(np.hstack([np.cos(half), vectors * np.sinc(half / np.pi) / 2]))

    @classmethod
    def from_matrix(cls, matrices: Floats) -> "Rotation":
        (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = matrices.transpose(1, 2, 0)
        # Each row is a multiple of the quaternion, and the largest is the most exact.
        rows = np.array(
            [
                [1 + xx + yy + zz, zy - yz, xz - zx, yx - xy],
                [zy - yz, 1 + xx - yy - zz, xy + yx, xz + zx],
                [xz - zx, xy + yx, 1 - xx + yy - zz, yz + zy],
                [yx - xy, xz + zx, yz + zy, 1 - xx - yy + zz],
            ]
        )
        return cls(rows[rows.diagonal().argmax(axis=1), :, np.arange(len(matrices))])

    def as_rotvec(self) -> Floats:
        w, axis = np.hsplit(self._quaternions * np.where(self._quaternions[:, :1] < 0, -1, 1), [1])
        half = np.arctan2(np.linalg.norm(axis, axis=1, keepdims=True), w)
        return np.asarray(2 * axis / np.sinc(half / np.pi))

    def as_matrix(self) -> Floats:
        w, x, y, z = self._quaternions.T
        rows = [
            [w * w + x * x - y * y - z * z, 2 * (x * y - z * w), 2 * (x * z + y * w)],
            [2 * (x * y + z * w), w * w - x * x + y * y - z * z, 2 * (y * z - x * w)],
            [2 * (x * z - y * w), 2 * (y * z + x * w), w * w - x * x - y * y + z * z],
        ]
        return np.array(rows).transpose(2, 0, 1)
