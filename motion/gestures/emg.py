"""Raw EMG: its causal filter, and its features. Windows are window by channel by sample."""

from functools import cache

import numpy as np
from scipy.signal import butter, iirnotch, sosfilt, sosfilt_zi

from motion.arrays import Floats, Ints

MAINS_HZ, HARMONICS, NOTCH_WIDTH_HZ = (50, 60), 3, 3.0
AR_ORDER = 4
# The columns of a channel in `features`. The first two are logarithms of amplitude.
PER_CHANNEL, ROOT_AMPLITUDE = 5 + AR_ORDER, 4 + AR_ORDER
# Pairs grow as the square of the channels, and a calibration is too short to learn more.
MOST_PAIRED = 16
_LAGS = np.abs(np.subtract.outer(np.arange(AR_ORDER), np.arange(AR_ORDER)))


class Filter:
    """Removes the offset, and the hum of either mains, as far as the rate can show it."""

    def __init__(self, rate_hz: float) -> None:
        hums = [k * hz for hz in MAINS_HZ for k in range(1, HARMONICS + 1)]
        notches = [
            np.concatenate(iirnotch(hz, hz / NOTCH_WIDTH_HZ, rate_hz))
            for hz in hums
            if hz < 0.45 * rate_hz
        ]
        high_pass = butter(2, min(20, rate_hz / 20), "highpass", fs=rate_hz, output="sos")
        self._sections = np.vstack([high_pass, *notches])
        self._state: Floats | None = None

    def __call__(self, values: Floats) -> Floats:
        """The next samples, channel by sample."""
        if self._state is None:
            # As if the first value had always been there, so that the offset is no step.
            self._state = sosfilt_zi(self._sections)[:, None, :] * values[None, :, :1]
        clean, self._state = sosfilt(self._sections, values, zi=self._state)
        return np.asarray(clean)


def time_domain(windows: Floats, dead_band: float) -> Floats:
    """The paper's eight features of each channel.

    Mean absolute value, waveform length, zero crossings, slope sign changes, and four
    autoregressive coefficients.
    """
    steps = windows[..., 1:] - windows[..., :-1]
    sizes = np.abs(steps)
    large = sizes >= dead_band
    crossed = (windows[..., 1:] * windows[..., :-1] < 0) & large
    turned = (steps[..., 1:] * steps[..., :-1] < 0) & (large[..., 1:] | large[..., :-1])
    found = np.empty((*windows.shape[:2], 4 + AR_ORDER))
    found[..., 0] = np.abs(windows).sum(axis=-1) / windows.shape[-1]
    found[..., 1] = sizes.sum(axis=-1)
    found[..., 2] = crossed.sum(axis=-1)
    found[..., 3] = turned.sum(axis=-1)
    found[..., 4:] = _autoregression(windows, dead_band)
    return found


def _autoregression(windows: Floats, dead_band: float) -> Floats:
    """By the Yule-Walker equations."""
    count = windows.shape[-1]
    lagged = np.empty((*windows.shape[:2], AR_ORDER + 1))
    for lag in range(AR_ORDER + 1):
        lagged[..., lag] = np.vecdot(windows[..., lag:], windows[..., : count - lag])
    # Keeps a flat channel solvable.
    lagged[..., 0] += 1e-9 * (lagged[..., 0] + dead_band**2)
    return np.linalg.solve(lagged[..., _LAGS], lagged[..., 1:, None])[..., 0]


def log_covariance(windows: Floats) -> Floats:
    """The upper triangle of the matrix logarithm of the channels' covariance, plus the identity.

    Neighbouring electrodes hear the same muscle, and how alike they are says where it lies.
    """
    powers, axes = np.linalg.eigh(windows @ windows.mT / windows.shape[-1])
    logarithm = (axes * np.log1p(powers.clip(min=0))[:, None, :]) @ axes.mT
    rows, columns = pairs(windows.shape[1])
    return np.asarray(logarithm[:, rows, columns])


@cache
def pairs(channels: int) -> tuple[Ints, Ints]:
    rows, columns = np.triu_indices(channels if channels <= MOST_PAIRED else 0)
    return rows, columns


def features(windows: Floats) -> Floats:
    """Of windows in units of the dead band: `PER_CHANNEL` columns a channel, and then the pairs."""
    paper, count = time_domain(windows, 1.0), windows.shape[-1]
    own = np.concatenate([paper, np.sqrt(paper[..., :1])], axis=-1)
    own[..., 1:4] /= count
    # An amplitude's spread grows with it, and LDA takes all gestures to have one spread.
    own[..., :2] = np.log(own[..., :2] + 0.3)
    return np.hstack([own.reshape(len(own), -1), log_covariance(windows)])
