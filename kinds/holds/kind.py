"""The `SessionKind` of positions that are kept for a time. Each hold counts as one repetition."""

from django.utils.translation import gettext as _

from assessment.models import Result
from exercises.kind_registry import HELD_PREFIX
from exercises.models import Prescription
from exercises.models.doses import Dose
from exercises.session_kind import Context, Templates
from kinds.coached.dosed import DosedKind
from motion.definitions.schema import Definition
from motion.engine.results import Assessment
from motion.errors import InputError
from motion.rounding import whole

USUAL_HOLDS = 3


class Holds(DosedKind):
    templates = Templates("holds", "kinds/dosed", "kinds/coached")
    own_prefix = HELD_PREFIX

    def has(self, definition: Definition) -> bool:
        return definition.is_held

    def what_is_measured(self, definition: Definition) -> str:
        names = {"stretch": _("Timed stretch"), "balance": _("Timed balance")}
        return names.get(definition.form) or _("Timed hold")

    def set_defaults(self, dose: Dose) -> None:
        dose.sets, dose.repetitions = 1, USUAL_HOLDS
        super().set_defaults(dose)

    def set_target(self, dose: Dose) -> None:
        super().set_target(dose)
        dose.hold_s = dose.hold_s or whole(dose.definition.hold_s or 0)

    def count_upload(self, prescription: Prescription, assessment: Assessment) -> int:
        if not assessment.count:
            words = _("No hold of “%s” was found in it. Is it this exercise, and this side?")
            raise InputError(words % prescription)
        return assessment.count

    def summary_context(self, result: Result) -> Context:
        return super().summary_context(result) | {"not_managed": result.assessment.not_managed}


KIND = Holds()
