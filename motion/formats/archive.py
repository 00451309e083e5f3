"""Unpacks the tables of a zip archive or an XLSX workbook, as text files."""

import csv
import io
import re
import zipfile
from collections.abc import Collection
from datetime import datetime, time, timedelta
from pathlib import PurePosixPath

from motion.errors import InputError
from motion.formats.exports.catalogue import ZIPPED
from motion.formats.text import check_size
from motion.formats.workbook import Rows, worksheets

MOST_TABLES = 100
_USUAL = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
# macOS adds a hidden file beside each.
_TEXT_FILE = re.compile(r"[^.].*\.(csv|tsv|txt|trc|json)", re.IGNORECASE)


def tables_in(data: bytes, largest: int) -> dict[str, bytes]:
    """By the file's path or the worksheet's title. Of a phone app's, only those that are read."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            tables = _unpacked(archive, data, largest)
    except InputError:
        raise
    except Exception as error:  # Damage raises whatever a parser met.
        raise InputError(
            "The zip archive or Excel workbook is truncated, damaged or locked with a password."
        ) from error
    # A sensor that was switched on but never read leaves an empty file, or only its header.
    return {name: text for name, text in tables.items() if _has_content(text)}


def _has_content(text: bytes) -> bool:
    return bool(re.search(rb"^\s*[\[{]|[\r\n][^\d\r\n]*\d", text))


def _unpacked(archive: zipfile.ZipFile, data: bytes, largest: int) -> dict[str, bytes]:
    # No member is unpacked past the size that it states.
    members = {one.filename: one for one in archive.infolist()}
    if "xl/workbook.xml" in members:
        check_size(sum(one.file_size for one in members.values()), largest)
        sheets = _as_csv(data, largest)
        return {title: sheets[title] for title in _wanted(sheets)}
    usual = [name for name, one in members.items() if one.file_size and one.compress_type in _USUAL]
    names = _wanted([name for name in usual if _TEXT_FILE.fullmatch(PurePosixPath(name).name)])
    check_size(sum(members[name].file_size for name in names), largest)
    return {name: archive.open(name).read(members[name].file_size) for name in names}


def _wanted(names: Collection[str]) -> list[str]:
    chosen = (
        [name for name in names if re.fullmatch(pattern, PurePosixPath(name).stem, re.IGNORECASE)]
        for pattern in ZIPPED
    )
    if len(wanted := sorted(next(filter(None, chosen), names))) > MOST_TABLES:
        raise InputError(f"It has more than the limit of {MOST_TABLES} files or worksheets.")
    return wanted


def _as_csv(data: bytes, largest: int) -> dict[str, bytes]:
    size = 0

    def written(rows: Rows) -> bytes:
        nonlocal size
        writer = csv.writer(text := io.StringIO(), lineterminator="\n")
        width = 0
        for row in rows:
            # A worksheet does not store the empty cells at a row's end.
            width = max(width, len(row))
            size += writer.writerow([*map(_cell, row), *[""] * (width - len(row))])
            check_size(size, largest)
        return text.getvalue().encode()

    return dict(worksheets(data, written))


def _cell(value: object) -> object:
    if isinstance(value, timedelta):
        return value.total_seconds()
    return f"{value:%H:%M:%S.%f}" if isinstance(value, datetime | time) else value
