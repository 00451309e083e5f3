"""Scores one file for `rehab score`, and formats the result as a table or as JSON."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import click
import msgspec
import numpy as np

from motion.definitions import definition_of
from motion.definitions.schema import SafetyLimit, Side
from motion.engine.batch import assess_parts, body_for, shapes_in
from motion.engine.exercising import options_for
from motion.engine.extension import clinical_assessment
from motion.engine.factory import assess_file
from motion.engine.plan import Plan, PrecautionConflictError, make_plan, needs_clock
from motion.engine.precautions import RESTRICTABLE, as_watched, tightest
from motion.engine.reference import Shape
from motion.engine.results import Assessment, Fault, PoorView
from motion.engine.sensor_choice import judged_stream, with_body
from motion.errors import InputError
from motion.formats import ReadOptions, read_parts
from motion.formats.file_list import Entry
from motion.kinematics.measures import MEASURES
from motion.recording import BODY, Recording, Stream
from motion.rounding import whole
from rehab_platform.cli.inputs import recording_of, warn, with_flags
from rehab_platform.cli.timed_table import timed_table

_SIDES: dict[str, Side | None] = {"": None, "both": None, "left": "left", "right": "right"}
_MIRRORED = " If the picture is mirrored, as a selfie is, give the other --side."


class Scored(NamedTuple):
    file: str
    stream: Stream
    plan: Plan
    assessment: Assessment


class Durations(NamedTuple):
    hold_s: float | None = None
    lift_s: float | None = None
    lower_s: float | None = None


def side_in(entry: Entry) -> Side | None:
    if entry.side not in _SIDES:
        raise InputError(f"The side must be left or right, not {entry.side!r}.")
    return _SIDES[entry.side]


def precaution_in(text: str) -> SafetyLimit:
    """From `hip_flexion=90`, or `left_hip_flexion=90` for one side."""
    name, _, degrees = text.partition("=")
    first, _, rest = name.partition("_")
    side = _SIDES.get(first)
    if (measure := rest if side else name) not in RESTRICTABLE:
        cause = f"{measure!r} is not one of {', '.join(RESTRICTABLE)}."
        raise click.BadParameter(cause, param_hint="--precaution")
    try:
        most = float(degrees)
    except ValueError:
        most = np.nan
    if not 0 <= most <= 180:
        cause = f"{text!r} needs a limit from 0 to 180 degrees, as in {name}=90."
        raise click.BadParameter(cause, param_hint="--precaution")
    return SafetyLimit(measure=measure, most=most, side=side)


class Scorer:
    """Reads each reference once, however many rows name it."""

    def __init__(
        self, precautions: Sequence[SafetyLimit], durations: Durations, keeps_frames: bool
    ) -> None:
        """Without `keeps_frames`, a result's `stream` may be only the start of its file."""
        self._precautions, self._durations = precautions, durations
        self._keeps_frames = keeps_frames
        self._shapes: dict[tuple[Path, str], list[Shape]] = {}

    def score(self, entry: Entry) -> Scored:
        if not entry.exercise:
            raise InputError("No exercise is given, in the list or with --exercise.")
        plan = self._plan_for(entry)
        if plan.definition.timing and entry.references:
            raise InputError("A timed test takes no reference.")
        if plan.definition.is_held and entry.references:
            raise InputError("A held position takes no reference.")
        options = options_for(plan, entry.options)
        clocked = replace(options, needs_clock=needs_clock(plan.definition, *self._durations))
        parts = _warned(entry, read_parts(entry.path, clocked))
        first = next(parts)
        layout = {name: one.channels for name, one in first.streams.items()}
        is_whole = self._keeps_frames or judged_stream(plan, layout) != BODY
        if is_whole or plan.definition.timing:
            first = Recording.joined([first, *parts])
        recording = with_body(Recording(first.streams), plan)
        stream, gaps = body_for(recording, plan), _Gaps()
        references = [
            shape for path in entry.references for shape in self._shapes_in(path, options, plan)
        ]
        if plan.definition.timing:
            assessment = assess_file(gaps.noted(stream), plan)
        else:
            bodies = map(gaps.noted, chain([stream], (part.streams[BODY] for part in parts)))
            assessment = assess_parts(stream.channels, bodies, plan, references)
        for warning in recording.warnings or gaps.warnings():
            warn(entry.file, warning)
        _warn_of(entry, assessment)
        return Scored(entry.file, stream, plan, assessment)

    def _plan_for(self, entry: Entry) -> Plan:
        definition, side = definition_of(entry.exercise), side_in(entry)
        hold_s, lift_s, lower_s = self._durations
        planned = partial(
            make_plan, definition, side=side, hold_s=hold_s, lift_s=lift_s, lower_s=lower_s
        )
        try:
            plan = planned(precautions=self._precautions)
        except PrecautionConflictError as error:
            # The recording has been made, so what matters is when it passed them.
            warn(entry.file, f"{error} Its targets are left as they are.")
            watched = [as_watched(definition, one) for one in tightest(self._precautions)]
            plan = msgspec.structs.replace(planned(), precautions=watched)
        if hold_s and not plan.hold_s:
            raise InputError(f"{definition.slug} has no top position to hold.")
        if (lift_s, lower_s) != (plan.lift_s, plan.lower_s):
            raise InputError(f"{definition.slug} has no way out and back to set a tempo for.")
        # Nobody asked for a held form's usual time.
        return msgspec.structs.replace(plan, hold_s=hold_s)

    def _shapes_in(self, path: Path, options: ReadOptions, plan: Plan) -> list[Shape]:
        key = (path, plan.definition.slug)
        if key not in self._shapes:
            # A reference may show either side.
            sideless = make_plan(plan.definition)
            entry = Entry(str(path), path, options=options_for(sideless, options))
            try:
                recording = recording_of(entry)
                self._shapes[key] = shapes_in(body_for(recording, sideless), sideless)
            except InputError as error:
                raise InputError(f"The reference {path}: {error}") from error
        if not self._shapes[key]:
            raise InputError(f"The reference {path} holds no repetition of {key[1]}.")
        return self._shapes[key]


