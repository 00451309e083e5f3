"""Simulated movement for pages: the animated demonstration, and the example session."""

from typing import Any

import numpy as np

from motion.engine.plan import Plan
from motion.kinematics.body import Body
from motion.kinematics.measures import MEASURES
from motion.recording import JOINTS, SIDES
from motion.simulator.movement import SIZES, positions_at, reach_by_size, size_for
from motion.simulator.performance import CHANNELS, Attempt, Performer, perform

RATE_HZ = 15


def demonstration(plan: Plan) -> dict[str, Any]:
    """One repetition at the plan's size, and the pose in which the first target is reached."""
    definition, side = plan.definition, plan.side or "right"
    phase = np.linspace(0, 1, int(definition.movement.seconds * RATE_HZ))
    frames = positions_at(definition, phase, plan.size, side)
    working = definition.working[0]
    least = float(size_for(reach_by_size(definition), working.target[0]))
    goal = positions_at(definition, phase, min(plan.size, least), side)
    furthest = np.nanargmax(MEASURES[working.measure].compute(Body(goal))[:, SIDES.index(side)])
    joint = definition.movement.reach_with
    other = SIDES[1 - SIDES.index(side)]
    return {
        "joints": JOINTS,
        "rate_hz": RATE_HZ,
        "frames": frames.reshape(len(frames), -1).round(3).tolist(),
        "goal": goal[furthest].ravel().round(3).tolist(),
        "reach_with": joint if joint in JOINTS else f"{side}_{joint}",
        "both_ways": definition.sides == "either" and not plan.side,
        "planted": [other] if definition.sides == "one" else SIDES,
        "posture": definition.posture,
        "view": definition.view,
        "side": side,
    }


def example_clips(plan: Plan) -> dict[str, Any]:
    """Repetitions to play in turn: good ones, a small one, and one that compensates."""
    definition = plan.definition
    reaches = reach_by_size(definition)
    good = float(np.interp(plan.size, SIZES, reaches))
    small = reaches[0] + 0.7 * (definition.working[0].target[0] - reaches[0])
    attempts = [Attempt(good), Attempt(good), Attempt(small), Attempt(good)]
    # Not even a simulated fault may show a movement past a precaution.
    if not plan.precautions and definition.compensations:
        attempts.insert(3, Attempt(good, definition.compensations[0].key))
    performer = Performer(plan.side or "right", RATE_HZ, lead_s=0.3)
    clips = [perform(definition, [attempt], performer).values.tolist() for attempt in attempts]
    return {"channels": CHANNELS, "rate_hz": RATE_HZ, "clips": clips}
