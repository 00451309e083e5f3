"""Reads one number for a side, or for both sides together, from a row of readings."""

import math

from motion.arrays import Floats
from motion.definitions.schema import Definition, Side
from motion.kinematics.measures import CENTRAL_PARTS, MEASURES


def column_of(side: Side | None) -> int:
    return int(side != "left")


def sides_of(definition: Definition) -> tuple[Side | None, ...]:
    """Those that can move by themselves. None is both together."""
    return (None,) if definition.sides == "both" else ("right", "left")


class Signal:
    """A measure as the definition's counting joins its two sides."""

    def __init__(self, definition: Definition, measure: str, names: tuple[str, ...]) -> None:
        self._index, self._part = names.index(measure), MEASURES[definition.counting.measure].part

    def __call__(self, row: Floats, side: Side | None) -> float:
        left, right = row.item(self._index, 0), row.item(self._index, 1)
        if side or self._part in CENTRAL_PARTS:
            return left if side == "left" else right
        if math.isnan(left) or math.isnan(right):
            return right if math.isnan(left) else left
        # Lifting one leg is no squat, but a weak arm that lags on a bar still counts.
        return (left + right) / 2 if self._part == "arm" else min(left, right)