def _warned(entry: Entry, parts: Iterator[Recording]) -> Iterator[Recording]:
    said = 0
    for part in parts:
        for warning in part.warnings[said:]:
            warn(entry.file, warning)
        said = len(part.warnings)
        yield part


def _warn_of(entry: Entry, assessment: Assessment) -> None:
    for view in assessment.poor_views:
        warn(entry.file, _poor_view(view))
    if count := assessment.wrong_side:
        hint = "" if assessment.count else _MIRRORED
        warn(entry.file, f"movements of the other side, not counted: {count}.{hint}")
    if unseen := _never_measured(assessment):
        needed = dict.fromkeys(joint for key in unseen for joint in MEASURES[key].joints)
        warn(
            entry.file,
            f"not measured in any repetition: {', '.join(unseen)}. "
            f"Keep these in view: {', '.join(needed)}.",
        )
    if any(one.side_unsure for one in assessment.repetitions):
        warn(entry.file, "the camera read the other side, as it may of somebody lying down.")


def _never_measured(assessment: Assessment) -> list[str]:
    """The working measures, without which no repetition is judged."""
    checks = [one for repetition in assessment.repetitions for one in repetition.checks]
    seen = {one.key for one in checks if one.value is not None}
    working = dict.fromkeys(one.key for one in checks if one.low is not None)
    return [key for key in working if key not in seen and key in MEASURES]


class _Gaps:
    """What is missing from a file, noted as its parts go by."""

    def __init__(self) -> None:
        self._rows = self._incomplete = 0

    def noted(self, part: Stream) -> Stream:
        # A webcam's landmarks can come without their picture.
        measured = [channel != "picture.aspect" for channel in part.channels]
        self._incomplete += int(np.isnan(part.values)[:, measured].any(axis=1).sum())
        self._rows += len(part)
        return part

    def warnings(self) -> Iterator[str]:
        if self._incomplete:
            yield f"{self._incomplete} of {self._rows} rows have empty or NaN cells: not measured."


def _poor_view(view: PoorView) -> str:
    name = "_".join(filter(None, (view.precaution.side, view.precaution.measure)))
    return (
        f"of {view.total_s:g} s, {name} was estimated from depth for {view.estimated_s:g} s, "
        f"and could not be watched for {view.unseen_s:g} s."
    )


def draw(files: list[Scored], path: Path) -> None:
    # Matplotlib takes a second to import, and most runs draw nothing.
    from motion.plot import MOST_PANELS, Panel, plot_scores

    if len(files) > MOST_PANELS:
        click.echo(f"Only the first {MOST_PANELS} files are drawn.", err=True)
    plot_scores([Panel(*scored) for scored in files[:MOST_PANELS]], path)


def report_error(entry: Entry, error: InputError, as_json: bool) -> None:
    cause = with_flags(str(error))
    click.echo(f"{entry.file}: {cause}", err=True)
    if as_json:
        click.echo(json.dumps({"file": entry.file, "error": cause}))


def as_json_line(scored: Scored) -> str:
    head = {"file": scored.file, "exercise": scored.plan.definition.slug}
    body = msgspec.to_builtins(clinical_assessment(scored.assessment))
    return json.dumps({**head, "score": scored.assessment.score, **body})


def as_table(scored: Scored) -> str:
    if timed := scored.assessment.timed:
        return timed_table(scored.file, scored.plan.definition, timed)
    repetitions = clinical_assessment(scored.assessment).repetitions
    good = sum(repetition.ok is True for repetition in repetitions)
    unseen = f"{count} not judged, " if (count := scored.assessment.not_judged) else ""
    lines = [
        f"{scored.file}: {scored.plan.definition.slug}, {len(repetitions)} counted, {good} good, "
        f"{unseen}score {_figure(scored.assessment.score)}"
    ]
    if repetitions:
        lines.append("   #  start_s    end_s  side   rom_deg  held_s  score  verdict")
    for number, one in enumerate(repetitions, 1):
        lines.append(
            f"{number:4} {one.start_s:8.2f} {one.end_s:8.2f}  {one.side or 'both':5} "
            f"{_figure(one.rom_deg):>8} {one.held_s or 0:7.1f} {_figure(one.score):>6}  "
            + ("; ".join(["not judged"] * (one.ok is None) + [*map(_fault, one.faults)]) or "ok")
        )
    lines += [
        f"  alarm at {one.t_s:.2f} s, {_fault(one.fault)}" for one in scored.assessment.alarms
    ]
    return "\n".join(lines)


def _figure(value: float | None) -> str:
    return "-" if value is None else str(whole(value))


def _fault(fault: Fault) -> str:
    if fault.code in ("brief", "fast"):
        return f"{fault.code}: {fault.key} {fault.value:g} s (asked {fault.limit:g} s)"
    early = ", within the view's error" if fault.is_early_warning else ""
    return f"{fault.code}: {fault.key} {whole(fault.value)} (limit {whole(fault.limit)}{early})"
