"""The target in force: the one that was asked for, under a patient's precautions."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from django.utils.translation import gettext as _

from exercises.conflicts import conflict_with
from exercises.wording import band_text, limit_text
from motion.definitions.schema import SafetyLimit
from patients.models import Patient, Precaution, Side

if TYPE_CHECKING:
    from exercises.models import Prescription
    from exercises.models.doses import Dose

Band = tuple[float, float]


class Target(NamedTuple):
    """`precaution` lowers the target, or rules the exercise out, which leaves no `band`.

    `conflict` then says why. `reason` is the part of that which does not name the precaution.
    `measure` is the key of what the bands are for, if anything.
    """

    band: Band | None
    asked: Band
    measure: str
    precaution: SafetyLimit | Precaution | None = None
    conflict: str = ""
    reason: str = ""

    @property
    def is_lowered(self) -> bool:
        return bool(self.band and self.precaution)

    @property
    def text(self) -> str:
        """The band in force. Empty if there is none."""
        return band_text(self.measure, self.band) if self.band and self.measure else ""

    @property
    def cause(self) -> str:
        if isinstance(self.precaution, SafetyLimit):
            return limit_text(self.precaution)
        return str(self.precaution or "")

    def explained(self, names_precaution: bool = True) -> str:
        """Empty if it is as was asked. Admins are not told which precaution it is."""
        if not self.precaution:
            return ""
        cause = f"“{self.cause}”" if names_precaution else _("a precaution")
        if not self.band:
            words = _("Ruled out while %s is in force.") % cause
            return f"{words} {self.reason}".strip() if names_precaution else words
        asked, band = self.measure and band_text(self.measure, self.asked), self.text
        # It has no target, or one that is written by its lag alone.
        if asked == band:
            return _("The movement is kept smaller while %s is in force.") % cause
        words = _("The target is %(band)s instead of %(asked)s while %(cause)s is in force.")
        return words % {"band": band, "asked": asked, "cause": cause}


def limits_of(patient: Patient) -> list[SafetyLimit]:
    return limits_in(patient.active_precautions())


def limits_in(precautions: Sequence[Precaution]) -> list[SafetyLimit]:
    """The angles among them, which the engine watches."""
    return [limit for precaution in precautions if (limit := precaution.limit)]


def target_under(
    dose: "Dose", side: str, precautions: Sequence[Precaution], alone: bool = False
) -> Target:
    """What these precautions leave of a dose of any kind.

    Of one for each side, it is the tighter target, unless that of `side` is wanted `alone`.
    """
    limits = limits_in(precautions)
    sides = Side.values if dose.each_side and limits and not alone else [side]
    targets = (dose.kind.target_under(dose, one, limits) for one in sides)
    target = min(targets, key=lambda one: one.band[1] if one.band else -math.inf)
    for precaution in precautions if target.band else ():
        if reason := conflict_with(dose, side, precaution):
            conflict = f"“{precaution}”: {reason}"
            return Target(None, target.asked, target.measure, precaution, conflict, reason)
    return target


def target_in_force(prescription: "Prescription") -> Target:
    """As in its plan. One that has ended is under no precaution."""
    precautions = [] if prescription.ended_on else prescription.patient.active_precautions()
    return target_under(prescription, prescription.side, precautions)


def limiting_precautions(prescription: "Prescription") -> list[Precaution]:
    """Those at which the patient must stop early, when no camera is there to tell them."""
    target, cutting = target_in_force(prescription), prescription.cut_short_by()
    return [
        one
        for one in prescription.patient.active_precautions()
        if one in cutting or (target.is_lowered and one.limit == target.precaution)
    ]


def affected_side(prescription: "Prescription") -> str:
    """The side that has the precautions, or else the episode's, if they allow it."""
    patient = prescription.patient
    precautions = patient.active_precautions()
    affected = [one.side for one in precautions]
    affected += [one.side for one in reversed(patient.open_episodes())]
    sides = (one for one in affected if one in Side.values)
    return next((one for one in sides if target_under(prescription, one, precautions).band), "")


def side_in_programme(dose: "Dose", affected: str) -> str:
    """Only an exercise for one limb takes the programme's side, unless it is done on each."""
    return affected if dose.kind.takes_side(dose) and not dose.each_side else ""
