"""Measures the tracker's errors in the films, for `motion.simulator.tracker_errors`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from benchmarks.filmed.clips import Clip, columns
from benchmarks.filmed.sample import RATE_HZ, seeded
from motion.arrays import Floats, Mask, length
from motion.simulator.segments import mirrored
from motion.simulator.tracker_errors import (
    DRIFT_S,
    LANDMARKS,
    MAIN,
    MOVED_M,
    PARTS,
    ROWS,
    SPEEDS_M_S,
    Crop,
    Errors,
    basis,
)

# A frame whose limbs are this far out in the picture, on average, is of something else.
ASTRAY_M = 0.2
_BENDS, _BENDING, _FOLDS = 256, 0.16, 5
# Penalties for each frame, chosen by the error on exercises that were left out.
_BIAS_RIDGE, _SPREAD_RIDGE = 0.02, 0.1
_SUREST_LOGIT = 6.0


class Observed(NamedTuple):
    """`error` is frames by landmarks by parts. It holds where the tracker `follows` the body."""

    crop: Crop
    error: Floats
    follows: Mask
    fold: int

    @classmethod
    def of(cls, clip: Clip, is_mirrored: bool = False) -> "Observed":
        seen, world = clip.seen, columns(clip.tracked, "xyz")
        rest = columns(clip.tracked, "uvc") - (0.5, 0, 0)
        if is_mirrored:
            seen, world, rest = mirrored(seen), mirrored(world), mirrored(rest)
        crop = Crop.of(seen, clip.slate.shot.focal, clip.slate.shot.aspect)
        uv, sure = rest[:, ROWS, :2] + (0.5, 0), rest[:, ROWS, 2].clip(1e-6, 1 - 1e-6)
        logit = np.log(sure / (1 - sure)).clip(-_SUREST_LOGIT, _SUREST_LOGIT)
        in_picture = (uv - crop.uv) / crop.reach @ crop.roll[:, :2, :2]
        error = np.dstack([world[:, ROWS] @ crop.roll - crop.pose, logit, in_picture])
        follows = length(np.dstack([in_picture, 0 * logit]))[:, MAIN].mean(axis=1) < ASTRAY_M
        return cls(crop, error, follows, int(seeded(clip.recipe.slug).integers(_FOLDS)))


def fitted(clips: Sequence[Clip]) -> Errors:
    """From clips of the project's own movement that are not held out, and their mirror images.

    What the bias leaves is measured on exercises that it was not fitted to.
    """
    usable = [clip for clip in clips if not (clip.recipe.held_out or clip.recipe.source)]
    observed = [Observed.of(clip, way) for clip in usable for way in (False, True)]
    follows = np.concatenate([one.follows for one in observed])
    folds = np.concatenate([np.full(one.follows.sum(), one.fold) for one in observed])
    poses = np.concatenate([one.crop.pose for one in observed])
    others = _ridge(_flat(poses[:, MAIN]), _flat(poses), 1e-4)
    features = np.vstack([one.crop.features(others) for one in observed])[follows]
    centre, scale = features.mean(axis=0), np.ones(features.shape[1])
    scale[: poses[0].size] = 0.25
    random = seeded("bends")
    mixing = random.normal(0, _BENDING, (len(centre) + 1, _BENDS))
    mixing[-1] = random.uniform(-np.pi, np.pi, _BENDS)
    terms = basis(features, centre, scale, mixing)
    error = _flat(np.concatenate([one.error for one in observed]))[follows]
    bias, left = _cross_fitted(terms, error, folds, _BIAS_RIDGE)
    sizes = np.log(np.abs(left) + 0.3 * np.abs(left).mean(axis=0) + 1e-4)
    log_spread, _ = _cross_fitted(terms, sizes, folds, _SPREAD_RIDGE)
    noise = np.full((len(follows), error.shape[1]), np.nan)
    noise[follows] = left / np.exp(terms @ log_spread)
    each = np.split(noise, np.cumsum([len(one.follows) for one in observed])[:-1])
    return Errors(centre, scale, mixing, bias, log_spread, *_noise(observed, each), others)


def _flat(values: Floats) -> Floats:
    return values.reshape(len(values), -1)


def _ridge(terms: Floats, values: Floats, penalty: float) -> Floats:
    gram = terms.T @ terms + penalty * len(terms) * np.eye(terms.shape[1])
    return np.asarray(np.linalg.solve(gram, terms.T @ values))


def _cross_fitted(
    terms: Floats, values: Floats, folds: Floats, penalty: float
) -> tuple[Floats, Floats]:
    """The weights, and what those of the other folds leave of each value. The mean is free."""
    own = [folds == fold for fold in np.unique(folds)]
    grams = [terms[rows].T @ terms[rows] for rows in own]
    sums = [terms[rows].T @ values[rows] for rows in own]
    penalties = penalty * len(terms) * np.diag((terms != 1).any(axis=0))
    gram, total, left = sum(grams) + penalties, sum(sums), values.copy()
    for rows, its_gram, its_sum in zip(own, grams, sums, strict=True):
        left[rows] -= terms[rows] @ np.linalg.solve(gram - its_gram, total - its_sum)
    return np.linalg.solve(gram, total), left


def _noise(
    observed: Sequence[Observed], each: Sequence[Floats]
) -> tuple[Floats, Floats, Floats, Floats, Floats, Floats]:
    """The fields of `Errors` from `lasting` to `gain`. `each` has a clip's noise, or NaN."""
    lag = round(DRIFT_S * RATE_HZ)
    pairs = [(one.crop, own) for one, own in zip(observed, each, strict=True) if one.follows.any()]
    # A second difference leaves out what changes smoothly, and has six times the jitter's variance.
    shakes = np.vstack([np.diff(own, 2, axis=0) / np.sqrt(6) for _, own in pairs])
    speeds = np.vstack([crop.speeds(np.arange(len(own)) / RATE_HZ)[1:-1] for crop, own in pairs])
    jitter = _covariance(shakes[speeds.max(axis=1) < SPEEDS_M_S[1]])
    shaken = np.sqrt(_by_knot(shakes**2 / np.diag(jitter), speeds, SPEEDS_M_S))
    stills = [
        (own[lag:] - own[:-lag])[length(crop.pose[lag:] - crop.pose[:-lag]).max(axis=1) < 0.04]
        for crop, own in pairs
    ]
    drift = _root((_covariance(np.vstack(stills)) / 2 - jitter) / (1 - np.exp(-1)))
    noise = np.vstack([own for _, own in pairs])
    lasting = _root(_covariance(noise) - drift.T @ drift - _covariance(shakes))
    alike = np.vstack([own[lag:] * own[lag // 2] for _, own in pairs]) / (lasting**2).sum(axis=0)
    moved = np.vstack([crop.moved_m()[lag:] for crop, _ in pairs])
    kept = _by_knot(alike, moved, MOVED_M)
    kept = np.minimum.accumulate((kept / kept[0]).clip(0, 1))
    gain = np.std([np.log(np.nanmean(own**2)) / 2 for _, own in pairs])
    return lasting, drift, _root(jitter), kept, shaken, np.array(gain)


def _covariance(rows: Floats) -> Floats:
    known = rows[~np.isnan(rows).any(axis=1)]
    return np.asarray(known.T @ known / len(known))


def _root(covariance: Floats) -> Floats:
    values, vectors = np.linalg.eigh(covariance)
    return np.asarray((vectors * np.sqrt(values.clip(min=0))).T)


def _by_knot(values: Floats, at: Floats, knots: Sequence[float]) -> Floats:
    """The mean over the landmarks that are nearest to each knot."""
    each = values.reshape(-1, len(LANDMARKS), PARTS).mean(axis=2)
    nearest = np.abs(at[..., None] - knots).argmin(axis=2)
    return np.array([np.nanmean(each[nearest == k]) for k in range(len(knots))])
