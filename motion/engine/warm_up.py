"""Warms up the engine's Numba functions."""

from motion.definitions import definition_of
from motion.engine.batch import assess, shapes_in
from motion.engine.plan import make_plan
from motion.simulator.performance import Attempt, Performer, perform
from motion.simulator.webcam import filmed


def warm_up() -> None:
    """Compile or load the engine's hot loops, so that no patient's first frame waits for them."""
    plan = make_plan(definition_of("squat"))
    performed = perform(plan.definition, [Attempt()], Performer(rate_hz=10))
    for stream in (performed, filmed(performed)):
        assess(stream, plan, shapes_in(stream, plan))
