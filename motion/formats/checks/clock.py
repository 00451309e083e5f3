"""Finds times that are in milliseconds, or too far apart to be in seconds."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from motion.formats.checks.pairing import LONGEST_GAP_S
from motion.formats.options import ReadOptions
from motion.recording import Stream

# The first rows show the step. Fewer than the least can be a few readings, far apart.
_FIRST_ROWS, _LEAST_ROWS = 200, 20
# Nothing is followed at 1 Hz. Steps of one may be milliseconds, or as well frame numbers.
_TOO_FAR_S = 0.99
# A worn sensor may run at 500 Hz. For anything else, 0.5 Hz is as likely.
_LEAST_INERTIAL_MS, _LEAST_MS, _MOST_MS = 1.5, 3.5, 500


def in_seconds(
    tables: Iterable[Stream], options: ReadOptions, warn: Callable[[str], None]
) -> Iterator[Stream]:
    """All of a file's streams share its clock, so it is judged once, whatever they are."""
    rest, first = iter(tables), list[Stream]()
    while sum(map(len, first)) < _FIRST_ROWS and (table := next(rest, None)) is not None:
        first.append(table)
    t_s = np.unique(np.concatenate([one.t_s for one in first])[:_FIRST_ROWS])
    # Over two steps, since two people's or sensors' rows may come in pairs, a moment apart.
    steps = (t_s[2:] - t_s[:-2]) / 2 if len(t_s) > 2 else np.diff(t_s)
    step = float(np.median(steps)) if len(steps) else 0
    is_inertial = all(name.rpartition(":")[2].startswith("imu") for name in first[0].channels)
    is_given = options.rate_hz is not None and np.isclose(step * options.rate_hz, 1)
    least_ms = _LEAST_INERTIAL_MS if is_inertial else _LEAST_MS
    in_ms = least_ms < step <= _MOST_MS and len(t_s) >= _LEAST_ROWS and not is_given
    if in_ms:
        warn(
            f"its rows are {step:g} apart, too far for t_s in seconds, so its times are taken "
            f"for milliseconds, which gives {1000 / step:.0f} Hz."
        )
    elif step > (LONGEST_GAP_S if is_inertial else _TOO_FAR_S):
        warn(f"rows are {step:g} s apart, too far to follow. Is t_s in seconds?")
    for one in chain((first.pop(0) for _ in range(len(first))), rest):
        yield replace(one, t_s=one.t_s / 1000) if in_ms else one
