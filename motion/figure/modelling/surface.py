"""A triangle mesh that carries normals, paint and bone weights through cutting and joining."""

from dataclasses import dataclass, replace

import numpy as np
from PIL import ImageColor
from scipy import sparse
from scipy.spatial import ConvexHull

from motion.arrays import Floats, Ints, cross, dot, ramp


@dataclass(frozen=True)
class Surface:
    points: Floats
    triangles: Ints
    normals: Floats
    paint: Floats
    weights: Floats

    @classmethod
    def of(cls, points: Floats, triangles: Ints, paint: Floats, weights: Floats) -> "Surface":
        """The paint and the weights are for each vertex, or one row for all."""
        paint, weights = (np.ones((len(points), 1)) * rows for rows in (paint, weights))
        return cls(points, triangles, normals_of(points, triangles), paint, weights).compact()

    def moved(self, points: Floats) -> "Surface":
        return replace(self, points=points, normals=normals_of(points, self.triangles))

    def painted(self, paint: Floats) -> "Surface":
        return replace(self, paint=np.ones((len(self.points), 1)) * paint)

    def compact(self) -> "Surface":
        """Without unused vertices, and with the rest in the order of their first use."""
        used, first = np.unique(self.triangles, return_index=True)
        order = used[np.argsort(first)]
        number = np.zeros(len(self.points), int)
        number[order] = np.arange(len(order))
        return self._mixed(order, order, np.zeros(len(order)), number[self.triangles])

    def cut(self, field: Floats) -> "Surface":
        """The part where a value given at each vertex is positive, with a clean edge."""
        inside = field > 0
        count = inside[self.triangles].sum(axis=1)
        triangles = self.triangles[count == 3].tolist()
        edges = {(k, k): k for k in range(len(field))}
        for corners in self.triangles[(count == 1) | (count == 2)].tolist():
            polygon = []
            for a, b in zip(corners, corners[1:] + corners[:1], strict=True):
                if inside[a]:
                    polygon.append(a)
                if inside[a] != inside[b]:
                    polygon.append(edges.setdefault((min(a, b), max(a, b)), len(edges)))
            triangles += [[polygon[0], *polygon[k : k + 2]] for k in range(1, len(polygon) - 1)]
        start, end = np.array(list(edges)).T
        share = field[start] / np.where(start == end, np.inf, field[start] - field[end])
        return self._mixed(start, end, share, np.array(triangles)).compact()

    def subdivided(self) -> "Surface":
        """Each triangle as four."""
        count = len(self.points)
        sides = np.sort(self.triangles[:, (0, 1, 1, 2, 2, 0)].reshape(-1, 2), axis=1)
        edges, middle = np.unique(sides, axis=0, return_inverse=True)
        corners = np.hstack((self.triangles, count + middle.reshape(-1, 3)))
        triangles = corners[:, (0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5)].reshape(-1, 3)
        start, end = np.hstack((np.tile(np.arange(count), (2, 1)), edges.T))
        return self._mixed(start, end, np.full(len(start), 0.5), triangles)

    def border(self) -> Ints:
        """The edges that have a triangle on one side only. A seam of two colours is none."""
        edges = self.triangles[:, (0, 1, 1, 2, 2, 0)].reshape(-1, 2)
        _, places = np.unique(self.points, axis=0, return_inverse=True)
        ends, count = places.ravel()[edges], len(self.points)
        return edges[~np.isin(ends @ (count, 1), ends @ (1, count))]

    def averaging(self) -> sparse.csr_array:
        """The matrix that takes each vertex's value halfway to the mean of its neighbours'."""
        edges = self.triangles[:, (0, 1, 1, 2, 2, 0)].reshape(-1, 2)
        count = len(self.points)
        links = sparse.csr_array((np.ones(len(edges)), tuple(edges.T)), shape=(count, count))
        links = ((links + links.T) > 0).astype(float)
        return sparse.csr_array(links / links.sum(axis=1)[:, None] + sparse.eye_array(count)) / 2

    def smoothed(self, values: Floats, rounds: int) -> Floats:
        averaging = self.averaging()
        for _ in range(rounds):
            values = averaging @ values
        return values

    def hits(self, origins: Floats, directions: Floats) -> Floats:
        """How far each ray goes to the first triangle, or inf (Möller and Trumbore)."""
        a, b, c = self.points[self.triangles].transpose(1, 0, 2)
        b, c = b - a, c - a
        face = cross(b, c)
        distances = []
        for origin, direction in zip(*np.broadcast_arrays(origins, directions), strict=True):
            facing = -face @ direction
            facing[np.abs(facing) < 1e-14] = np.nan
            swept = cross(origin - a, direction)
            u, v, far = dot(c, swept), -dot(b, swept), dot(origin - a, face)
            u, v, far = u / facing, v / facing, far / facing
            met = (u >= -1e-6) & (v >= -1e-6) & (u + v <= 1 + 1e-6) & (far > 0)
            distances.append(far[met].min(initial=np.inf))
        return np.array(distances)

    def _mixed(self, start: Ints, end: Ints, share: Floats, triangles: Ints) -> "Surface":
        points, normals, paint, weights = (
            rows[start] + share[:, None] * (rows[end] - rows[start])
            for rows in (self.points, self.normals, self.paint, self.weights)
        )
        return Surface(points, triangles, normals, paint, weights)


def joined(*parts: Surface) -> Surface:
    starts = np.cumsum([0, *(len(part.points) for part in parts)])
    return Surface(
        np.vstack([part.points for part in parts]),
        np.vstack([part.triangles + start for part, start in zip(parts, starts, strict=False)]),
        np.vstack([part.normals for part in parts]),
        np.vstack([part.paint for part in parts]),
        np.vstack([part.weights for part in parts]),
    )


def normals_of(points: Floats, triangles: Ints) -> Floats:
    a, b, c = points[triangles].transpose(1, 0, 2)
    normals = np.zeros_like(points)
    np.add.at(normals, triangles, cross(b - a, c - a)[:, None])
    return np.asarray(normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-15))


def grid(rows: int, columns: int, *, closed: bool = True) -> Ints:
    """Triangles that face the viewer when columns run to the right and rows run up."""
    row, column = np.mgrid[: rows - 1, : columns if closed else columns - 1].reshape(2, -1)
    a, b = row * columns + column, row * columns + (column + 1) % columns
    return np.stack((a, b, b + columns, a, b + columns, a + columns), axis=1).reshape(-1, 3)


def to_hull(cloud: Floats, origins: Floats, directions: Floats) -> Floats:
    """How far each ray goes from inside the cloud's convex hull to its surface."""
    planes = ConvexHull(cloud).equations
    room = -(origins @ planes[:, :3].T + planes[:, 3])
    closing = directions @ planes[:, :3].T
    return np.asarray(np.where(closing > 1e-6, room / np.maximum(closing, 1e-6), np.inf).min(-1))


def paint_of(colour: str, *, skin: float = 0) -> Floats:
    return np.array((*np.divide(ImageColor.getrgb(colour), 255), skin))


def eased(value: Floats, zero_at: float, one_at: float) -> Floats:
    share = ramp(value, zero_at, one_at)
    return share * share * (3 - 2 * share)


def mixed(a: Floats, b: Floats, share: Floats) -> Floats:
    return a + share[..., None] * (b - a)
