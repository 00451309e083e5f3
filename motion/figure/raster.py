"""The renderer's loops over pixels. They share no state, and release the interpreter's lock."""

import numpy as np
from numba import njit

from motion.arrays import Floats, Ints

# Samples along each side of a pixel.
SAMPLES = 2


@njit(cache=True, nogil=True, error_model="numpy")
def rasterise(points: Floats, triangles: Ints, nearest: Floats, seen: Ints) -> None:
    """Writes, at each pixel, the greatest z of any triangle there and that triangle's number."""
    height, width = nearest.shape
    for k in range(len(triangles)):
        a, b, c = triangles[k, 0], triangles[k, 1], triangles[k, 2]
        ax, ay, az = points[a, 0], points[a, 1], points[a, 2]
        bx, by, bz = points[b, 0] - ax, points[b, 1] - ay, points[b, 2] - az
        cx, cy, cz = points[c, 0] - ax, points[c, 1] - ay, points[c, 2] - az
        area = bx * cy - by * cx
        if not abs(area) > 1e-12:
            continue
        left, right = int(ax + min(0.0, bx, cx) + 0.5), int(ax + max(0.0, bx, cx) + 0.5)
        top, bottom = int(ay + min(0.0, by, cy) + 0.5), int(ay + max(0.0, by, cy) + 0.5)
        ux, uy, vx, vy = cy / area, -cx / area, -by / area, bx / area
        for row in range(max(top, 0), min(bottom, height)):
            y = row + 0.5 - ay
            for column in range(max(left, 0), min(right, width)):
                x = column + 0.5 - ax
                u, v = ux * x + uy * y, vx * x + vy * y
                if u >= -1e-9 and v >= -1e-9 and u + v <= 1 + 1e-9:
                    z = az + u * bz + v * cz
                    if z > nearest[row, column]:
                        nearest[row, column] = z
                        seen[row, column] = k


@njit(cache=True, nogil=True, error_model="numpy")
def resolve(points: Floats, triangles: Ints, values: Floats, seen: Ints, pixels: Floats) -> None:
    """Averages the vertices' `values` over each pixel's samples, with perspective corrected."""
    for row in range(seen.shape[0]):
        for column in range(seen.shape[1]):
            k = seen[row, column]
            if k < 0:
                continue
            a, b, c = triangles[k, 0], triangles[k, 1], triangles[k, 2]
            x, y = column + 0.5, row + 0.5
            ax, ay = points[a, 0] - x, points[a, 1] - y
            bx, by = points[b, 0] - x, points[b, 1] - y
            cx, cy = points[c, 0] - x, points[c, 1] - y
            u = (bx * cy - by * cx) * points[a, 2]
            v = (cx * ay - cy * ax) * points[b, 2]
            w = (ax * by - ay * bx) * points[c, 2]
            scale = 1 / ((u + v + w) * SAMPLES**2)
            for channel in range(values.shape[1]):
                mixed = u * values[a, channel] + v * values[b, channel] + w * values[c, channel]
                pixels[row // SAMPLES, column // SAMPLES, channel] += mixed * scale


@njit(cache=True, nogil=True)
def overhung(points: Floats, heights: Floats, taps: Ints, cover: Floats) -> None:
    """For each (column, row, height), the share of `taps` around it with something above.

    What is high above counts for less, as it hides less of the sky.
    """
    for k in range(len(points)):
        column, row, total = int(points[k, 0]), int(points[k, 1]), 0.0
        for tap in range(len(taps)):
            x, y = column + taps[tap, 0], row + taps[tap, 1]
            if 0 <= x < heights.shape[1] and 0 <= y < heights.shape[0]:
                gap = heights[y, x] - points[k, 2]
                if gap > 0:
                    total += min(gap * 40, 1.0) / (1 + gap)
        cover[k] = total / len(taps)


def depth_buffer(points: Floats, triangles: Ints, size: tuple[int, int]) -> tuple[Floats, Ints]:
    """The greatest z at each pixel and its triangle, or -inf and -1."""
    nearest = np.full(size[::-1], -np.inf, np.float32)
    seen = np.full(size[::-1], -1, np.int32)
    # One layout of the arguments means one compilation.
    points, triangles = np.ascontiguousarray(points, float), np.ascontiguousarray(triangles, int)
    rasterise(points, triangles, nearest, seen)
    return nearest, seen
