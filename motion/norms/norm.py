"""A learned norm, and its file: arrays and JSON in a zip, never a pickle."""

import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import msgspec
import numpy as np

from motion.arrays import Floats, Mask
from motion.definitions.schema import Data
from motion.errors import InputError
from motion.norms.channels import Source

FORMAT = 1
LARGEST_BYTES = 50_000_000


class About(Data, frozen=True, kw_only=True):
    """`false_alarms` is the share of healthy repetitions flagged among what was `left_out`."""

    format: Literal[1]
    kind: Literal["norm"]
    source: Source
    people: int
    repetitions: int
    threshold: float
    left_out: Literal["people", "recordings"] | None
    false_alarms: float | None


@dataclass(frozen=True, eq=False)
class Model:
    """What is learned, without the threshold.

    The phase network sees the `moving` columns, and `origin` is its phase at rest. `mean` and
    `spread` are steps by columns. A channel's `bases` are its principal components, and `reaches`
    how far along each is healthy. `usual` is each error's healthy size: kind by step by channel.
    """

    centres: Floats
    offset: Floats
    scale: Floats
    moving: Mask
    layers: list[Floats]
    origin: Floats
    mean: Floats
    spread: Floats
    bases: list[Floats]
    reaches: list[Floats]
    usual: Floats


@dataclass(frozen=True, eq=False)
class Norm:
    about: About
    model: Model


_LISTS = ("layers", "bases", "reaches")


def save_norm(norm: Norm, path: Path) -> None:
    arrays = {"about": np.frombuffer(msgspec.json.encode(norm.about), np.uint8)}
    for name, value in vars(norm.model).items():
        arrays |= (
            {f"{name}.{k}": one for k, one in enumerate(value)} if name in _LISTS else {name: value}
        )
    try:
        with path.open("wb") as file:
            np.savez_compressed(file, allow_pickle=False, **arrays)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from error


def load_norm(path: Path) -> Norm:
    try:
        with path.open("rb") as file:
            if sum(one.file_size for one in zipfile.ZipFile(file).infolist()) > LARGEST_BYTES:
                raise ValueError("too large")
            file.seek(0)
            arrays = dict(np.load(file, allow_pickle=False))
        text = arrays.pop("about").tobytes()
        if (version := msgspec.json.decode(text)["format"]) != FORMAT:
            raise InputError(f"{path} is in format {version}, which needs a newer release.")
        parts = {name: arrays[name] for name in arrays if "." not in name}
        for name in _LISTS:
            count = sum(key.startswith(f"{name}.") for key in arrays)
            parts[name] = [arrays[f"{name}.{k}"] for k in range(count)]
        return Norm(msgspec.json.decode(text, type=About), Model(**parts))
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}.") from error
    except (
        zipfile.BadZipFile,
        zlib.error,
        msgspec.DecodeError,
        KeyError,
        TypeError,
        ValueError,
    ) as error:
        raise InputError(f"{path} is not a model from `rehab train`, or is damaged.") from error
