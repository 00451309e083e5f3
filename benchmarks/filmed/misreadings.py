"""How far each measure was misread in each repetition: on film, projected, and on real video."""

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace
from scipy.spatial.transform import Rotation

from benchmarks.filmed.acting import acted
from benchmarks.filmed.builds import Build
from benchmarks.filmed.clips import Clip, columns
from benchmarks.filmed.placing import shot_of
from benchmarks.filmed.sample import RATE_HZ, Recipe
from benchmarks.filmed.scoring import ALWAYS, MOVES_DEG, assessed, match_of, plan_of, turn_deg
from motion.arrays import Floats, length, over_known
from motion.definitions import definition_of
from motion.engine.batch import assess, readings_of
from motion.engine.expected_error import VIEW_CONTEXT, View, advised_view, view_of
from motion.engine.extension import clinical_key
from motion.engine.plan import Plan, make_plan
from motion.engine.reference import LEAST_SEEN
from motion.engine.results import Assessment
from motion.figure.draft import outward
from motion.figure.scene import vector
from motion.formats import read_recording
from motion.kinematics.body import Body
from motion.kinematics.measures import MEASURES
from motion.kinematics.readings import Readings
from motion.recording import BODY, SIDES, Stream
from motion.simulator.performance import as_stream
from motion.simulator.tracker_errors import projected

NAMES = list(MEASURES)
# Each exercise is projected from these turns away from its advised view.
TURNS_DEG = (0, 0, 0, -30, 30, 45, 90, 90)
# A reference whose thighs change in length by more than this share is no truth.
MOST_STRETCH = 0.15


class Misreading(NamedTuple):
    """Of one side in one repetition, by `NAMES`. `view` is the one that the engine took it for.

    A measure is `in_play` if the exercise judges it, or if it is a main angle and moves.
    """

    view: View
    reading: Floats
    change: Floats
    in_play: Floats


class Run(NamedTuple):
    """One clip. `checks` are the errors of what the engine judged: its key, view and error."""

    slug: str
    is_lying: bool
    turn_deg: float
    made: int
    counted: int
    checks: list[tuple[str, View, float]]
    misreadings: list[Misreading]


class _Truth(NamedTuple):
    plan: Plan
    assessment: Assessment
    readings: Readings

    @classmethod
    def of(cls, stream: Stream, plan: Plan) -> "_Truth":
        return cls(plan, assess(stream, plan), readings_of(stream, NAMES, plan.definition.posture))


def filmed_run(clip: Clip) -> Run:
    truth = _Truth.of(clip.truth, plan_of(clip.recipe))
    made = truth.assessment.count if clip.recipe.source else clip.recipe.repetitions
    is_advised = clip.recipe.view == "advised"
    return _run(truth, clip.tracked, _turn_deg(truth.plan, clip.seen, is_advised), made)


def projected_runs(recipe: Recipe) -> Iterator[Run]:
    """`recipe` is from the advised view."""
    take, build = acted(recipe), Build.drawn(recipe.random("build"))
    take = take._replace(posed=build.fitted(take.posed))
    joints = build.scale * take.posed.joints
    t_s = np.arange(len(joints)) / RATE_HZ
    truth = _Truth.of(as_stream(t_s, joints), plan_of(recipe))
    # Turned fully, somebody side-lying is seen from the feet, which is none of the views.
    is_on_a_side = truth.plan.definition.posture == "side-lying"
    for k, turn in enumerate(one for one in TURNS_DEG if one < 90 or not is_on_a_side):
        own = replace(recipe, name=f"{recipe.name} {k}")
        shot = shot_of(own, take, build.scale)
        swing = Rotation.from_euler("y", -outward(recipe.side) * turn, degrees=True)
        eye = shot.target + swing.apply(np.subtract(shot.eye, shot.target))
        seen = replace(shot, eye=vector(eye)).seen(joints)
        stream = projected(t_s, seen, shot.focal, shot.aspect, own.random("projection"))
        yield _run(truth, stream, _turn_deg(truth.plan, seen, not turn), recipe.repetitions)


