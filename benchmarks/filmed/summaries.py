"""Sums up scored clips: for each view, each exercise and each measure."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import get_args

import numpy as np
from msgspec import Struct

from benchmarks.filmed.sample import View
from benchmarks.filmed.scoring import Deviation, Scored
from motion.kinematics.measures import MEASURES
from motion.kinematics.postures import HORIZONTAL

VIEWS: tuple[View, ...] = get_args(View)
BARS_DEG = {"advised": 5, "off": 8}
# Each is for a turn from the camera of up to this.
FACINGS = {"front": 20, "oblique": 70, "side": 110, "behind": 180}

Share = tuple[int, int]


class Summary(Struct, frozen=True):
    """A share is so many of so many. The peak's figures are of repetitions that were `measured`.

    They are in `unit`, and leave out the exercises that have the other one.
    """

    clips: int
    counted_right: Share
    false_cues: Share
    faults_named: Share
    false_alarms: Share
    warned_past: Share
    quiet_short: Share
    measured: Share
    unit: str
    peak_error: float | None
    peak_bias: float | None

    @classmethod
    def of(cls, clips: Sequence[Scored], unit: str = "deg") -> "Summary":
        errors = [one.error for clip in clips if clip.unit == unit for one in clip.repetitions]
        known = [error for error in errors if error is not None]
        # A fault that the true skeleton does not show was not really made.
        made = [
            way in one.faults
            for clip in clips
            for one in clip.repetitions
            if (way := f"compensation.{clip.recipe.fault}") in one.true_faults
        ]
        counted = [one for clip in clips for one in clip.repetitions if one.is_counted]
        warnings = [one for clip in clips for one in clip.warnings.values()]
        return cls(
            clips=len(clips),
            counted_right=_share(clip.count == clip.due for clip in clips if clip.due),
            false_cues=_share(one.is_falsely_cued for one in counted),
            faults_named=_share(made),
            false_alarms=_share(clip.false_alarms > 0 for clip in clips),
            warned_past=_share(past for past, _ in warnings),
            quiet_short=_share(not short for _, short in warnings),
            measured=(len(known), len(errors)),
            unit=unit,
            peak_error=round(float(np.abs(known).mean()), 1) if known else None,
            peak_bias=round(float(np.mean(known)), 1) if known else None,
        )


class Spread(Struct, frozen=True):
    """Of one measure, over every sample. `read` is the share of them that had a reading."""

    clips: int
    read: float
    bias: float
    sd: float
    mean_absolute: float

    @classmethod
    def of(cls, parts: Sequence[Deviation]) -> "Spread":
        weights = np.array([one.read for one in parts])
        means = [(one.mean, one.mean_square, one.mean_absolute) for one in parts]
        bias, square, absolute = weights @ means / weights.sum()
        read = round(float(weights.sum() / sum(one.samples for one in parts)), 2)
        sd = np.sqrt(max(square - bias**2, 0))
        return cls(len(parts), read, *(round(float(one), 1) for one in (bias, sd, absolute)))


class Results(Struct, frozen=True):
    """`exercises` is by slug and view, and `measures` by name and facing, such as "lying side"."""

    source: str
    groups: dict[str, dict[View, Summary]]
    exercises: dict[str, dict[View, Summary]]
    measures: dict[str, dict[str, Spread]]
    clips: list[Scored]


GROUPS: dict[str, Callable[[Scored], bool]] = {
    "all": lambda clip: True,
    "tuning": lambda clip: not clip.recipe.held_out,
    "held out": lambda clip: clip.recipe.held_out,
    "upright": lambda clip: clip.posture not in HORIZONTAL,
    "lying": lambda clip: clip.posture in HORIZONTAL,
    "real movement": lambda clip: bool(clip.recipe.source),
}


def results_of(source: str, clips: list[Scored]) -> Results:
    by_slug: dict[str, list[Scored]] = defaultdict(list)
    parts: dict[str, dict[str, list[Deviation]]] = defaultdict(lambda: defaultdict(list))
    for clip in clips:
        by_slug[clip.recipe.slug].append(clip)
        facing = "lying " * (clip.posture in HORIZONTAL) + facing_of(clip.turn_deg)
        for name, deviation in clip.deviations.items():
            parts[name][facing].append(deviation)
    measures = {
        name: {key: Spread.of(own) for key, own in sorted(parts[name].items()) if _is_read(own)}
        for name in MEASURES
        if name in parts
    }
    return Results(
        source=source,
        groups={name: _by_view(list(filter(has, clips)), "deg") for name, has in GROUPS.items()},
        exercises={slug: _by_view(own, own[0].unit) for slug, own in by_slug.items()},
        measures=measures,
        clips=clips,
    )


def facing_of(turn_deg: float) -> str:
    return next(name for name, most in FACINGS.items() if turn_deg <= most)


def _is_read(parts: Sequence[Deviation]) -> bool:
    return any(one.read for one in parts)


def _by_view(clips: Sequence[Scored], unit: str) -> dict[View, Summary]:
    each = {view: [clip for clip in clips if clip.recipe.view == view] for view in VIEWS}
    return {view: Summary.of(own, unit) for view, own in each.items() if own}


def _share(outcomes: Iterable[bool]) -> Share:
    listed = list(outcomes)
    return sum(listed), len(listed)
