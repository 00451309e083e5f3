"""Tells a repetition from a glimpse, a walk, and a resting limb that only seems to move."""

import math
from typing import NamedTuple

import numpy as np

from motion.arrays import Floats, mean_of_known, median_of_known
from motion.definitions.schema import Definition, Side
from motion.engine.checks import at_top
from motion.engine.counting import Excursion, counter_for
from motion.engine.crosstalk import is_echo
from motion.engine.label_trades import with_own_shins
from motion.engine.position import Position
from motion.engine.signals import column_of
from motion.engine.visibility import is_glimpse, is_seen
from motion.kinematics.measures import MEASURES
from motion.kinematics.readings import Readings

# Ending this far from where it began, a movement was a step across the room.
LONGEST_TRAVEL_M = 0.35
# How long before a movement its limb should have been in view.
LEAD_IN_S = 3.0
# These are read from the forearm, and magnify its jitter unless the elbow is bent this far.
ARM_TURNS = ("shoulder_rotation", "forearm_lowering", "shoulder_internal_rotation")
BENT_ELBOW_DEG = 45.0
# A tracker drags a resting leg along for no longer than this, once the other is still.
LONGEST_FIT_S = 2.0
# A leg that is this many times further out in another direction is making that step.
ANOTHER_STEP = 1.5
# Between these shares of its rise, a movement is on its way.
ON_THE_WAY = (0.1, 0.5)


class Vetted(NamedTuple):
    """`rivalry` is how far the other side moved, as a share of how far this one did."""

    window: Readings
    rivalry: float


def vetted(
    definition: Definition,
    recent: Readings,
    excursion: Excursion,
    side: Side | None,
    other_rest: float,
) -> Vetted | None:
    """The readings of a repetition, or None if the excursion was something else.

    `other_rest` is the level at which the other side's counting measure rests.
    """
    if (excursion.start_s + excursion.end_s) / 2 < recent.t_s[0]:
        return None
    counting, column = definition.counting, column_of(side)
    window = recent.between(*excursion)
    if definition.is_lying and {"thigh_lift", "knee_flexion"} <= set(window.names):
        window = with_own_shins(window)
    before = recent.between(excursion.start_s - LEAD_IN_S, excursion.start_s)
    lead_ins, curves = before[counting.measure].T, window[counting.measure].T
    if side and is_glimpse(lead_ins[column], curves[column]):
        return None
    if counting.measure in ARM_TURNS and _is_straight(window["elbow_flexion"][:, column]):
        return None
    here, mirrored = _in_position(definition, window, side)
    if here is False or is_echo(definition, recent, excursion, side):
        return None
    rivalry = 0.0
    if side and not (here and mirrored is False):
        other = 1 - column
        sees_other = is_seen(curves[other]) and not is_glimpse(lead_ins[other], curves[other])
        if definition.is_lying and excursion.seconds > LONGEST_FIT_S:
            # The other leg may since have been put to rest somewhere else.
            other_rest = np.fmin.reduce(np.append(lead_ins[other], curves[other]))
        rivalry = _rivalry(definition, window, column, other_rest if sees_other else None)
    if counting.pattern == "sequence":
        start_s = min(excursion.start_s, _first_step_s(definition, recent, column))
        window = recent.between(start_s, excursion.end_s)
    x, z = (window[axis][[0, -1], 0] for axis in ("room_x", "room_z"))
    if not counting.travels and np.hypot(x[1] - x[0], z[1] - z[0]) > LONGEST_TRAVEL_M:
        return None
    return Vetted(window, rivalry)


def is_told_by_its_foot(definition: Definition) -> bool:
    """The standing leg also tilts as the body moves over it, but its foot stays put."""
    measure = MEASURES[definition.counting.measure]
    return measure.part == "leg" and measure.unit == "deg" and not definition.is_lying


def is_another_step(
    definition: Definition, window: Readings, excursion: Excursion, side: Side | None
) -> bool:
    """Whether what looks like a sequence's last step was an earlier one, misread from depth."""
    column, step = column_of(side), window.between(*excursion)
    last = step[definition.counting.measure][:, column]
    top = int(np.nanargmax(last))
    # Each is near zero with the foot under the hip.
    others = (step[one.measure][top, column] for one in definition.working)
    return any(other > ANOTHER_STEP * abs(last[top]) for other in others)


def _is_straight(elbow: Floats) -> bool:
    return bool((elbow < BENT_ELBOW_DEG).mean() > 0.8)


def _in_position(
    definition: Definition, window: Readings, side: Side | None
) -> tuple[bool | None, bool | None]:
    """At the top: whether the body was in position for this side, and for the other."""
    if not definition.position:
        return None, None
    both = window[definition.counting.measure]
    curve = both[:, column_of(side)] if side else mean_of_known(*both.T)
    if not (top := at_top(curve)).any():
        return None, None
    row, position = median_of_known(window.values[top]), Position(definition, side, window.names)
    for one in definition.position:
        if one.on_the_way:
            row[window.names.index(one.measure)] = _on_the_way(curve, window[one.measure])
    return position.contains(position.read(row)), position.contains(position.read(row[:, ::-1]))


def _on_the_way(curve: Floats, values: Floats) -> Floats:
    """The `values` of each side, while `curve` first rises."""
    rise = curve[: np.nanargmax(curve) + 1]
    low, high = np.interp(ON_THE_WAY, (0, 1), (np.nanmin(rise), rise[-1]))
    during = values[: len(rise)][(rise >= low) & (rise <= high)]
    return median_of_known(during) if len(during) else np.full(2, np.nan)


def _rivalry(
    definition: Definition, window: Readings, column: int, other_rest: float | None
) -> float:
    curves = window[definition.counting.measure]
    if is_told_by_its_foot(definition):
        moved = np.hypot(np.ptp(window["foot_x"], axis=0), np.ptp(window["foot_z"], axis=0))
    elif other_rest is None:
        return 0.0
    elif definition.is_lying:
        # A tracker drags the resting leg along in fits, also while the other is held still.
        rests = np.full(2, other_rest)
        rests[column] = np.fmin.reduce(curves[:, column])
        moved = np.nansum(curves - rests, axis=0) / np.maximum((~np.isnan(curves)).sum(axis=0), 1)
        # If left and right change places half way, the movement is counted where it ends.
        if curves[-1, 1 - column] - other_rest > (np.fmax.reduce(curves) - rests)[column] / 2:
            return math.inf
    else:
        moved = np.fmax.reduce(curves) - curves[np.isnan(curves).argmin(axis=0), (0, 1)]
    rivalry = float(moved[1 - column] / max(moved[column], 1e-9))
    return 0.0 if math.isnan(rivalry) else rivalry


def _first_step_s(definition: Definition, recent: Readings, column: int) -> float:
    """When a sequence's first step set out, or its second if the first was left out."""
    starts = []
    for working in definition.working:
        curve = recent[working.measure][:, column]
        steps = map(counter_for(definition).step, recent.t_s.tolist(), curve.tolist())
        if found := [step for step in steps if step]:
            peak_s = recent.t_s[np.nanargmax(curve)]
            starts.append(min(found, key=lambda step: abs(sum(step) / 2 - peak_s)).start_s)
    return min(starts, default=math.inf)
