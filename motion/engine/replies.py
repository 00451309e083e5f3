"""The coach's events as a page gets them, whether from the server or from its own engine."""

from collections.abc import Mapping
from typing import Any

from motion.engine.results import Alarm, Cue, Event, Fault, Hint, Hurt, Prompt

# Text by a cue's "code.key", or else by its code. Each may be translated lazily.
Phrases = Mapping[str, object]
PRAISES = 3


def cue_phrase(phrases: Phrases, cue: Cue, number: int = 0) -> str:
    if cue.code == "good":
        return str(phrases[f"good.{number % PRAISES}"])
    return cue.words or str(phrases.get(f"{cue.code}.{cue.key}") or phrases[cue.code])


def alarm_phrase(phrases: Phrases, fault: Fault) -> str:
    return str(phrases["alarm.early" if fault.is_early_warning else "alarm"])


def worded(event: Event, phrases: Phrases, verdicts: list[bool | None]) -> dict[str, Any]:
    """A repetition's verdict is added to `verdicts`, which gives it its number."""
    if isinstance(event, Hurt):
        return {"kind": "hurt", "t_s": event.t_s}
    if isinstance(event, Hint):
        text = cue_phrase(phrases, event.cue)
        return {"kind": "hint", "t_s": event.t_s, "text": text, "fault": event.fault}
    if isinstance(event, Prompt):
        text = cue_phrase(phrases, event.cue)
        return {"kind": "prompt", "t_s": event.t_s, "text": text, "cue": event.cue}
    if isinstance(event, Alarm):
        text = alarm_phrase(phrases, event.fault)
        return {"kind": "alarm", "t_s": event.t_s, "text": text, "fault": event.fault}
    verdicts.append(event.ok)
    return {
        "kind": "repetition",
        "t_s": event.end_s,
        "number": len(verdicts),
        "ok": event.ok,
        "side": event.side,
        "held_s": event.held_s,
        "cue": event.cue,
        "text": cue_phrase(phrases, event.cue, len(verdicts) - 1),
        "fault": event.faults[0] if event.faults else None,
    }
