"""Fits the trees and the HMMs to labelled repetitions."""

from collections.abc import Sequence

import numpy as np

from motion.arrays import Floats, Ints, over_known
from motion.errors import InputError
from motion.faults.classifier import Classifier
from motion.faults.features import CHANNELS, RepetitionFeatures, channels_of
from motion.faults.hmm import fit_hmms
from motion.kinematics.readings import Readings
from motion.kinematics.smoothing import RATE_HZ
from motion.learning.forest import Forest

TREES, HMM_CHANNELS = 100, 10
# Two channels that correlate above this say the same.
ALIKE = 0.9
# A feature is used if this share of each label's examples show it, and it varies by this much.
LEAST_SEEN, LEAST_RANGE = 0.8, 0.5
# The trees also learn from copies, blurred by this share of the good repetitions' spread, so that
# they do not split on what merely tells the few people in training apart.
BLUR, BLURRED_EXAMPLES = 0.5, 500
# No state is narrower than these: an angle's share of its spread, degrees, and a direction's.
ANGLE_SPREAD, LEAST_ANGLE_DEG, LEAST_DIRECTION = 0.3, 2.0, 0.25
MOST_SEQUENCES = 60


def fit(examples: Sequence[RepetitionFeatures], ways: Ints) -> Classifier:
    """`ways` numbers each example's label, from 0 for the good one, with none missing."""
    # Importing scikit-learn takes a second, and only training needs it.
    from sklearn.ensemble import ExtraTreesClassifier

    parts = _faulty_in_part(examples, ways)
    features = np.array([one.extremes for one in (*examples, *(seen for seen, _ in parts))])
    labels = np.array([*ways, *(way for _, way in parts)])
    shown = [(~np.isnan(features[labels == way])).mean(axis=0) for way in np.unique(ways)]
    varies = np.fmax.reduce(features) - np.fmin.reduce(features) > LEAST_RANGE
    kept = np.flatnonzero(varies & (np.min(shown, axis=0) >= LEAST_SEEN))
    if not len(kept):
        raise InputError("The repetitions do not differ in any measure, so nothing can be learned.")
    usual = over_known(np.nanmedian, features[labels == 0][:, kept])
    features = np.where(np.isnan(features[:, kept]), usual, features[:, kept])
    random, copies = np.random.default_rng(0), min(4, BLURRED_EXAMPLES // len(labels) + 1)
    blur = BLUR * features[labels == 0].std(axis=0)
    blurred = [features + blur * random.normal(size=features.shape) for _ in range(copies)]
    trees = ExtraTreesClassifier(TREES, class_weight="balanced", max_leaf_nodes=200, random_state=0)
    trees.fit(np.concatenate([features, *blurred]), np.tile(labels, copies + 1))
    weights = trees.feature_importances_
    channels = _telling_channels(
        examples, np.bincount(kept % CHANNELS, weights, CHANNELS).astype(float)
    )
    markov = _fit_markov(examples, ways, channels)
    return Classifier(kept, usual, weights, channels, Forest.of(trees).arrays, markov)


def _faulty_in_part(
    examples: Sequence[RepetitionFeatures], ways: Ints
) -> list[tuple[RepetitionFeatures, int]]:
    """Augments the data: a sequence is faulty if one step is, so good ones get a faulty step."""
    definition, good = examples[0].definition, np.flatnonzero(ways == 0)
    if definition.counting.pattern != "sequence":
        return []
    parts, steps = [], len(definition.working)
    for way in np.unique(ways[ways > 0]):
        for turn, k in enumerate(np.flatnonzero(ways == way).tolist()):
            host, faulty = examples[good[np.abs(good - k).argmin()]], examples[k]
            if host.side == faulty.side:
                pieces = np.array_split(host.window.values, steps)
                pieces[turn % steps] = np.array_split(faulty.window.values, steps)[turn % steps]
                values = np.concatenate(pieces)
                window = Readings(host.window.names, np.arange(len(values)) / RATE_HZ, values)
                parts.append((RepetitionFeatures(definition, window, host.side, None), int(way)))
    return parts


def _telling_channels(examples: Sequence[RepetitionFeatures], weights: Floats) -> Ints:
    """The working measures, then the trees' most important ones that are not redundant."""
    angles = np.concatenate([one.angles for one in examples])
    angles = np.nan_to_num(angles - over_known(np.nanmean, angles))
    angles /= np.linalg.norm(angles, axis=0) + 1e-9
    working = channels_of(one.measure for one in examples[0].definition.working)
    chosen: list[int] = []
    for channel in (*working, *np.argsort(-weights).tolist()):
        if weights[channel] and not (abs(angles[:, channel] @ angles[:, chosen]) > ALIKE).any():
            chosen.append(channel)
    return np.array(chosen[:HMM_CHANNELS])


def _fit_markov(examples: Sequence[RepetitionFeatures], ways: Ints, channels: Ints) -> list[Floats]:
    sequences = [one.frames(channels) for one in examples]
    everything = np.concatenate(sequences)
    middle = np.nan_to_num(over_known(np.nanmean, everything))
    spread = np.nan_to_num(over_known(np.nanstd, everything))
    least = np.full(len(spread), LEAST_DIRECTION)
    least[: len(channels)] = np.maximum(ANGLE_SPREAD * spread[: len(channels)], LEAST_ANGLE_DEG)
    by_way = []
    for way in np.unique(ways):
        own = [one for one, its in zip(sequences, ways, strict=True) if its == way]
        own = [one for one in own if not np.isnan(one).any()] or own
        every = -(-len(own) // MOST_SEQUENCES)
        by_way.append([np.where(np.isnan(one), middle, one) for one in own[::every]])
    return fit_hmms(by_way, least**2).arrays


def telling_channel(
    classifier: Classifier, good: Sequence[RepetitionFeatures], others: Sequence[RepetitionFeatures]
) -> int:
    """The channel that best separates `others` from the `good` repetitions."""
    a, b = (np.array([one.extremes[classifier.kept] for one in some]) for some in (good, others))
    gap = np.abs(over_known(np.nanmedian, a) - over_known(np.nanmedian, b))
    spread = over_known(np.nanstd, a) + over_known(np.nanstd, b) + LEAST_ANGLE_DEG
    return int(classifier.kept[np.nan_to_num(gap / spread).argmax()] % CHANNELS)
