"""A prescription's target under today's precautions, for pages that show many."""

from functools import lru_cache

import msgspec

from exercises.models import Prescription
from motion.definitions.schema import Definition, SafetyLimit, Side
from motion.engine.plan import PrecautionConflictError, make_plan
from patients.models import side_name

Band = tuple[float, float]


def target_of(prescription: Prescription) -> Band:
    """As in its plan. Raises `PrecautionConflictError`."""
    limits = [precaution.limit for precaution in prescription.patient.active_precautions()]
    wanted, side = (prescription.target_low, prescription.target_high), side_name(prescription.side)
    return _planned(msgspec.json.encode(prescription.definition), side, wanted, *limits)


def target_or_none(prescription: Prescription) -> Band | None:
    try:
        return target_of(prescription)
    except PrecautionConflictError:
        return None


@lru_cache(maxsize=2048)
def _planned(definition: bytes, side: Side | None, wanted: Band, *limits: SafetyLimit) -> Band:
    """Triage plans thousands. A definition is not hashable; its JSON is."""
    decoded = msgspec.json.decode(definition, type=Definition)
    plan = make_plan(decoded, side=side, target=wanted, precautions=limits)
    return plan.definition.working[0].target
