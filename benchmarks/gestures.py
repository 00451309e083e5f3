"""Gesture recognition: its speed on a simulated arm, which `make bench` runs.

Given a folder of the public recordings, as `emg FOLDER` or `emg-fmg FOLDER`, its accuracy instead.
"""

import csv
import sys
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy.linalg import solve_toeplitz
from scipy.ndimage import binary_closing, binary_opening, uniform_filter1d
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from benchmarks.measuring import report, seconds
from motion.arrays import Floats
from motion.formats import ReadOptions, channel_names, read_recording
from motion.gestures.catalogue import REST
from motion.gestures.examples import Example, Span
from motion.gestures.features import STEPS_PER_S
from motion.gestures.model import GestureModel
from motion.gestures.recogniser import Recogniser, recognise
from motion.gestures.simulated import Arm, calibration, simulate
from motion.gestures.top_up import top_up
from motion.gestures.training import train_gestures
from motion.learning.validation import Confusion
from motion.recording import Recording, Stream

PAPERS_ARM = Arm(emg_hz=1926)
TOP_UP_HOLD_S, TOP_UP_REST_S = 3, 4


def plain_features(recording: Recording, t_s: float) -> list[float]:
    """The baseline: the paper's features a channel at a time, with no filter."""
    row: list[float] = []
    for name, stream in recording.streams.items():
        first, last = stream.t_s.searchsorted([t_s - (0.222 if name == "emg" else 0.056), t_s])
        row += np.abs(window := stream.values[first:last]).mean(axis=0).tolist()
        for x in window.T if name == "emg" else ():
            steps, lagged = np.diff(x), [x[k:] @ x[: len(x) - k] for k in range(5)]
            crossed = (x[1:] * x[:-1] < 0) & (np.abs(steps) > 4e-6)
            turned = (steps[1:] * steps[:-1] < 0) & (np.abs(steps[1:]) > 4e-6)
            row += [np.abs(steps).sum(), crossed.sum(), turned.sum()]
            row += solve_toeplitz(lagged[:4], lagged[1:]).tolist()
    return row


def plain_model(example: Example) -> LinearDiscriminantAnalysis:
    times = [(t, s.label) for s in example.spans for t in np.arange(*s.settled(), 1 / STEPS_PER_S)]
    rows = [plain_features(example.recording, float(t_s)) for t_s, _ in times]
    return LinearDiscriminantAnalysis().fit(rows, [label for _, label in times])


def speed() -> None:
    example = simulate(calibration(), PAPERS_ARM)
    report(
        "Training on twelve gestures in five rounds, with five more models to test it",
        f"{seconds(lambda: train_gestures([example])):.2f} s",
        f"the aim: 2 s; plain features and scikit-learn's LDA, untested: "
        f"{seconds(lambda: plain_model(example)):.2f} s",
    )
    model, peer = train_gestures([example]), plain_model(example)
    times = (1 + np.arange(20 * STEPS_PER_S) / STEPS_PER_S).tolist()
    batches = [
        (name, stream[slice(*stream.t_s.searchsorted([t_s - 1 / STEPS_PER_S, t_s]))])
        for t_s in times
        for name, stream in example.recording.streams.items()
    ]

    def live() -> None:
        recogniser = Recogniser(model)
        for name, frames in batches:
            recogniser.feed(name, frames)

    plain_s = seconds(lambda: [peer.predict([plain_features(example.recording, t)]) for t in times])
    report(
        "One live window of 6 EMG, 8 FMG and 13 IMU channels",
        f"{1000 * seconds(live) / len(times):.2f} ms",
        f"the aim: 1 ms; the same plain way, unfiltered: {1000 * plain_s / len(times):.2f} ms",
    )


def accuracy(model: GestureModel, tests: Sequence[Example], lead_s: float, tail_s: float) -> float:
    """Balanced, of the answer that stands every 0.1 s of each span, between its lead and tail."""
    truths, answers = [], []
    for test in tests:
        decisions = recognise(model, test.recording)
        times = np.array([one.t_s for one in decisions])
        for start_s, end_s, label in test.spans:
            standing = times.searchsorted(np.arange(start_s + lead_s, end_s - tail_s, 0.1)) - 1
            answers += [decisions[k].label or "none" for k in standing]
            truths += [label] * len(standing)
    return Confusion.of(truths, answers, []).balanced_accuracy


