"""Loads the built-in exercises: one TOML file for each area, in the keys of `ExerciseInfo`.

One that has a definition in `motion/definitions/library/` is tracked, and takes its name, steps,
posture, form, sides and pace from there. Its demands stay here. Those of its posture are added,
unless it has `posture_demands = false` and states its own.
"""

import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, get_args

import msgspec
from msgspec.structs import replace

from exercises.library.demands import with_posture
from exercises.library.schema import Area, ExerciseInfo
from motion.definitions import library
from motion.definitions.schema import Definition

_AS_LISTED = {"chair": "sitting", "table": "sitting", "stretch": "hold"}


@cache
def built_in() -> dict[str, ExerciseInfo]:
    """By slug, in the library's order."""
    return {info.slug: info for area in get_args(Area) for info in _read(area)}


@cache
def untracked_slugs() -> tuple[str, ...]:
    return tuple(slug for slug, info in built_in().items() if not info.is_tracked)


def texts() -> Iterator[str]:
    """For translation."""
    for info in built_in().values():
        yield from (info.name, info.clinical_name, info.purpose, *info.mistakes, *info.steps)


def defined_by(definition: Definition) -> dict[str, Any]:
    """The fields of `ExerciseInfo` that a definition settles."""
    return {
        "name": definition.name,
        "steps": tuple(definition.instructions),
        "posture": _AS_LISTED.get(definition.posture, definition.posture),
        "form": _AS_LISTED.get(definition.form, definition.form),
        "sides": "one" if definition.sides == "one" else "both",
        "seconds": definition.movement.seconds,
        "is_tracked": True,
    }


def _read(area: Area) -> Iterator[ExerciseInfo]:
    path = Path(__file__).with_name(f"{area}.toml")
    for given in tomllib.loads(path.read_text("utf-8"))["exercise"]:
        definition = library().get(given["slug"])
        adds_posture = given.pop("posture_demands", True)
        try:
            # A key that is given twice is an error here.
            fields = dict(area=area, **given, **(defined_by(definition) if definition else {}))
            info = msgspec.convert(fields, ExerciseInfo)
        except (TypeError, msgspec.ValidationError) as error:
            raise ValueError(f"{path.name}, {given['slug']}: {error}") from error
        if info.sides == "both":
            # What goes either way makes each side the other one in turn.
            info = replace(info, demands=info.demands | info.other_side)
        yield with_posture(info) if adds_posture else info
