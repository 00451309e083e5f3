"""A motion laboratory's files: Vicon's CSV, and C3D."""

import gzip
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from motion.errors import InputError
from motion.formats import c3d_file as reader
from tests.motion.exported import PLUG_IN_GAIT, c3d_file, lab_markers, vicon_section
from tests.motion.recorded import BODY, FILES, imported, standing, text_of, vector
from tests.motion.test_import_damage import EFFORT, assert_sound_or_refused


def vicon_file(markers):
    return text_of(vicon_section("Trajectories", 100, markers))


EITHER = pytest.mark.parametrize("file_of", [vicon_file, c3d_file])
TRIAL = c3d_file(lab_markers(BODY))


def assert_is(table, body=BODY, rate_hz=100):
    assert table.t_s == pytest.approx(np.arange(len(body["head"])) / rate_hz)
    for joint in PLUG_IN_GAIT.values():
        assert vector(table, joint) == pytest.approx(body[joint], abs=2e-4, nan_ok=True)


@EITHER
@pytest.mark.parametrize("prefix", ["", "Patient 2:"])
def test_markers_become_joints_in_metres_with_y_up(file_of, prefix):
    assert_is(imported(file_of(lab_markers(BODY, prefix)))[0])


@EITHER
def test_a_gap_is_not_measured_and_a_marker_that_was_taken_off_is_not_used(file_of):
    body = standing()
    body["right_ankle"][1:3] = np.nan
    assert_is(imported(file_of({"LKNM": np.full((4, 3), np.nan)} | lab_markers(body)))[0], body)


@EITHER
def test_a_prop_and_unlabelled_markers_are_no_part_of_the_body(file_of):
    markers = {"Chair:LKNE": np.ones((4, 3)), **lab_markers(BODY, "P1:"), "*12": np.ones((4, 3))}
    table, warnings = imported(file_of(markers))
    assert_is(table)
    assert "person" not in warnings


@EITHER
def test_of_two_subjects_the_one_who_exercises_is_followed(file_of):
    patient, helper = standing(100), {j: p[[0] * 100] - [1, 0, 0] for j, p in standing().items()}
    for side in ("left", "right"):
        patient[f"{side}_knee"][:, 2] -= 0.2 * np.sin(np.arange(100) / 16) ** 2
    table, warnings = imported(file_of(lab_markers(helper, "A:") | lab_markers(patient, "B:")))
    assert_is(table, patient)
    assert "more than one person" in warnings


@EITHER
def test_a_marker_can_be_named_without_its_subject(file_of):
    markers = {name.replace("LKNE", "M7"): at for name, at in lab_markers(BODY, "P1:").items()}
    assert_is(imported(file_of(markers), M7="left_knee")[0])


def test_trajectories_are_found_among_long_sections():
    events = [["Events"], [100], ["Subject", "Context", "Name", "Description", "Time (s)"]]
    events += [["P1", "Left", "Foot Strike", "", k] for k in range(60)]
    body, plate = standing(2500), {"Plate - Force": np.ones((9000, 3))}
    rows = events + vicon_section("Devices", 1000, plate, unit="N")
    rows += vicon_section("Trajectories", 200, lab_markers(body, "P1:"))
    rows += vicon_section("Model Outputs", 200, {"P1:LKneeAngles": np.ones((9, 3))}, unit="deg")
    table, warnings = imported(text_of(rows))
    assert_is(table, body, 200)
    assert "not Events, Devices, Model outputs" in warnings


@pytest.mark.parametrize("left_out", [[0], [4], [0, 1]])
def test_a_section_whose_title_units_or_rate_was_deleted(left_out):
    rows = vicon_section("Trajectories", 100, lab_markers(BODY))
    table, warnings = imported(text_of(row for k, row in enumerate(rows) if k not in left_out))
    assert_is(table)
    assert ("100 Hz is assumed" in warnings) == (1 in left_out)


def with_columns(order):
    rows = vicon_section("Trajectories", 100, lab_markers(BODY))
    return text_of([(row + [""] * 26)[k] for k in order] for row in rows)


@pytest.mark.parametrize(
    "order",
    [[*range(2, 26), 0, 1], [1, 0, *range(14, 26), *range(2, 14)], [2, 3, 4, 0, 1, *range(5, 26)]],
)
def test_markers_and_frame_numbers_may_change_places(order):
    table, warnings = imported(with_columns(order))
    assert_is(table)
    assert "assumed" not in warnings


def test_velocities_beside_the_positions_and_rows_that_stop_at_a_gap():
    body = standing()
    body["right_ankle"][1] = np.nan
    markers = {name: np.hstack([at, 0 * at + 5]) for name, at in lab_markers(body).items()}
    rows = vicon_section("Trajectories", 100, markers, ["X", "Y", "Z", "X'", "Y'", "Z'"])
    rows[6] = rows[6][:-6]
    assert_is(imported(text_of(rows))[0], body)


@pytest.mark.parametrize(
    "how", [{"scale": 0.1}, {"analogue": 3}, {"rate_hz": 59.94}, {"scale": 0.1, "analogue": 2}]
)
def test_c3d_of_whole_numbers_or_with_analogue_channels(how):
    table, warnings = imported(gzip.compress(c3d_file(lab_markers(BODY), **how)))
    assert_is(table, rate_hz=how.get("rate_hz", 100))
    assert ("analogue" in warnings) == ("analogue" in how)


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (FILES["vicon"].split("Trajectories")[0], "It has Devices, but no Trajectories"),
        (FILES["vicon"].replace("\n303,0,-", "\n303,0,x"), r"Line 19, column P1:LSHO X \(mm\)"),
        (vicon_file({"Top": np.ones((4, 3))}), "None of its markers is known as a joint: Top"),
        (c3d_file(lab_markers(standing(40)))[:-1000], r"truncated: it has 3\d of 40 frames"),
        (with_columns(range(25, -1, -1)), "Each marker needs X, Y and Z in that order"),
        (with_columns([*range(9), *range(10, 26)]), "columns were moved or deleted"),
        (TRIAL[:600], "truncated or damaged"),
        (TRIAL[:2] + b"\xff\x00" + TRIAL[4:], "truncated or damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 50 else "",
)
def test_a_bad_file_names_its_cause(file, cause):
    with pytest.raises(InputError, match=cause):
        imported(file)


def test_too_many_frames_are_refused(monkeypatch):
    monkeypatch.setattr(reader, "MOST_FRAMES", 3)
    with pytest.raises(InputError, match="limit of 3 frames"):
        imported(TRIAL)


@pytest.mark.parametrize("examples", EFFORT)
def test_c3d_with_any_bytes_changed(examples):
    places = st.integers(0, 24) | st.integers(512, len(TRIAL) - 1)

    @settings(max_examples=3 * examples)
    @given(st.dictionaries(places, st.integers(0, 255), max_size=4))
    def check(changes):
        assert_sound_or_refused(bytes(changes.get(k, byte) for k, byte in enumerate(TRIAL)))

    check()


def test_the_library_is_loaded_only_for_a_c3d_file():
    code = "import sys, motion.formats; sys.exit('c3d' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
