"""Fits a definition's targets, position and size of movement to a prescription and precautions."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from motion.arrays import Floats
from motion.definitions.schema import Data, Definition, Range, SafetyLimit, Working
from motion.engine.precautions import Headroom
from motion.kinematics.measures import MEASURES
from motion.simulator.movement import SIZES, curves_by_size, reach_by_size, size_for

NARROWEST_BAND = 0.25
# A smaller movement must bring the other working measures to within this share of their reach.
SHORTFALL = 0.15
# A smaller movement is in position from this share of its way.
IN_POSITION_FROM = 0.6


class Cap(Data, frozen=True, kw_only=True):
    """The precaution that lowers the first target, and the target that was `asked` for."""

    precaution: SafetyLimit
    asked: tuple[float, float]


class Fit(NamedTuple):
    definition: Definition
    size: float
    approached: list[SafetyLimit]
    cap: Cap | None


def fitted(
    definition: Definition, target: tuple[float, float] | None, rooms: Sequence[Headroom]
) -> Fit:
    largest = min((room.last for room in rooms), default=len(SIZES) - 1)
    rooms = [room for room in rooms if room.is_approached]
    if not (target or rooms):
        return Fit(definition, 1.0, [], None)
    working, cap = list(definition.working), None
    if target:
        working[0] = replace(working[0], target=target)
    reaches = [reach_by_size(definition, k) for k in range(len(working))]
    if rooms:
        ruling = min(rooms, key=lambda room: room.most_of(reaches[0]))
        if ruling.most_of(reaches[0]) < working[0].target[1]:
            cap = Cap(precaution=ruling.precaution, asked=working[0].target)
    # A lag is the same however large the movement is.
    growing = [(k, reach) for k, reach in enumerate(reaches) if not working[k].at_top]
    for k, reach in growing:
        concerned = (r for r in rooms if k == 0 or _moves_with(working[k], r.precaution))
        most = min((room.most_of(reach) for room in concerned), default=math.inf)
        working[k] = _capped(working[k], most, _zero_of(reach))
    # A stance, or a heel on its roll, is the same position whatever the target.
    is_fixed = definition.is_held and (definition.movement.whole or definition.form == "balance")
    size = min(1.0 if is_fixed else _size_within(working[0], reaches[0]), float(SIZES[largest]))
    # A smaller first target is a smaller movement, which the other targets must allow.
    for k, reach in growing[1:]:
        (low, high), reached = working[k].target, np.interp(size, SIZES, reach)
        low = min(low, float(np.floor(reached - SHORTFALL * (reached - _zero_of(reach)))))
        working[k] = replace(working[k], target=(low, high))
    counting = replace(definition.counting, least=definition.counting.least * _eased(size))
    position = [_widened(definition, one, size) for one in definition.position]
    definition = replace(definition, working=working, counting=counting, position=position)
    return Fit(definition, size, [room.precaution for room in rooms], cap)


def origins_of(definition: Definition) -> dict[str, float]:
    """By key, what a held form's relative measures read in its start pose."""
    return {
        item.key: round(float(_curves(definition, item.measure, item.other)[0, 0]), 1)
        for item in definition.checked
        if definition.is_held and MEASURES[item.measure].relative
    }


def _curves(definition: Definition, measure: str, other: bool) -> Floats:
    """Size by phase."""
    return curves_by_size(definition, [measure], "left")[measure][..., int(other)]


def _widened(definition: Definition, bounds: Range, size: float) -> Range:
    """A movement that is prescribed smaller must still come into position."""
    if size >= 1:
        return bounds
    curve = _curves(definition, bounds.measure, bounds.other)[np.abs(SIZES - size).argmin()]
    rise, fall = (
        round(float(curve[0] + IN_POSITION_FROM * (end - curve[0])), 1)
        for end in (curve.max(), curve.min())
    )
    if bounds.least is not None and curve[0] < rise < bounds.least:
        return replace(bounds, least=rise)
    if bounds.most is not None and curve[0] > fall > bounds.most:
        return replace(bounds, most=fall)
    return bounds


def _zero_of(reach: Floats) -> float:
    """What a share of the movement is counted from. An extension starts below zero."""
    return min(float(reach[0]), 0.0)


def _eased(size: float) -> float:
    """A small prescribed movement lowers the minimum amplitude, though never into the noise."""
    return float(np.clip(2 * size, 0.6, 1))


def _size_within(working: Working, reach: Floats) -> float:
    low, high = working.target
    aim = np.clip(np.interp(1, SIZES, reach), low + 0.25 * (high - low), high - 0.25 * (high - low))
    return float(size_for(reach, aim))


def _moves_with(working: Working, precaution: SafetyLimit) -> bool:
    """A knee can bend further without the hip doing so, and the other way round."""
    knees = {MEASURES[item.measure].part == "knee" for item in (working, precaution)}
    return len(knees) == 1


def _capped(working: Working, most: float, zero: float) -> Working:
    low, high = working.target
    if most >= high:
        return working
    top = float(math.floor(most))
    narrowest = min(NARROWEST_BAND * abs(top - zero), (high - low) / 2)
    return replace(working, target=(min(low, round(top - narrowest)), top))
