"""The start position: finding it when the arms are still, and measuring movement from it."""

from dataclasses import dataclass
from math import isnan

import numpy as np

from motion.arrays import Floats, over_known
from motion.bimanual.following import Sample, share_passed
from motion.bimanual.movements import Way
from motion.bimanual.sensing import from_shoulders, lean_deg

STILL_FOR_S, STILL_WITHIN_M = 1.0, 0.025
# Somebody with a tremor is never still, so the tolerance doubles over this time.
PATIENCE_S = 8.0
# How far from the calibration's start position a session's may lie: across, up and forward.
NEAR_M = np.array([0.1, 0.08, 0.12])
# Hands below the first are in the lap. Above the second, they could not go up.
LOWEST_M, HIGHEST_M, NEAREST_M = -0.44, -0.05, 0.1
# Tiring arms sink, and the start position follows them this slowly, and this far.
DRIFT_S, MOST_DRIFT_M = 6.0, 0.06
TURNS_WITHIN_M = 0.04
_ADVICE = (("to_right", "to_left"), ("higher", "lower"), ("further", "closer"))


@dataclass
class Start:
    """`noise` is how much each of the hands' coordinates wavered while they were held there."""

    hands: Floats
    noise: Floats
    trunk: Floats
    up: Floats
    heading: float | None

    def __post_init__(self) -> None:
        self._found_at = self.hands

    def pose_of(self, hands: Floats, heading: float) -> Floats:
        """A headset's user may turn their chair. That shows as the start position, turned."""
        if self.heading is None:
            return hands
        if not isnan(heading):
            turned = from_shoulders(hands, heading)
            if abs(turned - self.hands).max() < TURNS_WITHIN_M:
                self.heading = heading
                return turned
        return from_shoulders(hands, self.heading)

    def lean_deg(self, sample: Sample) -> float:
        return float(lean_deg(sample.trunk, self.trunk))

    def drift_toward(self, pose: Floats, seconds: float) -> None:
        moved = self.hands + share_passed(seconds, DRIFT_S) * (pose - self.hands) - self._found_at
        self.hands = self._found_at + moved.clip(-MOST_DRIFT_M, MOST_DRIFT_M)


class Settler:
    """`usual` is the start position to come back to, once there is one."""

    def __init__(self, way: Way, usual: Floats | None) -> None:
        self._is_headset, self._usual = way == "headset", usual
        # A webcam's depth wavers too much to be held to anything.
        self._heeded = np.array([1, 1, 0 if way.startswith("webcam") else 1])
        self._held: list[tuple[Sample, Floats]] = []
        self._total = np.zeros(6)
        self._began_s: float | None = None
        self.advice = "hold_still"

    def step(self, sample: Sample, hands: Floats) -> Start | None:
        pose = from_shoulders(hands, sample.heading) if self._is_headset else hands
        if misplaced := self._misplaced(pose):
            self.advice, self._held, self._began_s = misplaced, [], None
            return None
        self.advice = "hold_still"
        self._began_s = sample.t_s if self._began_s is None else self._began_s
        tolerance = STILL_WITHIN_M * min(1 + (sample.t_s - self._began_s) / PATIENCE_S, 3)
        strayed = abs(pose - self._total / max(len(self._held), 1)).reshape(2, 3) * self._heeded
        if not self._held or strayed.max() > tolerance:
            self._held, self._total = [], np.zeros(6)
        self._held.append((sample, pose))
        self._total = self._total + pose
        return self._start() if sample.t_s - self._held[0][0].t_s >= STILL_FOR_S else None

    def _misplaced(self, pose: Floats) -> str | None:
        if np.isnan(pose).any():
            return "hands_apart"
        middle = (pose[:3] + pose[3:]) / 2
        if self._usual is None:
            if not LOWEST_M <= middle[1] <= HIGHEST_M:
                return "higher" if middle[1] < LOWEST_M else "lower"
            return "further" if self._heeded[2] and middle[2] < NEAREST_M else None
        off = (middle - (self._usual[:3] + self._usual[3:]) / 2) * self._heeded / NEAR_M
        worst = int(abs(off).argmax())
        return _ADVICE[worst][int(off[worst] > 0)] if abs(off[worst]) > 1 else None

    def _start(self) -> Start:
        # The first of them may still be on the way.
        samples, poses = zip(*self._held[len(self._held) // 3 :], strict=True)
        return Start(
            hands=np.mean(poses, axis=0),
            noise=np.std(poses, axis=0),
            trunk=over_known(np.nanmean, np.array([one.trunk for one in samples])),
            up=over_known(np.nanmean, np.array([one.up for one in samples])),
            heading=samples[-1].heading if self._is_headset else None,
        )
