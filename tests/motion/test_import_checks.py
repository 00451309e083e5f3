"""Files that would be misread in silence: other units and axes, in every format and posture."""

import json
from functools import cache
from itertools import product

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from motion.definitions import definition_of
from motion.formats import ReadOptions, read_parts, read_recording, recording_from, text
from motion.formats.checks import checked
from motion.formats.checks.vertical import TURNS
from motion.formats.joints import columns_of, joints_in
from motion.formats.recording_csv import write_recording
from motion.recording import BODY, Recording, Stream
from motion.simulator.performance import Attempt, Performer, perform
from motion.simulator.webcam import filmed
from tests.motion import recorded
from tests.movement import without

POSTURES = {
    "squat": "standing",
    "seated-knee-extension": "chair",
    "hip-flexor-stretch": "kneeling",
    "heel-slide": "supine",
    "prone-knee-flexion": "prone",
    "clamshell": "side-lying",
    "childs-pose": "all-fours",
}
CHANGES = {f"{axis} up": turn.T for axis, turn in TURNS.items() if axis != "+Y"}
CHANGES |= {f"{a} negated": np.diag(s) for a, s in zip("xyz", 1 - 2 * np.eye(3), strict=True)}
CHANGES |= {"mm": 1000 * np.eye(3), "cm": 100 * np.eye(3), "inches": np.eye(3) / 0.0254}
CHANGES["mm, Z up and left-handed"] = 1000 * np.eye(3)[[0, 2, 1]]


@cache
def done(slug, height_m=1.7):
    definition = definition_of(slug)
    attempt = Attempt(hold_s=4 if definition.is_held else 0)
    return perform(definition, [attempt], Performer("right", 5, noise_m=0.002, height_m=height_m))


def changed(stream, matrix):
    values = stream.values.copy()
    for columns in columns_of(stream.channels, ("x", "y", "z")).values():
        values[:, columns] = values[:, columns] @ matrix.T
    return Stream(stream.channels, stream.t_s, values)


def mended(stream, posture=None, **more):
    warnings = []
    parts = checked([stream], ReadOptions(posture=posture, **more), warnings.append)
    (result,) = Recording.joined([*parts]).streams.values()
    return result, " ".join(warnings)


def assert_same_but_for_heading(found, true):
    found, true = joints_in(found), joints_in(true)
    names = [name for name in found if name.endswith(("shoulder", "hip", "knee", "ankle"))]
    a, b = (np.vstack([one[n] - one["left_hip"] for n in names]) for one in (true, found))
    turn = np.linalg.lstsq(a, b, rcond=None)[0]
    assert (turn[1, 1], np.linalg.det(turn)) == pytest.approx((1, 1), abs=1e-3)


@pytest.mark.parametrize("slug", POSTURES)
def test_any_axes_and_units_give_the_same_body_in_any_posture(slug):
    assert definition_of(slug).posture == POSTURES[slug]
    for matrix in CHANGES.values():
        found, warnings = mended(changed(done(slug), matrix), POSTURES[slug])
        assert_same_but_for_heading(found, done(slug))
        assert warnings


@pytest.mark.parametrize("slug", POSTURES)
def test_a_correct_file_is_unchanged_whether_or_not_its_exercise_is_known(slug):
    for stream in (done(slug), filmed(done(slug), 90, tilt_deg=20), without(done(slug), "foot")):
        assert np.array_equal(mended(stream)[0].values, stream.values)
        found, warnings = mended(stream, POSTURES[slug])
        assert np.array_equal(found.values, stream.values)
        assert not warnings


WRITERS = {
    "kinect": lambda body: recorded.text_of(recorded.kinect_rows(body)),
    "named joints": lambda body: recorded.text_of(recorded.named_joint_rows(body)),
    "kinectron": lambda body: json.dumps(recorded.kinectron_bodies(body)),
    "blazepose": lambda body: json.dumps(recorded.blazepose_frames(body)),
    "trc": lambda body: recorded.text_of(recorded.trc_rows(recorded.markers_of(body)), "\t"),
}


@pytest.mark.parametrize("change", ["+Z up", "x negated", "inches"])
@pytest.mark.parametrize("format_", WRITERS)
def test_every_format_is_checked(format_, change):
    file = WRITERS[format_](joints_in(changed(done("squat"), CHANGES[change])))
    found = recording_from(file.encode(), 10**7, ReadOptions(posture="standing"))
    assert_same_but_for_heading(found.streams[BODY], done("squat"))


@pytest.mark.parametrize("height_m", [1.0, 2.1])
@pytest.mark.parametrize("unit", ["cm", "inches"])
def test_a_child_in_centimetres_is_no_adult_in_inches(unit, height_m):
    assert f"taken for {unit}" in mended(changed(done("squat", height_m), CHANGES[unit]))[1]


def test_a_body_in_no_known_unit_is_given_an_adults_size():
    found, warnings = mended(changed(done("squat"), 8 * np.eye(3)))
    assert found.values == pytest.approx(done("squat").values, rel=0.1)
    assert "Distances will be wrong" in warnings


def test_with_no_exercise_a_level_body_is_stood_up_only_on_evidence():
    def far_from_the_origin(slug):
        stream = changed(done(slug), CHANGES["+Z up"])
        return Stream(stream.channels, stream.t_s, stream.values + 2)

    assert "stands along +Z" in mended(far_from_the_origin("squat"))[1]
    assert "stands along +Z" in mended(changed(done("elbow-flexion"), CHANGES["+Z up"]))[1]
    found, warnings = mended(unclear := far_from_the_origin("elbow-flexion"))
    assert np.array_equal(found.values, unclear.values)
    assert "could be lying down or upright" in warnings


