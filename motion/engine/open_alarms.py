"""Follows whether the patient has come back from where an alarm was raised."""

from collections.abc import Sequence

import numpy as np

from motion.arrays import Floats
from motion.engine.results import Alarm
from motion.engine.safety import REARM_DEG


class OpenAlarms:
    """While `is_past_limit`, nobody may be told to stay where they are, or to go on."""

    def __init__(self, names: tuple[str, ...]) -> None:
        self._names = names
        # By the reading's place in a row, the level below which they are back.
        self._levels: dict[tuple[int, int], float] = {}
        self.is_past_limit = False

    def step(self, row: Floats, alarms: Sequence[Alarm]) -> None:
        for fault in (alarm.fault for alarm in alarms):
            index = self._names.index(fault.key)
            # The camera may have read the other limb than the one that the fault names.
            column = int(np.nan_to_num(np.abs(row[index] - fault.value), nan=np.inf).argmin())
            self._levels[index, column] = min(fault.value, fault.limit) - REARM_DEG
        # What is unseen for a moment stays open, but is not known to be past.
        self._levels = {at: low for at, low in self._levels.items() if not row.item(at) < low}
        self.is_past_limit = any(row.item(at) >= low for at, low in self._levels.items())
