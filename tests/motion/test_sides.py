"""One side, each in turn and alternating; opposite limbs, lags and rhythms."""

from itertools import groupby

import msgspec
import numpy as np
import pytest
from msgspec.structs import replace

from motion.definitions import definition_of
from motion.definitions.schema import Definition, SafetyLimit
from motion.engine.batch import assess
from motion.engine.coach import Coach
from motion.engine.plan import make_plan
from motion.engine.results import Prompt
from motion.engine.turns import switch_s
from motion.simulator.performance import Attempt, Performer, as_stream, perform
from motion.simulator.segments import mirrored
from motion.simulator.webcam import filmed
from tests.movement import LEAD_S, cut_at, on_webcam, performed, positions

LEG = "hip-abduction"
SIDE = {"L": "left", "R": "right"}


def defined(text, posture="standing"):
    head = f'''format = 2\nslug = "own"\nname = "Own"\narea = "legs"\nview = "side"\nsides = "one"
posture = "{posture}"\ninstructions = ["Move."]\ncompensations = []\n'''
    cued = text.replace("target =", 'short_cue = "More.", over_cue = "Less.", target =')
    return msgspec.toml.decode(head + cued, type=Definition)


LEG_RAISE = defined(
    """counting = { measure = "leg_forward", least = 10 }
working = [
  { measure = "hip_flexion", target = [30, 70] },
  { measure = "knee_extension", at_top = true, target = [-10, 10] },
]
movement = { through = [{ thigh_forward = 45 }] }""",
    "supine",
)


def done_by(definition, order, pauses=None, **how):
    attempts = [
        Attempt(side=SIDE[letter], pause_s=(pauses or {}).get(k, 0.6), **how)
        for k, letter in enumerate(order)
    ]
    return perform(definition, attempts, Performer(rate_hz=15, lead_s=LEAD_S))


def coached(plan, stream):
    coach, events, statuses = Coach(plan, stream.channels), [], []
    for batch in cut_at(stream, range(0, len(stream), 8)):
        events += coach.feed(batch)
        statuses.append(coach.status)
    told = [e.cue.code if isinstance(e, Prompt) else e.side[0].upper() for e in events]
    return coach, told, statuses


def test_each_side_in_turn_has_a_switch_and_tells_the_wrong_side():
    leg = definition_of(LEG)
    plan = make_plan(leg, side="left", each_side="in_turn", repetitions=2)
    coach, told, statuses = coached(plan, done_by(leg, "LRLLRR", {2: 15}))
    assert told == ["L", "wrong_side", "L", "wrong_side", "R", "R"]
    steps = [step for step, _ in groupby((status.phase, status.side) for status in statuses)]
    assert steps[2:] == [
        ("active", "left"),
        *((phase, "right") for phase in ("switch", "setup", "countdown", "active")),
        ("done", None),
    ]
    assert (coach.assessment.count, coach.assessment.wrong_side) == (4, 2)


def test_alternating_may_begin_on_either_side_but_neither_gets_two_ahead():
    leg = definition_of(LEG)
    plan = make_plan(leg, each_side="alternating", repetitions=2)
    coach, told, statuses = coached(plan, done_by(leg, "LLRLR"))
    assert told == ["L", "wrong_side", "R", "L", "R"]
    assert {status.side for status in statuses if status.count == 1} == {"right"}
    assert (coach.is_done, coach.status.count) == (True, 4)


@pytest.mark.parametrize(
    ("each_side", "done", "place"),
    [
        ("in_turn", 4, (1, 4, "left")),
        ("in_turn", 5, (1, 0, "right")),
        ("in_turn", 17, (2, 2, "right")),
        ("alternating", 7, (1, 7, "right")),
        ("alternating", 10, (2, 0, "left")),
    ],
)
def test_a_session_resumes_on_the_side_that_is_due(each_side, done, place):
    plan = make_plan(definition_of(LEG), side="left", each_side=each_side, sets=2, repetitions=5)
    status = Coach(replace(plan, done_before=done), performed(LEG, 1).channels).status
    assert (status.set, status.count, status.side) == place


def test_a_precaution_on_one_side_caps_only_that_side():
    leg, limit = definition_of(LEG), SafetyLimit(measure="hip_abduction", most=22, side="left")
    plan = make_plan(leg, each_side="alternating", precautions=[limit])
    assert plan.on("right").definition.working[0].target == leg.working[0].target
    assert plan.on("left").definition.working[0].target[1] <= 17
    found = assess(done_by(leg, "LR", reach=15), plan).repetitions
    assert [(one.side, one.ok) for one in found] == [("left", True), ("right", False)]


def test_a_lying_patient_whose_legs_the_webcam_confuses_is_asked_once_and_counted():
    plan = make_plan(LEG_RAISE, side="right")
    coach, told, _ = coached(plan, on_webcam("hamstring-stretch", done_by(LEG_RAISE, "LRL")))
    assert told == ["R", "check_side", "R", "R"]
    found = coach.assessment.repetitions
    assert [(one.ok, one.side_unsure) for one in found] == [(True, s) for s in (True, False, True)]


