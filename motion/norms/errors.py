"""How far each frame of each channel is from what was expected of it."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from motion.arrays import Floats
from motion.norms.cdtw import STEPS
from motion.norms.channels import Source, Track
from motion.norms.cycles import Cycles, cut
from motion.norms.encoding import Signal, column_groups, encode
from motion.norms.norm import Model
from motion.norms.phase import phase_of, with_heading

# From the normal reconstruction, from the recording's own usual period, and from the fitted phase.
FROM_NORMAL, FROM_OWN, FROM_PHASE = range(3)
# Errors are averaged over this share of the recording's own period, so that pace does not matter.
SMOOTHING, LONGEST_SMOOTHING = 0.25, 150
LEAST_FOR_OWN = 4
# A noisy sensor or a variable person widens what is usual, but only this much.
MOST_ALLOWANCE = 2.5
# The median size of a unit error.
_MEDIAN = 0.67


@dataclass(frozen=True, eq=False)
class Fit:
    """`expected` is shaped like the signal's values, and `errors` is kind by frame by channel."""

    signal: Signal
    cycles: Cycles
    expected: Floats
    errors: Floats


def fit(source: Source, model: Model, track: Track) -> Fit:
    signal = encode(source, model.centres, track)
    features = with_heading((signal.values - model.offset) / model.scale * model.moving)
    raw = (phase_of(model.layers, features) - model.origin) % 1
    return fit_cycles(source, model, signal, cut(signal, raw, model.mean))


def fit_cycles(source: Source, model: Model, signal: Signal, cycles: Cycles) -> Fit:
    groups = column_groups(source)
    window = int(np.clip(SMOOTHING * cycles.usual_frames, 3, LONGEST_SMOOTHING))

    def sizes(expected: Floats) -> Floats:
        error = np.where(signal.lost[:, None], 0, signal.values - expected)
        error = uniform_filter1d(error, window, axis=0)
        return np.column_stack([np.linalg.norm(error[:, group], axis=1) for group in groups])

    expected = cycles.unwarped(_reconstructed(model, groups, cycles.warped))
    errors = np.zeros((3, len(signal.t_s), len(groups)), np.float32)
    errors[FROM_NORMAL] = sizes(expected)
    if cycles.whole.sum() >= LEAST_FOR_OWN:
        errors[FROM_OWN] = sizes(cycles.unwarped(np.median(cycles.warped[cycles.whole], axis=0)))
    errors[FROM_PHASE] = uniform_filter1d(np.abs(cycles.gap), window)[:, None]
    return Fit(signal, cycles, expected, errors)


def _reconstructed(model: Model, groups: list[slice], warped: Floats) -> Floats:
    standard = (warped - model.mean) / model.spread
    for group, basis, reach in zip(groups, model.bases, model.reaches, strict=True):
        # Plain PCA would follow a normal shape to any size, and so pass a lean held throughout.
        weights = (standard[..., group].reshape(len(warped), -1) @ basis.T).clip(-reach, reach)
        standard[..., group] = (weights @ basis).reshape(len(warped), STEPS, -1)
    return np.asarray(model.mean + model.spread * standard)


def allowance(model: Model, found: Fit) -> Floats:
    """Per channel, how much more this recording scatters about its own usual period than is usual.

    A fault that is in every repetition does not scatter, so it earns no allowance.
    """
    usable = ~found.cycles.unusable
    if not usable.any():
        return np.ones(found.errors.shape[2])
    own = found.errors[FROM_OWN, usable] / model.usual[FROM_OWN, found.cycles.step[usable] % STEPS]
    return np.asarray((np.median(own, axis=0) / _MEDIAN).clip(1, MOST_ALLOWANCE))


def channel_scores(model: Model, found: Fit) -> Floats:
    """Frames by channels, and then the phase, in units of their healthy size. Unusable is NaN."""
    scaled = found.errors / model.usual.astype(np.float32)[:, found.cycles.step % STEPS]
    shapes = np.hypot(scaled[FROM_NORMAL], scaled[FROM_OWN]) / allowance(model, found)
    scores = np.column_stack([shapes, scaled[FROM_PHASE, :, 0]])
    scores[found.cycles.unusable] = np.nan
    return scores


def overall(scores: Floats) -> Floats:
    return np.asarray(np.sqrt((scores**2).mean(axis=1)))
