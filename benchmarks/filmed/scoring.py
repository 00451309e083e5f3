"""Runs the engine on a clip and on its true skeleton, and compares what it says of them."""

from functools import cache
from typing import get_args

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from benchmarks.filmed.acting import HOLD_S
from benchmarks.filmed.clips import Clip, columns
from benchmarks.filmed.sample import Recipe
from motion.arrays import Floats, over_known
from motion.definitions import definition_of
from motion.definitions.schema import Posture, SafetyLimit, Side
from motion.engine.batch import assess, readings_of
from motion.engine.plan import Plan, make_plan
from motion.engine.precautions import RESTRICTABLE
from motion.engine.results import Assessment, FaultCode, Repetition
from motion.engine.view_error import is_lost_in_depth
from motion.errors import InputError
from motion.kinematics.measures import MEASURES
from motion.recording import JOINT_INDEX, SIDES, Stream
from motion.simulator.tracker_errors import projected

# Compared in every clip, beside the measures of its own exercise.
ALWAYS = ("knee_flexion", "hip_flexion", "elbow_flexion", "shoulder_elevation")
# An angle is in play where it moves this far.
MOVES_DEG = 20
# A precaution must be warned of this far past it, and not this far short of it.
PAST_DEG, SHORT_DEG = 5, 20
_START_SAMPLES = 45


class Compared(Struct, frozen=True):
    """A repetition of the true skeleton. Faults and cues are written as "code.key".

    `peak` is None if the repetition was not counted from the camera, or could not be measured.
    """

    true_peak: float | None
    true_faults: list[str]
    is_counted: bool = False
    peak: float | None = None
    faults: list[str] = []
    cue: str | None = None

    @property
    def error(self) -> float | None:
        return None if self.peak is None or self.true_peak is None else self.peak - self.true_peak

    @property
    def is_falsely_cued(self) -> bool:
        return self.cue is not None and self.cue not in self.true_faults


class Deviation(Struct, frozen=True):
    """Reading less truth, over the samples that were `read`, of `samples` in all."""

    samples: int
    read: int
    mean: float
    mean_square: float
    mean_absolute: float


class Scored(Struct, frozen=True):
    """`due` repetitions were made, or for real movement are counted on the true skeleton.

    `turn_deg` is 0 with the chest to the camera, and 90 with a side to it. `found` is the share
    of frames with somebody in them. `measure` is the first working measure. `warnings` say
    whether each angle was warned of when it went just past a precaution, and when it stayed short.
    """

    recipe: Recipe
    posture: Posture
    turn_deg: float
    found: float
    due: int
    true_count: int
    count: int
    false_alarms: int
    measure: str
    unit: str
    repetitions: list[Compared]
    warnings: dict[str, tuple[bool, bool]]
    deviations: dict[str, Deviation]


def projection_of(clip: Clip, draw: int = 0) -> Stream:
    shot, random = clip.slate.shot, clip.recipe.random(f"projection {draw}")
    return projected(clip.truth.t_s, clip.seen, shot.focal, shot.aspect, random)


def plan_of(recipe: Recipe) -> Plan:
    # A real person who bends either way does both.
    goes_both_ways = recipe.source and definition_of(recipe.slug).sides == "either"
    return _plan(recipe.slug, None if goes_both_ways else recipe.side)


def scored(clip: Clip, stream: Stream, *, with_measures: bool = True) -> Scored:
    """`stream` is the clip as it was tracked, or its projection."""
    recipe, plan = clip.recipe, plan_of(clip.recipe)
    true, seen = assess(clip.truth, plan), assessed(stream, plan)
    measure, true_alarms = plan.definition.working[0].measure, {a.fault.key for a in true.alarms}
    return Scored(
        recipe=recipe,
        posture=plan.definition.posture,
        turn_deg=round(turn_deg(clip.seen), 1),
        found=round(float(np.mean(~np.isnan(columns(stream, "u")).all(axis=1))), 2),
        due=true.count if recipe.source else recipe.repetitions,
        true_count=true.count,
        count=seen.count,
        false_alarms=sum(alarm.fault.key not in true_alarms for alarm in seen.alarms),
        measure=measure,
        unit=MEASURES[measure].unit,
        repetitions=[_compared(one, seen.repetitions) for one in true.repetitions],
        warnings=_warnings(clip.truth, stream, plan),
        deviations=_deviations(clip.truth, stream, plan) if with_measures else {},
    )


