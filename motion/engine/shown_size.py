"""How much of an untracked exercise's movement may be shown to a patient with precautions."""

from collections.abc import Sequence

import numpy as np

from motion.definitions.exercise import Exercise
from motion.definitions.schema import SafetyLimit, Side
from motion.engine.precautions import MARGIN_DEG, SIDE_BY_SIDE_CM
from motion.recording import SIDES
from motion.simulator.movement import SIZES, curves_by_size


def size_within(
    exercise: Exercise, side: Side | None, precautions: Sequence[SafetyLimit]
) -> float | None:
    """The largest size up to 1 that keeps clear of them all, or None if even its start does not.

    With no `side` it is done on both. A `whole` movement is shown in full or not at all.
    """
    allowed = SIZES <= 1 + 1e-9
    full = int(allowed.sum()) - 1
    for precaution in precautions:
        measure = _read_as(exercise, precaution.measure)
        columns = [SIDES.index(precaution.side)] if precaution.side else [0, 1]
        curves = [
            curves_by_size(exercise, [measure], working)[measure][..., columns]
            for working in ((side,) if side else SIDES)
        ]
        peaks = np.nan_to_num(np.fmax.reduce(curves, axis=(0, 2, 3)), nan=-np.inf)
        # Neither the start pose nor a neutral joint needs a margin. The midline is not neutral.
        neutral = peaks[0] if measure == "leg_crossing" else max(peaks[0], 0)
        allowed &= (peaks <= precaution.most - MARGIN_DEG) | (peaks <= neutral + 0.5)
        allowed &= peaks <= precaution.most + 1e-6
    last = int(np.append(allowed, False).argmin()) - 1
    return float(SIZES[last]) if last >= (full if exercise.movement.whole else 0) else None


def _read_as(exercise: Exercise, measure: str) -> str:
    """Rotation is read against the feet, where a step would pass for a turn."""
    if measure != "trunk_rotation":
        return measure
    ahead_cm = curves_by_size(exercise, ["stance_length"], "right")["stance_length"][SIZES <= 1]
    return "trunk_twist" if np.abs(ahead_cm).max() > SIDE_BY_SIDE_CM else measure
