"""The simulator's postures, contacts, holds and camera."""

import msgspec
import numpy as np
import pytest
from msgspec.structs import replace

from motion.definitions import UNTRACKED, at_rest, definition_of, exercise_of, library, untracked
from motion.definitions.exercise import Untracked
from motion.definitions.movement import Movement
from motion.definitions.schema import Compensation, Counting, SafetyLimit, Working
from motion.engine.shown_size import size_within
from motion.errors import InputError
from motion.recording import JOINT_INDEX, KINECT_JOINTS
from motion.simulator.frames import MOST_MISS_M, frames_at, largest_size, measured
from motion.simulator.movement import posed_at, positions_at, reach_by_size
from motion.simulator.performance import Attempt, Performer, perform
from motion.simulator.reaching import GRIP, reach
from motion.simulator.segments import SEGMENT_INDEX
from motion.simulator.webcam import filmed
from tests.movement import positions

PHASE = np.linspace(0, 1, 13)


def exercise(posture, sides, start, *through, **more):
    movement = Movement(start=start, through=list(through), **more)
    return Untracked(slug="made", view="side", posture=posture, sides=sides, movement=movement)


def tracked(made, measure, *compensations, **more):
    return replace(
        definition_of("squat"),
        posture=made.posture,
        sides=made.sides,
        movement=made.movement,
        counting=Counting(measure=measure, least=5),
        working=[Working(measure=measure, target=(0, 90), short_cue="More", over_cue="Less")],
        compensations=[Compensation(cue="No", **one) for one in compensations],
        **more,
    )


def joint(frames, name):
    return frames[:, JOINT_INDEX[name]]


# ruff: noqa: E501
# fmt: off
BRIDGE = exercise("supine", "both", {"knee": 108}, {"trunk_forward": -27}, planted=["feet", "shoulders", "hands"])
HEEL_SLIDE = exercise("supine", "one", {}, {"knee": 100})
CLAMSHELL = exercise("side-lying", "one", {"thigh_forward": 45, "knee": 90}, {"knee_out": 35}, planted=["foot"])
BIRD_DOG = exercise("all-fours", "one", {}, {"thigh_forward": 3, "knee": 3, "other_arm_forward": 165}, planted=["other_knee", "hand"])
CHILDS_POSE = exercise("all-fours", "both", {}, {"thigh_forward": 146, "spine_forward": 20})
PLANK = exercise("prone", "both", {"thigh_forward": 8, "spine_forward": -25}, {"thigh_forward": 17, "spine_forward": 0}, planted=["knees", "elbows"])
SIDE_PLANK = exercise("side-lying", "one", {"knee": 85}, {"thigh_out": 20}, planted=["knee", "elbow"], lies_on="working")
PRESS_UP = exercise("prone", "both", {}, {"spine_forward": -60, "trunk_forward": -12}, planted=["hands"])
HALF_KNEELING = exercise("kneeling", "one", {}, {"thigh_forward": -18})
WALL_PUSH_UP = exercise("standing", "both", {"pitch": 6, "arm_forward": 72}, {"pitch": 13}, planted=["feet", "hands"])
HEEL_RAISE = exercise("standing", "both", {}, {"heel_up": 32, "body_forward_cm": 8}, planted=["feet"])
MINI_SQUAT = exercise("standing", "both", {}, {"knee": 50, "body_forward_cm": -7}, planted=["feet"])
STEP_UP = exercise("standing", "one", {"foot_forward_cm": 32, "step": 1}, {"other_foot_forward_cm": 32, "other_step": 1}, planted=["feet"])
ONE_LEG = exercise("standing", "one", {}, {"other_knee": 60, "body_out_cm": 7}, planted=["foot"])
STAY = {
    "bridge": (BRIDGE, "left_heel right_foot left_shoulder right_wrist"),
    "clamshell": (CLAMSHELL, "left_ankle spine_base"),
    "bird dog": (BIRD_DOG, "right_knee left_wrist"),
    "child's pose": (CHILDS_POSE, "left_knee right_knee left_wrist right_hand"),
    "plank": (PLANK, "left_knee right_knee left_elbow right_wrist"),
    "side plank": (SIDE_PLANK, "left_knee left_elbow"),
    "press-up": (PRESS_UP, "left_wrist right_hand"),
    "half kneeling": (HALF_KNEELING, "left_knee right_heel right_foot"),
    "wall push-up": (WALL_PUSH_UP, "left_heel right_foot left_wrist right_hand"),
    "heel raise": (HEEL_RAISE, "left_foot right_foot"),
    "step-up": (STEP_UP, "left_heel left_foot"),
    "one leg": (ONE_LEG, "left_heel left_foot"),
}
# fmt: on


