"""A level body: measured alike from any camera, with its precautions, through a tracker's slips."""

import numpy as np
import pytest
from msgspec.structs import replace
from scipy.spatial.transform import Rotation

from motion.definitions import at_rest, definition_of
from motion.definitions.movement import Movement
from motion.definitions.schema import SafetyLimit
from motion.engine.batch import assess, readings_of
from motion.engine.factory import coach_for
from motion.engine.plan import make_plan
from motion.engine.safety import SafetyWatch
from motion.kinematics.measures import MEASURES
from motion.kinematics.postures import HORIZONTAL
from motion.recording import JOINT_INDEX, SIDES, Stream
from motion.simulator.movement import positions_at
from motion.simulator.performance import Attempt, as_stream
from motion.simulator.webcam import filmed
from tests.movement import one_after_another, performed, positions, repetitions

LEG = ("knee", "ankle", "heel", "foot")
HIP_LIMITS = [
    SafetyLimit(measure=measure, most=most)
    for measure, most in {
        "hip_flexion": 95,
        "leg_crossing": 0,
        "hip_extension": 10,
        "hip_abduction": 20,
        "trunk_forward": 20,
    }.items()
]


def posed(posture, planted=None, **pose):
    movement = Movement(through=[pose], planted=planted)
    exercise = replace(at_rest(posture), sides="one", movement=movement)
    phase = np.linspace(0, 1, 30)
    return as_stream(3 * phase, positions_at(exercise, phase))


def columns(stream, axes, joints=("",), side=""):
    wanted = tuple(f"{side}_{joint}.{axis}".lstrip("_") for joint in joints for axis in axes)
    return [k for k, name in enumerate(stream.channels) if name.endswith(wanted)]


def on_its_side(stream):
    """The phone is turned a quarter, and its picture is not."""
    values, (x, y, u, v) = stream.values.copy(), (columns(stream, axis) for axis in "xyuv")
    was = stream.values
    values[:, x], values[:, y], values[:, -1] = -was[:, y], was[:, x], 1 / was[:, -1]
    values[:, u], values[:, v] = was[:, v], 1 - was[:, u]
    return Stream(stream.channels, stream.t_s, values)


def jittery(stream):
    """A centimetre in the picture and three in depth, and as much again in slow drift."""
    random, values = np.random.default_rng(1), stream.values.copy()
    for axis, size in {"x": 0.01, "y": 0.01, "z": 0.03, "u": 0.002, "v": 0.003}.items():
        at = columns(stream, axis)
        drift = np.sin(2 * stream.t_s[:, None] + random.uniform(0, 7, len(at)))
        values[:, at] += size * (random.normal(size=drift.shape) + drift)
    return Stream(stream.channels, stream.t_s, values)


def alarms(stream, posture, limits=HIP_LIMITS):
    readings = readings_of(stream, [limit.measure for limit in HIP_LIMITS], posture)
    watch = SafetyWatch(limits, readings.names, posture in HORIZONTAL)
    steps = map(watch.step, readings.t_s, readings.values)
    return {alarm.fault.key for step in steps for alarm in step}


@pytest.mark.parametrize(
    "slug", ["heel-slide", "straight-leg-raise", "side-lying-leg-lift", "bridge"]
)
def test_neither_the_cameras_place_nor_its_noise_changes_a_verdict(slug):
    stream, square = performed(slug, 2, rate_hz=8), 90 * (definition_of(slug).view == "side")
    true = repetitions(slug, stream)[0].reach
    views = [
        filmed(stream, square + turn, 2.5, height_m, tilt_deg=None)
        for turn, height_m in ((0, 0.3), (35, 0.8), (-20, 1.6), (2 * square, 0.8))
    ]
    for seen in (*views, on_its_side(views[0]), jittery(views[1])):
        found = repetitions(slug, seen)
        assert [one.ok for one in found] == [True, True]
        assert found[0].reach == pytest.approx(true, abs=8)


def test_the_legs_changing_places_in_the_picture_neither_adds_nor_loses_a_repetition():
    stream = filmed(performed("heel-slide", 3, rate_hz=15), 90, tilt_deg=None)
    left, right = (columns(stream, "xyuv", LEG, side) for side in SIDES)
    brief, lasting = stream.t_s % 1.7 > 1.4, (stream.t_s > 7) & (stream.t_s < 10)
    for swapped in (brief, lasting):
        values = stream.values.copy()
        values[np.ix_(swapped, left + right)] = values[np.ix_(swapped, right + left)]
        assert len(repetitions("heel-slide", Stream(stream.channels, stream.t_s, values))) == 3


