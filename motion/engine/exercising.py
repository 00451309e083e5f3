"""How much of an exercise somebody does, which tells the patient from others in a file."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from motion.engine.batch import body_for
from motion.engine.factory import assess_file
from motion.engine.plan import Plan
from motion.engine.results import Repetition
from motion.errors import InputError
from motion.recording import BODY, Recording, Stream

if TYPE_CHECKING:
    from motion.formats.options import ReadOptions


def options_for(plan: Plan, options: "ReadOptions") -> "ReadOptions":
    """For reading a file of this exercise."""
    return replace(options, posture=plan.definition.posture, counter=partial(_counted, plan))


def _counted(plan: Plan, body: Stream) -> list[float]:
    try:
        assessment = assess_file(body_for(Recording({BODY: body}), plan), plan)
    except InputError:
        return []
    if timed := assessment.timed:
        # A walk or a balance has a time, and no count.
        return [1.0] * timed.count or ([timed.value] if timed.value else [])
    return [_weight(one, plan.definition.is_held) for one in assessment.repetitions]


def _weight(repetition: Repetition, is_held: bool) -> float:
    """Gestures can be counted too, but they are brief and small, so time and arc are squared."""
    seconds = repetition.end_s - repetition.start_s
    return seconds if is_held else (seconds * (repetition.rom_deg or 1)) ** 2
