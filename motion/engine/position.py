"""Recognises a position that a definition describes by ranges of measures."""

import math
from collections.abc import Sequence

from motion.arrays import Floats
from motion.definitions.schema import Definition, Side
from motion.engine.signals import column_of
from motion.kinematics.measures import CENTRAL_PARTS, MEASURES

# Once taken, a position is kept until this far outside a range, so that jitter does not end it.
SLACK = {"deg": 2.0, "cm": 1.0}
# The share of a reading that comes from depth, beyond which the coach asks for another view.
ASKEW = 0.95


class Position:
    """The position with `side` working, or with both."""

    def __init__(self, definition: Definition, side: Side | None, names: tuple[str, ...]) -> None:
        self._ranges, self._cells = [], []
        # Seen askew, the further foot is higher in the picture, and would pass for a lifted one.
        plane = "frontal" if definition.view == "front" else "sagittal"
        self._rough = names.index(f"rough_{plane}") if definition.form == "balance" else None
        for one in definition.position:
            own = column_of(side) ^ one.other
            columns = [(own, own)]
            if not side and MEASURES[one.measure].part not in CENTRAL_PARTS:
                # Either foot can step. Elsewhere the mean of both sides is the steadier reading.
                columns = [(0, 0), (1, 1)] if definition.form == "balance" else [(0, 1)]
            for pair in columns:
                self._ranges.append(one)
                self._cells.append((names.index(one.measure), *pair))

    def read(self, row: Floats) -> list[float]:
        if self._rough is not None and row.item(self._rough, 0) > ASKEW:
            return [math.nan] * len(self._cells)
        pairs = [(row.item(index, a), row.item(index, b)) for index, a, b in self._cells]
        return [b if math.isnan(a) else a if math.isnan(b) else (a + b) / 2 for a, b in pairs]

    def contains(self, values: Sequence[float], is_taken: bool = False) -> bool | None:
        """None if nothing that is seen rules it out, but not all is seen."""
        for one, value in zip(self._ranges, values, strict=True):
            slack = SLACK[MEASURES[one.measure].unit] if is_taken else 0
            if one.least is not None and value < one.least - slack:
                return False
            if one.most is not None and value > one.most + slack:
                return False
        return None if any(map(math.isnan, values)) else True

    def has_drifted(self, values: Sequence[float], anchors: Sequence[float]) -> bool:
        return any(
            one.drift and abs(value - anchor) > one.drift
            for one, value, anchor in zip(self._ranges, values, anchors, strict=True)
        )
