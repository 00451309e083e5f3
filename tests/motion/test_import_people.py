"""Files that show a helper as well as the patient."""

import json

import numpy as np
import pytest

from motion.errors import InputError
from motion.formats.joints import joints_in
from motion.recording import Stream
from tests.motion import recorded
from tests.motion.test_import_checks import done, mended

PATIENT = done("squat")
COUNT = len(PATIENT)


def helper(aside_m=0.9, values=PATIENT.values[[0] * COUNT]):
    """Shorter, and nearer to the origin."""
    points = 0.92 * values.reshape(COUNT, -1, 3) + [aside_m, -0.8, 0]
    return Stream(PATIENT.channels, PATIENT.t_s, points.reshape(COUNT, -1))


def in_a_row(*streams):
    values = np.vstack([one.values for one in streams])
    return Stream(PATIENT.channels, np.arange(len(values)) / 10, values)


def mixed(first, second):
    """Frame by frame, in an order that changes."""
    pairs = zip(first, second, strict=True)
    return [pair[:: 1 if k % 7 < 3 else -1] for k, pair in enumerate(pairs)]


def knee_of(stream):
    return joints_in(stream)["left_knee"] - joints_in(stream)["left_hip"]


@pytest.mark.parametrize("rows", [1, 5, COUNT])
def test_a_helper_who_is_tracked_first_is_left_out(rows):
    found, warnings = mended(in_a_row(helper()[:rows], PATIENT))
    assert np.isnan(found.values[:rows]).all()
    assert np.array_equal(found.values[rows:], PATIENT.values)
    assert "The one who moves most" in warnings


def test_a_helper_who_stays_longer_than_the_patient_is_left_out():
    found, _ = mended(in_a_row(PATIENT, *[helper()] * 6, PATIENT))
    assert np.array_equal(
        found.values[~np.isnan(found.values[:, 0])], np.vstack([PATIENT.values] * 2)
    )


@pytest.mark.parametrize("later_s", [0, 0.002])
@pytest.mark.parametrize("aside_m", [0.3, 1.5])
def test_of_two_rows_for_each_frame_the_patients_is_kept(aside_m, later_s):
    values = np.vstack(mixed(helper(aside_m).values, PATIENT.values))
    t_s = (PATIENT.t_s[:, None] / 3 + [0, later_s]).ravel()
    found, _ = mended(Stream(PATIENT.channels, t_s, values))
    assert np.array_equal(found.values[~np.isnan(found.values[:, 0])], PATIENT.values)
    assert len(found) <= COUNT + 2


@pytest.mark.parametrize("has_clock", [True, False])
def test_a_kinect_table_may_have_a_row_for_each_body_or_empty_place(has_clock):
    bodies = [recorded.kinect_rows(joints_in(one), state=()) for one in (helper(), PATIENT)]
    rows = [
        [body, *[k / 5] * has_clock, *row]
        for k, pair in enumerate(zip(*bodies, strict=True))
        for body, row in enumerate([[0] * 75, *pair])
    ]
    table, _ = recorded.imported(recorded.text_of(rows), rate_hz=5)
    assert table.t_s == pytest.approx(PATIENT.t_s)
    assert np.allclose(knee_of(table), knee_of(PATIENT))


def test_poses_that_change_places_in_their_frames_are_told_apart():
    poses = [recorded.blazepose_frames(joints_in(one)) for one in (helper(), PATIENT)]
    table, warnings = recorded.imported(json.dumps([{"poses": two} for two in mixed(*poses)]))
    assert np.allclose(knee_of(table), knee_of(PATIENT), atol=1e-5)
    assert "more than one person" in warnings


@pytest.mark.parametrize(
    ("slug", "posture", "fidget_m"),
    [
        ("heel-raise", "standing", 0),
        ("neck-rotation", "chair", 0),
        ("elbow-flexion", "standing", 0.12),
        ("bridge", "supine", 0.1),
    ],
)
def test_a_small_exercise_outweighs_a_nearer_helper_who_stands_by(slug, posture, fidget_m):
    patient = done(slug)
    others = helper().values[[0] * len(patient)]
    for side in ("left", "right"):
        others[:, PATIENT.channels.index(f"{side}_wrist.z")] += fidget_m * np.sin(3 * patient.t_s)
    far = patient.values + np.resize([0, 0, 2], others.shape[1])
    values = np.vstack(mixed(others, far))
    found, warnings = mended(Stream(PATIENT.channels, patient.t_s.repeat(2), values), posture)
    assert np.array_equal(found.values, far)
    assert "The one who moves most" in warnings


def test_two_who_exercise_together_are_said_to_be_in_doubt():
    values = np.vstack(mixed(helper(values=PATIENT.values).values, PATIENT.values))
    found, warnings = mended(Stream(PATIENT.channels, PATIENT.t_s.repeat(2), values))
    assert len(found) == COUNT
    assert "check that this is the patient" in warnings


def test_a_patient_who_carries_on_in_another_place_loses_no_rows():
    moved = Stream(PATIENT.channels, PATIENT.t_s, PATIENT.values + 1)
    nobody = Stream(PATIENT.channels, PATIENT.t_s, PATIENT.values * np.nan)
    for between, said in (([nobody], ""), ([], "the body jumps to another place")):
        file = in_a_row(*[PATIENT] * 3, *between, *[moved] * 3)
        found, warnings = mended(file, "standing")
        assert np.array_equal(found.values, file.values, equal_nan=True)
        assert warnings[:31] == said


def test_a_crowd_is_refused():
    crowd = np.vstack([helper(k).values[:1] for k in range(13)])
    with pytest.raises(InputError, match="limit of 12 people at once"):
        mended(Stream(PATIENT.channels, np.zeros(13), crowd))


def test_for_causal_labels_people_in_turn_all_stay_and_people_together_do_not():
    in_turn = in_a_row(helper(), PATIENT, helper())
    found, warnings = mended(in_turn, keeps_turns=True)
    assert (np.isnan(found.values).any(), len(found), warnings) == (False, len(in_turn), "")
    for later_s in (0, 0.01):
        t_s = (PATIENT.t_s[:, None] / 3 + [0, later_s]).ravel()
        values = np.stack([PATIENT.values, helper().values], axis=1).reshape(2 * COUNT, -1)
        found, _ = mended(Stream(PATIENT.channels, t_s, values), keeps_turns=True)
        assert np.array_equal(found.values[~np.isnan(found.values[:, 0])], PATIENT.values)
