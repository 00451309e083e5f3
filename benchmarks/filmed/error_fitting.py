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
_BENDS, _BENDING, _FOLDS = 128, 0.1, 5
# Penalties for each frame, chosen by the error on exercises that were left out.
_BIAS_RIDGE, _SPREAD_RIDGE = 0.1, 0.3
# For each part. The rare errors past this are left to the misses, and do not lead the bias.
_USUAL_MOST = (0.15, 0.15, 0.4, np.inf, 0.05, 0.05)
_LAG = round(DRIFT_S * RATE_HZ)
_SUREST_LOGIT, _OUTSIDE_M = 6.0, 0.1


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
        # What is outside the picture can be a metre out. Nothing reads it, so it must not lead.
        most = np.where(crop.is_outside, _OUTSIDE_M, np.inf)[..., None]
        in_picture = in_picture.clip(-most, most)
        in_space = (world[:, ROWS] @ crop.roll - crop.pose).clip(-most, most)
        error = np.dstack([in_space, logit, in_picture])
        follows = length(np.dstack([in_picture, 0 * logit]))[:, MAIN].mean(axis=1) < ASTRAY_M
        return cls(crop, error, follows, int(seeded(clip.recipe.slug).integers(_FOLDS)))


def fitted(clips: Sequence[Clip]) -> Errors:
    """From clips of the project's own movement that are not held out, and their mirror images.

    What the bias leaves is measured on exercises that it was not fitted to.
    """
    usable = [clip for clip in clips if not (clip.recipe.held_out or clip.recipe.source)]
    observed = [Observed.of(clip, way) for clip in usable for way in (False, True)]
    observed = [one for one in observed if one.follows.mean() > 0.5]
    follows = np.concatenate([one.follows for one in observed])
    folds = np.concatenate([np.full(len(one.follows), one.fold) for one in observed])
    poses = np.concatenate([one.crop.pose for one in observed])
    others = _ridge(_flat(poses[:, MAIN]), _flat(poses), 1e-4)
    features = np.vstack([one.crop.features(others) for one in observed])
    centre, random = features.mean(axis=0), seeded("bends")
    mixing = random.normal(0, _BENDING, (len(centre) + 1, _BENDS))
    mixing[-1] = random.uniform(-np.pi, np.pi, _BENDS)
    terms = basis(features, centre, mixing)
    error = _flat(np.concatenate([one.error for one in observed]))
    most = np.tile(_USUAL_MOST, len(LANDMARKS))
    usual = np.where(follows[:, None], error.clip(-most, most), np.nan)
    bias, left = _cross_fitted(terms, usual, folds, _BIAS_RIDGE)
    left += error - usual
    cuts = np.cumsum([len(one.follows) for one in observed])[:-1]
    crops, lefts = [one.crop for one in observed], np.split(left, cuts)
    shakes = np.abs(np.vstack([_shakes(own) for own in np.split(error, cuts)]))
    sizes = np.log(shakes + 0.3 * np.nanmean(shakes, axis=0) + 1e-4)
    log_spread, _ = _cross_fitted(terms, sizes, folds, _SPREAD_RIDGE)
    spreads = np.split(np.exp(terms @ log_spread), cuts)
    noises = [own / spread for own, spread in zip(lefts, spreads, strict=True)]
    misses, noise = _misses(crops, lefts), _noise(crops, noises)
    return Errors(centre, mixing, bias, others, *misses, log_spread, *noise)


def _flat(values: Floats) -> Floats:
    return values.reshape(len(values), -1)


def _ridge(terms: Floats, values: Floats, penalty: float) -> Floats:
    gram = terms.T @ terms + penalty * len(terms) * np.eye(terms.shape[1])
    return np.asarray(np.linalg.solve(gram, terms.T @ values))


def _cross_fitted(
    terms: Floats, values: Floats, folds: Floats, penalty: float
) -> tuple[Floats, Floats]:
    """The weights, and what those of the other folds leave of each value. The mean is free."""
    own = [(folds == fold) & ~np.isnan(values).any(axis=1) for fold in np.unique(folds)]
    grams = [terms[rows].T @ terms[rows] for rows in own]
    sums = [terms[rows].T @ values[rows] for rows in own]
    penalties = penalty * len(terms) * np.diag((terms != 1).any(axis=0))
    gram, total, left = sum(grams) + penalties, sum(sums), values.copy()
    for rows, its_gram, its_sum in zip(own, grams, sums, strict=True):
        left[rows] -= terms[rows] @ np.linalg.solve(gram - its_gram, total - its_sum)
    return np.linalg.solve(gram, total), left


def _misses(crops: Sequence[Crop], lefts: Sequence[Floats]) -> tuple[Floats, Floats, Floats]:
    """The `poses` and `misses` at each clip's start and furthest from it, and `kept`."""
    poses, misses, alike, moved = [], [], [], []
    for crop, left in zip(crops, lefts, strict=True):
        known, away = np.flatnonzero(~np.isnan(left).any(axis=1)), crop.moved_m()
        # The first frames are the detector's, and differ from the rest.
        start = known[_LAG // 2]
        for frame in (start, known[away[known].sum(axis=1).argmax()]):
            poses.append(crop.keys()[frame])
            misses.append(np.nanmean(left[max(frame - 1, 0) : frame + 2], axis=0))
        alike.append(np.stack(np.broadcast_arrays(left[_LAG:], left[start])))
        moved.append(away[_LAG:])
    now, then = np.concatenate(alike, axis=1) / np.sqrt(np.mean(np.square(misses), axis=0) + 1e-8)
    shared, *own = (
        _by_knot(one, np.vstack(moved), MOVED_M) for one in (now * then, now**2, then**2)
    )
    kept = shared / np.sqrt(own[0] * own[1])
    return np.array(poses), np.array(misses), np.minimum.accumulate((kept / kept[0]).clip(0, 1))


def _noise(crops: Sequence[Crop], noises: Sequence[Floats]) -> tuple[Floats, Floats, Floats]:
    """`drift`, `jitter` and `shaken`. The first two are measured while the figure keeps still."""
    shakes = np.vstack([_shakes(own) for own in noises])
    speeds = np.vstack([crop.speeds(np.arange(len(crop.pose)) / RATE_HZ) for crop in crops])
    jitter = _covariance(shakes[speeds.max(axis=1) < SPEEDS_M_S[1]])
    shaken = np.sqrt(_by_knot(shakes**2 / np.diag(jitter), speeds, SPEEDS_M_S))
    stills = [
        (own[_LAG:] - own[:-_LAG])[length(crop.pose[_LAG:] - crop.pose[:-_LAG]).max(axis=1) < 0.04]
        for crop, own in zip(crops, noises, strict=True)
    ]
    drift = (_covariance(np.vstack(stills)) / 2 - jitter) / (1 - np.exp(-1))
    return _root(drift), _root(jitter), shaken


def _shakes(errors: Floats) -> Floats:
    """A second difference leaves out what is smooth, and has six times the jitter's variance."""
    inner = np.diff(errors, 2, axis=0) / np.sqrt(6)
    return np.pad(inner, ((1, 1), (0, 0)), constant_values=np.nan)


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
