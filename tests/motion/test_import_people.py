"""Files that show a helper as well as the patient."""

import json

import numpy as np
import pytest

from motion.definitions import definition_of
from motion.engine.exercising import options_for
from motion.engine.factory import assess_file
from motion.engine.plan import make_plan
from motion.errors import InputError
from motion.formats import ReadOptions, recording_from
from motion.formats.checks.vertical import TURNS
from motion.formats.joints import joints_in
from motion.formats.recording_csv import csv_lines
from motion.recording import BODY, Recording, Stream
from motion.simulator.performance import Attempt, Performer, perform
from tests.motion import recorded
from tests.motion.test_import_checks import changed, done, mended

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


def doing(slug, count, height_m=1.7, **attempt):
    performer = Performer("right", 10, noise_m=0.002, height_m=height_m)
    return perform(definition_of(slug), [Attempt(**attempt)] * count, performer)


def beside(patient, other):
    """The other is nearer, and goes on for as long as the patient is there."""
    others = np.resize(other.values, patient.values.shape)
    far = patient.values + np.resize([1, 0, 2], others.shape[1])
    return Stream(patient.channels, patient.t_s.repeat(2), np.vstack(mixed(others, far)))


def counted(slug, file):
    if isinstance(file, Stream):
        file = "".join(csv_lines(Recording({BODY: file})))
    plan = make_plan(definition_of(slug))
    found = recording_from(file.encode(), 10**8, options_for(plan, ReadOptions()))
    return assess_file(found.streams[BODY], plan), " ".join(found.warnings), found.streams[BODY]


@pytest.mark.parametrize("axes", [np.eye(3), 1000 * TURNS["+Z"].T], ids=["usual", "mm, Z up"])
@pytest.mark.parametrize(
    ("slug", "other", "hold_s"),
    [
        ("heel-raise", "shoulder-abduction", 0),
        ("elbow-flexion", "squat", 0),
        ("squat", "arm-lift", 0),
        ("single-leg-stand", "arm-lift", 5),
    ],
)
def test_whoever_does_the_exercise_is_followed_beside_a_busier_helper(slug, other, hold_s, axes):
    file = changed(beside(doing(slug, 3, hold_s=hold_s), doing(other, 4)), axes)
    found, warnings, _ = counted(slug, file)
    assert found.count == 3
    assert "The one who does the exercise" in warnings


def test_of_two_poses_the_one_that_does_the_exercise_is_followed():
    people = doing("elbow-flexion", 3), doing("squat", 6, height_m=1.5)
    poses = [recorded.blazepose_frames(joints_in(one[: len(people[0])])) for one in people]
    file = json.dumps({"fps": 10, "frames": [{"poses": two} for two in mixed(*poses)]})
    assert counted("elbow-flexion", file)[0].count == 3


def test_many_small_gestures_are_not_taken_for_the_exercise():
    gestures = doing("shoulder-abduction", 12, size=0.3, speed=2.5, pause_s=0)
    assert counted("shoulder-abduction", gestures)[0].count == 12
    found, _, _ = counted("shoulder-abduction", beside(doing("shoulder-abduction", 3), gestures))
    assert found.count == 3


def test_a_helper_who_does_the_exercise_too_is_said_to_be_in_doubt():
    _, warnings, _ = counted("squat", beside(doing("squat", 3), doing("squat", 3, size=0.7)))
    assert "check that this is the patient" in warnings


def test_a_patient_who_rests_for_a_whole_stretch_is_still_followed():
    raises = doing("heel-raise", 3)
    rest = Stream(raises.channels, np.arange(2400), raises.values[[0] * 2400])
    patient = in_a_row(raises, rest, raises)
    found, _, body = counted("heel-raise", beside(patient, doing("arm-lift", 4)))
    assert found.count == 6
    assert np.ptp(body.column("left_hip.x")) < 0.1


@pytest.mark.parametrize("aside_m", [0, 1])
def test_a_shorter_helper_who_is_seen_only_before_a_gap_spoils_no_heel_raise(aside_m):
    patient, other = doing("heel-raise", 3), doing("arm-lift", 1, height_m=1.55)
    other.values[:, ::3] += aside_m
    nobody = Stream(patient.channels, patient.t_s[:30], patient.values[:30] * np.nan)
    file = in_a_row(other, nobody, patient)
    assert assess_file(file, make_plan(definition_of("heel-raise"))).count < 3
    found, warnings, _ = counted("heel-raise", file)
    assert found.count == 3
    assert "taken for somebody else" in warnings


def test_what_the_patient_does_before_a_gap_is_kept():
    patient = doing("heel-raise", 3)
    nobody = Stream(patient.channels, patient.t_s[:30], patient.values[:30] * np.nan)
    file = in_a_row(doing("arm-lift", 1), nobody, patient)
    found, warnings, body = counted("heel-raise", file)
    assert (found.count, warnings) == (3, "")
    assert np.allclose(body.values, file.values, atol=1e-3, equal_nan=True)
