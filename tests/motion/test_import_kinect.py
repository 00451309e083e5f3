import json

import numpy as np
import pytest

from motion.errors import InputError
from tests.motion.recorded import (
    BODY,
    FILES,
    KINECT,
    TABLES,
    imported,
    kinect_rows,
    kinectron_bodies,
    named_joint_rows,
    standing,
    text_of,
    vector,
)

LIMBS = [joint for joint in BODY if joint.startswith(("left", "right"))]
MEDIAPIPE = [f"{point}_{axis}" for point in [*LIMBS, *range(17)] for axis in "xyz"]


def is_body(table, body=BODY):
    return all(np.allclose(vector(table, joint), points) for joint, points in body.items())


@pytest.mark.parametrize("name", ["kinect", "kinect with a header", "named joints", "kinectron"])
def test_every_joint_is_where_the_kinect_put_it(name):
    table, _ = imported(FILES[name])
    assert is_body(table)
    assert table.t_s - table.t_s[0] == pytest.approx(np.arange(4) / 30, abs=1e-3)


def test_a_table_with_no_clock_announces_its_rate_unless_one_is_given():
    assert "30 Hz is assumed" in imported(FILES["kinect"])[1]
    table, warnings = imported(FILES["kinect"], rate_hz=10)
    assert (table.t_s.tolist(), warnings) == ([0, 0.1, 0.2, 0.3], "")


def test_a_files_own_clock_comes_before_a_given_rate():
    table, warnings = imported(FILES["named joints"], rate_hz=10)
    assert table.t_s.tolist() == [42, 42.033, 42.067, 42.1]
    assert "10 Hz is not used" in warnings


@pytest.mark.parametrize(
    ("state", "word", "confidence"), [(2, "Tracked", 1), (1, "Inferred", 0.5), (0, "NotTracked", 0)]
)
def test_tracking_states_become_confidences(state, word, confidence):
    bodies = kinectron_bodies()
    bodies[0]["joints"][3]["trackingState"] = state
    for file in (
        text_of(kinect_rows(state=(state,))),
        FILES["named joints"].replace("Tracked", word),
        json.dumps(bodies),
    ):
        assert imported(file)[0].column("head.c")[0] == confidence


@pytest.mark.parametrize(
    ("lead", "said"),
    [
        (lambda k: [k / 25], ""),
        (lambda k: [40 * k], "milliseconds"),
        (lambda k: [k + 1, 400_000 * k], "ticks of 100 ns"),
    ],
)
def test_leading_columns_are_a_clock(lead, said):
    table, warnings = imported(text_of([*lead(k), *row] for k, row in enumerate(kinect_rows())))
    assert table.t_s == pytest.approx([0, 0.04, 0.08, 0.12])
    assert is_body(table)
    assert said in warnings if said else not warnings


def test_a_header_can_put_the_joints_in_another_order():
    header = [f"{joint}.{axis}" for joint in KINECT for axis in "XYZ"]
    assert is_body(imported(text_of(row[::-1] for row in [header, *kinect_rows(state=())]))[0])


def test_millimetres_are_told_by_the_bodys_size():
    table, warnings = imported(text_of(kinect_rows(scale=1000)))
    assert is_body(table)
    assert "taken for mm" in warnings


def test_a_frame_of_zeros_shows_nobody():
    rows = kinect_rows(state=())
    rows[1] = [0] * 75
    assert np.isnan(imported(text_of(rows))[0].values).all(axis=1).tolist() == [0, 1, 0, 0]


def test_a_log_names_the_joints_that_it_leaves_out():
    table, warnings = imported(FILES["named joints"].replace("SpineBase", "HipCenter"))
    assert np.isnan(table.column("spine_base.x")).all()
    assert warnings.endswith("left out: HipCenter.")


