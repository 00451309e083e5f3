"""Writes joints as a TRC marker file: evenly timed, in millimetres, with +Y up and gaps blank."""

import gzip
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from motion.arrays import Floats
from motion.errors import InputError
from motion.formats.clocks import USUAL_HZ
from motion.formats.joints import PER_METRE
from motion.recording import JOINTS

UNIT = "mm"
MOST_ROWS, FASTEST_HZ = 1_000_000, 1000
# One dropped frame is bridged, as uneven timing. Anything longer was not seen, and stays blank.
LONGEST_BRIDGE_FRAMES = 2.5
_SAME_INSTANT_FRAMES = 0.05
_ROWS_AT_ONCE = 2000


class Trc:
    """`positions` is frames by `JOINTS` by xyz, in metres. A joint never seen gets no marker."""

    def __init__(self, t_s: Floats, positions: Floats) -> None:
        seen = np.flatnonzero(np.isfinite(positions.sum(axis=2)).any(axis=0))
        last_at_its_time = np.append(np.diff(t_s) > 0, True)
        self.markers = [JOINTS[k] for k in seen]
        self._t_s = t_s[last_at_its_time]
        self._points = positions[np.ix_(last_at_its_time, seen)].reshape(len(self._t_s), -1)
        self.rate_hz = _usual_rate_hz(self._t_s)
        # Rows lie on the recording's own clock, so that repetitions' times hold for them too.
        span_frames = (self._t_s[-1] - self._t_s[0]) * self.rate_hz
        self.rows = int(span_frames + _SAME_INSTANT_FRAMES) + 1
        if self.rows > MOST_ROWS:
            raise InputError(
                f"At {self.rate_hz} Hz it would take {self.rows:,} rows, and a TRC file "
                f"is written with at most {MOST_ROWS:,}."
            )

    def text(self, file_name: str) -> Iterator[str]:
        """In pieces, so that a long recording is never held as text."""
        yield self._header(re.sub(r"[^\w.-]", "_", file_name, flags=re.ASCII))
        # Every cell ends in a tab. Without the last, OpenSim refuses a row that ends in a gap.
        pattern = "%d\t%.6f\t" + "%.2f\t" * self._points.shape[1] + "\n"
        for first in range(0, self.rows, _ROWS_AT_ONCE):
            numbers = np.arange(first, min(first + _ROWS_AT_ONCE, self.rows))
            t_s = self._t_s[0] + numbers / self.rate_hz
            table = np.column_stack([numbers + 1, t_s, self._at(t_s) * PER_METRE[UNIT]])
            yield "".join(pattern % tuple(row) for row in table.tolist()).replace("nan", "")

    def write(self, path: Path) -> None:
        opener = gzip.open if path.suffix == ".gz" else open
        try:
            with opener(path, "wt", encoding="ascii", newline="") as file:
                file.writelines(self.text(path.name))
        except OSError as error:
            raise InputError(f"{path} cannot be written: {error.strerror}.") from error

    def _header(self, file_name: str) -> str:
        facts = {
            "DataRate": self.rate_hz,
            "CameraRate": self.rate_hz,
            "NumFrames": self.rows,
            "NumMarkers": len(self.markers),
            "Units": UNIT,
            "OrigDataRate": self.rate_hz,
            "OrigDataStartFrame": 1,
            "OrigNumFrames": self.rows,
        }
        lines: list[list[str]] = [
            ["PathFileType", "4", "(X/Y/Z)", file_name],
            list(facts),
            [str(value) for value in facts.values()],
            ["Frame#", "Time", *(cell for name in self.markers for cell in (name, "", ""))],
            ["", "", *(f"{axis}{k + 1}" for k in range(len(self.markers)) for axis in "XYZ")],
            [],
        ]
        return "".join("\t".join(cells) + "\n" for cells in lines)

    def _at(self, t_s: Floats) -> Floats:
        """A row takes the frame at its instant, or else lies between its two neighbours."""
        known, near_s = self._t_s, _SAME_INSTANT_FRAMES / self.rate_hz
        before = np.searchsorted(known, t_s + near_s, side="right") - 1
        after = np.minimum(before + 1, len(known) - 1)
        apart_s, past_s = known[after] - known[before], t_s - known[before]
        is_bridged = (apart_s > 0) & (apart_s <= LONGEST_BRIDGE_FRAMES / self.rate_hz)
        share = (past_s / np.where(is_bridged, apart_s, np.nan))[:, None]
        between = (1 - share) * self._points[before] + share * self._points[after]
        points: Floats = np.where((past_s <= near_s)[:, None], self._points[before], between)
        return points


def _usual_rate_hz(t_s: Floats) -> int:
    """Gaps are left out. The rest are averaged, because clocks round and frames come in bursts."""
    if not len(steps := np.diff(t_s)):
        return round(USUAL_HZ)
    usual = steps[steps < 1.5 * np.quantile(steps, 0.75)]
    return round(float(np.clip(1 / usual.mean(), 1, FASTEST_HZ)))
