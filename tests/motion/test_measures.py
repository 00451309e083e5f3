"""The neck, ankle, stance and floor measures, on poses whose answer is known."""

import numpy as np
import pytest
from msgspec.structs import replace

from motion.definitions import at_rest, definition_of
from motion.definitions.movement import Movement
from motion.definitions.schema import Counting
from motion.engine.batch import body_for
from motion.engine.plan import make_plan
from motion.errors import InputError
from motion.kinematics.measures import MEASURES, WHOLE_BODY
from motion.kinematics.readings import values_of
from motion.kinematics.skeleton import SkeletonReader
from motion.recording import BODY, Recording
from motion.simulator.movement import positions_at
from motion.simulator.performance import as_kinect, as_stream
from motion.simulator.webcam import filmed
from tests.movement import performed

FEET, ONE_FOOT = ["feet"], ["other_foot"]


@pytest.mark.parametrize(
    ("measure", "posture", "planted", "pose", "change"),
    [
        ("neck_rotation", "chair", None, {"neck_turn": 60}, 60),
        ("neck_side_bend", "chair", None, {"neck_side": 25}, 25),
        ("neck_flexion", "chair", None, {"neck_forward": 35}, 35),
        ("shoulder_rise", "chair", None, {"shrug": 15, "other_shrug": 15}, 4.7),
        ("knee_extension", "chair", None, {"knee": 10}, 75),
        ("elbow_travel", "standing", None, {"arm_forward": -30}, 14.5),
        ("ankle_dorsiflexion", "supine", [], {"ankle": 10}, 25),
        ("heel_rise", "standing", FEET, {"heel_up": 28, "other_heel_up": 28}, 6),
        ("foot_lift", "standing", FEET, {"foot_up_cm": 12}, 12),
        ("stance_width", "standing", FEET, {"foot_out_cm": 25}, 25),
        ("stance_length", "standing", FEET, {"foot_forward_cm": 30}, 30),
        ("shin_forward", "standing", ONE_FOOT, {"knee": 32}, 30),
        ("pelvic_drop", "standing", FEET, {"pelvis_side": -8}, 8),
        ("trunk_lift", "prone", [], {"trunk_forward": -25}, 25),
    ],
)
def test_it_reads_the_pose_and_a_webcam_needs_no_depth_for_it(
    measure, posture, planted, pose, change
):
    exercise = replace(
        at_rest(posture), sides="one", movement=Movement(through=[pose], planted=planted)
    )
    exact = as_stream(np.arange(2.0), positions_at(exercise, np.array([0, 0.5])))
    is_sagittal = MEASURES[measure].plane == "sagittal"
    seen = filmed(exact, 90 * is_sagittal, 6, 0.9)
    blurred = ("nose", "ear", "elbow", "knee", "ankle", "heel", "foot")
    depths = tuple(f"{joint}.z" for joint in blurred)
    seen.values[1, [name.endswith(depths) for name in seen.channels]] += 0.1
    for stream in (exact, seen):
        skeleton = SkeletonReader(stream.channels, posture).read(stream)
        [values] = values_of(
            [measure], skeleton.positions, skeleton.location, skeleton.picture, posture
        )
        assert values[1, 0, 1] - values[0, 0, 1] == pytest.approx(change, rel=0.15)


def test_a_sensor_that_lacks_the_face_is_told_which_joints():
    plan = make_plan(definition_of("squat"))
    counting = Counting(measure="neck_rotation", least=15)
    plan = replace(plan, definition=replace(plan.definition, counting=counting))
    whole = performed("squat", 1, rate_hz=2)
    assert body_for(Recording({BODY: whole}), plan) is whole
    with pytest.raises(InputError, match="left_ear, nose, right_ear"):
        body_for(Recording({BODY: as_kinect(whole)}), plan)


def test_stored_models_keep_their_measures():
    assert (len(WHOLE_BODY), WHOLE_BODY[0], WHOLE_BODY[-1]) == (27, "knee_flexion", "hand_sweep")
