"""Tunes one patient's DTW thresholds to the verdicts that their therapists gave."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import sqrt
from typing import NamedTuple

from assessment.models import Result
from exercises.models import Prescription
from learning.models import Label, judgements_of
from motion.engine.results import Check, Repetition
from motion.faults.fault_labels import DIFFERS, GOOD
from motion.rounding import rounded

# A threshold stays within these multiples of the exercise's own.
TIGHTEST, LOOSEST = 0.5, 3.0
# It is set this share beyond a labelled distance, since the next repetition will not be the same.
MARGIN = 0.1
# A pass that a therapist left alone counts for this much of a label.
LEFT_ALONE = 1 / 3
RECENT_SESSIONS = 20
# Results that have no expected error allowed a rough angle this many times the distance.
FORMER_ALLOWANCE = 1.5


class Distance(NamedTuple):
    value: float
    is_good: bool
    weight: float


def tuned_thresholds(prescription: Prescription) -> dict[str, float]:
    """By measure, those that differ from the exercise's own."""
    labelled = prescription.sessions.filter(labels__isnull=False).distinct()[:RECENT_SESSIONS]
    results = Result.objects.filter(is_current=True, session__in=[one.pk for one in labelled])
    found = defaultdict(list)
    for result in results.prefetch_related("session__labels"):
        repetitions = result.assessment.repetitions
        labels = judgements_of(result.session.labels.all(), repetitions)
        for one, label in zip(repetitions, labels, strict=True):
            for key, distance in _distances(one, label):
                found[key].append(distance)
    items = prescription.definition.checked
    tuned = ((item, best_threshold(item.tolerance, found[item.key])) for item in items)
    return {item.key: value for item, value in tuned if value != item.tolerance}


def best_threshold(usual: float, distances: Sequence[Distance]) -> float:
    """The one that gets the least wrong, and of those the nearest to `usual`."""

    def cost(threshold: float) -> tuple[float, float]:
        wrong = sum(one.weight for one in distances if (one.value <= threshold) != one.is_good)
        return rounded(wrong, 6), abs(threshold - usual)

    beyond = (one.value * (1 + MARGIN if one.is_good else 1 - MARGIN) for one in distances)
    within = (rounded(min(max(value, TIGHTEST * usual), LOOSEST * usual), 1) for value in beyond)
    return min((usual, *within), key=cost)


def _beyond_the_camera(check: Check, distance: float) -> float:
    """Without what the engine adds to a threshold for the view."""
    if check.error is None:
        return distance / (FORMER_ALLOWANCE if check.rough else 1)
    return sqrt(max(distance**2 - check.error**2, 0))


def _distances(repetition: Repetition, label: Label | None) -> Iterator[tuple[str, Distance]]:
    """A fault speaks only of its own measure. Falling short is the target's matter, not DTW's."""
    checks = [(c, c.distance) for c in repetition.checks if c.distance is not None]
    working = {c.key: distance / c.tolerance for c, distance in checks if c.low is not None}
    blamed = label and label.way.removeprefix("compensation.")
    if blamed == DIFFERS:
        blamed = max(working, key=working.__getitem__, default=None)
    faulted = {fault.key for fault in repetition.faults}
    for check, distance in checks:
        value = _beyond_the_camera(check, distance)
        # Compensating less than the reference passes at any distance, so it says nothing.
        counted = distance <= check.tolerance or check.key in faulted
        if check.key == blamed:
            yield check.key, Distance(value, False, 1)
        elif counted and (label.way == GOOD if label else repetition.ok):
            yield check.key, Distance(value, True, 1 if label else LEFT_ALONE)
