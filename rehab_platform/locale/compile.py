"""Compiles the catalogues beside this file, so that installing needs no gettext."""

from pathlib import Path

import polib


def compile_catalogues(folder: Path) -> None:
    for source in folder.glob("*/LC_MESSAGES/*.po"):
        # A running server never reads half a file.
        draft = source.with_suffix(".draft.mo")
        polib.pofile(str(source)).save_as_mofile(str(draft))
        draft.replace(source.with_suffix(".mo"))


if __name__ == "__main__":
    compile_catalogues(Path(__file__).parent)
