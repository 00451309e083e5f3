"""Advice for somebody on a bed or mat. A standing body is laid down, and filmed."""

import math

import numpy as np
import pytest
from msgspec.structs import replace
from scipy.spatial.transform import Rotation

from motion.definitions import definition_of
from motion.engine.framing import OUT_OF_POSITION, Framing, patience_s
from motion.engine.measurer import Measurer
from motion.engine.plan import make_plan
from motion.recording import JOINT_INDEX, JOINTS, Stream
from motion.simulator.performance import Attempt, Performer, perform
from motion.simulator.webcam import filmed

BED_M = 0.65
# Turns about the body's long axis. Then the head is laid to the picture's left.
ROLLS_DEG = {"back": 90, "front": -90, "right": 0, "left": 180}


def at_rest(slug):
    return perform(definition_of(slug), [Attempt()], Performer(lead_s=0.5))[:1]


STANDING, SEATED = at_rest("hip-flexion"), at_rest("sit-to-stand")


def lying(on="back", headward_m=0.0, distance_m=2.2, swing_deg=0, slope_deg=0):
    points = STANDING.values.reshape(len(JOINTS), 3)
    turn = Rotation.from_euler("yzy", [ROLLS_DEG[on], 90 - slope_deg, swing_deg], degrees=True)
    points = turn.apply(points - points[JOINT_INDEX["spine_base"]])
    points += (-headward_m - 0.2, BED_M, 0)
    laid = Stream(STANDING.channels, STANDING.t_s, points.reshape(1, -1))
    return filmed(laid, 0, distance_m, 0.8)


def unsure_of(stream, *joints):
    stream.values[:, [stream.channels.index(f"{joint}.c") for joint in joints]] = 0.1
    return stream


def advice_on(stream, posture="supine", side="right", slug="squat"):
    plan = make_plan(definition_of(slug))
    plan = replace(plan, side=side, definition=replace(plan.definition, posture=posture))
    measured = Measurer(stream.channels, ()).feed(stream)
    [advice] = Framing(plan, stream.channels).advice(stream, measured)
    return advice


@pytest.mark.parametrize(
    ("place", "advice"),
    [
        ({}, None),
        ({"swing_deg": 40}, None),
        ({"slope_deg": 20}, None),
        ({"swing_deg": 180}, None),
        ({"headward_m": -0.9}, "move_headward"),
        ({"swing_deg": 180, "headward_m": 1.3}, "move_headward"),
        ({"headward_m": 0.9}, "move_footward"),
        ({"distance_m": 1.0}, "too_close"),
        ({"distance_m": 6}, "step_closer"),
        ({"swing_deg": 65}, "end_on"),
        ({"on": "left"}, "lie_on_back"),
        ({"on": "front"}, "lie_on_back"),
    ],
)
def test_somebody_on_their_back_is_asked_only_for_what_they_can_do_there(place, advice):
    assert advice_on(lying(**place)) == advice


@pytest.mark.parametrize(
    ("posture", "on", "advice"),
    [
        ("prone", "front", None),
        ("prone", "back", "lie_on_front"),
        ("side-lying", "left", None),
        ("side-lying", "right", "lie_on_left"),
        ("side-lying", "back", "lie_on_left"),
    ],
)
def test_which_way_up_for_the_right_leg(posture, on, advice):
    assert advice_on(lying(on), posture) == advice


def test_bedding_is_told_from_the_nearer_leg():
    assert advice_on(unsure_of(lying(), "left_knee")) is None
    assert advice_on(unsure_of(lying(), "right_knee")) == "far_limb_hidden"
    assert advice_on(unsure_of(lying(), "left_knee", "right_knee")) == "body_covered"


def test_an_arm_exercise_does_not_ask_for_the_feet():
    assert advice_on(lying(headward_m=-0.9), slug="shoulder-flexion") is None


@pytest.mark.parametrize("body", [STANDING, SEATED], ids=["standing", "seated"])
@pytest.mark.parametrize("posture", ["supine", "all-fours", "kneeling"])
def test_somebody_who_is_not_down_yet_is_waited_for(body, posture):
    assert advice_on(filmed(body), posture) in OUT_OF_POSITION


def test_also_when_the_picture_cuts_them_off_at_the_shoulders():
    stream = unsure_of(filmed(SEATED), "left_shoulder", "right_shoulder")
    assert advice_on(stream) == "lie_down"


def test_an_empty_bed_is_nobody():
    stream = lying()
    assert advice_on(Stream(stream.channels, stream.t_s, stream.values * np.nan)) == "nobody"


def test_turning_over_is_given_longer_than_turning_round_but_not_for_ever():
    assert patience_s("turn_sideways") == 6
    assert 30 < patience_s("lie_on_left") < math.inf
