"""Batch assessment: runs the engine over a whole recording, with no sets, rests or countdown."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from itertools import compress

import numpy as np
from msgspec.structs import replace

from motion.arrays import Floats
from motion.definitions.schema import Posture
from motion.engine.assessor import Assessor
from motion.engine.measurer import Measurer
from motion.engine.model_opinion import Model
from motion.engine.needed_joints import lacking_joints
from motion.engine.plan import Plan
from motion.engine.precaution_visibility import PrecautionViews
from motion.engine.reference import Shape
from motion.engine.results import Assessment, Event, Repetition
from motion.errors import InputError
from motion.kinematics.measures import MEASURES
from motion.kinematics.readings import Readings
from motion.kinematics.skeleton import SkeletonReader
from motion.kinematics.smoothing import DELAY_S
from motion.recording import BODY, COMMAND_CHANNEL, JOINTS, PAUSING, Recording, Stream

# Frames per step: enough to vectorise well, few enough that memory stays flat.
BLOCK = 2000


def blocks(stream: Stream) -> Iterable[Stream]:
    if 0 < len(stream) <= BLOCK:
        return (stream,)
    return (stream[k : k + BLOCK] for k in range(0, len(stream), BLOCK))


def source_frames(block: Stream, readings: Readings) -> list[int]:
    """The source frame of each resampled reading: the first at or after its time."""
    # Shifted as the samples were. With a tolerance, a near tie would depend on where a batch ends.
    times, last = (block.t_s - DELAY_S).tolist(), len(block) - 1
    return [bisect_left(times, t_s, hi=last) for t_s in readings.t_s.tolist()]


def body_for(recording: Recording, plan: Plan) -> Stream:
    """The recording's skeleton, or an error that names the joints that it lacks."""
    stream = recording.streams.get(BODY)
    if stream is None or not SkeletonReader(stream.channels).joints:
        raise InputError("It holds no joints. Expected columns such as left_knee.x, .y and .z.")
    if lacking := ", ".join(lacking_joints(plan, stream.channels)):
        raise InputError(f"It lacks joints that {plan.definition.slug} needs: {lacking}.")
    return stream


def assess(
    stream: Stream, plan: Plan, references: Sequence[Shape] = (), model: Model | None = None
) -> Assessment:
    return assess_parts(stream.channels, [stream], plan, references, model)


def assess_parts(
    channels: tuple[str, ...],
    parts: Iterable[Stream],
    plan: Plan,
    references: Sequence[Shape] = (),
    model: Model | None = None,
) -> Assessment:
    has_picture = SkeletonReader(channels).has_picture
    assessor = Assessor(plan, references, model, has_picture=has_picture)
    measurer = Measurer(channels, assessor.measures, plan.definition.posture)
    views = PrecautionViews(plan, measurer.names)
    events: list[Event] = []
    seen, untracked = False, set(JOINTS)
    for block in (block for part in parts for block in blocks(part)):
        skeleton, _, readings = measurer.feed(block)
        untracked = min(untracked, _untracked(skeleton.positions), key=len)
        commands = block.column(COMMAND_CHANNEL)[source_frames(block, readings)]
        paused = np.isin(commands, PAUSING).tolist()
        for t_s, row, is_paused in zip(readings.t_s.tolist(), readings.values, paused, strict=True):
            if is_paused:
                assessor.restart()
                continue
            seen = seen or assessor.sees(row)
            if plan.precautions and assessor.sees(row):
                views.record(row)
            events += assessor.watch(t_s, row)
            events += assessor.count(t_s, row)
    events += assessor.end_of_file()
    # A hold needs all of its position, and not only the counting measure.
    if not seen or (plan.definition.is_held and not events):
        judged = replace(plan, side=None) if plan.each_side else plan
        if lacking := ", ".join(lacking_joints(judged, channels, untracked)):
            raise InputError(
                f"{plan.definition.slug} cannot be measured in any frame: joints that it needs "
                f"({lacking}) are empty, NaN or untracked."
            )
    return Assessment.of(events, views.poor_views)


def _untracked(positions: Floats) -> set[str]:
    """The joints that are missing from the fullest frame."""
    is_lost = np.isnan(positions[..., 0])
    return set(compress(JOINTS, is_lost[is_lost.sum(axis=1).argmin()]))


def readings_of(stream: Stream, measures: Sequence[str], posture: Posture = "standing") -> Readings:
    measurer = Measurer(stream.channels, measures, posture)
    return Readings.joined([measurer.feed(block).readings for block in blocks(stream)])


def window_of(readings: Readings, repetition: Repetition) -> Readings:
    # Stored times are rounded to a millisecond.
    return readings.between(repetition.start_s - 1e-3, repetition.end_s + 1e-3)


def shape_of(readings: Readings, plan: Plan, repetition: Repetition) -> Shape:
    window = window_of(readings, repetition)
    return Shape.of(window, repetition.side, plan.definition.counting.measure)


def shapes_in(stream: Stream, plan: Plan) -> list[Shape]:
    """The well-tracked repetitions of a recording, as `references` for an assessment."""
    repetitions = assess(stream, plan).repetitions
    if not repetitions:
        # A single repetition is often cut before it has returned. Lead it back to its start.
        t_s = stream.t_s[-1] + np.array((0.5, 1.0, 1.5))
        stream = Stream.joined([stream, Stream(stream.channels, t_s, stream.values[[0, 0, 0]])])
        repetitions = assess(stream, plan).repetitions
    readings = readings_of(stream, list(MEASURES), plan.definition.posture)
    return [shape_of(readings, plan, one) for one in repetitions if one.score is not None]
