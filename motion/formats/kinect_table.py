"""Reads Kinect tables: a body in each row, as its joints' x, y, z and perhaps states."""

import re
from itertools import islice, zip_longest

import numpy as np

from motion.arrays import Floats
from motion.errors import InputError
from motion.formats.clocks import check_clock, clock_by_bodies, clock_from, even_clock
from motion.formats.importing import Importing, listed
from motion.formats.joints import size_of, stream_of, unit_by_size
from motion.formats.kinect import TRACKED
from motion.formats.kinect_layout import Layout, first_line, layout_of
from motion.formats.numbers import number_or_none, numbers_in
from motion.formats.table import Document, Table
from motion.recording import Stream

_TIME = re.compile(r"time|stamp|elapsed|ticks|second|^(t|t_m?s|ms|secs?)$")
_COUNT = re.compile(r"frame|index|sample|row|body|person|player|skeleton|track|^(n|id|)$")
_TIME_OF_DAY = re.compile(r"(?<![\d:])(?:(\d\d?):)?(\d\d?):(\d\d?[.,]\d{1,9})")
# Some programs put a colon before the milliseconds.
_MILLISECONDS = re.compile(r"(\d:\d\d?:\d\d?):(\d{1,3})\b")
_STATES = {"nottracked": 0, "inferred": 1, "tracked": TRACKED}
_DAY_S, _HOUR_S = 86_400, 3600
_ROWS_FOR_TEXT = 20


def recognises(document: Document) -> bool:
    return first_line(document) is not None


def read(document: Document, importing: Importing) -> Stream:
    layout = layout_of(document)
    table = layout.table
    worded = _worded_columns(table)
    groups = [own for joints in layout.bodies for own in joints.values()]
    states = [own[3] for own in groups if len(own) > 3]
    in_words = [k for k in states if _state_named(worded.get(k, "")) is not None]
    clocks = _clock_columns(layout, [k for k in layout.others if k not in worded])
    # With no headings, only its last column shows that a row is whole.
    wanted = {k for own in groups for k in own}.difference(in_words)
    last = [] if layout.is_named or len(table.header) - 1 in worded else [len(table.header) - 1]
    picked = sorted(wanted.union(clocks, last))
    columns = dict(zip(picked, numbers_in(table, picked).T, strict=True))
    columns |= _states_in_words(table, in_words)
    if states:
        confidences = _confidences(np.column_stack([columns[k] for k in states]), table, states)
        columns |= dict(zip(states, confidences.T, strict=True))
    # Each body gets a row of its own, and the checks choose whom to follow.
    joints = {
        joint: _in_turn(columns, [one[joint] for one in layout.bodies])
        for joint in layout.bodies[0]
    }
    if not layout.is_named and not unit_by_size(size_of(joints)):
        raise InputError(
            "It is as wide as a Kinect table, but its numbers show no body in a Kinect's order."
        )
    if after := [table.header[k] for k in layout.others if k > max(wanted) and k not in clocks]:
        importing.warn(f"the columns after the joints are left out: {listed(after)}.")
    of_day = [k for k in layout.others if _time_in(worded.get(k, ""))]
    if of_day and not any(_TIME.search(table.header[k]) for k in clocks):
        t_s = _time_of_day(table, of_day[0])
    else:
        t_s = _clock(table, {k: columns[k] for k in clocks}, len(columns[picked[0]]), importing)
    return stream_of(t_s.repeat(len(layout.bodies)), joints)


def _in_turn(columns: dict[int, Floats], bodies: list[list[int]]) -> Floats:
    width = min(map(len, bodies))
    return np.column_stack([columns[k] for own in bodies for k in own[:width]]).reshape(-1, width)


def _worded_columns(table: Table) -> dict[int, str]:
    """A cell of each that is mostly text. In any other, text is damage and is refused."""
    rows = (cells for _, cells in islice(table.rows(), _ROWS_FOR_TEXT))
    worded = {}
    for k, cells in enumerate(zip_longest(*rows, fillvalue="")):
        words = [cell for cell in cells if number_or_none(cell) is None]
        if 2 * len(words) > sum(map(bool, cells)):
            worded[k] = words[0]
    return worded


