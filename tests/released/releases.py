"""What each release stored and offered. Its folder is made once, by `making`, and never edited."""

import json
from pathlib import Path

import pytest

HERE = Path(__file__).parent
RELEASES = sorted(path.parent for path in HERE.glob("*/openapi.json"))
KINDS = ("norm", "faults", "ratings", "movements", "gestures", "pain")
# `norm` refines an exercise's starting norm. One that names no exercise has another format.
MODELS = (*KINDS, "starting-norm", "norm-of-no-exercise")

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def each_release_with(name):
    having = [folder for folder in RELEASES if (folder / name).exists()]
    return pytest.mark.parametrize("release", having, ids=lambda folder: folder.name)


def read(path):
    return json.loads(path.read_text("utf-8"))


def lost(then, now, within=0.0, where=""):
    """Where `now` lacks or has changed something of `then`. It may have more keys."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            if key in now:
                yield from lost(value, now[key], within, f"{where}/{key}")
            else:
                yield f"{where}/{key} is gone"
    elif isinstance(then, list) and isinstance(now, list | tuple) and len(then) == len(now):
        for k, pair in enumerate(zip(then, now, strict=True)):
            yield from lost(*pair, within, f"{where}/{k}")
    elif now != (pytest.approx(then, abs=within or None) if isinstance(then, float) else then):
        yield f"{where} was {then!r:.80}, and is {now!r:.80}"
