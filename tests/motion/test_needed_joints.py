"""Whatever joints are accepted for an exercise are enough to count it."""

import numpy as np
import pytest

from motion.definitions import definition_of, library
from motion.engine.batch import body_for
from motion.engine.factory import assess_file
from motion.engine.needed_joints import lacking_joints
from motion.engine.plan import make_plan
from motion.errors import InputError
from motion.recording import BODY, JOINTS, Recording, Stream
from motion.simulator.performance import Attempt, Performer, perform
from motion.simulator.trials import Try, simulate_test
from tests.ranges import checked

PERFORMER = Performer("right", 10, noise_m=0.002)
LEFT, RIGHT = ([j for j in JOINTS if not j.startswith(other)] for other in ("right", "left"))


def done(definition, side=None):
    if definition.movements:
        return checked(definition.slug, side)
    if not definition.timing:
        return perform(definition, [Attempt(hold_s=4 * definition.is_held)] * 2, PERFORMER)
    if definition.timing.procedure == "chair":
        return perform(definition, [Attempt(pause_s=0)] * 14, PERFORMER)
    return simulate_test(definition, Try(led=False), PERFORMER).stream


def only(stream, joints):
    kept = [k for k, name in enumerate(stream.channels) if name.rpartition(".")[0] in joints]
    return Stream(tuple(stream.channels[k] for k in kept), stream.t_s, stream.values[:, kept])


def outcome(stream, plan):
    found = assess_file(body_for(Recording({BODY: stream}), plan), plan)
    return found.count, found.timed and found.timed.unfinished, found.timed and found.timed.value


@pytest.mark.parametrize("slug", library())
def test_the_joints_that_are_asked_for_give_the_whole_count(slug):
    definition = definition_of(slug)
    plan = make_plan(definition, side="right" if definition.sides == "one" else None)
    stream = done(definition, plan.side)
    count, unfinished, value = outcome(stream, plan)
    assert count or value
    for given in ([], ["spine_shoulder"], LEFT, RIGHT):
        joints = [*given, *lacking_joints(plan, only(stream, given).channels)]
        found = outcome(only(stream, joints), plan)
        assert found[:2] == (count, unfinished)
        assert (found[2] or 0) == pytest.approx(value or 0, rel=0.05)


def test_a_squat_of_one_side_names_the_joint_that_it_lacks():
    plan = make_plan(definition_of("squat"))
    stream = done(plan.definition)
    with pytest.raises(InputError, match=r"squat needs: right_hip\.$"):
        outcome(only(stream, LEFT), plan)
    assert outcome(only(stream, [*LEFT, "right_shoulder"]), plan)[0] == 2
    stream.values[:, [name.startswith("right") for name in stream.channels]] = np.nan
    with pytest.raises(InputError, match=r"\(right_hip\) are empty"):
        outcome(stream, plan)


def test_a_hand_needs_the_trunk_unless_it_is_a_recording_of_one_arm():
    plan = make_plan(definition_of("water-pour"), side="right")
    assert lacking_joints(plan, [f"right_wrist.{axis}" for axis in "xyz"])
    assert not lacking_joints(plan, [f"wrist.{axis}" for axis in "xyz"])