def _clock_columns(layout: Layout, numeric: list[int]) -> list[int]:
    """Those headed as a time, or else as a count, or else all that come before the joints."""
    header = layout.table.header
    start = min(min(own) for own in layout.bodies[0].values())
    if times := [k for k in numeric if _TIME.search(header[k])]:
        return times
    leading = [k for k in numeric if k < start]
    counts = [k for k in leading if _COUNT.search(header[k])]
    return counts if len(leading) > 2 and counts else leading


def _state_named(cell: str) -> int | None:
    return _STATES.get(re.sub(r"[\s_]|trackingstate\.?", "", cell.lower()))


def _states_in_words(table: Table, columns: list[int]) -> dict[int, Floats]:
    states = []
    for line, cells in table.rows() if columns else ():
        words = [cells[k] if k < len(cells) else "" for k in columns]
        states.append(row := list(map(_state_named, words)))
        if odd := [(k, w) for k, w, s in zip(columns, words, row, strict=True) if w and s is None]:
            raise InputError(
                f"Line {line}, column {table.header[odd[0][0]]}: a Kinect's tracking state is "
                f"Tracked, Inferred or NotTracked, not {odd[0][1][:40]!r}."
            )
    return dict(zip(columns, np.array(states, dtype=float).T, strict=True))


def _confidences(states: Floats, table: Table, columns: list[int]) -> Floats:
    known = states[~np.isnan(states)]
    if (known == 0.5).any() and np.isin(known, (0, 0.5, 1)).all():
        return states
    if (odd := ~np.isin(states, range(TRACKED + 1)) & ~np.isnan(states)).any():
        row, joint = np.argwhere(odd)[0]
        raise InputError(
            f"{table.place_of(row)}, column {table.header[columns[joint]]}: a Kinect's tracking "
            f"state is 0, 1 or 2, not {states[row, joint]:g}."
        )
    return states / TRACKED


def _time_in(cell: str) -> re.Match[str] | None:
    return _TIME_OF_DAY.search(_MILLISECONDS.sub(lambda one: f"{one[1]}.{one[2]:0>3}", cell[:60]))


def _time_of_day(table: Table, column: int) -> Floats:
    """From the first row, and on past midnight. A spreadsheet may have saved it with no hour."""
    found = (_time_in("".join(cells[column : column + 1])) for _, cells in table.rows())
    parts = [list(map(number_or_none, one.groups(""))) if one else [np.nan] * 3 for one in found]
    hours, minutes, seconds = np.array(parts, dtype=float).T
    t_s = np.nan_to_num(hours) * _HOUR_S + minutes * 60 + seconds
    wrap_s = _HOUR_S if np.isnan(hours).all() else _DAY_S
    t_s += wrap_s * (np.diff(t_s, prepend=t_s[0]) < -wrap_s / 2).cumsum()
    return check_clock(t_s - t_s[0], f"column {table.header[column]}", table.place_of)


def _clock(table: Table, columns: dict[int, Floats], count: int, importing: Importing) -> Floats:
    if not columns:
        return even_clock(count, importing)
    leading = np.column_stack(list(columns.values()))
    # With a row for each of several bodies, their numbers go down as well as up.
    steps = np.diff(leading, axis=0)
    falls = (steps < 0).sum(axis=0)
    wanders = (falls > 1) & (falls >= len(steps) / 20)
    if (wanders & (leading % 1 == 0).all(axis=0)).all():
        return clock_by_bodies(leading[:, 0].tolist(), importing)
    # Beside a frame number, the time is the one that does not count in ones.
    rises = (steps > 0).sum(axis=0) + ((steps > 0) & (steps != 1)).sum(axis=0)
    time = int(np.where(wanders, -1, rises).argmax())
    name = f"column {table.header[list(columns)[time]]}"
    return clock_from(leading[:, time], name, table.place_of, importing)
