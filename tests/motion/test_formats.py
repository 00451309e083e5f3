import contextlib
import gzip

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from motion.errors import InputError
from motion.formats import read_recording, text
from motion.formats.file_list import read_list
from motion.formats.recording_csv import write_recording

CLEAN = "t_s,head.x,head.y,head.z\n0.0,1.5,-2,0.001\n0.5,,3,4\n"


def read(folder, data):
    path = folder / "recording.csv"
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return read_recording(path)


@pytest.mark.parametrize(
    "data",
    [
        CLEAN,
        gzip.compress(CLEAN.encode(), mtime=0),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        ("Sesión\n\n" + CLEAN).encode("cp1252"),
        ("セッション、三\n\n" + CLEAN).encode("cp932"),
        CLEAN + "\x1a",
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",\n,,,\n"),
        CLEAN.replace(",", "\t").upper(),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",,", ",NaN,"),
        'sep=;\n"t_s";head.x;head.y;head.z\n0,0;1,5;-2;1,0E-03\n0,5;;3;"4"',
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(tmp_path, data):
    stream = read(tmp_path, data).streams["body"]
    assert stream.channels == ("head.x", "head.y", "head.z")
    assert stream.t_s.tolist() == [0, 0.5]
    assert np.array_equal(stream.values, [[1.5, -2, 0.001], [np.nan, 3, 4]], equal_nan=True)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("", "is empty"),
        ("t_s,head.x\n", "no rows"),
        ("t_s\n0\n", "no columns beside"),
        ("name,age\nx,3\n", "not recognised. Accepted are a recording CSV"),
        (b"PK\x03\x04abc", "Excel workbook"),
        (np.arange(50.0).tobytes(), "binary file"),
        (CLEAN.encode("utf-16")[:-1], "truncated or damaged"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-12], "truncated or damaged"),
        (CLEAN[:-5], "Line 3 is truncated"),
        (CLEAN + "1,2,3,4,5\n", "Line 4 has too many cells"),
        (CLEAN.replace("-2", "two"), "Line 2, column head.y: 'two' is not a number"),
        (CLEAN.replace("-2", "inf"), "Line 2, column head.y: the value is infinite"),
        (CLEAN.replace("0.5", "nan"), "Line 3: t_s is empty or NaN"),
        ("title\n" + CLEAN + "\n0.2,1,1,1\n", "Line 6: time runs backwards, from 0.5 s to 0.2 s"),
        (CLEAN.replace("head.z", "HEAD.x"), "names 'head.x' more than once"),
        ("t_s," + ",".join(f"c{k}" for k in range(2001)), "the limit is 2000"),
    ],
)
def test_bad_input_names_its_cause(tmp_path, data, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, data)


def test_the_size_limit_holds_for_what_an_archive_unpacks_to(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "LARGEST_BYTES", 10**6)
    with pytest.raises(InputError, match="limit of 1 MB"):
        read(tmp_path, gzip.compress(b"0" * 10**7))


@pytest.mark.parametrize("name", ["out.csv", "out.csv.gz"])
def test_streams_keep_their_own_instants_through_a_round_trip(tmp_path, name):
    mixed = "t_s,head.x,emg.1,vr:head.x\n0,1,1e-07,\n0.001,,0.30000000000000004,\n0.001,,2,7\n"
    recording = read(tmp_path, mixed)
    write_recording(recording, tmp_path / name)
    again = read_recording(tmp_path / name)
    assert {k: len(s) for k, s in again.streams.items()} == {"body": 1, "emg": 3, "vr:body": 1}
    for key, stream in recording.streams.items():
        assert np.array_equal(again.streams[key].t_s, stream.t_s)
        assert np.array_equal(again.streams[key].values, stream.values)


def test_a_list_finds_files_beside_itself(tmp_path):
    listed = tmp_path / "list.csv"
    listed.write_text("File;Side;Reference\na.csv;Left;b.csv | sub\\c.csv\n", encoding="utf-16")
    [entry] = read_list(listed)
    assert (entry.file, entry.path, entry.side) == ("a.csv", tmp_path / "a.csv", "left")
    assert entry.references == (tmp_path / "b.csv", tmp_path / "sub/c.csv")


@pytest.mark.slow
@settings(max_examples=3000)
@given(
    st.integers(0, len(CLEAN)), st.binary(max_size=8) | st.text('0.,;"\n\re-#_ ').map(str.encode)
)
def test_damage_gives_a_message_or_an_ordered_recording(tmp_path, at, damage):
    with contextlib.suppress(InputError):
        recording = read(tmp_path, CLEAN.encode()[:at] + damage + CLEAN.encode()[at:])
        assert all((np.diff(stream.t_s) >= 0).all() for stream in recording.streams.values())


def test_a_column_of_remarks_is_left_out_with_a_warning(tmp_path):
    (path := tmp_path / "noted.csv").write_text("t_s,remarks,tilt_deg\n0,,1\n0.1,sore,2\n")
    recording = read_recording(path)
    assert recording.to_table().channels == ("tilt_deg",)
    assert recording.warnings == ("the column 'remarks' holds text, and is left out.",)


@pytest.mark.parametrize("row", ["#DIV/0!,2", "1,sore"])
def test_a_stray_word_among_numbers_is_neither_a_comment_nor_a_remark(tmp_path, row):
    (path := tmp_path / "stray.csv").write_text(f"t_s,tilt_deg\n0,1\n{row}\n")
    with pytest.raises(InputError, match=r"Line 3, .* is not a number"):
        read_recording(path)
