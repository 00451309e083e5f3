"""Raises alarms for safety limits and precautions, early by a webcam's expected error."""

from collections.abc import Sequence
from math import isnan

from motion.arrays import Floats
from motion.definitions.schema import SafetyLimit, Side
from motion.engine.expected_error import VIEW_CONTEXT, view_of
from motion.engine.results import Alarm, Fault
from motion.engine.view_error import confirming_samples, held_against_a_limit, rough_name
from motion.kinematics.measures import CENTRAL_PARTS, MEASURES
from motion.recording import SIDES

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
        self._has_alarmed = [False] * len(limits)
        self._rough = {name: k for k, name in enumerate(names) if name.startswith("rough_")}
        self._viewing = [names.index(name) for name in VIEW_CONTEXT if name in names]

    def step(self, t_s: float, row: Floats, is_confused: bool = False) -> list[Alarm]:
        """One alarm per crossing: the next needs a return to well inside the limit.

        While the camera `is_confused` about left and right, a limit on one side holds for both.
        """
        alarms, view = [], None
        if self._limits and self._viewing:
            view = view_of(*(row.item(index, 0) for index in self._viewing))
        for k, (limit, index, columns) in enumerate(self._limits):
            first, last = (0, 1) if is_confused else (columns[0], columns[-1])
            left, right = row.item(index, first), row.item(index, last)
            value, column = (
                (left, columns[0]) if left > right or isnan(right) else (right, columns[-1])
            )
            if isnan(value):
                continue
            rough = row.item(self._rough[rough_name(limit.measure)], 0) if self._rough else 0.0
            bound = held_against_a_limit(limit.measure, value, rough, view, self._is_lying)
            self._samples_over[k] = self._samples_over[k] + 1 if bound > limit.most else 0
            if self._has_alarmed[k]:
                self._has_alarmed[k] = bound >= limit.most - REARM_DEG
            elif self._samples_over[k] >= confirming_samples(limit.measure, rough):
                self._has_alarmed[k] = True
                alarms.append(Alarm(t_s=round(t_s, 3), fault=fault_of(limit, value, column)))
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