@pytest.mark.parametrize("name", STAY)
def test_what_bears_weight_stays_put_at_every_size(name):
    made, still = STAY[name]
    frames = positions_at(made, np.tile(PHASE, 3), np.repeat([0.4, 1, 1.6], len(PHASE)), "left")
    assert np.ptp(frames, axis=0).max() > 0.07
    for one in still.split():
        assert np.ptp(joint(frames, one), axis=0).max() < MOST_MISS_M, one
    assert frames[..., 1].min() > 0.015
    for first, last, metres in (("hip", "knee", 0.42), ("elbow", "wrist", 0.25)):
        bone = joint(frames, f"left_{first}") - joint(frames, f"left_{last}")
        assert np.linalg.norm(bone, axis=1) == pytest.approx(metres)


def test_every_built_in_movement_keeps_its_contacts_in_full():
    assert set(untracked()) == {path.stem for path in UNTRACKED.glob("*.toml")}
    assert not set(untracked()) & set(library())
    for slug in (*library(), *untracked()):
        miss_m = frames_at(exercise_of(slug), np.linspace(0, 1, 25)).miss_m
        assert miss_m.max() < MOST_MISS_M, slug


def test_a_movement_grows_no_further_than_the_arms_reach():
    assert 1 <= largest_size(PRESS_UP) < 1.6
    assert largest_size(BRIDGE) == 1.6


def test_bending_a_lying_knee_slides_the_heel_along_the_bed():
    frames = positions_at(HEEL_SLIDE, PHASE, 1, "left")
    assert measured(HEEL_SLIDE, frames, "knee_flexion")[6, 0] == pytest.approx(100)
    assert joint(frames, "left_heel")[:, 1].max() < 0.04
    assert np.ptp(joint(frames, "left_heel")[:, 2]) > 0.25


def test_a_bridge_straightens_the_hips():
    hips = measured(BRIDGE, positions_at(BRIDGE, PHASE), "hip_flexion")[[0, 6], 0]
    assert hips == pytest.approx([49, 0], abs=3)


def test_a_foot_clears_the_edge_of_a_step_of_any_height():
    for step_cm in (10, 20):
        made = replace(STEP_UP, movement=replace(STEP_UP.movement, step_cm=step_cm))
        frames = positions_at(made, np.linspace(0, 1, 81), 1, "left")
        toe, edge = joint(frames, "right_foot"), joint(frames, "left_heel")[0, 2] - 0.03
        assert toe[toe[:, 2] + 0.055 > edge, 1].min() > step_cm / 100 + 0.02
        assert np.ptp(joint(frames, "spine_base")[:, 1]) > step_cm / 100


def test_movements_by_angles_alone_have_the_joints_of_the_first_release():
    frames = positions_at(definition_of("squat"), np.array([0, 0.5]), 1, "left")
    assert joint(frames, "spine_base")[1] == pytest.approx([0, 0.6228, -0.1945], abs=1e-4)
    assert joint(frames, "left_foot")[1] == pytest.approx([0.1, 0.03, 0.14])


def test_a_side_lunge_is_shown_with_both_feet_planted():
    shown = posed_at(definition_of("side-lunge"), PHASE).joints
    for one in ("left_heel", "left_foot", "right_heel", "right_foot"):
        assert np.ptp(joint(shown, one), axis=0).max() < 0.001
    assert np.ptp(joint(shown, "spine_base")[:, 0]) > 0.15


def test_a_step_is_shown_lifted_unless_that_bends_a_knee_past_a_precaution():
    steps, limit = definition_of("step-sequence"), SafetyLimit(measure="knee_flexion", most=20)
    free, limited = (posed_at(steps, PHASE, precautions=one).joints for one in ((), [limit]))
    assert measured(steps, limited, "knee_flexion").max() < 20
    assert measured(steps, free, "knee_flexion").max() > 20


def test_a_lifted_foot_turns_with_its_leg():
    made = exercise("standing", "one", {}, {"knee": 90})
    frames = positions_at(made, PHASE, 1, "left")
    assert (joint(frames, "left_foot") - joint(frames, "left_heel"))[6, 1] == pytest.approx(-0.19)


@pytest.mark.parametrize("side", ["left", "right"])
def test_a_hand_reaches_a_bar_with_its_palm_the_right_way(side):
    bar, index = np.array([0.0, 1.1, 0.35]), SEGMENT_INDEX[f"{side}_hand"]
    rest = posed_at(at_rest("standing"), PHASE[:2])
    posed = reach(rest, side, bar, (0, -1, 0), (0, 0, 1), 0.7, grip=True, share=np.array([0, 1]))
    out, rotation = 1 if side == "left" else -1, posed.rotations[1, index]
    assert posed.origins[1, index] + rotation @ (GRIP * (out, 1, 1)) == pytest.approx(bar)
    assert rotation @ (-out, 0, 0) == pytest.approx([0, -1, 0])
    assert posed.joints[0] == pytest.approx(rest.joints[0])


