"""Checks a precaution against what a dose demands of the body. It is the same for every kind.

A tracked exercise must also pass its kind's simulation of the movement.
"""

from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from exercises.dose_choices import Assistance, BandColour, LoadUnit
from exercises.library.schema import Demands
from patients.models import Limb, Precaution, PrecautionType, WeightBearing
from patients.precaution_choices import KG_IN

if TYPE_CHECKING:
    from exercises.models.doses import Dose

# What the commonest make pulls at twice its length, in pounds.
_BAND_LB = dict(zip(BandColour.values, (2.4, 3.0, 3.7, 4.6, 5.8, 7.3, 10.2, 14.2), strict=True))


def conflict_with(dose: "Dose", side: str, precaution: Precaution) -> str:
    """Why the precaution rules out doing it on `side`, for a therapist. Empty if it does not."""
    demands = _demands(dose, side, precaution)
    if precaution.limit and demands.exceeds(precaution.measure, precaution.limit.most):
        return _("It cannot be done within that angle.")
    match precaution.type:
        case PrecautionType.WEIGHT_BEARING if precaution.limb == Limb.LEG:
            return _weight_on_leg(demands, precaution.weight_bearing)
        case PrecautionType.WEIGHT_BEARING:
            return _weight_on_arm(demands, precaution.weight_bearing)
        case PrecautionType.PASSIVE_ONLY if precaution.limb == Limb.LEG:
            return _("That leg's own muscles work.") if demands.leg_above("passive") else ""
        # A sling comes off for passive movement, and for the elbow and the hand.
        case PrecautionType.PASSIVE_ONLY | PrecautionType.SLING if demands.arm_above("passive"):
            return _("That shoulder's own muscles work, or the arm is loaded.")
        case PrecautionType.LIFTING:
            return _lifting(dose, demands, precaution)
    return ""


def cuts_short(dose: "Dose", side: str, precaution: Precaution) -> bool:
    """Whether it may be done, but the patient must stop before the end of the movement."""
    limit = precaution.limit
    return bool(limit and _demands(dose, side, precaution).stops_short(limit.measure, limit.most))


def _weight_on_leg(demands: Demands, grade: str) -> str:
    if grade == WeightBearing.AS_TOLERATED:
        return ""
    if demands.weight_above("partial"):
        return _("It puts the whole body's weight on that leg.")
    if demands.weight_above("none") and grade != WeightBearing.PARTIAL:
        return _("It puts weight on that leg.")
    return ""


def _weight_on_arm(demands: Demands, grade: str) -> str:
    if grade != WeightBearing.AS_TOLERATED and demands.arm == "bearing":
        return _("It puts body weight on that arm.")
    if grade == WeightBearing.NONE and demands.arm == "resisted":
        return _("That arm works against a load.")
    return ""


def _lifting(dose: "Dose", demands: Demands, precaution: Precaution) -> str:
    if demands.arm == "bearing" or not precaution.most_kg:
        return _weight_on_arm(demands, WeightBearing.NONE)
    if demands.arm == "resisted" and _load_kg(dose) > precaution.most_kg:
        return _("Its load is heavier than that.")
    return ""


def _demands(dose: "Dose", side: str, precaution: Precaution) -> Demands:
    demands = dose.demands_on(precaution.side if len(precaution.sides) == 1 else "", side)
    # A dose can ask for effort in an exercise that is usually passive.
    if dose.assistance and dose.assistance != Assistance.PASSIVE:
        demands |= Demands(arm="assisted") if demands.arm == "passive" else Demands()
        demands |= Demands(leg="active") if demands.leg == "passive" else Demands()
    return demands


def _load_kg(dose: "Dose") -> float:
    """A step's height is no load. A band with no colour is taken for the lightest."""
    weight = (dose.load or 0) * KG_IN.get(dose.load_unit, 1) if dose.has_weight else 0
    band = dose.band or (BandColour.TAN if "band" in dose.info.equipment else "")
    return weight + _BAND_LB.get(band, 0) * KG_IN[LoadUnit.LB]
