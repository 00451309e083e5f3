"""A repetition's curves with the timing taken out, which is also what a reference holds."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from motion.arrays import Floats
from motion.definitions.schema import SafetyLimit, Side
from motion.errors import InputError
from motion.kinematics.measures import MEASURES
from motion.kinematics.readings import Readings
from motion.recording import SIDES

FORMAT = 1
POINTS = 50
# A measure seen for less of the repetition than this is "not measured".
LEAST_SEEN = 0.7


@dataclass(frozen=True, eq=False)
class Shape:
    """Each curve is `POINTS` by (working side, other side), so either side compares with either."""

    curves: dict[str, Floats]

    @classmethod
    def of(cls, window: Readings, side: Side | None, paced_by: str) -> "Shape":
        """Points follow time and `paced_by` equally, so a long hold cannot crowd out the rest."""
        values = window.values[..., ::-1] if side != "left" else window.values
        values = np.apply_along_axis(_filled, 0, values) if np.isnan(values).any() else values
        travel = np.abs(np.diff(np.nan_to_num(values[:, window.names.index(paced_by), 0])))
        progress = np.append(0, np.cumsum(travel + travel.mean() + 1e-9))
        at = np.interp(np.linspace(0, progress[-1], POINTS), progress, np.arange(len(progress)))
        before = np.minimum(at.astype(int), len(progress) - 2)
        share = (at - before)[:, None, None]
        points = values[before] * (1 - share) + values[before + 1] * share
        return cls({name: points[:, k] for k, name in enumerate(window.names)})

    @cached_property
    def judged(self) -> dict[str, Floats]:
        """The curves as they are compared: relative measures start at zero."""
        return {
            name: curve - curve[0] if MEASURES[name].relative else curve
            for name, curve in self.curves.items()
            if name in MEASURES
        }

    def passes(self, precaution: SafetyLimit, side: Side | None) -> bool:
        """Whether copying this shape on `side` would go past the precaution."""
        curve = self.curves[precaution.measure]
        if side and precaution.side:
            curve = curve[:, int(precaution.side != side)]
        return bool((curve > precaution.most).any())

    def to_json(self) -> dict[str, Any]:
        curves = {
            name: np.where(np.isnan(curve), None, curve.round(2)).tolist()  # type: ignore[call-overload]
            for name, curve in self.curves.items()
            if name in MEASURES
        }
        return {"format": FORMAT, "curves": curves}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Shape":
        if data.get("format") != FORMAT:
            raise InputError(f"A reference of format {data.get('format')} needs a newer release.")
        missing = np.full((POINTS, len(SIDES)), np.nan)
        stored = {name: np.array(curve, dtype=float) for name, curve in data["curves"].items()}
        return cls({name: stored.get(name, missing) for name in MEASURES})


def _filled(curve: Floats) -> Floats:
    known = np.flatnonzero(~np.isnan(curve))
    if len(known) < LEAST_SEEN * len(curve):
        return np.full(len(curve), np.nan)
    return np.interp(np.arange(len(curve)), known, curve[known])
