"""A list of recordings: a CSV with a `file` column, and facts about each file."""

from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from motion.errors import InputError
from motion.formats.text import find_table, read_text


@dataclass(frozen=True)
class Entry:
    """`file` is the path as it was given, and `path` where that leads."""

    file: str
    path: Path
    exercise: str = ""
    side: str = ""
    references: tuple[Path, ...] = ()
    subject: str = ""


def read_list(path: Path) -> list[Entry]:
    try:
        table = find_table(read_text(path), "file")
        entries = []
        for line, cells in table.rows():
            row = dict(zip(table.header, cells, strict=False))
            if not row.get("file"):
                raise InputError(f"Line {line} names no file.")
            references = filter(None, map(str.strip, row.get("reference", "").split("|")))
            entries.append(
                Entry(
                    file=row["file"],
                    path=_resolved(row["file"], path.parent),
                    exercise=row.get("exercise", "").lower(),
                    subject=row.get("subject", "").casefold(),
                    side=row.get("side", "").lower(),
                    references=tuple(_resolved(name, path.parent) for name in references),
                )
            )
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    if not entries:
        raise InputError(f"{path} lists no files.")
    return entries


def _resolved(name: str, folder: Path) -> Path:
    path = folder / name
    return path if path.exists() else folder / PureWindowsPath(name).as_posix()