def sittings_in(folder: Path) -> list[list[Example]]:
    spans, people = defaultdict(list), defaultdict(list)
    for row in csv.DictReader((folder / "spans.csv").read_text().splitlines()):
        spans[row["file"]].append(Span(float(row["start_s"]), float(row["end_s"]), row["label"]))
    for row in csv.DictReader((folder / "index.csv").read_text().splitlines()):
        recording = read_recording(folder / row["file"])
        people[row["subject"]].append(Example(recording, spans[row["file"]]))
    return list(people.values())


def split_for_top_up(sitting: Example, turned: int) -> tuple[Example, Example]:
    """The start of the opening rest and of each gesture's first hold; and all other spans."""
    emg, spans = sitting.recording.streams["emg"], sitting.spans
    values = np.roll(emg.values, turned, axis=1)
    recording = Recording({"emg": Stream(emg.channels, emg.t_s, values)})
    firsts = {span.label: k for k, span in reversed(list(enumerate(spans))) if span.label != REST}
    lasts = {0: TOP_UP_REST_S, **dict.fromkeys(firsts.values(), TOP_UP_HOLD_S)}
    short = [spans[k]._replace(end_s=spans[k].start_s + hold_s) for k, hold_s in lasts.items()]
    later = [span for k, span in enumerate(spans) if k not in lasts]
    return Example(recording, short), Example(recording, later)


def top_ups(folder: Path) -> None:
    """Each person's first sitting is the calibration, and each later one is topped up."""
    people = [(train_gestures([first]), later) for first, *later in sittings_in(folder)]
    print("| Band turned further by | No top-up | The top-up's signal alone | Topped up |")
    for turned in (0, 2):
        found = []
        for model, sitting in ((model, one) for model, later in people for one in later):
            short, test = split_for_top_up(sitting, turned)
            models = model, train_gestures([short]), top_up(model, short).model
            found.append([accuracy(one, [test], 1.5, 0.25) for one in models])
        print(f"| {turned} electrodes |", *(f"{share:.3f} |" for share in np.mean(found, axis=0)))


def model_labelled(path: Path) -> Example:
    """A gesture is where the activity passes half of its 90th percentile. The rest is rest.

    The activity is the sum of an EMG and an FMG envelope, so that neither is favoured. Gaps and
    bursts under 0.3 s are ignored.
    """
    recording = read_recording(path, ReadOptions(None, channel_names(("A3=fmg.1", "A4=fmg.2"))))
    emg, fmg = recording.streams["emg"], recording.streams["fmg"]
    activity = _envelope(emg.values - np.median(emg.values, axis=0)) + _envelope(fmg.values)
    active = activity > np.quantile(activity, 0.9) / 2
    active = binary_opening(binary_closing(active, np.ones(300)), np.ones(300))
    edges = [0, *(np.flatnonzero(np.diff(active)) + 1), len(active) - 1]
    label, t_s = path.name.partition("_")[0], emg.t_s.tolist()
    spans = [Span(t_s[a], t_s[b], label if active[a] else REST) for a, b in pairwise(edges)]
    return Example(recording, spans)


def _envelope(values: Floats) -> Floats:
    """Over 0.2 s at 1 kHz, with its 10th percentile at 0 and its 90th at 1."""
    smooth = uniform_filter1d(np.abs(values).sum(axis=1), 200)
    low, high = np.quantile(smooth, (0.1, 0.9))
    return np.asarray((smooth - low) / (high - low))


def sensors_compared(folder: Path) -> None:
    first, second = ([*map(model_labelled, sorted(folder.glob(f"*_{k}.txt*")))] for k in (1, 2))
    holds = [sum(s.label != REST for one in side for s in one.spans) for side in (first, second)]
    print("{} holds to learn from, and {} to test on".format(*holds))
    print("| Sensors | From 0.5 s after each onset | From each onset |")
    for streams in (["emg"], ["fmg"], ["emg", "fmg"]):
        model = train_gestures(first, streams)
        shares = (f"{accuracy(model, second, lead_s, 0):.3f} |" for lead_s in (0.5, 0))
        print(f"| {' and '.join(streams).upper()} |", *shares)


def main() -> None:
    match sys.argv[1:]:
        case []:
            speed()
        case ["emg", folder]:
            top_ups(Path(folder))
        case ["emg-fmg", folder]:
            sensors_compared(Path(folder))
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
