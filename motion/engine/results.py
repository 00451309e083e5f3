"""What the engine says. It speaks in codes; words are chosen where they are shown."""

from typing import Literal

from motion.definitions.schema import Data, Side

# Raise this whenever the same frames and plan would give another result.
METHOD_VERSION = 1

FaultCode = Literal["safety", "over", "compensation", "short", "differs"]
CueCode = FaultCode | Literal["good", "far_enough", "unmeasured"]


class Fault(Data, frozen=True, kw_only=True):
    """`key` names the working measure, compensation or limit, and `side` the limb at fault."""

    code: FaultCode
    key: str
    part: str
    side: Side | None
    value: float
    limit: float


class Cue(Data, frozen=True, kw_only=True):
    code: CueCode
    key: str | None = None


class Check(Data, frozen=True, kw_only=True):
    """One measure of one repetition. None is "not measured", or "no reference" for a distance."""

    key: str
    value: float | None
    low: float | None
    high: float
    distance: float | None
    tolerance: float
    rough: bool


class Repetition(Data, frozen=True, kw_only=True, tag="repetition"):
    """`reach` is the first working measure in its target's terms; `rom_deg` is the arc covered."""

    start_s: float
    end_s: float
    side: Side | None
    reach: float | None
    rom_deg: float | None
    ok: bool
    score: float | None
    faults: list[Fault]
    cue: Cue
    checks: list[Check]


class Alarm(Data, frozen=True, kw_only=True, tag="alarm"):
    """A safety limit or precaution was passed."""

    t_s: float
    fault: Fault


class Assessment(Data, frozen=True, kw_only=True):
    format: Literal[1]
    method_version: int
    repetitions: list[Repetition]
    alarms: list[Alarm]

    @classmethod
    def of(cls, events: list[Repetition | Alarm]) -> "Assessment":
        return cls(
            format=1,
            method_version=METHOD_VERSION,
            repetitions=[event for event in events if isinstance(event, Repetition)],
            alarms=[event for event in events if isinstance(event, Alarm)],
        )

    @property
    def score(self) -> float | None:
        return _mean([repetition.score for repetition in self.repetitions])

    @property
    def reach(self) -> float | None:
        return _mean([repetition.reach for repetition in self.repetitions])


def _mean(values: list[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return round(sum(known) / len(known), 1) if known else None
