"""A recording held against a norm: its repetitions, its anomaly score, and what is flagged."""

from dataclasses import dataclass

import numpy as np

from motion.arrays import Floats
from motion.definitions.schema import Data
from motion.kinematics.smoothing import RATE_HZ
from motion.norms.cdtw import STEPS
from motion.norms.channels import Track
from motion.norms.errors import Fit, channel_scores, fit, overall
from motion.norms.norm import Norm

PHASE = "phase"
# Flags closer than this are one.
JOINED_WITHIN_S = 1.0


class Span(Data, frozen=True, kw_only=True):
    start_s: float
    end_s: float


class Flag(Span, frozen=True, kw_only=True):
    """`channel` departs most within it, and `score` is its peak."""

    channel: str
    score: float


@dataclass(frozen=True, eq=False)
class Analysis:
    """Scores are in units of the norm's threshold, so 1 is flagged. NaN was not measured."""

    fit: Fit
    channels: list[str]
    scores: Floats
    score: Floats
    repetitions: list[Span]
    flags: list[Flag]


def analyse(norm: Norm, track: Track) -> Analysis:
    found = fit(norm.about.source, norm.model, track)
    scores = channel_scores(norm.model, found) / norm.about.threshold
    score, channels = overall(scores), [*norm.about.source.channels, PHASE]
    t_s, counted = track.t_s.round(3), found.cycles.counted
    edges = np.searchsorted(found.cycles.step, STEPS * np.arange(len(counted) + 1))
    times = t_s[edges.clip(max=len(t_s) - 1)].tolist()
    repetitions = [Span(start_s=times[k], end_s=times[k + 1]) for k in np.flatnonzero(counted)]
    over = np.flatnonzero(score > 1)
    runs = np.split(over, np.flatnonzero(np.diff(over) > JOINED_WITHIN_S * RATE_HZ) + 1)
    flags = [
        Flag(
            start_s=float(t_s[run[0]]),
            end_s=round(float(t_s[run[-1]]) + 1 / RATE_HZ, 3),
            channel=_cause(channels, scores[run]),
            score=round(float(score[run].max()), 2),
        )
        for run in runs
        if len(run)
    ]
    flags.sort(key=lambda flag: -flag.score)
    return Analysis(found, channels, scores, score, repetitions, flags)


def _cause(channels: list[str], scores: Floats) -> str:
    """The channel that departs most. But a trunk that departs too has carried the wrist with it."""
    sizes = dict(zip(channels, np.sqrt((scores**2).mean(axis=0)).tolist(), strict=True))
    most = max(channels, key=lambda name: sizes[name])
    trunk = [c for c in channels if c.startswith("trunk_") and sizes[c] > max(1, sizes[most] / 3)]
    return max(trunk, key=lambda name: sizes[name]) if trunk and "wrist." in most else most
