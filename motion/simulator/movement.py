"""Simulates one repetition of an exercise, at any size and with any of its compensations."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from motion.arrays import Floats
from motion.definitions.exercise import Exercise
from motion.definitions.movement import ANGLES
from motion.definitions.schema import Definition, SafetyLimit, Side
from motion.kinematics.measures import MEASURES
from motion.recording import SIDES
from motion.simulator.display import for_display, natural_arms
from motion.simulator.faults import fault_angles
from motion.simulator.frames import SIZES as SIZES
from motion.simulator.frames import (
    described,
    exercise_in,
    frames_at,
    grid_of,
    largest_size,
    measured,
)
from motion.simulator.frames import top_phase as top_phase
from motion.simulator.segments import Posed, in_mirror, mirrored


def positions_at(
    exercise: Exercise,
    phase: Floats,
    size: Floats | float = 1.0,
    side: Side = "right",
    faults: Mapping[str, Floats] | None = None,
    added: Floats | None = None,
) -> Floats:
    """The joints at each `phase` (0 to 1) of a repetition.

    `faults` are amounts for each frame, and `added` is frames by `ANGLES`.
    """
    extra = np.zeros((len(phase), len(ANGLES))) if added is None else added
    for key, amounts in (faults or {}).items():
        extra = extra + np.outer(amounts, fault_angles(exercise, key))
    joints = frames_at(exercise, phase, _possible(exercise, size), extra).posed.joints
    return joints if side == "left" else mirrored(joints)


def posed_at(
    exercise: Exercise,
    phase: Floats,
    size: Floats | float = 1.0,
    side: Side = "right",
    precautions: Sequence[SafetyLimit] = (),
) -> Posed:
    """The figure to show. It has touches that `positions_at`, which is measured, leaves out.

    They are left out here too if they would pass one of the `precautions`.
    """

    def posed(shown: Exercise, touched: bool) -> Posed:
        own = _possible(shown, size)
        added = natural_arms(shown, phase, own) if touched else 0.0
        left = frames_at(shown, phase, own, added).posed
        return left if side == "left" else in_mirror(left)

    natural = posed(for_display(exercise), True)
    for limit in precautions:
        columns = [SIDES.index(limit.side)] if limit.side else [0, 1]
        # Rotation is read against the feet, where a step would pass for a turn.
        measure = "trunk_twist" if limit.measure == "trunk_rotation" else limit.measure
        if (measured(exercise, natural.joints, measure)[:, columns] > limit.most).any():
            return posed(exercise, False)
    return natural


def _possible(exercise: Exercise, size: Floats | float) -> Floats | float:
    largest = largest_size(exercise)
    return size if largest == SIZES[-1] else np.minimum(size, largest)


def curves_by_size(exercise: Exercise, measures: list[str], side: Side) -> dict[str, Floats]:
    """Each measure through one repetition at each of `SIZES`: size by phase by side."""
    description = described(exercise)
    return {measure: _curves(description, measure, side) for measure in measures}


@lru_cache(maxsize=1024)
def _curves(description: bytes, measure: str, side: Side) -> Floats:
    """Cached, since every plan needs some, and a page may make several plans."""
    grid = grid_of(description).joints
    joints = grid.reshape(-1, *grid.shape[2:])
    values = measured(
        exercise_in(description), joints if side == "left" else mirrored(joints), measure
    )
    curves = values.reshape(len(SIZES), -1, 2)
    curves.flags.writeable = False
    return curves


def reach_by_size(definition: Definition, index: int = 0) -> Floats:
    """A working measure's peak at each of `SIZES`, in the unit of its target."""
    first, working = definition.working[0], definition.working[index]
    curves = curves_by_size(definition, [first.measure, working.measure], "right")
    curve = curves[working.measure][..., int(not working.other)]
    origin = curve[:, 0] if MEASURES[working.measure].relative else 0
    if working.at_top:
        top = np.nanargmax(curves[first.measure][..., 1], axis=1)
        return np.asarray(curve[np.arange(len(SIZES)), top] - origin)
    reach: Floats = np.nanmax(curve, axis=1) - (curve.min(axis=1) if working.span else origin)
    return np.maximum.accumulate(reach)


def size_for(reaches: Floats, wanted: Floats | float) -> Floats:
    """The inverse of `reach_by_size`: the smallest size that comes to `wanted`."""
    distinct, first = np.unique(reaches, return_index=True)
    return np.asarray(np.interp(wanted, distinct, SIZES[first]))
