"""What the live coach tells the page with each reply."""

import math
from typing import Literal

from motion.definitions.schema import Data, Side
from motion.engine.framing import Advice

Phase = Literal["setup", "countdown", "active", "rest", "switch", "paused", "done"]
HoldState = Literal["waiting", "holding", "stopped", "release"]
Stage = Literal["ready", "lift", "top", "lower"]


class HoldStatus(Data, frozen=True, kw_only=True):
    """The clock of a hold of `seconds`. It can resume once "stopped"; at "release", time is up."""

    state: HoldState
    held_s: float
    seconds: float

    @classmethod
    def of(cls, state: HoldState, held_s: float, seconds: float) -> "HoldStatus":
        return cls(state=state, held_s=min(math.floor(10 * held_s) / 10, seconds), seconds=seconds)


class Pace(Data, frozen=True, kw_only=True):
    """How long this `stage` of a repetition has taken, and the `seconds` prescribed for it."""

    stage: Stage
    elapsed_s: float
    seconds: float | None


class Status(Data, frozen=True, kw_only=True):
    """`count` runs up to the plan's `in_a_row`. `progress` is 1 when the target is reached.

    `side` is the one that is due, or that comes next after a rest or a "switch" of sides.
    `is_past_limit` lasts from an alarm until they have come back.
    """

    t_s: float | None
    phase: Phase
    set: int
    count: int
    seconds_left: int
    progress: float
    advice: Advice | None
    side: Side | None = None
    hold: HoldStatus | None = None
    pace: Pace | None = None
    is_past_limit: bool = False
