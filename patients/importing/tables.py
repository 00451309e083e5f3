"""Reads the cells of a CSV or XLSX file, as text."""

import csv
import io
import re
import unicodedata
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import islice

from django.utils.translation import gettext as _

from motion.errors import InputError
from motion.formats.text import HEADER_WITHIN_LINES, decoded
from motion.formats.workbook import worksheets

LARGEST_BYTES, LARGEST_UNPACKED, MOST_ROWS, MOST_COLUMNS = 1_000_000, 30_000_000, 5000, 200
# Ends a cell whose quote is never closed. No text file has it.
UNCLOSED = "\0"
_ZIP = b"PK\x03\x04"

# Each row that is not empty, with its number.
Table = list[tuple[int, list[str]]]


def read_tables(data: bytes, code_page: str | None) -> list[tuple[str, Table]]:
    """Each worksheet with its name, or the text as each separator would part it."""
    if len(data) > LARGEST_BYTES:
        raise InputError(_("The file is over the limit of 1 MB. Split the list."))
    if data.startswith(_ZIP):
        tables = _worksheets(data)
    else:
        tables = [("", table) for table in _delimited(decoded(data, code_page))]
    if not (tables := [(name, table) for name, table in tables if table]):
        raise InputError(_("The file is empty."))
    return tables


def _table(rows: Iterable[Iterable[object]]) -> Table:
    table = []
    # A worksheet can claim a million empty rows.
    for line, row in enumerate(islice(rows, 20 * MOST_ROWS), 1):
        if any(cells := [_text(cell) for cell in row]):
            table.append((line, cells))
        if len(table) > MOST_ROWS + HEADER_WITHIN_LINES:
            raise InputError(_("The list is over the limit of %d rows. Split it.") % MOST_ROWS)
    return table


def _delimited(text: str) -> list[Table]:
    if not text.strip():
        raise InputError(_("The file is empty."))
    text = re.sub(r"\r+\n?", "\n", text)
    return [_table(_records(text, delimiter)) for delimiter in ",;\t|" if delimiter in text] or [
        _table(_records(text, ","))
    ]


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    """A quote that is never closed takes in the mark that ends the text, which shows it."""
    lines = io.StringIO(f"{text}\n{UNCLOSED}")
    try:
        for record in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
            if record != [UNCLOSED]:
                yield record
    except csv.Error:
        yield [UNCLOSED]


def _worksheets(data: bytes) -> list[tuple[str, Table]]:
    try:
        if (
            sum(i.file_size for i in zipfile.ZipFile(io.BytesIO(data)).infolist())
            > LARGEST_UNPACKED
        ):
            raise InputError(_("The workbook is too large. Save the list alone, as CSV."))
        return worksheets(data, _table, MOST_COLUMNS)
    except InputError:
        raise
    except Exception as error:  # A damaged workbook raises whatever its parser met.
        raise InputError(_("This is not an XLSX workbook, or it is damaged.")) from error


def _text(cell: object) -> str:
    if isinstance(cell, date):
        return cell.isoformat()[:10]
    if isinstance(cell, int | float) and abs(cell) >= 10**15:
        return f"{cell:.5E}"  # A workbook keeps only 15 digits of a number.
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    text = unicodedata.normalize("NFC", "" if cell is None else str(cell))
    text = " ".join(re.sub("[\u200b\u200e\u200f\ufeff\xad]", "", text).split())
    # Spreadsheets keep a number as text with ="007" or a leading apostrophe.
    return re.sub(r"""^="(.*)"$|^'(?=[-+=@\d])""", r"\1", text)
