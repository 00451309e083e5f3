"""Finds an export's table in a document, with one heading and unit for each column."""

import re
import unicodedata
from dataclasses import dataclass, replace
from itertools import dropwhile, islice
from typing import NamedTuple

from motion.errors import InputError
from motion.formats.exports.catalogue import SECTION_TITLES
from motion.formats.exports.schema import Export, Layout
from motion.formats.importing import listed
from motion.formats.numbers import is_number, mostly_numbers, number_or_none
from motion.formats.recording_csv import TIME
from motion.formats.table import Document, Line, Table, plain_name
from motion.formats.text import HEADER_WITHIN_LINES

_TITLE = re.compile(rf'[\s",;]*({SECTION_TITLES})[ "]*([,;\t]|$)', re.IGNORECASE)
_AXES = re.compile(r"^(?=.*(?<!sub.)\bframe\b)(?=.*\bsub.?frame\b)", re.IGNORECASE)
_EVENTS = r'^[\s"]*subject[\s",;]+context\b'
_RATE = re.compile(r'[\s",;]*(\d+([.,]\d+)?)[\s",;]*$')
_READ_SECTION = "Trajectories"
_GANGLION_HZ = 200


class Heading(NamedTuple):
    name: str
    unit: str

    @classmethod
    def of(cls, cell: str) -> "Heading":
        text = unicodedata.normalize("NFKC", cell[:200]).lower().replace("^", "")
        if parts := re.fullmatch(r"(.*)[(\[]([^\d()\[\]][^()\[\]]*)[)\]]", text):
            return cls(plain_name(parts[1].strip(" _")), parts[2].strip(" _"))
        return cls(plain_name(text), "")


@dataclass(frozen=True)
class Sheet:
    table: Table
    rate_hz: float | None = None
    # The titles of other sections.
    left_out: tuple[str, ...] = ()

    @property
    def headings(self) -> list[Heading]:
        return list(map(Heading.of, self.table.header))


def header_in(document: Document, export: Export) -> Line | None:
    """The row of headings that has the export's clock."""
    clock = re.compile(export.clock.heading)
    for line in document.opening:
        if line.delimiter != " " and clock.search(line.text.lower().replace(" ", "_")):
            worded = [cell for cell in line.cells if cell[:1].isalpha()]
            if len(worded) > 1 and any(clock.fullmatch(Heading.of(c).name) for c in worded):
                return line
    return None


def has_sections(document: Document) -> bool:
    line = document.line_matching(f"{_AXES.pattern}|{_EVENTS}")
    return line is not None and line.delimiter != " " and TIME not in line.names


def sheet_in(document: Document, export: Export) -> Sheet:
    if export.layout is Layout.SECTIONS:
        return _section(document)
    rate_hz = _stated(document, "sample rate")
    if header := header_in(document, export):
        return Sheet(document.table_below(header), rate_hz)
    return Sheet(_counted(document, rate_hz), rate_hz)


def _stated(document: Document, fact: str) -> float | None:
    """From a remark such as "%Sample Rate = 250 Hz"."""
    pattern = rf"{fact}\s*=\s*(\d+([.,]\d+)?)"
    found = (re.search(pattern, line.text, re.IGNORECASE) for line in document.opening)
    return next((number_or_none(one[1]) for one in found if one), None)


def _counted(document: Document, rate_hz: float | None) -> Table:
    """Before version 5, the OpenBCI GUI wrote no headings, and at first no count of channels."""
    rows = (line for line in document.opening if line.width > 2 and mostly_numbers(line.cells))
    if not (first := next(rows, None)):
        raise InputError("It has a header but no rows.")
    by_board = 4 if rate_hz == _GANGLION_HZ else 16 if first.width > 16 else 8
    count = int(min(_stated(document, "number of channels") or by_board, first.width - 1))
    names = ["sample_index", *(f"exg_channel_{k}" for k in range(count))]
    names += [str(k + 1) for k in range(len(names), first.width)]
    if first.width > count + 1 and (number_or_none(first.cells[first.width - 1]) or 0) > 1e9:
        names[-1] = "timestamp"
    return document.table_from(first, names)


def _section(document: Document) -> Sheet:
    document.ending()
    titles = [(line.start, one[1]) for line in document.lines() if (one := _TITLE.match(line.text))]
    names = [name.capitalize() for _, name in titles]
    if titles and _READ_SECTION not in names:
        raise InputError(
            f"It has {listed(list(dict.fromkeys(names)))}, but no {_READ_SECTION}. "
            "Export the trial again with its markers' trajectories."
        )
    start = titles[names.index(_READ_SECTION)][0] if titles else 0
    stop = next((offset for offset, _ in titles if offset > start), None)
    lines = dropwhile(lambda line: line.start < start, document.lines())
    head = list(islice(lines, HEADER_WITHIN_LINES))
    if not (at := next((k for k, line in enumerate(head) if _AXES.match(line.text)), 0)):
        raise InputError(f"{_READ_SECTION} lacks its row of markers, above Frame and Sub Frame.")
    above, axes = head[:at], head[at]
    markers = max(reversed(above), key=lambda line: sum(map(bool, line.cells)))
    units = [line for line in head[at + 1 : at + 2] if not any(map(is_number, line.cells))]
    table = document.table_below(units[0] if units else axes)
    header = _stacked(markers.cells, axes.cells[: axes.width], units[0].cells if units else [])
    rates = (found[1] for line in above if (found := _RATE.match(line.text)))
    return Sheet(
        replace(table, header=header, delimiter=axes.delimiter, stop=stop),
        next(map(number_or_none, rates), None),
        tuple(dict.fromkeys(name for name in names if name != _READ_SECTION)),
    )


def _stacked(names: list[str], axes: list[str], units: list[str]) -> list[str]:
    """A marker's name stands over the first of its columns only."""
    plain = [(k, axis.lower()) for k, axis in enumerate(axes) if axis.lower() in ("x", "y", "z")]
    is_misplaced = any("".join(names[k : k + 1]) for k, axis in plain if axis != "x")
    if is_misplaced or "".join(axis for _, axis in plain).replace("xyz", ""):
        raise InputError(
            "Its columns were moved or deleted, so it is unclear which are whose. "
            "Each marker needs X, Y and Z in that order, with its name above X."
        )
    header, marker = [], ""
    for k, axis in enumerate(axes):
        name, unit = ("".join(cells[k : k + 1]) for cells in (names, units))
        marker = "" if "frame" in axis.lower() else name[:100] or marker
        header.append(f"{marker} {axis}".strip() + (f" ({unit})" if unit else ""))
    return header
