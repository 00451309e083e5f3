"""One movement is not counted as another, and a file that is cut short keeps its last one."""

import numpy as np
import pytest

from motion.recording import JOINT_INDEX
from motion.simulator.performance import as_stream
from motion.simulator.webcam import filmed
from tests.movement import moving, performed, positions, repetitions

SQUAT = {"thigh_forward": 65, "knee": 92, "other_thigh_forward": 65, "other_knee": 92}
ARMS = {"arm_out": 95, "other_arm_out": 95}


@pytest.mark.parametrize(
    ("slug", "pose", "count"),
    [
        ("trunk-rotation", {"trunk_turn": 25}, 1),
        ("trunk-rotation", {"trunk_turn": 25, **ARMS}, 0),
        ("trunk-rotation", {"trunk_turn": 55, **ARMS}, 1),
        ("trunk-rotation", {"trunk_turn": 25, **SQUAT}, 0),
        ("hip-abduction", {"thigh_out": 12}, 1),
        ("hip-abduction", {"thigh_out": 12, **ARMS}, 1),
        ("hip-abduction", {"thigh_out": 12, "knee": 50}, 1),
        ("hip-abduction", {"thigh_out": 12, **SQUAT}, 0),
    ],
)
def test_a_webcam_counts_no_rise_that_a_larger_movement_explains(slug, pose, count):
    stream = moving(**pose)
    assert len(repetitions(slug, filmed(stream))) == count
    assert len(repetitions(slug, stream)) == 1


@pytest.mark.parametrize(
    ("slug", "count"),
    [("step-down", 0), ("terminal-knee-extension", 0), ("mini-squat", 2), ("hip-hinge", 2)],
)
def test_a_squat_counts_only_as_an_exercise_that_bends_the_knees_or_cues_them(slug, count):
    stream = filmed(performed("squat", 2, rate_hz=8), 45)
    assert len(repetitions(slug, stream)) == count


@pytest.mark.parametrize("slug", ["squat", "sit-to-stand"])
def test_thighs_that_swing_while_the_hips_stay_put_count_nothing(slug):
    stream = performed(slug, 2, rate_hz=8)
    joints = positions(stream)
    hips = joints[:, None, JOINT_INDEX["spine_base"]]
    hovering = as_stream(stream.t_s, joints - hips + hips[0])
    assert [len(repetitions(slug, filmed(one, 0, 4))) for one in (stream, hovering)] == [2, 0]


def test_feet_that_seem_to_turn_are_no_turn_of_the_trunk():
    stream = moving(elbow=10)
    joints = positions(stream)
    joints[:, JOINT_INDEX["left_ankle"], 2] += 0.12 * np.sin(np.pi * stream.t_s / 4.5) ** 4
    stream = as_stream(stream.t_s, joints)
    assert [len(repetitions("trunk-rotation", one)) for one in (stream, filmed(stream))] == [1, 0]


@pytest.mark.parametrize(("end_s", "count"), [(3, 0), (3.7, 0), (4.2, 1)])
def test_a_files_last_repetition_counts_from_half_way_back(end_s, count):
    stream = performed("squat", 1, rate_hz=10)
    assert len(repetitions("squat", stream[: int(10 * end_s)])) == count
