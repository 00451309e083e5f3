"""`rehab train` and `apply` for fault models, which label each repetition."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import mean
from typing import Any

from motion.engine.batch import readings_of, window_of
from motion.errors import InputError
from motion.faults.examples import LabelledRecording, labelled_recording
from motion.faults.fault_labels import NOT_MEASURED, FaultLabel
from motion.faults.features import measure_of
from motion.faults.history import RepetitionHistory
from motion.faults.model import FaultModel
from motion.faults.training import train_faults
from motion.formats.file_list import Entry
from motion.kinematics.measures import MEASURES
from motion.learning.sensors import Sensor, check_joints, sensor_of
from motion.recording import SIDES
from rehab_platform.cli.inputs import warn
from rehab_platform.cli.model_types import shared
from rehab_platform.cli.model_types.shared import Found

GOOD_LABELS = ("correct", "good", "ok", "normal")


def train(entries: list[Entry]) -> tuple[bytes, str]:
    definition, takes = shared.exercise_of(entries), []
    sensor: Sensor | None = None
    if not (labels := sorted({entry.label for entry in entries} - {""})):
        raise InputError("No row of the list has a label.")
    for rows in shared.by_file([entry for entry in entries if entry.label]):
        with shared.naming(first := rows[0]):
            stream, plan, repetitions = shared.performed(first, definition, sensor)
            sensor = sensor_of(stream.channels)
            labelled = [
                (one, None if one.ok is None else shared.label_at(rows, one.middle_s))
                for one in repetitions
            ]
        takes.append(labelled_recording(stream, plan, labelled, first.subject, str(first.path)))
        empty = [row for row in rows if not any(row.covers(one.middle_s) for one in repetitions)]
        if unseen := sum(one.ok is None for one in repetitions):
            warn(first.file, f"{unseen} repetitions were not seen well enough to learn from.")
        if empty and repetitions:
            warn(first.file, f"{len(empty)} of {len(rows)} labelled spans hold no repetition.")
    good = _good_one(labels, takes)
    ways = [
        FaultLabel.own(label, label, label) for label in sorted(labels, key=lambda one: one != good)
    ]
    with shared.progress_bar() as progress:
        model = train_faults(definition, sensor or "3d", ways, takes, progress).model
    about = model.about
    return model.to_bytes(), (
        f"Learned {len(ways)} ways from {sum(about.counts)} repetitions, with {about.states} "
        f"states each. “{good}” is taken for the good one.\n"
        + shared.confusion_text(about.left_out, about.confusion)
    )


def _good_one(labels: Sequence[str], takes: Sequence[LabelledRecording]) -> str:
    """By its name, or else the one that the rules score highest."""
    scores: dict[str | None, list[float]] = defaultdict(list)
    for one in (one for take in takes for one in take.examples):
        scores[one.way].append(one.by_rules.score or 0)
    return max(labels, key=lambda one: (one.casefold() in GOOD_LABELS, mean(scores[one] or [0])))


def runner(content: bytes) -> Callable[[Entry], Found]:
    model = FaultModel.from_bytes(content)
    return lambda entry: _apply(model, entry)


def _apply(model: FaultModel, entry: Entry) -> Found:
    about, classifier = model.about, model.classifier
    stream, plan, repetitions = shared.performed(entry, about.definition, about.sensor)
    check_joints(stream.channels, [measure_of(channel) for channel in classifier.channels])
    readings = readings_of(stream, list(MEASURES), about.definition.posture)
    run, spans = RepetitionHistory(classifier, about.lessons.certain, about.definition), []
    lines = [f"{entry.file}: {about.definition.slug}, {len(repetitions)} counted"]
    lines += ["   #  start_s    end_s  label"] if repetitions else []
    for number, one in enumerate(repetitions, 1):
        span: dict[str, Any] = {"start_s": one.start_s, "end_s": one.end_s, "label": NOT_MEASURED}
        note = ""
        verdict = run.judge(window_of(readings, one), one.side)
        if verdict and one.ok is not None:
            span["label"] = about.lessons.ways[verdict.way].way.key
            span["fault_s"] = classifier.span_of(verdict.seen, verdict.way)
            note = ", from {:.1f} to {:.1f} s".format(*span["fault_s"]) if span["fault_s"] else ""
        spans.append(span)
        lines.append(f"{number:4} {one.start_s:8.2f} {one.end_s:8.2f}  {span['label']}{note}")

    def draw(path: Path) -> None:
        good, column = about.lessons.ways[0].way.key, SIDES.index(plan.side or "right")
        names = (one.measure for one in about.definition.working)
        curves = {MEASURES[name].label: readings[name][:, column] for name in names}
        marked = [(s["start_s"], s["end_s"], s["label"], s["label"] == good) for s in spans]
        shared.plotting().plot_spans(entry.file, readings.t_s, curves, marked, path)

    return Found({"spans": spans}, "\n".join(lines), draw)