def real_misreadings(folder: Path) -> Iterator[list[Misreading]]:
    """Of each video that has a true skeleton. One of no exercise is taken as one repetition."""
    with (folder / "index.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["truth"]]
    for row in rows:
        stream, true = (
            read_recording(folder / row[key]).streams[BODY] for key in ("file", "truth")
        )
        if _stretch(true) > MOST_STRETCH:
            continue
        seen, readings = readings_of(stream, NAMES), readings_of(true, NAMES)
        spans, judged = [(readings.t_s[0], readings.t_s[-1])], set[str]()
        if row["exercise"]:
            plan = make_plan(definition_of(row["exercise"]))
            spans = [(one.start_s, one.end_s) for one in assess(true, plan).repetitions]
            judged = _judged(plan)
        yield [
            found
            for span in spans
            for found in _misread(readings.between(*span), seen, [0, 1], judged, False)
        ]


def _turn_deg(plan: Plan, seen: Floats, is_advised: bool) -> float:
    """A camera that stands where it is advised may still look down from well above the hips."""
    return 90 * (advised_view(plan.definition) == "side") if is_advised else turn_deg(seen)


def _stretch(skeleton: Stream) -> float:
    body = Body(columns(skeleton, "xyz"))
    thighs = length(body.joint("hip") - body.joint("knee"))
    least, most = np.nanpercentile(thighs, (5, 95), axis=0)
    return float((1 - least / most).max())


def _run(truth: _Truth, stream: Stream, turn: float, made: int) -> Run:
    definition, said = truth.plan.definition, assessed(stream, truth.plan)
    seen, judged = readings_of(stream, NAMES, definition.posture), _judged(truth.plan)
    checks, misreadings = [], list[Misreading]()
    for one in truth.assessment.repetitions:
        true = truth.readings.between(one.start_s, one.end_s)
        sides = [SIDES.index(one.side)] if one.side else [0, 1]
        misreadings += _misread(true, seen, sides, judged, definition.is_held)
        match = match_of(one, said.repetitions)
        for right, read in zip(one.checks, match.checks if match else (), strict=False):
            if read.view and read.value is not None and right.value is not None:
                checks.append((read.key, read.view, read.value - right.value))
    return Run(definition.slug, definition.is_lying, turn, made, said.count, checks, misreadings)


def _judged(plan: Plan) -> set[str]:
    return {clinical_key(one.measure) for one in plan.definition.checked}


def _view(window: Readings) -> View | None:
    if not len(window.t_s):
        return None
    return view_of(*(float(over_known(np.nanmean, window[name][:, 0])) for name in VIEW_CONTEXT))


def _misread(
    true: Readings, all_seen: Readings, sides: list[int], judged: set[str], is_held: bool
) -> Iterator[Misreading]:
    seen = all_seen.between(true.t_s[0], true.t_s[-1])
    if not (view := _view(seen)):
        return
    # Each side apart: in a mean, errors of opposite sign would cancel.
    for side in sides:
        (true_top, true_start, moved), (top, start, _) = (
            _levels(one.values[:, : len(NAMES), side], is_held) for one in (true, seen)
        )
        in_play = [
            clinical_key(name) in judged or (name in ALWAYS and size >= MOVES_DEG)
            for name, size in zip(NAMES, moved, strict=True)
        ]
        error = top - true_top
        yield Misreading(view, error, error - start + true_start, np.array(in_play))


def _levels(curves: Floats, is_held: bool) -> tuple[Floats, Floats, Floats]:
    """The peak, or a hold's level, then the start and the range. NaN where too little was seen."""
    known = ~np.isnan(curves)
    high, low = np.fmax.reduce(curves), np.fmin.reduce(curves)
    top = over_known(np.nanmedian, curves) if is_held else high
    start = curves[known.argmax(axis=0), np.arange(curves.shape[1])]
    top = np.where(known.mean(axis=0) >= LEAST_SEEN, top, np.nan)
    return top, start + (np.nan if is_held else 0), high - low
