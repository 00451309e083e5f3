import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import butter, lfilter

from motion.engine.batch import readings_of
from motion.kinematics.body import Body
from motion.kinematics.measures import MEASURES
from motion.kinematics.readings import Readings
from motion.kinematics.smoothing import Smoother
from motion.simulator.frames import standing
from motion.simulator.performance import as_stream
from motion.simulator.segments import mirrored
from motion.simulator.webcam import filmed
from tests.movement import performed, positions, repetitions, seen_from


def figure(**angles):
    count = max(np.size(value) for value in angles.values())
    return standing({name: np.broadcast_to(deg, count) for name, deg in angles.items()}, "one")


@pytest.mark.parametrize(
    ("pose", "measure", "expected"),
    [
        ({"knee": 70}, "knee_flexion", 70),
        ({"knee": -6}, "knee_flexion", -6),
        ({"thigh_forward": 50}, "hip_flexion", 50),
        ({"thigh_forward": 50, "trunk_forward": 30}, "hip_flexion", 80),
        ({"thigh_forward": -15}, "hip_extension", 15),
        ({"thigh_out": 25}, "hip_abduction", 25),
        ({"thigh_out": -10}, "hip_abduction", -10),
        ({"arm_forward": 170}, "shoulder_flexion", 170),
        ({"arm_forward": -40}, "shoulder_flexion", -40),
        ({"arm_out": 100}, "shoulder_abduction", 100),
        ({"arm_forward": 90}, "shoulder_abduction", 0),
        ({"elbow": 90, "arm_turn": -30}, "shoulder_rotation", -30),
        ({"elbow": 90, "arm_out": 90, "arm_turn": 60}, "shoulder_rotation", 60),
        ({"elbow": 120}, "elbow_flexion", 120),
        ({"trunk_forward": -12}, "trunk_forward", -12),
        ({"trunk_side": 20}, "trunk_sideways", 20),
        ({"trunk_turn": 40}, "trunk_rotation", 40),
    ],
)
def test_angles_are_signed_and_the_same_on_either_side(pose, measure, expected):
    compute, left = MEASURES[measure].compute, figure(**pose)
    assert compute(Body(left))[0, 0] == pytest.approx(expected, abs=0.5)
    assert compute(Body(mirrored(left)))[0, 1] == pytest.approx(expected, abs=0.5)


@pytest.mark.parametrize("measure", ["shoulder_flexion", "shoulder_abduction"])
@pytest.mark.parametrize("plane_deg", [0, 30, 60, 90])
def test_an_arm_going_overhead_never_flips_or_wraps(measure, plane_deg):
    rise, plane = np.arange(0, 200.0), np.radians(plane_deg)
    body = Body(figure(arm_forward=rise * np.cos(plane), arm_out=rise * np.sin(plane)))
    assert np.abs(np.diff(MEASURES[measure].compute(body)[:, 0])).max() < 5


def test_only_a_leg_that_crosses_passes_the_midline():
    crossing = MEASURES["leg_crossing"].compute
    assert crossing(Body(figure(thigh_out=-20)))[0, 0] > 0
    assert (crossing(Body(figure(trunk_side=np.array([-25, 0, 25])))) < 0).all()


def test_a_straight_elbow_leaves_rotation_unmeasured():
    assert np.isnan(MEASURES["shoulder_rotation"].compute(Body(figure(elbow=5)))).all()


@settings(max_examples=25)
@given(st.floats(-180, 180), st.floats(0.6, 1.3), st.tuples(*[st.floats(-3, 3)] * 3))
def test_angles_do_not_depend_on_heading_position_or_size(yaw, scale, shift):
    stream = performed("side-lunge", 1, rate_hz=5)
    near, far = Body(positions(stream)), Body(positions(seen_from(stream, yaw, 0, shift, scale)))
    for measure in (measure for measure in MEASURES.values() if measure.unit == "deg"):
        assert measure.compute(far) == pytest.approx(measure.compute(near), abs=0.2, nan_ok=True)


@pytest.mark.parametrize("slug", ["squat", "hip-abduction", "trunk-side-bend", "arm-lift"])
def test_a_tilted_camera_changes_no_verdict(slug):
    stream = performed(slug, 1)
    [level], [tilted] = repetitions(slug, stream), repetitions(slug, seen_from(stream, 30, 15))
    assert tilted.ok
    assert tilted.reach == pytest.approx(level.reach, abs=1.5)


def test_a_webcam_reads_a_square_view_from_the_picture_and_says_when_it_cannot():
    def with_poor_depth(turn_deg):
        stream = filmed(performed("elbow-flexion", 1), turn_deg)
        depth = [k for k, name in enumerate(stream.channels) if name == "right_wrist.z"]
        stream.values[:, depth] -= 0.15
        return repetitions("elbow-flexion", stream, side="right")[0].checks[0]

    square, facing = with_poor_depth(90), with_poor_depth(0)
    assert (square.rough, facing.rough) == (False, True)
    assert square.value == pytest.approx(130, abs=2)
    assert facing.value != pytest.approx(130, abs=5)


@pytest.mark.parametrize(("channel", "value"), [("v", 1.02), ("y", -2.5), ("c", 0.2)])
def test_a_joint_off_the_picture_or_too_far_from_its_bone_is_not_measured(channel, value):
    stream = filmed(performed("squat", 1), 90)
    stream.values[:, stream.channels.index(f"left_ankle.{channel}")] = value
    knees = readings_of(stream, ["knee_flexion"])["knee_flexion"]
    assert np.isnan(knees[:, 0]).all()
    assert not np.isnan(knees[:, 1]).any()


def test_left_and_right_swapped_for_some_frames_is_undone():
    stream = performed("shoulder-abduction", 1)
    swapped = positions(stream)
    swapped[85:97] = mirrored(swapped[85:97]) * (-1, 1, 1)
    clean, mended = (
        readings_of(one, ["shoulder_abduction"]) for one in (stream, as_stream(stream.t_s, swapped))
    )
    assert np.array_equal(mended["shoulder_abduction"], clean["shoulder_abduction"])


def test_the_filter_is_the_butterworth_of_the_paper():
    ramp = np.maximum(np.arange(90.0) - 10, 0) ** 1.5
    raw = Readings(("x",), np.arange(90) / 30, np.repeat(ramp, 2).reshape(90, 1, 2))
    smooth = Smoother(raw.names).feed(raw)["x"][:, 0]
    # On a rising signal, a median of five is a delay of two.
    assert smooth[2:] == pytest.approx(lfilter(*butter(2, 3.75, fs=30), ramp)[: len(smooth) - 2])
