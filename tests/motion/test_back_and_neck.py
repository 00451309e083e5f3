"""What the back and neck exercises must not count, and where the spine passes for the hip."""

import numpy as np
import pytest
from msgspec.structs import replace

from motion.definitions import at_rest, definition_of
from motion.definitions.schema import SafetyLimit
from motion.engine.batch import assess
from motion.engine.plan import make_plan
from motion.figure.looks import BODIES
from motion.figure.model import load
from motion.figure.skinning import skinned
from motion.figure.volumes import TRUNK
from motion.simulator.movement import posed_at
from motion.simulator.performance import Attempt, Performer, perform
from tests.movement import on_webcam

pytestmark = pytest.mark.slow
HAND_ON_HIP = {"other_arm_out": 45, "other_elbow": 85, "other_arm_turn": -80}


def filmed_doing(definition, attempt):
    stream = perform(definition, [attempt], Performer(rate_hz=8))
    return on_webcam(definition.slug, stream)


@pytest.mark.parametrize(
    ("slug", "start", "instead"),
    [
        ("side-plank", HAND_ON_HIP, {}),
        ("dead-bug", {}, {"thigh_forward": 46, "other_thigh_forward": 46}),
        ("bird-dog", {}, {"other_thigh_forward": 140, "thigh_forward": 140}),
        ("knee-to-chest", {}, {"knee": 135}),
        ("curl-up", {}, {"trunk_forward": 80}),
        ("shoulder-shrug", {}, {"neck_forward": 60}),
        ("neck-flexion", {}, {"neck_forward": -40}),
        ("standing-back-extension", {}, {"trunk_forward": 40}),
    ],
    ids=[
        *("resting on the elbow", "putting both feet down", "sitting back", "drawing a heel in"),
        *("sitting up", "looking down", "looking up", "stooping"),
    ],
)
def test_something_else_counts_nothing(slug, start, instead):
    definition = definition_of(slug)
    movement = definition.movement
    other = replace(movement, start=movement.start | start, through=[instead])
    stream = filmed_doing(replace(definition, movement=other), Attempt(hold_s=4))
    assert assess(stream, make_plan(definition, hold_s=definition.hold_s and 2)).count == 0


@pytest.mark.parametrize(
    ("slug", "measure", "most", "is_smaller"),
    [("prone-press-up", "hip_extension", 20, True), ("curl-up", "hip_flexion", 70, False)],
)
def test_under_a_hip_limit_what_is_shown_is_good_and_much_more_is_warned_of(
    slug, measure, most, is_smaller
):
    """No sensor sees the pelvis tilt, so all of the spine's bend is held against the hip."""
    plan = make_plan(definition_of(slug), precautions=[SafetyLimit(measure=measure, most=most)])
    assert (plan.size < 0.9) == is_smaller
    shown = assess(filmed_doing(plan.definition, Attempt(size=plan.size)), plan)
    assert ([one.ok for one in shown.repetitions], shown.alarms) == ([True], [])
    further = replace(
        plan.definition.movement, through=[{"trunk_forward": -40 if is_smaller else 40}]
    )
    more = assess(filmed_doing(replace(plan.definition, movement=further), Attempt()), plan)
    assert [alarm.fault.key for alarm in more.alarms] == [measure]


@pytest.mark.parametrize("body", BODIES)
def test_a_prone_belly_rests_on_the_surface_and_gives_no_more_than_bedding_may(body):
    model = load(body)
    trunk = model.share_of(TRUNK) > 0.5
    for exercise in (at_rest("prone"), definition_of("prone-press-up")):
        posed = posed_at(exercise, np.array([0, 0.25, 0.5]))
        for frame in range(3):
            assert -0.04 < skinned(model, posed, frame)[0][trunk, 1].min() < 0.005
