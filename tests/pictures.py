"""The docs' pictures. `make pictures` runs the tests marked `illustrates`, which take them."""

import os
from pathlib import Path

IS_TAKING = bool(os.environ.get("TAKE_PICTURES"))
FOLDER = Path(__file__).parents[1] / "docs/images"


def keep(name, picture):
    if IS_TAKING:
        picture.save(FOLDER / f"{name}.webp", quality=80)
