"""The recording CSV: a header, then a row per instant. An empty cell was not sampled."""

import csv
import gzip
import io
import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from motion.arrays import Floats
from motion.errors import InputError
from motion.formats.text import Table, find_table
from motion.recording import Recording, Stream

MOST_CHANNELS = 2000
TIME = "t_s"
_MISSING = {"", "na", "n/a", "#n/a", "null", "none", "-", "nan"}
_NUMBER = re.compile(r"[-+\N{MINUS SIGN}]?([\d.,]+(e[-+]?\d+)?|inf(inity)?)", re.IGNORECASE)


def parse_recording(text: str) -> Recording:
    table = find_table(text, TIME)
    remarks = _text_columns(table)
    named = [k for k, name in enumerate(table.header) if name and k not in remarks]
    names = [table.header[k] for k in named]
    if len(names) > MOST_CHANNELS:
        raise InputError(f"It has {len(names)} columns, and the limit is {MOST_CHANNELS}.")
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"The header names {repeated[0]!r} more than once.")
    if len(names) == 1:
        raise InputError(f"It has no columns beside {TIME}.")
    values = _plain_numbers(table)
    values = _any_numbers(table, named) if values is None else values[:, named]
    if not len(values):
        raise InputError("It has a header but no rows.")
    time = names.index(TIME)
    _check(table, names, values, values[:, time])
    channels = (*names[:time], *names[time + 1 :])
    stream = Stream(channels, values[:, time].copy(), np.delete(values, time, 1))
    warnings = (f"the column {table.header[k]!r} holds text, and is left out." for k in remarks)
    return replace(Recording.from_table(stream), warnings=tuple(warnings))


def _text_columns(table: Table) -> list[int]:
    """Columns of remarks: named like no sensor's channel, and with words but no number."""
    possible = [k for k, name in enumerate(table.header) if name not in ("", TIME)]
    possible = [k for k in possible if "." not in table.header[k]]
    worded = set()
    for _, cells in table.rows() if possible else ():
        for k in (k for k in possible[:] if k < len(cells) and cells[k].lower() not in _MISSING):
            if _NUMBER.fullmatch(cells[k]):
                possible.remove(k)
            else:
                worded.add(k)
        if not possible:
            break
    return sorted(worded.intersection(possible))


def _plain_numbers(table: Table) -> Floats | None:
    """The fast road, for a file with a plain number in every cell."""
    if not re.match(r"\s*[-\d]", table.body):
        return None
    try:
        values = np.loadtxt(
            io.StringIO(table.body), delimiter=table.delimiter, comments=None, ndmin=2
        )
    except ValueError:
        return None
    return values if values.shape[1] == len(table.header) else None


def _any_numbers(table: Table, named: list[int]) -> Floats:
    rows = []
    for line, cells in table.rows():
        if len(cells) <= named[-1] or any(cells[len(table.header) :]):
            cause = "is truncated" if len(cells) <= named[-1] else "has too many cells"
            raise InputError(
                f"Line {line} {cause}: it has {len(cells)} and the header has {len(table.header)}."
            )
        try:
            rows.append(np.array([float(cells[k] or "nan") for k in named]))
        except ValueError:
            rows.append(np.array([_number(cells[k], line, table.header[k]) for k in named]))
    return np.array(rows).reshape(len(rows), len(named))


def _number(cell: str, line: int, column: str) -> float:
    if cell.lower() in _MISSING:
        return math.nan
    try:
        return float(cell.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        raise InputError(f"Line {line}, column {column}: {cell[:40]!r} is not a number.") from None


def _check(table: Table, names: list[str], values: Floats, t_s: Floats) -> None:
    def line_of(row: int) -> int:
        return next(islice(table.rows(), row, None))[0]

    if np.isinf(values).any():
        row, column = np.argwhere(np.isinf(values))[0]
        raise InputError(f"Line {line_of(row)}, column {names[column]}: the value is infinite.")
    if np.isnan(t_s).any():
        raise InputError(f"Line {line_of(int(np.isnan(t_s).argmax()))}: {TIME} is empty or NaN.")
    if (backwards := np.diff(t_s) < 0).any():
        row = int(backwards.argmax()) + 1
        raise InputError(
            f"Line {line_of(row)}: time runs backwards, from {t_s[row - 1]:g} s to {t_s[row]:g} s."
        )


def write_recording(recording: Recording, path: Path) -> None:
    opener = gzip.open if path.suffix == ".gz" else open
    try:
        with opener(path, "wt", encoding="utf-8", newline="") as file:
            file.writelines(csv_lines(recording))
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from error


def csv_lines(recording: Recording) -> Iterator[str]:
    """Numbers are written in full, so reading the file gives the same recording."""
    table, header = recording.to_table(), io.StringIO()
    csv.writer(header, lineterminator="\n").writerow((TIME, *table.channels))
    yield header.getvalue()
    for row in np.column_stack([table.t_s, table.values]):
        yield ",".join(map(repr, row.tolist())).replace("nan", "") + "\n"
