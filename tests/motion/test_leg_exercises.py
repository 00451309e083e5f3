"""Leg exercises done as people do them, which is not always as the figure does."""

import pytest
from msgspec.structs import replace

from motion.definitions import definition_of
from motion.engine.batch import assess
from motion.engine.plan import make_plan
from motion.simulator.performance import Attempt, Performer, perform
from tests.movement import on_webcam, performed


def done(slug, side="right", **movement):
    definition = definition_of(slug)
    own = replace(definition, movement=replace(definition.movement, **movement))
    stream = perform(own, [Attempt()] * 2, Performer(rate_hz=15))
    return assess(on_webcam(slug, stream), make_plan(definition, side=side))


@pytest.mark.parametrize("step_cm", [10, 20])
def test_a_step_up_from_the_floor_and_back_counts_once_for_the_leg_that_led(step_cm):
    one = {"foot_forward_cm": 32, "step": 1}
    both = one | {"other_foot_forward_cm": 32, "other_step": 1}
    way = {"start": {}, "through": [one, both, one], "top": 1, "step_cm": step_cm}
    assert [one.ok for one in done("step-up", **way).repetitions] == [True, True]
    assert done("step-up", "left", **way).count == 0


def test_a_hop_is_judged_by_its_landing():
    through = definition_of("hop-and-land").movement.through
    stiff = [*through[:4], *({"knee": 15} for _ in through[4:])]
    assert [one.cue.code for one in done("hop-and-land").repetitions] == ["good"] * 2
    cues = [one.cue.code for one in done("hop-and-land", through=stiff).repetitions]
    assert cues == ["short"] * 2


def test_a_hop_that_follows_at_once_loses_neither():
    through = [{"knee": 40}, {"heel_up": 28, "foot_up_cm": 9}] * 3 + [{"knee": 40}]
    assert done("hop-and-land", through=through, seconds=2.8).count == 6


def test_a_knee_that_bends_less_than_others_sit_with_is_still_stretched():
    [first, _] = done(
        "seated-knee-flexion", through=[{"foot_forward_cm": 2}], seconds=12
    ).repetitions
    assert 70 < first.reach < 85


@pytest.mark.parametrize(
    ("slug", "instead"),
    [
        ("heel-raise", "squat"),
        ("single-leg-heel-raise", "heel-raise"),
        ("hop-and-land", "single-leg-squat"),
        ("step-up", "heel-raise"),
        ("forward-lunge", "squat"),
        ("single-leg-squat", "mini-squat"),
        ("standing-knee-flexion", "sit-to-stand"),
        ("quadriceps-stretch", "sit-to-stand"),
    ],
)
def test_a_like_movement_is_not_counted(slug, instead):
    stream = on_webcam(slug, performed(instead, 2, rate_hz=10))
    assert assess(stream, make_plan(definition_of(slug), side="right")).count == 0
