"""Raises alarms for safety limits and precautions, early by a webcam's expected error."""

from collections.abc import Sequence
from math import isnan

from motion.arrays import Floats
from motion.definitions.schema import SafetyLimit, Side
from motion.engine.results import Alarm, Fault
from motion.engine.view_error import has_error, held_against_a_limit, rough_names
from motion.kinematics.measures import CENTRAL_PARTS, MEASURES
from motion.recording import SIDES

# Three samples, a tenth of a second, rule out a tracking glitch without a noticeable delay.
CONFIRMING_SAMPLES = 3
REARM_DEG = 4.0


def columns_of(limit: SafetyLimit) -> list[int]:
    return [SIDES.index(limit.side)] if limit.side else [0, 1]


def side_of(measure: str, column: int) -> Side | None:
    if MEASURES[measure].part in CENTRAL_PARTS:
        return None
    return "right" if column else "left"


class SafetyWatch:
    def __init__(
        self, limits: Sequence[SafetyLimit], names: tuple[str, ...], is_lying: bool = False
    ) -> None:
        self._is_lying = is_lying
        self._limits = [(limit, names.index(limit.measure), columns_of(limit)) for limit in limits]
        self._samples_over = [0] * len(limits)
        self._views = {
            limit.measure: [names.index(name) for name in rough_names(limit.measure)]
            for limit in limits
            if has_error(limit.measure, is_lying) and "rough_any" in names
        }

    def step(self, t_s: float, row: Floats, is_confused: bool = False) -> list[Alarm]:
        """One alarm per crossing: the next needs a return to well inside the limit.

        While the camera `is_confused` about left and right, a limit on one side holds for both.
        """
        alarms = []
        for k, (limit, index, columns) in enumerate(self._limits):
            first, last = (0, 1) if is_confused else (columns[0], columns[-1])
            left, right = row.item(index, first), row.item(index, last)
            value, column = (
                (left, columns[0]) if left > right or isnan(right) else (right, columns[-1])
            )
            if isnan(value):
                continue
            bound = value
            if places := self._views.get(limit.measure):
                view = [row.item(at, 0) for at in places]
                bound = held_against_a_limit(limit.measure, value, view, self._is_lying)
            if bound > limit.most:
                self._samples_over[k] += 1
                if self._samples_over[k] == CONFIRMING_SAMPLES:
                    alarms.append(Alarm(t_s=round(t_s, 3), fault=fault_of(limit, value, column)))
            elif bound < limit.most - REARM_DEG or self._samples_over[k] < CONFIRMING_SAMPLES:
                self._samples_over[k] = 0
        return alarms


def fault_of(limit: SafetyLimit, value: float, column: int) -> Fault:
    return Fault(
        code="safety",
        key=limit.measure,
        part=MEASURES[limit.measure].part,
        side=side_of(limit.measure, column),
        value=round(value, 1),
        limit=limit.most,
    )
