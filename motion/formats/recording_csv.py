"""Reads and writes the recording CSV: a row per instant, with unsampled cells empty."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import partial

import numpy as np

from motion.arrays import Floats, Ints
from motion.errors import InputError
from motion.formats.clocks import check_density, check_order
from motion.formats.importing import Importing
from motion.formats.numbers import MISSING, check_width, numbers_by_part, numbers_in
from motion.formats.recording_writer import TIME, csv_lines, write_recording
from motion.formats.table import Document, Table
from motion.recording import Stream

__all__ = ["TIME", "csv_lines", "parts", "read", "recognises", "write_recording"]

_NUMBER = re.compile(r"[-+\N{MINUS SIGN}]?([\d.,]+(e[-+]?\d+)?|inf(inity)?)", re.IGNORECASE)


def recognises(document: Document) -> bool:
    return document.header_with(TIME) is not None


def read(document: Document, importing: Importing) -> Stream:
    return Stream.joined(list(parts(document, importing)))


def parts(document: Document, importing: Importing) -> Iterator[Stream]:
    """What `read` gives, a few rows at a time. There is at least one."""
    table = document.table_with(TIME)
    check_width(sum(map(bool, table.header)))
    remarks = _text_columns(table)
    named = [k for k, name in enumerate(table.header) if name and k not in remarks]
    names = [table.header[k] for k in named]
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"The header names {repeated[0]!r} more than once.")
    if len(names) == 1:
        raise InputError(f"It has no columns beside {TIME}.")
    for k in remarks:
        importing.warn(f"the column {table.header[k]!r} holds text, and is left out.")
    time = names.index(TIME)
    channels = (*names[:time], *names[time + 1 :])
    done = 0
    ends: Floats = np.empty(0)
    if all(name.startswith("imu") for name in channels):
        yield _by_time(Stream(channels, *_split(numbers_in(table, named), time)), table)
        return
    for values in numbers_by_part(table, named):
        t_s, samples = _split(values, time)
        check_order(np.append(ends[-1:], t_s), TIME, table.place_of, max(0, done - 1))
        done, ends = done + len(t_s), np.append(ends, t_s)[[0, -1]]
        yield Stream(channels, t_s, samples)
    check_density(done, ends[1] - ends[0], TIME)


def _split(values: Floats, time: int) -> tuple[Floats, Floats]:
    return values[:, time].copy(), np.delete(values, time, 1)


def _by_time(rows: Stream, table: Table) -> Stream:
    """Sensors on rows of their own are logged as they arrive, so only each one's are in order."""
    check_order(0 * rows.t_s, TIME, table.place_of)
    if (np.diff(rows.t_s) < 0).any():
        for column in rows.values.T:
            own = np.flatnonzero(~np.isnan(column))
            check_order(rows.t_s[own], TIME, partial(_place_among, table, own))
        order = np.argsort(rows.t_s, kind="stable")
        rows = Stream(rows.channels, rows.t_s[order], rows.values[order])
    check_density(len(rows), rows.t_s[-1] - rows.t_s[0], TIME)
    return rows


def _place_among(table: Table, rows: Ints, row: int) -> str:
    return table.place_of(int(rows[row]))


def _text_columns(table: Table) -> list[int]:
    """Columns of remarks: named like no sensor's channel, and with words but no number."""
    possible = [k for k, name in enumerate(table.header) if name not in ("", TIME)]
    possible = [k for k in possible if "." not in table.header[k]]
    worded = set()
    for _, cells in table.rows() if possible else ():
        for k in (k for k in possible[:] if k < len(cells) and cells[k].lower() not in MISSING):
            if _NUMBER.fullmatch(cells[k]):
                possible.remove(k)
            else:
                worded.add(k)
        if not possible:
            break
    return sorted(worded.intersection(possible))
