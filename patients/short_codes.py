"""Codes that are short enough to type, and the limit on guessing them."""

import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from ipaddress import IPv6Address, IPv6Network
from typing import NamedTuple

from django.core.cache import cache
from django.utils.translation import gettext as _

from motion.errors import InputError

# No two of these look alike, and with no vowels they spell no word.
_ALPHABET = "BCDFGHJKMNPQRTVWXY34679"


class TooManyTriesError(InputError):
    pass


def new_code(groups: int, length: int) -> str:
    return "-".join(
        "".join(secrets.choice(_ALPHABET) for _ in range(length)) for _ in range(groups)
    )


def bare(code: str) -> str:
    """The same however it was spaced or capitalised."""
    return re.sub(r"[^A-Z0-9]", "", code.upper())


class GuessLimit(NamedTuple):
    """How many wrong codes are allowed in `minutes`, from one address and from all together."""

    name: str
    minutes: int
    each: int
    overall: int

    @contextmanager
    def trying(self, address: str) -> Iterator[None]:
        """A try that raises is a wrong one. Enter it outside any transaction."""
        # Tries are counted first and given back after, so that many at once cannot pass the limit.
        limits = {f"{self.name}:{_subscriber(address)}": self.each, self.name: self.overall}
        for key, most in limits.items():
            if self._count(key, 1) > most:
                words = _("There were too many wrong codes. Wait %d minutes, and make a new one.")
                raise TooManyTriesError(words % self.minutes)
        yield
        for key in limits:
            self._count(key, -1)

    def _count(self, key: str, step: int) -> int:
        cache.add(key, 0, 60 * self.minutes)
        try:
            return cache.incr(key, step)
        except ValueError:
            # It expired this instant.
            return 0


def _subscriber(address: str) -> str:
    """With IPv6, one home has a whole /64 to choose from."""
    try:
        parsed = IPv6Address(address)
    except ValueError:
        return address
    return str(parsed.ipv4_mapped or IPv6Network((int(parsed), 64), strict=False))