@pytest.mark.parametrize("couch_m", [0, 0.6])
@pytest.mark.parametrize("heading", [np.eye(3), np.diag([-1, 1, -1])])
def test_with_no_exercise_somebody_lying_with_z_up_does_not_pass_for_upright(couch_m, heading):
    lying = changed(done("heel-slide"), CHANGES["+Z up"] @ heading)
    lying.values[:, 2::3] += couch_m
    found, warnings = mended(lying)
    assert np.array_equal(found.values, lying.values)
    assert "could be lying down or upright" in warnings


@pytest.mark.parametrize("place", [(0, 0, 0.5), (0, -0.8, 2.5), (0, -0.9, 0)])
def test_somebody_upright_on_the_floor_before_a_kinect_or_at_the_origin_is_in_no_doubt(place):
    squat = done("squat")
    moved = Stream(squat.channels, squat.t_s, squat.values + np.resize(place, len(squat.channels)))
    assert mended(moved)[1] == ""


def test_a_standing_exercise_that_is_done_from_a_chair_is_stood_up_too():
    seated = done("neck-rotation")
    assert definition_of("neck-rotation").posture == "chair"
    for angles in product((-15, 15), (0, 180)):
        true = changed(seated, Rotation.from_euler("xy", angles, degrees=True).as_matrix())
        assert_same_but_for_heading(mended(changed(true, CHANGES["+Z up"]), "standing")[0], true)


def test_arms_alone_that_never_hang_down_leave_the_vertical_in_doubt():
    arms = without(done("elbow-flexion"), "spine", "head", "ear", "hip", "knee", "ankle")
    assert mended(arms, "standing")[1] == ""
    assert "+Y is assumed" in mended(changed(arms, CHANGES["+Z up"]), "standing")[1]


def test_a_body_that_bends_both_ways_is_left_with_a_warning():
    mirrored = changed(done("squat"), CHANGES["x negated"])
    values = np.vstack([done("squat").values, mirrored.values, mirrored.values])
    found, warnings = mended(Stream(mirrored.channels, np.arange(len(values)) / 5, values))
    assert np.array_equal(found.values, values)
    assert "may be mirrored" in warnings


def test_somebody_who_falls_and_lies_there_is_not_stood_up():
    up, down = done("squat")[:12], done("heel-slide")
    values = np.vstack([up.values, *[down.values] * 5])
    stream = Stream(up.channels, np.arange(len(values)) / 0.5, values)
    assert np.array_equal(mended(stream, "standing")[0].values, values)


@pytest.mark.parametrize("turn_deg", [0, 90])
def test_a_phone_on_its_side_or_in_selfie_mode_gives_the_same_picture(turn_deg):
    true = filmed(done("squat"), turn_deg, occluded=True)
    u, v = np.array([*columns_of(true.channels, ("u", "v")).values()]).T
    sideways, selfie = changed(true, CHANGES["-X up"]), changed(true, CHANGES["x negated"])
    sideways.values[:, u], sideways.values[:, v] = true.values[:, v], 1 - true.values[:, u]
    sideways.values[:, -1] = 1 / true.values[:, -1]
    selfie.values[:, u] = 1 - true.values[:, u]
    trackers_own = changed(true, np.diag([1, -1, -1]))
    for stream in (sideways, selfie, trackers_own, changed(true, CHANGES["z negated"])):
        assert np.allclose(mended(stream, "standing")[0].values, true.values)


def test_a_webcams_landmarks_are_known_without_their_pictures_shape():
    true = filmed(done("squat"), portrait=True)
    found, warnings = mended(without(true, "aspect"))
    assert (found.channels, found.values.tolist()) == (true.channels, true.values.tolist())
    assert "read as one" in warnings
    found, warnings = mended(without(true, "aspect", ".u", ".v", "spine"))
    assert "picture.aspect" in found.channels
    assert "read as one" in warnings


@pytest.mark.parametrize("slowness", [1, 12])
def test_a_gyroscope_in_degrees_and_an_accelerometer_in_g_are_converted(slowness):
    t_s = np.arange(0, 4 * slowness, 0.02)
    angle = 0.5 - 0.5 * np.cos(np.pi * t_s / slowness)
    rate, none = np.gradient(angle, t_s), 0 * t_s
    values = np.column_stack([rate, none, none, none, np.sin(angle), np.cos(angle)])
    channels = tuple(f"imu.{kind}{axis}" for kind in "ga" for axis in "xyz")
    true = Stream(channels, t_s, values * np.repeat([1, 9.80665], 3))
    assert mended(true)[1] == ""
    found, warnings = mended(Stream(channels, t_s, values * np.repeat([180 / np.pi, 1], 3)))
    assert np.allclose(found.values, true.values)
    assert "degrees a second" in warnings


def test_a_long_file_is_mended_the_same_whole_and_in_parts(tmp_path, monkeypatch):
    one = without(done("squat"), "spine", "hand", "elbow", "wrist", "ear", "heel", "head", "neck")
    values = np.resize(one.values, (4500, len(one.channels)))
    values[:2100] = np.nan
    values[4300:4320, ::3] += 1.5
    true = Stream(one.channels, np.arange(len(values)) / 5, values)
    write_recording(Recording({BODY: changed(true, 1000 * CHANGES["+Z up"])}), tmp_path / "a")
    whole = read_recording(tmp_path / "a")
    monkeypatch.setattr(text, "_BLOCK_BYTES", 30_000)
    parts = [*read_parts(tmp_path / "a")]
    assert len(parts) == 3
    values[4300:4320] = np.nan
    for found in (whole, Recording.joined(parts)):
        assert np.allclose(found.streams[BODY].values, values, equal_nan=True)
        assert len(found.warnings) == 3
