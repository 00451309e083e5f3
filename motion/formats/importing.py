"""The state of one file's import: the user's options, and the warnings so far."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from motion.errors import InputError
from motion.formats.checks import checked
from motion.formats.options import NO_OPTIONS, ReadOptions
from motion.formats.table import plain_name
from motion.recording import Recording, Stream

# Advice names no flag or form field, as it is shown on the command line and in the portal.
SET_THE_RATE = "set the rate"
NAME_THE_CHANNELS = "name the channels, as in"
_MOST_LISTED = 8


class UnknownRateError(InputError):
    def __init__(self) -> None:
        super().__init__(
            f"It has no clock, and the result depends on its timing. Please {SET_THE_RATE}."
        )


class Importing:
    def __init__(self, options: ReadOptions = NO_OPTIONS, file_name: str = "") -> None:
        self.options = options
        # Only for what the content cannot show.
        self.file_name = file_name
        self._warnings: list[str] = []
        self._rate_is_used = False
        self._unused_names = {plain_name(own): own for own in options.channels}

    def warn(self, text: str) -> None:
        if text not in self._warnings:
            self._warnings.append(text)

    def rate_hz(self, default: float) -> float:
        """The sample rate, for a file that does not state its own."""
        self._rate_is_used = True
        if self.options.rate_hz is None:
            if self.options.needs_clock:
                raise UnknownRateError
            self.warn(
                f"it does not state its rate, so {default:g} Hz is assumed. "
                f"If that is wrong, {SET_THE_RATE}."
            )
        return self.options.rate_hz or default

    def name_for(self, own: str) -> str | None:
        """What the user calls the file's channel."""
        given = self._unused_names.pop(plain_name(own), None)
        return None if given is None else self.options.channels[given]

    def finished_parts(self, tables: Iterable[Stream]) -> Iterator[Recording]:
        """Named and checked. Each has all the warnings so far."""
        for recording in checked(self._renamed(tables), self.options, self.warn):
            yield replace(recording, warnings=tuple(self._warnings))

    def _renamed(self, tables: Iterable[Stream]) -> Iterator[Stream]:
        channels: tuple[str, ...] = ()
        for table in tables:
            channels = channels or self._named(table.channels)
            yield replace(table, channels=channels)

    def _named(self, own: Sequence[str]) -> tuple[str, ...]:
        channels = tuple(self.name_for(channel) or channel for channel in own)
        if repeated := [name for name, count in Counter(channels).items() if count > 1]:
            raise InputError(f"Two channels would both be named {repeated[0]}.")
        if unused := list(self._unused_names.values()):
            self.warn(f"it has no channel {listed(unused)}, so that naming is not used.")
        if self.options.rate_hz and not self._rate_is_used:
            given = f"{self.options.rate_hz:g} Hz"
            self.warn(f"it has its own clock, so the given rate of {given} is not used.")
        return channels


def listed(names: Sequence[str]) -> str:
    shown = ", ".join(name[:40] for name in names[:_MOST_LISTED])
    return shown if len(names) <= _MOST_LISTED else f"{shown} and {len(names) - _MOST_LISTED} more"
