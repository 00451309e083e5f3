"""Buffers the samples since the last repetition, up to the longest that one can last."""

from collections import deque

import numpy as np

from motion.arrays import Floats
from motion.engine.counting import MOST_SAMPLES
from motion.kinematics.readings import Readings
from motion.kinematics.smoothing import RATE_HZ

# Of a long hold, the first so many samples are kept, and then one in so many.
KEPT_WHOLE, THINNED_BY = int(10 * RATE_HZ), 15


class SampleBuffer:
    """Rows are kept as bytes. As views, each would keep alive the batch that it came in."""

    def __init__(self, names: tuple[str, ...], hold_s: float = 0) -> None:
        self._names, self._held = names, 0
        most = MOST_SAMPLES + (KEPT_WHOLE + int(hold_s * RATE_HZ / THINNED_BY) if hold_s else 0)
        self._times: deque[float] = deque(maxlen=most)
        self._rows: deque[bytes] = deque(maxlen=most)

    def append(self, t_s: float, row: Floats, is_held: bool = False) -> None:
        self._held += is_held
        if is_held and self._held > KEPT_WHOLE and self._held % THINNED_BY:
            return
        self._times.append(t_s)
        self._rows.append(row.tobytes())

    def forget_before(self, t_s: float) -> None:
        self._held = 0
        while self._times[0] < t_s:
            self._times.popleft()
            self._rows.popleft()

    def clear(self) -> None:
        self._held = 0
        self._times.clear()
        self._rows.clear()

    def readings(self) -> Readings:
        values = np.frombuffer(bytearray().join(self._rows)).reshape(-1, len(self._names), 2)
        return Readings(self._names, np.array(self._times), values)
