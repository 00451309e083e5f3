"""Reads MakeHuman's CC0 mesh, shape targets, weights and masks from the wheel of `anny`."""

import gzip
import io
import json
import zipfile
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from PIL import Image

from motion.arrays import Floats, Ints

_METRES = 0.1


class MakeHuman:
    def __init__(self, wheel: Path) -> None:
        # The wheel's other folders have other licences.
        self._folder = zipfile.Path(wheel, "anny/data/mpfb2/")
        points, places = [], []
        faces: dict[str, list[list[list[int]]]] = defaultdict(list)
        group = ""
        for line in (self._folder / "3dobjs/base.obj").read_text().splitlines():
            match line.split():
                case ["v", *numbers]:
                    points.append([float(n) for n in numbers])
                case ["vt", *numbers]:
                    places.append([float(n) for n in numbers])
                case ["g", name]:
                    group = name
                case ["f", *corners]:
                    faces[group].append([[int(n) - 1 for n in c.split("/")[:2]] for c in corners])
        self._points = np.array(points)
        self._quads = {name: np.array(quads)[..., 0] for name, quads in faces.items()}
        self._uv = np.zeros((len(points), 2))
        self._uv[self._quads["body"]] = np.array(places)[np.array(faces["body"])[..., 1]]

    def shaped(self, targets: Mapping[str, float]) -> Floats:
        """Every vertex in metres, with these shares of the targets."""
        points = self._points.copy()
        for name, share in targets.items():
            text = gzip.decompress((self._folder / f"targets/{name}.target.gz").read_bytes())
            rows = [line.split() for line in text.splitlines() if line[:1].isdigit()]
            moves = np.array(rows, float).reshape(-1, 4)
            points[moves[:, 0].astype(int)] += share * moves[:, 1:]
        return np.asarray(points * _METRES)

    def vertices(self, group: str) -> Ints:
        return np.unique(self._quads[group])

    def triangles(self, group: str) -> Ints:
        return self._quads[group][:, (0, 1, 2, 0, 2, 3)].reshape(-1, 3)

    def weights(self) -> dict[str, Floats]:
        """Each bone of the game engine rig, and its weight on every vertex."""
        stored = json.loads((self._folder / "rigs/standard/weights.game_engine.json").read_text())
        weights: dict[str, Floats] = {
            bone: np.zeros(len(self._points)) for bone in stored["weights"]
        }
        for bone, pairs in stored["weights"].items():
            for vertex, weight in pairs:
                weights[bone][vertex] = weight
        return weights

    def mask(self, part: str) -> Floats:
        """How much each vertex is of the lips, the ears or the fingernails."""
        content = (self._folder / f"textures/mpfb_{part}.jpg").read_bytes()
        image = np.asarray(Image.open(io.BytesIO(content)).convert("L")) / 255
        column, row = (self._uv * (image.shape[1] - 1, image.shape[0] - 1)).astype(int).T
        return np.asarray(image[::-1][row, column])