@pytest.mark.parametrize("slug", ["own", "hamstring-stretch"])
def test_legs_that_trade_labels_in_the_middle_of_a_hold_make_one_hold(slug):
    definition = LEG_RAISE if slug == "own" else definition_of(slug)
    stream = done_by(definition, "R", hold_s=10, lift_s=1)
    joints = positions(stream)
    joints[stream.t_s > LEAD_S + 5] = mirrored(joints[stream.t_s > LEAD_S + 5])
    seen = on_webcam("hamstring-stretch", as_stream(stream.t_s, joints))
    [one] = assess(seen, make_plan(definition, side="right", hold_s=10)).repetitions
    assert (one.ok, one.side) == (True, "right")


@pytest.mark.parametrize(("turn", "last"), [(90, ["R", "check_side"]), (None, ["wrong_side"])])
def test_only_a_side_on_webcam_gives_way_to_a_patient_who_carries_on(turn, last):
    leg = definition_of("hip-flexion")
    stream = done_by(leg, "LLL")
    _, told, _ = coached(make_plan(leg, side="right"), filmed(stream, turn) if turn else stream)
    assert told == ["wrong_side", "wrong_side", *last]


def test_a_precaution_caps_a_target_near_zero_to_a_band_that_can_be_hit():
    limit = SafetyLimit(measure="hip_extension", most=0)
    bridge = definition_of("bridge")
    working = replace(bridge.working[0], measure="hip_extension", target=(-1, 10))
    plan = make_plan(replace(bridge, working=[working]), precautions=[limit])
    low, high = plan.definition.working[0].target
    assert low + 5 <= high <= 0
    [one] = assess(done_by(bridge, "R", size=plan.size), plan).repetitions
    assert (one.ok, one.cue.code) == (True, "far_enough")


def test_a_lag_is_read_at_the_top_where_the_knee_gives_way():
    bent = replace(LEG_RAISE.movement, through=[{"thigh_forward": 50, "knee": 20}])
    plan = make_plan(LEG_RAISE, target=(20, 60))
    [one] = assess(done_by(replace(LEG_RAISE, movement=bent), "R"), plan).repetitions
    [fault] = one.faults
    assert (fault.code, fault.key) == ("short", "knee_extension")
    assert fault.value == pytest.approx(-20, abs=1.5)
    assert assess(done_by(LEG_RAISE, "R"), plan).repetitions[0].ok


def test_a_bird_dog_needs_the_opposite_arm():
    bird_dog = defined(
        """counting = { measure = "leg_backward", least = 20 }
working = [
  { measure = "hip_extension", target = [-25, 15] },
  { measure = "shoulder_elevation", other = true, target = [140, 180] },
]
[movement]
planted = ["other_knee", "hand"]
through = [{ thigh_forward = 3, knee = 3, other_arm_forward = 165, other_elbow = 3 }]""",
        "all-fours",
    )
    plan = make_plan(bird_dog, each_side="alternating", repetitions=2)
    coach, told, _ = coached(plan, done_by(bird_dog, "RLRL"))
    assert (told, coach.assessment.score > 90) == (list("RLRL"), True)
    leg_only = replace(bird_dog.movement, through=[{"thigh_forward": 3, "knee": 3}])
    [one] = assess(done_by(replace(bird_dog, movement=leg_only), "R"), plan).repetitions
    assert [(fault.key, fault.side) for fault in one.faults] == [
        ("other_shoulder_elevation", "left")
    ]


MARCH = defined(
    """counting = { measure = "thigh_lift", least = 8, pattern = "rhythm" }
working = [{ measure = "thigh_lift", target = [8, 60] }]
movement = { through = [{ thigh_forward = 15, knee = 30 }], seconds = 0.7 }"""
)


def test_a_hundred_small_quick_steps_a_side_are_all_counted():
    attempts = [Attempt(side=side, pause_s=0) for side in ("left", "right")] * 100
    stream = perform(MARCH, attempts, Performer(rate_hz=15, lead_s=LEAD_S, noise_m=0.004))
    coach = Coach(make_plan(MARCH, each_side="alternating", repetitions=100), stream.channels)
    assert len(coach.feed(stream)) == 200
    assert coach.is_done


@pytest.mark.parametrize("tremor_deg", [0, 6])
def test_a_steady_beat_is_not_taken_for_noise_nor_a_tremor_for_a_beat(tremor_deg):
    attempts = [Attempt(size=0, hold_s=10), *[Attempt(pause_s=0)] * 30]
    stream = perform(MARCH, attempts, Performer(tremor_deg=tremor_deg, noise_m=0.004))
    found = assess(stream, make_plan(MARCH)).repetitions
    assert (len(found), found[0].start_s > 11) == (30, True)


def test_steps_that_travel_count_only_if_the_definition_says_so():
    stream = done_by(MARCH, "RLRL")
    walked = positions(stream) + np.outer(0.9 * stream.t_s, (0, 0, 1))[:, None]
    travelling = replace(MARCH, counting=replace(MARCH.counting, travels=True))
    counts = [
        assess(as_stream(stream.t_s, walked), make_plan(d)).count for d in (MARCH, travelling)
    ]
    assert counts == [0, 4]


def test_only_turning_over_or_turning_a_chair_has_the_long_switch():
    slugs = ("heel-slide", LEG, "seated-march", "clamshell", "seated-knee-extension")
    assert [switch_s(definition_of(slug)) for slug in slugs] == [10, 10, 10, 25, 25]