@pytest.mark.parametrize(
    ("made", "working", "fault"),
    [
        (MINI_SQUAT, "knee_flexion", {"measure": "knee_drift", "limit": 10}),
        (MINI_SQUAT, "knee_flexion", {"measure": "trunk_forward", "limit": 25}),
        (ONE_LEG, "opposite_foot_lift", {"measure": "pelvic_drop", "limit": 6}),
        (HEEL_SLIDE, "knee_flexion", {"measure": "knee_flexion", "limit": 20, "other": True}),
        (HEEL_RAISE, "heel_rise", {"measure": "knee_flexion", "limit": 20}),
        (PLANK, "plank_lift", {"measure": "body_line", "limit": 15}),
    ],
)
def test_any_measure_can_be_a_fault_without_moving_a_contact(made, working, fault):
    definition = tracked(made, working, fault)
    [item] = definition.compensations
    good, bad = (
        positions(perform(definition, [Attempt(fault=key, hold_s=1)], Performer("left", 5)))
        for key in (None, item.key)
    )
    usual, worst = (measured(made, one, item.measure)[:, int(item.other)] for one in (good, bad))
    assert usual.max() < item.limit < worst.max() - 5
    still = "left_knee" if made is PLANK else "spine_base" if made is HEEL_SLIDE else "left_foot"
    assert np.ptp(joint(bad, still), axis=0).max() < MOST_MISS_M


def test_a_hold_can_sag_dip_and_be_lost():
    definition = tracked(HEEL_SLIDE, "knee_flexion")
    attempt = Attempt(lift_s=1, hold_s=10, lower_s=3, sag=0.1, dip_s=(2, 3), lost_s=(5, 6))
    stream = perform(definition, [attempt], Performer("left", 10, lead_s=0))
    knee = measured(definition, positions(stream), "knee_flexion")[:, 0]
    assert knee[[10, 35, 110, 140]] == pytest.approx([100, 41, 90, 2], abs=1)
    assert stream.t_s[np.isnan(knee)][[0, -1]] == pytest.approx([6, 6.9])


def test_a_balance_sways_over_a_still_foot():
    attempt = Attempt(hold_s=8, sway_cm=2, lift_s=1, lower_s=0.4)
    frames = positions(perform(tracked(ONE_LEG, "foot_lift"), [attempt], Performer("left", 5)))
    assert np.ptp(joint(frames, "spine_base")[10:50, 0]) == pytest.approx(0.04, abs=0.005)
    assert np.ptp(joint(frames, "left_heel"), axis=0).max() < 0.001


def test_a_walk_goes_on_from_where_it_ended():
    walk = exercise_of("tandem-walk")
    frames = positions(perform(tracked(walk, "stance_length"), [Attempt()] * 2, Performer()))
    ahead = joint(frames, "spine_base")[:, 2]
    assert np.diff(ahead).min() > -0.001
    assert np.ptp(ahead) == pytest.approx(2 * 0.54, abs=0.02)


def test_a_lag_is_read_at_the_top():
    made = exercise("supine", "one", {}, {"thigh_forward": 40, "knee": 12})
    definition = tracked(made, "hip_flexion")
    lag = replace(definition.working[0], measure="knee_extension", at_top=True)
    reaches = reach_by_size(replace(definition, working=[*definition.working, lag]), 1)
    assert reaches[20] == pytest.approx(-12, abs=0.5)


def test_a_kinect_has_no_nose_ears_or_heels():
    stream = perform(definition_of("squat"), [Attempt()], Performer(rate_hz=2, kinect=True))
    assert [name[:-2] for name in stream.channels[::3]] == list(KINECT_JOINTS)


def test_a_phone_above_a_bed_tilts_the_body_and_loses_the_far_leg():
    stream = perform(tracked(HEEL_SLIDE, "knee_flexion"), [Attempt()], Performer(rate_hz=2))
    level = filmed(stream, 90, 2.2, 0.65, surface_m=0.55, tilt_deg=None, occluded=True)
    assert level.column("left_knee.c")[[0, 6]].tolist() == [0.3, 1]
    assert level.column("right_knee.c").min() == 1
    above = filmed(stream, 90, 2.2, 1.8, surface_m=0.55, tilt_deg=None, portrait=True)
    assert above.column("picture.aspect")[0] == 0.75
    assert above.column("left_hip.y")[0] - above.column("right_hip.y")[0] > 0.07
    assert above.column("spine_base.v")[0] == pytest.approx(0.5, abs=0.05)


def test_an_untracked_movement_is_shown_within_a_precaution():
    def size(measure, most, limited="left"):
        return size_within(
            HEEL_SLIDE, "left", [SafetyLimit(measure=measure, most=most, side=limited)]
        )

    assert size("knee_flexion", 60) == pytest.approx(0.5)
    assert size("knee_flexion", 60, "right") == 1
    limit = SafetyLimit(measure="hip_flexion", most=70)
    assert size_within(CHILDS_POSE, None, [limit]) is None


def test_a_mistake_in_a_movement_is_named():
    with pytest.raises(msgspec.ValidationError, match="Did you mean heel_up"):
        msgspec.toml.decode("through = [{ heels_up = 20 }]", type=Movement)
    with pytest.raises(InputError, match="heel_up needs foot among what is planted"):
        positions_at(exercise("standing", "both", {}, {"heel_up": 20}), PHASE)
