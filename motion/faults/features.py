"""Feature extraction for the fault model's trees and HMMs."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numba import njit

from motion.arrays import Floats, Ints
from motion.definitions.schema import Definition, Side
from motion.engine.reference import Shape
from motion.kinematics.measures import INVERSES, MEASURES, WHOLE_BODY
from motion.kinematics.readings import Readings
from motion.kinematics.smoothing import RATE_HZ

# The HMMs take every third sample. The engine's filter has left nothing faster.
EVERY = 3
# Windows of 1.2 s, half overlapping, as in the paper.
WINDOW, HOP = 12, 6
STEP_S = EVERY / RATE_HZ
# Slower than this, in degrees per step, a movement's direction fades into its noise.
STILL_DEG = 1.0
_RELATIVE = np.array([[MEASURES[name].relative] for name in WHOLE_BODY])
# A channel is one of these measures on one side: 2 x its place, and 1 more for the other side.
CHANNELS = 2 * len(WHOLE_BODY)


def measure_of(channel: int) -> str:
    return WHOLE_BODY[channel // 2]


def channels_of(measures: Iterable[str]) -> list[int]:
    """On the working side, of those that a model sees."""
    names = (INVERSES.get(measure, measure) for measure in measures)
    return [2 * WHOLE_BODY.index(name) for name in names if name in WHOLE_BODY]


def whole_body(names: tuple[str, ...]) -> list[int]:
    return [names.index(name) for name in WHOLE_BODY]


def angles_of(rows: Floats, rest: Floats, side: Side | None) -> Floats:
    """Time by channel, from time by `WHOLE_BODY` by side. Relative measures are zero at `rest`."""
    rows = rows - np.where(_RELATIVE, rest, 0)
    return (rows if side == "left" else rows[..., ::-1]).reshape(len(rows), CHANNELS)


def with_derivatives(angles: Floats) -> Floats:
    """The angles, and the directions of their velocity and acceleration: speed is never a fault."""
    return _with_derivatives(np.array(angles, dtype=float, order="C"))


@njit(cache=True)
def _with_derivatives(angles: Floats) -> Floats:
    count, width = angles.shape
    velocity, found = _gradient(angles), np.empty((count, 3 * width))
    acceleration = _gradient(velocity)
    for k in range(count):
        squares = 0.0
        for speed in velocity[k]:
            squares += 0 if np.isnan(speed) else speed * speed
        scale = np.sqrt(squares) + STILL_DEG
        for c in range(width):
            found[k, c], found[k, width + c] = angles[k, c], velocity[k, c] / scale
            found[k, 2 * width + c] = acceleration[k, c] / scale
    return found


@njit(cache=True)
def _gradient(values: Floats) -> Floats:
    """`np.gradient` over time."""
    found = np.empty(values.shape)
    for k in range(len(values)):
        before, after = max(k - 1, 0), min(k + 1, len(values) - 1)
        for c in range(values.shape[1]):
            found[k, c] = (values[after, c] - values[before, c]) / max(after - before, 1)
    return found


@dataclass(frozen=True, eq=False)
class RepetitionFeatures:
    """One repetition. `rest` is the pose from which the ones before it set out, if any did."""

    definition: Definition
    window: Readings
    side: Side | None
    rest: Floats | None

    @cached_property
    def rows(self) -> Floats:
        return self.window.values[:, whole_body(self.window.names)]

    @cached_property
    def extremes(self) -> Floats:
        """Statistic by channel, flat. With both sides at work, the larger one comes first."""
        shape = Shape.of(self.window, self.side, self.definition.counting.measure)
        curves = np.array([shape.curves[name] for name in WHOLE_BODY]).swapaxes(0, 1).copy()
        change = curves - curves[0]
        judged = np.where(_RELATIVE, change, curves)
        found = np.stack(
            [
                *(one.max(axis=0) for one in (change, judged)),
                *(one.min(axis=0) for one in (change, judged)),
                np.ptp(curves, axis=0),
                curves.std(axis=0),
                np.abs(np.diff(curves, axis=0)).sum(axis=0),
            ]
        )
        if self.definition.sides == "both":
            found = np.stack([np.fmax.reduce(found, 2), np.fmin.reduce(found, 2)], axis=2)
        return found.ravel()

    @cached_property
    def angles(self) -> Floats:
        rest = self.rows[0] if self.rest is None else self.rest
        return angles_of(self.rows[::EVERY], rest, self.side)

    def frames(self, channels: Ints) -> Floats:
        return with_derivatives(self.angles[:, channels])

    def windows(self, channels: Ints) -> list[tuple[float, float, Floats]]:
        """The start, end and frames of each window. The last one ends with the repetition."""
        angles, t_s = self.angles[:, channels], self.window.t_s[::EVERY].tolist()
        last = max(len(angles) - WINDOW, 0)
        spans = (slice(k, k + WINDOW) for k in (*range(0, last, HOP), last))
        return [(t_s[s][0], t_s[s][-1], with_derivatives(angles[s])) for s in spans]
