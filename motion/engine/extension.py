"""Extension as clinicians write it: 0° is straight, and less than that is a lag.

`knee_straightening` counts from 180° instead. Fault models, labels and references name it, so the
engine keeps it, and whatever leaves the engine is converted here to `knee_extension`.
"""

from typing import TypeVar

from msgspec.structs import replace

from motion.engine.plan import Plan
from motion.engine.results import Assessment, Check, Fault, Repetition

Band = tuple[float, float]
Value = TypeVar("Value", float, float | None)

STRAIGHTENING, STRAIGHT_DEG = "knee_straightening", 180
# For these, more than 0° is hyperextension.
_HINGES = ("knee_extension", "elbow_extension")


def clinical_key(key: str) -> str:
    """Of a measure, or of a fault label that names one."""
    return key.replace(STRAIGHTENING, "knee_extension")


def zero_of(key: str) -> int:
    """The engine's reading where a clinician writes 0."""
    return STRAIGHT_DEG if key.endswith(STRAIGHTENING) else 0


def is_hinge(key: str) -> bool:
    return clinical_key(key).removeprefix("other_") in _HINGES


def has_lag(key: str) -> bool:
    return is_hinge(key) or key.removeprefix("other_") == "hip_extension"


def clinical(key: str, value: Value) -> Value:
    return value if value is None or not zero_of(key) else round(value - STRAIGHT_DEG, 2)


def clinical_band(key: str, band: Band) -> Band:
    return clinical(key, band[0]), clinical(key, band[1])


def engine_band(key: str, band: Band) -> Band:
    return band[0] + zero_of(key), band[1] + zero_of(key)


def clinical_assessment(assessment: Assessment) -> Assessment:
    return replace(assessment, repetitions=[_repetition(one) for one in assessment.repetitions])


def clinical_plan(plan: Plan) -> Plan:
    definition, cap = plan.definition, plan.cap
    if not any(zero_of(one.key) for one in definition.working):
        return plan
    working = [
        replace(one, measure=clinical_key(one.measure), target=clinical_band(one.key, one.target))
        for one in definition.working
    ]
    counting = definition.counting
    floor = clinical(counting.key, counting.floor)
    counting = replace(counting, measure=clinical_key(counting.measure), floor=floor)
    return replace(
        plan,
        definition=replace(definition, working=working, counting=counting),
        prescribed=[clinical_key(key) for key in plan.prescribed],
        thresholds={clinical_key(key): most for key, most in plan.thresholds.items()},
        cap=cap and replace(cap, asked=clinical_band(definition.working[0].key, cap.asked)),
        second=plan.second and clinical_plan(plan.second),
    )


def _repetition(one: Repetition) -> Repetition:
    if not any(zero_of(check.key) for check in one.checks):
        return one
    return replace(
        one,
        reach=clinical(one.checks[0].key, one.reach),
        checks=[_check(check) for check in one.checks],
        faults=[_fault(fault) for fault in one.faults],
        cue=replace(one.cue, key=one.cue.key and clinical_key(one.cue.key)),
    )


def _check(check: Check) -> Check:
    levels = {name: clinical(check.key, getattr(check, name)) for name in ("value", "low", "high")}
    return replace(check, key=clinical_key(check.key), **levels)


def _fault(fault: Fault) -> Fault:
    """A distance from the reference, or a model's confidence, is no angle of the joint."""
    names = ("value", "limit") if fault.code in ("short", "over") else ()
    levels = {name: clinical(fault.key, getattr(fault, name)) for name in names}
    return replace(fault, key=clinical_key(fault.key), **levels)
