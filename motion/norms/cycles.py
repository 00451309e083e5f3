"""A signal cut where its phase wraps, with each period warped to the same number of steps."""

from dataclasses import dataclass

import numpy as np

from motion.arrays import Floats, Ints, Mask
from motion.norms.cdtw import STEPS, fit_forward
from motion.norms.encoding import Signal

# A repetition passes through this many of ten sectors of the cycle.
SECTORS, LEAST_SECTORS = 10, 8
MOST_LOST = 0.3


@dataclass(frozen=True, eq=False)
class Cycles:
    """Per frame: the `raw` phase in turns, the fitted `step`, and the `gap` between them in steps.

    `warped` is periods by steps by columns. `whole` periods were seen from end to end, `counted`
    ones are repetitions, and the frames of a period that is mostly lost are `unusable`.
    """

    raw: Floats
    step: Ints
    gap: Floats
    warped: Floats
    whole: Mask
    counted: Mask
    unusable: Mask

    @property
    def usual_frames(self) -> float:
        frames = np.bincount(self.step // STEPS)
        return float(np.median(frames[self.counted] if self.counted.any() else frames))

    def unwarped(self, periods: Floats) -> Floats:
        """What `periods`, shaped like `warped`, come to at each frame."""
        rows = np.broadcast_to(periods, self.warped.shape).reshape(-1, self.warped.shape[2])
        place = self.step + self.gap.clip(-0.5, 0.5)
        return np.column_stack([np.interp(place, np.arange(len(rows)), c) for c in rows.T])


def cut(signal: Signal, raw: Floats, fallback: Floats | None = None) -> Cycles:
    """Steps before the recording began or after it ended take the usual period's, or `fallback`."""
    step = fit_forward(np.where(signal.lost, np.nan, raw))
    gap = (raw * STEPS - step - 0.5 + STEPS / 2) % STEPS - STEPS / 2
    period, periods = step // STEPS, int(step[-1]) // STEPS + 1
    steps, frames = np.arange(periods * STEPS), np.bincount(step, minlength=periods * STEPS)
    visited = np.flatnonzero(frames)
    means = (np.bincount(step, column)[visited] / frames[visited] for column in signal.values.T)
    warped = np.column_stack([np.interp(steps, visited, mean) for mean in means])
    warped = warped.reshape(periods, STEPS, -1)
    spanned = ((steps >= step[0]) & (steps <= step[-1])).reshape(periods, STEPS)
    lost = np.bincount(period, signal.lost) / np.bincount(period)
    # The fit can run a lap to catch up with a jump. That is no repetition.
    followed = (np.abs(gap) < STEPS / SECTORS / 2) | signal.lost
    sectors = np.bincount(step * SECTORS // STEPS, followed, periods * SECTORS) > 0
    counted = sectors.reshape(periods, SECTORS).sum(axis=1) >= LEAST_SECTORS
    whole = spanned.all(axis=1) & counted & (lost <= MOST_LOST)
    usual = np.median(warped[whole], axis=0) if whole.any() else fallback
    if usual is not None:
        warped = np.where(spanned[..., None], warped, usual)
    unusable = signal.lost | (lost > MOST_LOST)[period]
    return Cycles(raw, step, np.where(signal.lost, 0, gap), warped, whole, counted, unusable)
