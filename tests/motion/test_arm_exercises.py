"""Arm movements that are like a repetition, and are only getting ready or resting."""

import pytest
from msgspec.structs import replace

from motion.definitions import definition_of
from motion.definitions.movement import Movement
from motion.simulator.performance import Attempt, Performer, perform
from tests.movement import on_webcam, repetitions

FOLDED = {"arm_forward": 25, "arm_out": -5, "elbow": 105, "arm_turn": -70}
AT_TABLE = {"arm_forward": 8, "elbow": 85}
HANGING = {"arm_forward": 88, "arm_out": 10}


@pytest.mark.parametrize(
    ("slug", "start", "through"),
    [
        ("wall-push-up", {}, [{"arm_forward": 10, "elbow": 110}, {"arm_forward": 73}]),
        ("row", {"arm_forward": 45, "elbow": 20}, [{"arm_forward": 0, "elbow": 8}]),
        ("elbow-extension", AT_TABLE, [{"arm_forward": 0, "elbow": 8}]),
        ("table-slide", AT_TABLE, [{"arm_forward": 50, "elbow": 130, "arm_turn": -30}]),
        ("prone-arm-lift", HANGING, [{"arm_forward": 10, "arm_out": 13}]),
        ("cross-body-stretch", {}, [FOLDED]),
    ],
)
def test_it_counts_nothing(slug, start, through):
    definition = definition_of(slug)
    movement = Movement(start=start, through=through, over_edge=definition.movement.over_edge)
    attempt = Attempt(hold_s=5 * definition.is_held)
    stream = perform(replace(definition, movement=movement), [attempt], Performer(rate_hz=8))
    assert repetitions(slug, on_webcam(slug, stream), side="right") == []