def test_of_two_people_the_nearer_is_followed_though_numbered_anew():
    behind = kinectron_bodies({j: p + np.array([1, 0, 1]) for j, p in BODY.items()}, "8")
    patient = kinectron_bodies()[:2] + kinectron_bodies(person="9")[2:]
    frames = [{"bodies": [*two, {"tracked": False}]} for two in zip(behind, patient, strict=True)]
    table, warnings = imported("\n".join(map(json.dumps, frames)))
    assert is_body(table)
    assert "more than one person" in warnings


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (text_of(kinect_rows(state=(3,))), "Line 1, column 4: .* state is 0, 1 or 2, not 3"),
        (text_of([[1.0] * 75] * 3), "show no body"),
        (text_of([["frame", *MEDIAPIPE], [0, *[0.5] * 99]]), "not recognised"),
        (FILES["kinect"][:-200], "Line 4 is truncated"),
        (FILES["kinect with a header"].replace("Head_Y", "Hat_Y"), "but not head y"),
        (FILES["kinect with some joints"].replace("P1,0,0.0", "P1,0,?"), "Line 2, column time"),
        (FILES["named joints"][:-200], "Line 5 is truncated"),
        (FILES["named joints"].replace("(SpineBase", "", 1), "Line 2: a joint lacks its opening"),
        (FILES["named joints"].replace("Neck,Tracked", "Neck,Seen"), "Line 2, column Neck"),
        (FILES["named joints"].replace("1.65", "inf"), "Line 2, column head y: .* infinite"),
        (text_of(named_joint_rows(standing(2))[::-1][:2]), "Line 2: time runs backwards"),
        (FILES["kinectron"][:-20], "the JSON is truncated or damaged"),
        (FILES["kinectron"].replace("1.65", '"high"'), "Frame 1, head: 'high' is not a number"),
        (FILES["kinectron"].replace("true", "false"), "No frame shows a tracked body"),
        ('[{"joints": [{"cameraX": 1}]}]', "Frame 1: a body must have the 25 joints"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_file_names_its_cause(file, cause):
    with pytest.raises(InputError, match=cause):
        imported(file)


@pytest.mark.parametrize("extra", [["checked"], [7], [7, "checked", 0.5]])
def test_columns_after_the_joints_are_left_out_and_are_no_clock(extra):
    (header, *rows), delimiter = TABLES["kinect with a header"]
    names = ["remarks", "pain", "load"][: len(extra)]
    found, warnings = imported(text_of([header + names, *(row + extra for row in rows)], delimiter))
    clean, _ = imported(FILES["kinect with a header"])
    assert found.t_s.tolist() == clean.t_s.tolist()
    assert found.values.tolist() == clean.values.tolist()
    assert "left out: remarks" in warnings


def by_joint(parts):
    """Rows in which `parts` makes each joint's columns from its position."""
    rows = np.array(kinect_rows(state=())).reshape(4, -1, 3).tolist()
    return [[cell for point in row for cell in parts(point)] for row in rows]


TURN = (0.0, 0.6, 0.8, 0.0)


@pytest.mark.parametrize(
    ("parts", "confidence"),
    [
        (lambda p: p, np.nan),
        (lambda p: (*p, 2), 1),
        (lambda p: (2, *p), 1),
        (lambda p: (*p, *TURN), np.nan),
        (lambda p: (*TURN, *p), np.nan),
        (lambda p: (*p, 2, *TURN), 1),
        (lambda p: (*p, *TURN, 2), 1),
    ],
)
@pytest.mark.parametrize(
    "around",
    [
        lambda k, row: [k / 25, *row],
        lambda k, row: [k, 72057594037928000, k / 25, *row],
        lambda k, row: ["P1", k + 1, 7, 0.3 * (k % 2), 40 * k, *row],
        lambda k, row: [
            f"2026-09-21 23:59:59.{92 + 4 * k}" if k < 2 else f"0:00:00.0{4 * k - 8}",
            *row,
        ],
        lambda k, row: [k / 25, *row, 1, 0, 5],
    ],
)
def test_with_no_header_the_bodys_shape_shows_where_the_joints_are(parts, confidence, around):
    table, _ = imported(text_of(around(k, row) for k, row in enumerate(by_joint(parts))))
    assert is_body(table)
    assert table.column("head.c") == pytest.approx([confidence] * 4, nan_ok=True)
    assert table.t_s == pytest.approx([0, 0.04, 0.08, 0.12])


def test_a_header_may_name_orientations_states_in_words_and_a_clock_at_the_end():
    parts = ["State", *(f"Position.{a}" for a in "XYZ"), *(f"Orientation.{a}" for a in "XYZW")]
    header = ["Frame", "BodyID", "Lean", *(f"{j}.{p}" for j in KINECT for p in parts), "Time (ms)"]
    rows = enumerate(by_joint(lambda p: ("Inferred", *p, *TURN)))
    table, warnings = imported(text_of([header, *([k, 7, 0.1, *r, 40 * k] for k, r in rows)]))
    assert is_body(table)
    assert (table.column("head.c").tolist(), warnings) == ([0.5] * 4, "")
    assert table.t_s.tolist() == [0, 0.04, 0.08, 0.12]


@pytest.mark.parametrize("time", ["Time", "t_s"])
def test_a_header_may_name_only_some_joints(time):
    table, warnings = imported(FILES["kinect with some joints"].replace("Time", time))
    kept = {j: at for j, at in BODY.items() if j.endswith(("_shoulder", "hip", "knee", "ankle"))}
    del kept["spine_shoulder"]
    assert is_body(table, kept)
    assert (len(table.channels), table.t_s.tolist(), warnings) == (24, [0, 0.04, 0.08, 0.12], "")


def test_a_header_may_put_the_side_first():
    joints = ["spine_base", *LIMBS]
    header = [f"{joint.title().replace('_', '')}_{axis}" for joint in joints for axis in "XYZ"]
    table, _ = imported(text_of([header, *np.hstack([BODY[joint] for joint in joints]).tolist()]))
    assert is_body(table, {joint: BODY[joint] for joint in joints})


@pytest.mark.parametrize("prefix", ["", "Body{}_"])
def test_two_bodies_may_stand_side_by_side_in_a_row(prefix):
    header = [f"{prefix.format(n)}{j}_{axis}" for n in (1, 2) for j in KINECT for axis in "XYZ"]
    behind = {joint: points + np.array([1, 0, 1]) for joint, points in BODY.items()}
    rows = np.hstack([kinect_rows(body, state=()) for body in (behind, BODY)]).tolist()
    table, warnings = imported(text_of([header, *rows]))
    assert is_body(table)
    assert "more than one person" in warnings


def test_orientations_may_follow_all_the_positions():
    assert is_body(imported(text_of([*row, *TURN * 25] for row in kinect_rows(state=())))[0])


@pytest.mark.parametrize(
    "times",
    [
        "9:59:59:900 10:00:00:000 10:00:00:100 10:00:00:200",
        "10:0:0:5 10:0:0:105 10:0:0:205 10:0:0:305",
        "59:59.8 59:59.9 00:00.0 00:00.1",
    ],
)
def test_a_time_of_day_as_programs_and_spreadsheets_write_it(times):
    rows = ([time, *row] for time, row in zip(times.split(), kinect_rows(), strict=True))
    table, warnings = imported(text_of(rows))
    assert (table.t_s, warnings) == (pytest.approx([0, 0.1, 0.2, 0.3]), "")