def test_a_raised_leg_that_is_given_the_bent_ones_shin_is_counted_and_has_no_lag():
    stream = filmed(performed("straight-leg-raise", 2, rate_hz=8), 90, tilt_deg=None)
    left, right = (columns(stream, "xyuv", LEG[-3:], side) for side in SIDES)
    values, knees = stream.values.copy(), [stream.column(f"{side}_knee.v") for side in SIDES]
    swapped = np.abs(knees[0] - knees[1]) < 0.04
    assert swapped.sum() > 2 * 8 * 1.5
    values[np.ix_(swapped, left + right)] = values[np.ix_(swapped, right + left)]
    found = repetitions("straight-leg-raise", Stream(stream.channels, stream.t_s, values))
    assert [one.ok for one in found] == [True, True]


def test_the_legs_changing_places_between_bridges_on_one_leg_add_no_repetition():
    stream = filmed(performed("single-leg-bridge", 2, rate_hz=8), 90, tilt_deg=None)
    left, right = (columns(stream, "xyzuv", LEG, side) for side in SIDES)
    values, swapped = stream.values.copy(), (stream.t_s > 6) & (stream.t_s < 8.5)
    values[np.ix_(swapped, left + right)] = values[np.ix_(swapped, right + left)]
    assert len(repetitions("single-leg-bridge", Stream(stream.channels, stream.t_s, values))) == 2


@pytest.mark.parametrize("slug", ["heel-slide", "seated-knee-extension"])
def test_a_resting_leg_that_the_tracker_drags_along_counts_nothing(slug):
    stream = performed(slug, 2, rate_hz=10)
    joints = positions(stream)
    left, right = ([JOINT_INDEX[f"{side}_{joint}"] for joint in LEG] for side in SIDES)
    joints[:, left] += 0.6 * (joints[:, right] - joints[:1, right])
    dragged = as_stream(stream.t_s, joints)
    assert [one.side for one in repetitions(slug, dragged)] == ["right", "right"]
    assert repetitions(slug, dragged, side="left") == []


def test_a_leg_still_counts_after_the_other_knee_was_bent_to_rest():
    bending = performed("heel-slide", [Attempt(hold_s=4)], side="left", rate_hz=10)
    bent = as_stream(bending.t_s[:70], positions(bending)[:70])
    sliding = performed("heel-slide", 2, rate_hz=10)
    joints, left = positions(sliding), [JOINT_INDEX[f"left_{joint}"] for joint in LEG]
    joints[:, left] = positions(bent)[-1, left]
    stream = one_after_another(bent, as_stream(sliding.t_s, joints))
    assert [one.side for one in repetitions("heel-slide", stream)] == ["right", "right"]


@pytest.mark.parametrize(
    ("posture", "pose", "expected"),
    [
        ("supine", {"thigh_out": -6, "other_thigh_out": -6}, set()),
        ("supine", {"thigh_forward": 88, "other_thigh_forward": 88, "knee": 88}, set()),
        ("supine", {"thigh_forward": 20, "thigh_out": -25}, {"leg_crossing"}),
        ("supine", {"thigh_forward": 110, "knee": 110}, {"hip_flexion"}),
        ("supine", {"thigh_out": 30}, {"hip_abduction"}),
        ("supine", {"spine_forward": 45}, {"trunk_forward"}),
        ("prone", {"knee": 100}, set()),
        ("prone", {"thigh_forward": -15}, {"hip_extension"}),
        ("side-lying", {"thigh_out": -14}, set()),
        ("side-lying", {"thigh_forward": 60, "knee": 80, "thigh_out": -30}, {"leg_crossing"}),
        ("side-lying", {"thigh_forward": 110, "knee": 100}, {"hip_flexion"}),
        ("all-fours", {"neck_forward": 5}, set()),
        ("all-fours", {"thigh_forward": 120, "other_thigh_forward": 120}, {"hip_flexion"}),
        ("kneeling", {"neck_forward": 5}, set()),
    ],
)
def test_a_precaution_is_taken_against_the_posture(posture, pose, expected):
    assert alarms(posed(posture, **pose), posture) == expected


