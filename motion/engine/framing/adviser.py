"""Picks the most pressing advice for each frame."""

from functools import lru_cache, partial
from typing import cast

import numpy as np

from motion.arrays import Floats, Ints, Mask, either
from motion.compiler.program import Program
from motion.engine.framing import lying, orientation, upright
from motion.engine.framing.advice import ADVICE, Advice
from motion.engine.framing.needs import Needs
from motion.engine.measurer import Measured
from motion.engine.plan import Plan
from motion.kinematics.body import Body
from motion.kinematics.skeleton import SkeletonReader
from motion.recording import JOINTS, Stream
from motion.worn.calibration import Step
from motion.worn.limb import STEP_CHANNEL


class Framing:
    def __init__(self, plan: Plan, channels: tuple[str, ...]) -> None:
        self._by_step = _calibration_advice(plan) if STEP_CHANNEL in channels else None
        self._program = _program(Needs.of(plan.definition, plan.side), channels)

    def advice(self, frames: Stream, measured: Measured) -> list[Advice | None]:
        """For each frame."""
        found: Floats | Ints
        if self._by_step is not None:
            found = self._by_step.take(frames.column(STEP_CHANNEL).astype(int))
        else:
            [found] = self._program(frames.values, measured.skeleton.positions, measured.intruder)
        return [ADVICE[int(k)] for k in found.tolist()]


@lru_cache(maxsize=256)
def _program(needs: Needs, channels: tuple[str, ...]) -> Program:
    return Program(partial(_most_pressing, needs, channels), (len(channels),), (len(JOINTS), 3), ())


def _most_pressing(
    needs: Needs, channels: tuple[str, ...], values: Floats, positions: Floats, intruder: Mask
) -> tuple[Ints]:
    """For each frame, an index into `ADVICE`."""
    frames, body = Stream(channels, np.zeros(len(values)), values), Body(positions)
    has_picture = SkeletonReader(channels).has_picture
    problems: dict[Advice, Mask] = {
        "someone_else": intruder,
        "nobody": cast(Mask, np.isnan(positions[..., 0]).all(axis=1)),
    }
    if needs.is_lying or needs.posture == "kneeling":
        # Somebody on the edge of the bed is often cut off at the shoulders.
        guessed = Body(either(positions, _as_tracked(frames))) if has_picture else body
        problems |= orientation.problems(needs, guessed)
    problems |= (lying if needs.is_lying else upright).problems(needs, frames, body, has_picture)
    found = np.full(len(frames), ADVICE.index(None))
    for advice in sorted(problems, key=ADVICE.index, reverse=True):
        found = np.where(problems[advice], ADVICE.index(advice), found)
    return (found,)


def _calibration_advice(plan: Plan) -> Ints:
    practise: Advice = "practise"
    if plan.definition.sides == "either":
        practise = "practise_left" if plan.side == "left" else "practise_right"
    advice: dict[Step, Advice] = {
        Step.KEEP_STILL: "keep_still",
        Step.PRACTISE: practise,
        Step.OFF_COURSE: "off_course",
        Step.SILENT: "sensor_silent",
    }
    return np.array([ADVICE.index(advice.get(step)) for step in Step])


def _as_tracked(frames: Stream) -> Floats:
    """With the tracker's guesses at what it cannot see."""
    absent = np.full(len(frames), np.nan)

    def column(name: str) -> Floats:
        return frames.column(name) if name in frames.channels else absent

    return np.stack([np.stack([column(f"{j}.{a}") for a in "xyz"], axis=1) for j in JOINTS], axis=1)
