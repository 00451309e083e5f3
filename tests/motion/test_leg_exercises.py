"""Leg exercises done as people do them, which is not always as the figure does."""

import pytest
from msgspec.structs import replace

from motion.definitions import definition_of
from motion.definitions.schema import SafetyLimit
from motion.engine.batch import assess
from motion.engine.plan import PrecautionConflictError, make_plan
from motion.simulator.performance import Attempt, Performer, perform
from tests.movement import on_webcam, one_after_another, performed, rows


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


def test_step_ups_count_straight_after_a_rest_in_a_chair():
    stand = performed("sit-to-stand", [Attempt(hold_s=2)], rate_hz=15)
    stream = one_after_another(rows(stand, stand.t_s < 5), performed("step-up", 2, rate_hz=15))
    assert assess(stream, make_plan(definition_of("step-up"), side="right")).count == 2


def test_a_locked_brace_allows_what_keeps_the_knee_straight():
    locked = [SafetyLimit(measure="knee_flexion", most=0, side="right")]
    for slug in ("straight-leg-raise", "side-lying-leg-lift", "hip-abduction", "shoulder-flexion"):
        assert make_plan(definition_of(slug), side="right", precautions=locked).size == 1, slug
    with pytest.raises(PrecautionConflictError):
        make_plan(definition_of("heel-slide"), side="right", precautions=locked)


@pytest.mark.parametrize(("knee_deg", "alarms"), [(10, 0), (25, 1)])
def test_a_locked_brace_warns_of_a_bend_and_not_of_how_a_straight_knee_reads(knee_deg, alarms):
    definition = definition_of("straight-leg-raise")
    movement = replace(definition.movement, through=[{"thigh_forward": 40, "knee": knee_deg}])
    stream = perform(replace(definition, movement=movement), [Attempt()], Performer(rate_hz=10))
    locked = [SafetyLimit(measure="knee_flexion", most=0, side="right")]
    for seen in (stream, on_webcam(definition.slug, stream)):
        found = assess(seen, make_plan(definition, side="right", precautions=locked))
        assert (len(found.alarms), found.repetitions[0].ok) == (alarms, not alarms)


def test_a_hop_is_judged_by_its_landing():
    through = definition_of("hop-and-land").movement.through
    stiff = [*through[:4], *({"knee": 15} for _ in through[4:])]
    assert [one.cue.code for one in done("hop-and-land").repetitions] == ["good"] * 2
    cues = [one.cue.code for one in done("hop-and-land", through=stiff).repetitions]
    assert cues == ["short"] * 2


def test_a_hop_that_follows_at_once_loses_neither():
    through = [{"knee": 40}, {"heel_up": 28, "foot_up_cm": 9}] * 3 + [{"knee": 40}]
    assert done("hop-and-land", through=through, seconds=2.8).count == 6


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
