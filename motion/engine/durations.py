"""Adds its hold and its tempo to a repetition's verdict."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from msgspec.structs import replace

from motion.arrays import mean_of_known
from motion.engine.plan import Plan
from motion.engine.results import Cue, Fault, Repetition
from motion.engine.signals import column_of
from motion.engine.verdict import by_urgency
from motion.kinematics.measures import MEASURES
from motion.kinematics.readings import Readings

# Nobody is faulted for coming down on the last count.
EARLY_S, EARLY_SHARE = 0.3, 0.05
ROUNDED_S = 0.05
# The share of the score that a hold costs when only just too brief, and when not made at all.
BRIEF_COSTS = (0.2, 0.5)
# Under this share of the prescribed time is much too fast.
TOO_FAST, FAST_COST = 0.5, 0.15
# The ends of a movement are lost in noise, so it is timed between these shares of its way. That
# takes 0.7 of the whole time at an even speed, and 0.5 if it eases in and out.
TIMED_FROM, TIMED_TO, TIMED_SHARE = 0.2, 0.9, 0.55


def with_hold(
    plan: Plan,
    repetition: Repetition,
    held_s: float,
    spans_s: Sequence[tuple[float, float]],
    unseen_s: float,
) -> Repetition:
    """`spans_s` are when the clock ran, and `unseen_s` how long it stood for lack of tracking."""
    spans = [
        (round(a, 2), round(b, 2)) for a, b in spans_s if plan.hold_s or plan.definition.is_held
    ]
    repetition = replace(repetition, held_s=round(held_s, 1), held_spans_s=spans)
    if not plan.hold_s or held_s >= (enough_s := _enough_s(plan.hold_s)):
        return repetition
    if held_s + unseen_s >= enough_s:
        if repetition.faults:
            return repetition
        return replace(repetition, ok=None, score=None, cue=Cue(code="unmeasured"))
    share = held_s / plan.hold_s
    if plan.definition.form == "balance":
        # A step is how everybody's balance ends. The time is the result.
        is_unsafe = any(fault.code == "safety" for fault in repetition.faults)
        cue = repetition.cue if is_unsafe else Cue(code="stepped")
        return replace(repetition, cue=cue, score=_scaled(repetition.score, share))
    cost = float(np.interp(share, (0, 1), BRIEF_COSTS[::-1]))
    return _faulted(
        repetition, _fault(plan, repetition, "brief", "hold", held_s, plan.hold_s), cost
    )


def with_tempo(plan: Plan, repetition: Repetition, window: Readings, still_s: float) -> Repetition:
    """`still_s` is when the top was last kept, so that a sagging hold is not a slow way down."""
    if not (plan.lift_s or plan.lower_s):
        return repetition
    both = window[plan.definition.counting.measure]
    curve = both[:, column_of(repetition.side)] if repetition.side else mean_of_known(*both.T)
    t_s, curve = window.t_s[~np.isnan(curve)], curve[~np.isnan(curve)]
    if repetition.ok is None or len(curve) < 2 or curve.max() <= curve[0]:
        return repetition
    shares = (curve - curve[0]) / (curve.max() - curve[0])
    out, top = t_s[shares >= TIMED_FROM], t_s[shares >= TIMED_TO]
    lift_s = round(float(top[0] - out[0]) / TIMED_SHARE, 1)
    left_top_s = max(top[-1], still_s) if plan.hold_s else top[-1]
    lower_s = round(max(float(out[-1] - left_top_s), 0) / TIMED_SHARE, 1)
    repetition = replace(repetition, lift_s=lift_s, lower_s=lower_s)
    for key, took_s, asked_s in (("lower", lower_s, plan.lower_s), ("lift", lift_s, plan.lift_s)):
        if asked_s and took_s < TOO_FAST * asked_s:
            fault = _fault(plan, repetition, "fast", key, took_s, asked_s)
            repetition = _faulted(repetition, fault, FAST_COST)
    return repetition


def was_timed(plan: Plan, repetition: Repetition) -> bool:
    """False if lost tracking stopped the clock short, so that its time says nothing of them."""
    is_brief = repetition.cue.code == "stepped" or any(f.code == "brief" for f in repetition.faults)
    return is_brief or (repetition.held_s or 0) + ROUNDED_S >= _enough_s(plan.hold_s or 0)


def _enough_s(hold_s: float) -> float:
    return hold_s - max(EARLY_S, EARLY_SHARE * hold_s)


def _fault(
    plan: Plan,
    repetition: Repetition,
    code: Literal["brief", "fast"],
    key: str,
    took_s: float,
    asked_s: float,
) -> Fault:
    part = MEASURES[plan.definition.working[0].measure].part
    value = round(took_s, 1)
    return Fault(code=code, key=key, part=part, side=repetition.side, value=value, limit=asked_s)


def _faulted(repetition: Repetition, fault: Fault, cost: float) -> Repetition:
    faults = by_urgency([*repetition.faults, fault])
    is_cued = faults[0] is fault and repetition.cued_s is None
    return replace(
        repetition,
        ok=False,
        faults=faults,
        score=_scaled(repetition.score, 1 - cost),
        cue=Cue(code=fault.code, key=fault.key) if is_cued else repetition.cue,
    )


def _scaled(score: float | None, share: float) -> float | None:
    return None if score is None else round(score * share, 1)