def turn_deg(seen: Floats) -> float:
    """Of the hips, at the start: from 0 to 90 for the front half, and on to 180 from behind."""
    left, right, top = (seen[0, JOINT_INDEX[j]] for j in ("left_hip", "right_hip", "spine_mid"))
    line, back = (one / np.linalg.norm(one) for one in (left - right, -(left + right)))
    turn = float(np.degrees(np.arcsin(abs(line @ back))))
    return 180 - turn if np.cross(line, top - left) @ back < 0 else turn


@cache
def _plan(slug: str, side: Side | None) -> Plan:
    definition = definition_of(slug)
    return make_plan(definition, side=side, hold_s=HOLD_S - 1 if definition.is_held else None)


def assessed(stream: Stream, plan: Plan) -> Assessment:
    try:
        return assess(stream, plan)
    except InputError:
        # The joints that it needs were never seen, so nothing was counted.
        return Assessment.of([])


def match_of(true: Repetition, seen: list[Repetition]) -> Repetition | None:
    def shared_s(one: Repetition) -> float:
        return min(one.end_s, true.end_s) - max(one.start_s, true.start_s)

    match = max(seen, key=shared_s, default=None)
    return match if match and shared_s(match) >= 0.25 * (true.end_s - true.start_s) else None


def _compared(true: Repetition, seen: list[Repetition]) -> Compared:
    true_faults, match = [fault.way for fault in true.faults], match_of(true, seen)
    if not match:
        return Compared(true.reach, true_faults)
    cue = f"{match.cue.code}.{match.cue.key}" if match.cue.code in get_args(FaultCode) else None
    faults = [fault.way for fault in match.faults]
    return Compared(true.reach, true_faults, True, match.reach, faults, cue)


def _warnings(truth: Stream, stream: Stream, plan: Plan) -> dict[str, tuple[bool, bool]]:
    """For the main and the working angles that move. One that depth hides is recorded as unseen."""
    definition, found = plan.definition, {}
    asked = {*ALWAYS, *(one.measure for one in definition.working)} & set(RESTRICTABLE)
    names = sorted(name for name in asked if not is_lost_in_depth(name, definition.is_lying))
    true, side = readings_of(truth, names, definition.posture), plan.side
    for name in names:
        curve = true[name][:, [SIDES.index(side)] if side else [0, 1]]
        if np.fmax.reduce(np.fmax.reduce(curve) - np.fmin.reduce(curve)) >= MOVES_DEG:
            peak = float(np.nanmax(curve))
            past, short = (
                _is_warned(stream, plan, SafetyLimit(measure=name, most=most, side=side))
                for most in (peak - PAST_DEG, peak + SHORT_DEG)
            )
            found[name] = past, short
    return found


def _is_warned(stream: Stream, plan: Plan, limit: SafetyLimit) -> bool:
    alarms = assessed(stream, replace(plan, precautions=[limit])).alarms
    return any(alarm.fault.key == limit.measure for alarm in alarms)


def _deviations(truth: Stream, stream: Stream, plan: Plan) -> dict[str, Deviation]:
    """On the working side, or on both. A relative measure is taken from its first readings."""
    names = sorted({*ALWAYS, *plan.measures})
    true, seen = (readings_of(one, names, plan.definition.posture) for one in (truth, stream))
    _, own, its = np.intersect1d(true.t_s.round(3), seen.t_s.round(3), return_indices=True)
    sides, found = [SIDES.index(side) for side in plan.sides or SIDES], {}
    for name in names:
        error = (seen[name][its] - true[name][own])[:, sides]
        if MEASURES[name].relative and len(error):
            is_early = np.cumsum(~np.isnan(error), axis=0) <= _START_SAMPLES
            error = error - over_known(np.nanmedian, np.where(is_early, error, np.nan))
        known = error[~np.isnan(error)]
        means = (one.sum() / max(len(one), 1) for one in (known, known**2, np.abs(known)))
        samples = len(true.t_s) * len(sides)
        found[name] = Deviation(samples, len(known), *(round(float(one), 2) for one in means))
    return found
