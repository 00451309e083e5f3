"""However a file was saved it reads the same, and past a limit it is refused."""

import csv
import gzip
import io
import re

import numpy as np
import pytest

from motion.errors import InputError
from motion.formats import ReadOptions, channel_names, json_frames, recording_from, table
from tests.motion.exported import workbook, zipped
from tests.motion.recorded import FILES, TABLES, imported, kinect_rows, standing, text_of


def by_spreadsheet(rows, delimiter, mark=".", quoting=csv.QUOTE_MINIMAL):
    """Every row is as wide as the widest."""
    file, width = io.StringIO(), max(map(len, rows))
    for row in rows:
        cells = [re.sub(r"^(-?\d+)\.(?=\d)", rf"\1{mark}", str(cell)) for cell in row]
        cells += [""] * (width - len(row))
        csv.writer(file, delimiter=delimiter, quoting=quoting).writerow(cells)
    return file.getvalue()


LAYOUTS = {
    "commas": lambda rows, _: by_spreadsheet(rows, ","),
    "tabs": lambda rows, _: by_spreadsheet(rows, "\t"),
    "semicolons": lambda rows, _: by_spreadsheet(rows, ";"),
    "semicolons and decimal commas": lambda rows, _: by_spreadsheet(rows, ";", ","),
    "tabs and decimal commas": lambda rows, _: by_spreadsheet(rows, "\t", ","),
    "quoted decimal commas": lambda rows, _: by_spreadsheet(rows, ",", ","),
    "all quoted": lambda rows, own: by_spreadsheet(rows, own, quoting=csv.QUOTE_ALL),
    "upper case": lambda rows, own: text_of(rows, own).upper(),
    "lower case": lambda rows, own: text_of(rows, own).lower(),
    "empty rows": lambda rows, own: text_of(rows, own).replace("\n", f"\n\n{own * 3}\n"),
    "title": lambda rows, own: text_of([["Session 3, left knee"], [], *rows], own),
    "workbook": lambda rows, _: workbook({"Notes": [["Left knee"], ["Day 3"]], "Sheet1": rows}),
    "all at once": lambda rows, _: (
        by_spreadsheet([["Sesión 3"], [], *rows, []], ";", ",").upper().encode("utf-16")
    ),
}
ENCODINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-le"),
    "CR LF": lambda text: text.replace("\n", "\r\n"),
    "no last line end": str.rstrip,
    "zip": lambda text: zipped({"a/day 3.txt": text, "__MACOSX/a/._day 3.txt": "\0\n1"}),
    "gzip": lambda text: gzip.compress(text.encode()),
}


def content_of(file):
    found, warnings = imported(file)
    return found.channels, found.t_s.tolist(), np.nan_to_num(found.values).tolist(), warnings


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("name", TABLES)
def test_a_table_reads_the_same_however_it_is_laid_out(name, layout):
    assert content_of(LAYOUTS[layout](*TABLES[name])) == content_of(FILES[name])


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("name", FILES)
def test_a_file_reads_the_same_however_it_is_encoded(name, encoding):
    assert content_of(ENCODINGS[encoding](FILES[name])) == content_of(FILES[name])


@pytest.mark.parametrize("layout", ["commas", "semicolons and decimal commas", "all quoted"])
def test_a_long_table_loses_no_row_between_blocks(layout):
    body = standing(600)
    found, _ = imported(LAYOUTS[layout](kinect_rows(body), ","))
    assert found.column("head.x").tolist() == body["head"][:, 0].tolist()


@pytest.mark.parametrize("layout", ["commas", "semicolons and decimal commas", "all quoted"])
@pytest.mark.parametrize("below", [[], [[], []]])
def test_a_row_of_totals_is_not_taken_for_a_sample(layout, below):
    rows, own = TABLES["rift"]
    totals = ["Total", 0.075, "", *(4 * cell for cell in rows[-1][3:])]
    with pytest.raises(InputError, match="Line 7 is a row of totals"):
        imported(LAYOUTS[layout]([*rows, totals, *below], own))


@pytest.mark.parametrize("file", ['t_s,a\n0.5,"1,234"\n', "t_s;a\n0,5;1.234\n", "t_s\ta\n1\t1,234"])
def test_thousands_are_not_taken_for_decimals(file):
    with pytest.raises(InputError, match=r"Line 2, column a: '1.234' could be thousands"):
        imported(file)


@pytest.mark.parametrize("file", ["t_s;a\n1;1,234\n", "t_s;a\n1;1.234\n", "t_s\ta\n0,5\t1,234\n"])
def test_three_decimals_are_not_taken_for_thousands(file):
    assert imported(file)[0].values.tolist() == [[1.234]]


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("t_s,a\n" + "".join(f"{k}e-6,1\n" for k in range(500)), "limit of 100,000 Hz"),
        (FILES["opensignals"].replace(": 1000", ": 1e9"), "from 0.1 to 100,000 Hz"),
        ("t_s," + "name," * 300_000, "Line 1 has more than 1,000,000 characters"),
        ("PathFileType\nFrame#\tTime" + "\tM" * 700, "2100 columns, and the limit is 2000"),
        ("[" * 100_000, "nested too deeply"),
        (b"\0\0\0\x18ftypmp42", "This is a video"),
        (b"MATLAB 5.0 MAT-file", "This is a MATLAB file. Accepted are"),
    ],
    ids=lambda value: str(value[:30]),
)
def test_a_file_past_a_limit_or_of_another_kind_is_refused(file, cause):
    with pytest.raises(InputError, match=cause):
        imported(file)


@pytest.mark.parametrize(
    ("module", "limit", "name"),
    [
        (table, "MOST_LINES", "kinect"),
        (json_frames, "LARGEST_BYTES", "kinectron"),
        (json_frames, "MOST_VALUES", "blazepose"),
        (json_frames, "MOST_CONTAINERS", "blazepose"),
    ],
)
def test_a_file_that_is_too_long_is_refused(monkeypatch, module, limit, name):
    monkeypatch.setattr(module, limit, 3)
    with pytest.raises(InputError, match=r"the limit of .* Split it"):
        imported(FILES[name])


def test_an_upload_is_unpacked_no_further_than_its_limit():
    # Unpacking all of it would come upon the missing end first.
    with pytest.raises(InputError, match="limit of 1 MB"):
        recording_from(gzip.compress(b"0,1\n" * 10**6)[:-12], 10**6)


@pytest.mark.parametrize("rate_hz", [0, -30, 1e6, float("nan"), float("inf")])
def test_a_rate_out_of_range_is_refused(rate_hz):
    with pytest.raises(InputError, match="The rate must be from"):
        ReadOptions(rate_hz)


@pytest.mark.parametrize(
    ("pairs", "cause"),
    [
        (["A3"], "as in A3=fmg.1"),
        (["A3=t_s"], "as in A3=fmg.1"),
        (["A3=fmg.1", "a3=fmg.2"], "a3 is named more than once"),
        (["A3=fmg.1", "A4=FMG.1"], "both named fmg.1"),
    ],
)
def test_channel_names_that_cannot_be_used_are_refused(pairs, cause):
    with pytest.raises(InputError, match=cause):
        channel_names(pairs)


def test_a_recordings_column_can_be_renamed_but_not_onto_another():
    file = "t_s,Left biceps,emg.2\n0,1,2\n"
    assert imported(file, **{"Left biceps": "emg.1"})[0].channels == ("emg.1", "emg.2")
    with pytest.raises(InputError, match=r"both be named emg\.2"):
        imported(file, **{"Left biceps": "emg.2"})
