"""Import options: the sample rate and channel names that a file does not state."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from motion.errors import InputError
from motion.recording import Stream

if TYPE_CHECKING:
    from motion.kinematics.postures import Posture

SLOWEST_HZ, FASTEST_HZ = 0.1, 100_000
_CHANNEL = re.compile(r"([a-z]\w*:)?[a-z]\w*(\.\w+)*", re.ASCII)
_LONGEST_NAME = 60

# For one person's skeleton: a positive weight for each repetition of the exercise in it.
RepetitionCounter = Callable[[Stream], Sequence[float]]


@dataclass(frozen=True)
class ReadOptions:
    """`rate_hz` is for a file with no timestamps. `channels` maps a file's own names to ours.

    With `needs_clock`, a file with neither timestamps nor `rate_hz` is refused.
    `posture` is the exercise's, which tells somebody lying down from a file with another axis up.
    With `keeps_turns`, whoever is alone in view is kept, since choosing one would look ahead.
    With a `counter`, the one of several people who does the exercise is followed.
    """

    rate_hz: float | None = None
    channels: Mapping[str, str] = field(default_factory=dict)
    needs_clock: bool = False
    posture: "Posture | None" = None
    keeps_turns: bool = False
    counter: RepetitionCounter | None = None

    def __post_init__(self) -> None:
        if self.rate_hz is not None:
            check_rate(self.rate_hz)


NO_OPTIONS = ReadOptions()


def check_rate(rate_hz: float) -> float:
    if not SLOWEST_HZ <= rate_hz <= FASTEST_HZ:
        raise InputError(
            f"The rate must be from {SLOWEST_HZ} to {FASTEST_HZ:,} Hz, not {rate_hz:g}."
        )
    return rate_hz


def channel_names(pairs: Iterable[str]) -> dict[str, str]:
    """From texts such as "A3=fmg.1". A file's own names match whatever their case."""
    names: dict[str, str] = {}
    for pair in pairs:
        own, _, name = (part.strip() for part in pair.partition("="))
        name = name.lower()
        if not own or len(name) > _LONGEST_NAME or not _CHANNEL.fullmatch(name) or name == "t_s":
            raise InputError(f"Name a channel as in A3=fmg.1, not {pair[:80]!r}.")
        if own.casefold() in map(str.casefold, names):
            raise InputError(f"The channel {own[:40]} is named more than once.")
        if name in names.values():
            raise InputError(f"Two channels are both named {name}.")
        names[own] = name
    return names
