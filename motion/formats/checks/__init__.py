"""Mends what a file of any format can have silently wrong: units, axes and whom it follows."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from motion.formats.checks.clock import in_seconds
from motion.formats.checks.inertial import InertialUnits
from motion.formats.checks.pairing import paired
from motion.formats.checks.skeleton import SkeletonChecks
from motion.formats.options import ReadOptions
from motion.recording import BODY, Recording, Stream

# A file is judged a stretch at a time, so that memory stays flat. Each has at least this much.
STRETCH_S, STRETCH_ROWS = 120.0, 2000


def checked(
    tables: Iterable[Stream], options: ReadOptions, warn: Callable[[str], None]
) -> Iterator[Recording]:
    """A file's consecutive parts, mended. The result is the same wherever they were cut."""
    skeleton, inertial = SkeletonChecks(options, warn), InertialUnits(warn)
    for table in _stretches(in_seconds(tables, options, warn)):
        streams = Recording.from_table(table).streams
        yield Recording(
            {
                name: skeleton.mended(stream) if name == BODY else paired(inertial.mended(stream))
                for name, stream in streams.items()
            }
        )


def _stretches(tables: Iterable[Stream]) -> Iterator[Stream]:
    held: list[Stream] = []
    for table in tables:
        held.append(table)
        while sum(map(len, held)) > STRETCH_ROWS and table.t_s[-1] > held[0].t_s[0] + STRETCH_S:
            rows = held[0] if len(held) == 1 else Stream.joined(held)
            last_s = max(rows.t_s[0] + STRETCH_S, rows.t_s[STRETCH_ROWS - 1])
            if (end := int(np.searchsorted(rows.t_s, last_s, side="right"))) == len(rows):
                break
            yield rows[:end]
            held = [rows[end:]]
    yield held[0] if len(held) == 1 else Stream.joined(held)
