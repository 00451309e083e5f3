"""Live joint angles for the gauges in a video visit, measured as the coach measures them."""

import math
from typing import Any

import numpy as np

from exercises.wording import band_text, label_of, unit_of
from motion.definitions.schema import Working
from motion.engine.batch import blocks
from motion.engine.extension import clinical_band, is_hinge, zero_of
from motion.engine.measurer import Measurer
from motion.engine.plan import Plan
from motion.kinematics.measures import CENTRAL_PARTS, MEASURES
from motion.recording import SIDES, Stream
from motion.rounding import whole


def gauges_of(plan: Plan) -> list[dict[str, Any]]:
    """The target of a `span` is a distance between two extremes, which no one reading shows."""
    return [
        {
            "label": label_of(working.measure),
            "unit": unit_of(working.measure),
            "is_hinge": is_hinge(working.key),
            "target": None if working.span else clinical_band(working.key, working.target),
            "target_text": band_text(working.key, working.target),
        }
        for working in _gauged(plan)
    ]


def _gauged(plan: Plan) -> list[Working]:
    return [working for working in plan.definition.working if not working.other]


class Angles:
    def __init__(self, plan: Plan, channels: tuple[str, ...]) -> None:
        self._side = plan.side
        self._names = [working.measure for working in _gauged(plan)]
        self._measurer = Measurer(channels, self._names, plan.definition.posture)
        self._now = np.full((len(self._names), len(SIDES)), np.nan)
        self._start = self._now.copy()

    def feed(self, frames: Stream, is_exercising: bool) -> list[list[int | None]]:
        """For each measure, one reading, or the left and the right. None is not measured."""
        for block in blocks(frames):
            if len(values := self._measurer.feed(block).readings.values):
                self._now = values[-1, : len(self._names)].copy()
        if not is_exercising:
            self._start = np.where(np.isnan(self._now), self._start, self._now)
        return [self._shown(k) for k in range(len(self._names))]

    def _shown(self, k: int) -> list[int | None]:
        measure = MEASURES[self._names[k]]
        both = self._now[k] - self._start[k] if measure.relative else self._now[k]
        both = both - zero_of(self._names[k])
        if self._side:
            values = [both[SIDES.index(self._side)]]
        else:
            values = [np.fmax(*both)] if measure.part in CENTRAL_PARTS else list(both)
        return [None if math.isnan(value) else whole(value) for value in values]
