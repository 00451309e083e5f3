"""Opens an XLSX workbook."""

import io
import warnings
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import TypeVar

Rows = Iterable[Sequence[object]]
_Read = TypeVar("_Read")
# Excel's own limit. A damaged worksheet can claim any number of empty rows.
_MOST_ROWS = 2**20


def worksheets(
    data: bytes, read: Callable[[Rows], _Read], most_columns: int | None = None
) -> list[tuple[str, _Read]]:
    """Each one's title, and what `read` makes of its rows. Hidden ones come last.

    A damaged workbook raises whatever its parser met.
    """
    # It takes a third of a second to import, and few files need it.
    import openpyxl

    found = []
    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for sheet in sorted(book.worksheets, key=lambda one: one.sheet_state != "visible"):
            # Some programs write a wrong size, which would cut the rows short.
            sheet.reset_dimensions()
            rows = sheet.iter_rows(max_col=most_columns, values_only=True)
            found.append((sheet.title, read(islice(rows, _MOST_ROWS))))
    return found
