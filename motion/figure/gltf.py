"""Reads and writes the part of binary glTF 2.0 that the figure uses: JSON and one buffer."""

import json
import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

Json = dict[str, Any]

_COMPONENTS = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC3": 3, "VEC4": 4, "MAT4": 16}


def read(content: bytes) -> tuple[Json, list[NDArray[Any]]]:
    """The document, and the rows of each of its accessors, as they are stored."""
    (length,) = struct.unpack_from("<I", content, 12)
    document = json.loads(content[20 : 20 + length])
    arrays = []
    for accessor in document["accessors"]:
        view = document["bufferViews"][accessor["bufferView"]]
        start = 28 + length + view["byteOffset"]
        stored = content[start : start + view["byteLength"]]
        rows = np.frombuffer(stored, _COMPONENTS[accessor["componentType"]])
        arrays.append(rows.reshape(accessor["count"], -1)[:, : _WIDTHS[accessor["type"]]])
    return document, arrays


class Writer:
    def __init__(self) -> None:
        self._accessors: list[Json] = []
        self._views: list[Json] = []
        self._buffer = b""

    def add(self, rows: NDArray[Any], **properties: Any) -> int:
        """Stores the rows, and returns the number of their accessor."""
        count, width = rows.shape
        self._accessors.append(
            {
                "bufferView": len(self._views),
                "componentType": next(k for k, v in _COMPONENTS.items() if rows.dtype == v),
                "type": next(k for k, v in _WIDTHS.items() if v == width),
                "count": count,
                **properties,
            }
        )
        view = {"buffer": 0, "byteOffset": len(self._buffer)}
        if width == 3:  # Each vertex must start on a multiple of four bytes.
            rows = np.pad(rows, ((0, 0), (0, 1)))
            view["byteStride"] = 4 * rows.itemsize
        self._views.append(view | {"byteLength": rows.nbytes})
        self._buffer += rows.tobytes() + bytes(-rows.nbytes % 4)
        return len(self._accessors) - 1

    def packed(self, document: Json) -> bytes:
        stored = {
            "accessors": self._accessors,
            "bufferViews": self._views,
            "buffers": [{"byteLength": len(self._buffer)}],
        }
        text = json.dumps(document | stored, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text
        chunks += struct.pack("<I4s", len(self._buffer), b"BIN") + self._buffer
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks
