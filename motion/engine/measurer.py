"""The engine's input stage: raw frames in, smoothed joint angles out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from motion.arrays import Mask
from motion.kinematics.lifting.lifter import Lifter
from motion.kinematics.postures import Posture
from motion.kinematics.readings import CONTEXT, Reader, Readings
from motion.kinematics.sensor_angles import given_values, gives_measures
from motion.kinematics.skeleton import Skeleton, SkeletonReader
from motion.kinematics.smoothing import Smoother
from motion.kinematics.tracking import Tracker
from motion.recording import Stream


class Measured(NamedTuple):
    skeleton: Skeleton
    intruder: Mask
    readings: Readings


class Measurer:
    def __init__(
        self, channels: tuple[str, ...], measures: Sequence[str], posture: Posture = "standing"
    ) -> None:
        self.names = (*measures, *CONTEXT)
        self._measures = measures
        self._skeletons = SkeletonReader(channels, posture)
        self._is_given = gives_measures(channels)
        read = () if self._is_given else measures
        self._reader = Reader(read, self._skeletons.has_picture, posture)
        self._tracker = Tracker(posture)
        self._lifter = Lifter(posture) if self._skeletons.has_picture else None
        self._smoother = Smoother(self.names)
        # Traces the reader now, so that no live batch waits for it.
        self._skeletons.read(Stream(channels, np.empty(0), np.empty((0, len(channels)))))

    def feed(self, frames: Stream) -> Measured:
        skeleton = self._skeletons.read(frames)
        intruder = self._tracker.follow(skeleton)
        if self._lifter:
            self._lifter.lift(skeleton)
        raw = self._reader.read(skeleton)
        if self._is_given:
            values = np.hstack([given_values(frames, self._measures), raw.values])
            raw = Readings(self.names, raw.t_s, values)
        return Measured(skeleton, intruder, self._smoother.feed(raw))
