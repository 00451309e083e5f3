"""Keeps a hold in one piece when a webcam trades the labels of a lying person's legs."""

from collections import deque

from motion.arrays import Floats

# In a trade, the readings cross within this many samples, each by this share of the movement.
WITHIN_SAMPLES, BY_SHARE = 6, 0.3


class LabelTrades:
    """Only counting sees the mended rows. Neither labelling is known to be the true one."""

    def __init__(self, index: int) -> None:
        self._index, self.is_traded = index, False
        self._recent: deque[list[float]] = deque(maxlen=WITHIN_SAMPLES)

    def mended(self, row: Floats, held: tuple[int, float] | None) -> Floats:
        """`held` is the column of a limb that is being held, and how far it has come."""
        now: list[float] = row[self._index, :: -1 if self.is_traded else 1].tolist()
        if held and self._recent:
            (own, size), before = held, self._recent[0]
            fall, rise = before[own] - now[own], now[1 - own] - before[1 - own]
            if now[1 - own] > now[own] and fall > BY_SHARE * size and rise > BY_SHARE * size:
                self.is_traded = not self.is_traded
                self._recent.clear()
                now.reverse()
        self._recent.append(now)
        return row[:, ::-1] if self.is_traded else row