# By posture, a pose that passes each limit.
PAST_A_LIMIT = {
    "supine": {"hip_flexion": {"thigh_forward": 110, "knee": 110}},
    "prone": {"hip_extension": {"thigh_forward": -20}},
    "side-lying": {
        "hip_flexion": {"thigh_forward": 115, "knee": 100},
        "hip_extension": {"thigh_forward": -25},
        "leg_crossing": {"thigh_forward": 60, "knee": 80, "thigh_out": -35},
    },
    "all-fours": {
        "hip_flexion": {"thigh_forward": 130, "knee": 130},
        "hip_extension": {"thigh_forward": -35, "knee": 5},
        "hip_abduction": {"thigh_forward": 50, "thigh_out": 45},
        "leg_crossing": {"thigh_forward": 10, "knee": 5, "thigh_out": -25},
    },
    "kneeling": {
        "hip_flexion": {"other_thigh_forward": 115, "other_knee": 115},
        "hip_extension": {"thigh_forward": -25},
        "hip_abduction": {"other_thigh_forward": 70, "other_thigh_out": 45},
        "leg_crossing": {"other_thigh_out": -35},
    },
}
for flat, up in (("supine", 20), ("prone", -5)):
    PAST_A_LIMIT[flat]["hip_abduction"] = {"thigh_out": 35}
    PAST_A_LIMIT[flat]["leg_crossing"] = {"thigh_forward": up, "thigh_out": -28}
PAST_A_LIMIT["side-lying"]["hip_abduction"] = {"thigh_out": 35}


@pytest.mark.parametrize(
    ("posture", "measure"),
    [(posture, key) for posture, poses in PAST_A_LIMIT.items() for key in poses],
)
def test_each_hip_limit_alarms_in_each_posture_and_only_once_it_is_passed(posture, measure):
    planted = {"all-fours": ["other_knee", "hands"], "kneeling": ["knee"]}.get(posture)
    stream = posed(posture, planted, **PAST_A_LIMIT[posture][measure])
    resting = as_stream(stream.t_s, positions(stream)[:1].repeat(len(stream), axis=0))
    limits = [limit for limit in HIP_LIMITS if limit.measure == measure]
    # Across the limit's plane. Side-lying, no phone beside the bed can be across the sagittal one.
    turn = 90 * (MEASURES[measure].plane == "sagittal" and posture != "side-lying")
    for seen in (lambda one: one, lambda one: filmed(one, turn, 2.5, 0.8, tilt_deg=None)):
        assert alarms(seen(resting), posture, limits) == set()
        assert alarms(seen(stream), posture, limits) == {measure}


@pytest.mark.parametrize("posture", ["supine", "side-lying"])
def test_sitting_standing_and_turning_over_raise_no_alarm(posture):
    lying = positions(posed("supine", knee=40))
    rolled = Rotation.from_euler("z", np.linspace(-80, 80, len(lying))[:, None], degrees=True)
    turning = as_stream(
        np.arange(len(lying)) / 5, np.einsum("nij,nkj->nki", rolled.as_matrix(), lying)
    )
    for stream in (posed("standing", elbow=30), posed("chair", elbow=30), turning):
        assert alarms(stream, posture) == set()
        seen = jittery(filmed(stream, 70, tilt_deg=None))
        assert alarms(seen, posture, HIP_LIMITS[1:]) == set()


def test_a_limit_that_cannot_be_seen_is_owned_up_to_and_nobody_lying_is_told_to_turn():
    limits = [SafetyLimit(measure="hip_flexion", most=90), *HIP_LIMITS[1:4]]
    plan = make_plan(definition_of("heel-slide"), side="right", precautions=limits)
    stream = performed("heel-slide", 1, rate_hz=10)
    views = assess(filmed(stream, 90, tilt_deg=None), plan).poor_views
    unseen = {one.precaution.measure for one in views if one.unseen_s}
    assert unseen == {"leg_crossing", "hip_abduction"}
    from_the_feet = filmed(stream[:25], 42, 2.4, tilt_deg=None)
    coach = coach_for(plan, from_the_feet.channels)
    coach.feed(from_the_feet)
    assert coach.status.advice == "limit_estimated"


def test_a_limit_follows_the_leg_that_the_camera_takes_for_the_other():
    limit = SafetyLimit(measure="knee_flexion", most=90, side="right")
    plan = make_plan(definition_of("heel-slide"), side="right", precautions=[limit])
    stream = performed("heel-slide", [Attempt(70), Attempt(110)], side="left", rate_hz=10)
    [alarm] = assess(filmed(stream, 90, tilt_deg=None), plan).alarms
    assert (alarm.fault.key, alarm.fault.side) == ("knee_flexion", "right")
