"""Fault labels: the classes that a repetition can be labelled with."""

from motion.definitions.schema import Data, Definition
from motion.engine.results import Cue, Repetition

GOOD, DIFFERS = "correct", "differs"
NOT_MEASURED = "not measured"


class FaultLabel(Data, frozen=True, kw_only=True):
    """A fault label: one of the rules' faults, or with a `name`, one that a user defined."""

    key: str
    cue: Cue
    name: str | None = None

    @classmethod
    def own(cls, key: str, name: str, words: str) -> "FaultLabel":
        return cls(key=key, name=name, cue=Cue(code="learned", key=key, words=words))


def built_in_labels(definition: Definition) -> list[FaultLabel]:
    """Good first, and then each fault that the definition has a cue for."""
    cues = [
        *(Cue(code="short", key=one.key) for one in definition.working if one.short_cue),
        *(Cue(code="over", key=one.key) for one in definition.working if one.over_cue),
        *(Cue(code="compensation", key=item.key) for item in definition.compensations),
    ]
    faults = (FaultLabel(key=f"{cue.code}.{cue.key}", cue=cue) for cue in cues)
    return [
        FaultLabel(key=GOOD, cue=Cue(code="good")),
        *faults,
        *([] if definition.is_held else [FaultLabel(key=DIFFERS, cue=Cue(code="differs"))]),
    ]


def way_of(definition: Definition, repetition: Repetition) -> str:
    """The engine's verdict as a label. Differing from a reference in a compensation is that one."""
    if repetition.ok is None:
        return NOT_MEASURED
    if repetition.ok:
        return GOOD
    fault = repetition.faults[0]
    if fault.code != "differs":
        return fault.way
    compensates = any(fault.key == one.key for one in definition.compensations)
    return f"compensation.{fault.key}" if compensates else DIFFERS
