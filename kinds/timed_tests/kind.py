"""The `SessionKind` of tests: timed ones, such as the chair stand, and range checks."""

import math
from calendar import MONDAY
from collections.abc import Sequence

from django.utils.translation import gettext as _

from assessment.models import Result
from assessment.progress.history import History
from exercises.measures import Measure, MeasureType
from exercises.models import Prescription, Session
from exercises.models.doses import Dose
from exercises.session_kind import SECONDS_TO_SET_UP, Context, Templates
from kinds.coached.kind import CoachedKind
from kinds.timed_tests import page_context
from kinds.timed_tests.forms import TimedTestForm
from kinds.timed_tests.leading import left_out_of, outline_of_test, placed_for_test
from kinds.timed_tests.measures import blank_measures, measure_type, measures_of
from kinds.timed_tests.procedures import risks_a_fall, timing_of, words_of
from kinds.timed_tests.trouble import report_trouble
from kinds.timed_tests.wording import outcome_text
from learning.pain.panel import pain_panel
from motion.definitions import definition_of
from motion.definitions.range_steps import steps_of
from motion.definitions.schema import Definition
from motion.engine.results import Assessment
from motion.errors import InputError
from patients.models import side_name

# To hear the instructions, and to practise.
SECONDS_TO_PREPARE = 60


class TimedTests(CoachedKind):
    templates = Templates("timed_tests", "kinds/coached")
    form_class = TimedTestForm
    is_test = True

    def has(self, definition: Definition) -> bool:
        return bool(definition.timing)

    def what_is_measured(self, definition: Definition) -> str:
        return words_of(definition).measured

    def needs_permission(self, slug: str) -> bool:
        return risks_a_fall(definition_of(slug))

    def has_example(self, dose: Dose) -> bool:
        """The example's figure repeats one movement."""
        return timing_of(dose.definition).procedure == "chair"

    def set_defaults(self, dose: Dose) -> None:
        super().set_defaults(dose)
        dose.sets, dose.days = 1, [MONDAY]
        dose.repetitions = timing_of(dose.definition).stands or 1

    def suggest(self, prescription: Prescription) -> None:
        """Once a week, with the first result today."""
        super().suggest(prescription)
        prescription.days = [prescription.starts_on.weekday()]

    def dose_text(self, dose: Dose) -> str:
        return self.what_is_measured(dose.definition)

    def minutes(self, dose: Dose) -> int:
        side = side_name(dose.side) if isinstance(dose, Prescription) else None
        steps = len(steps_of(dose.definition, [side] if side else [])) or 1
        seconds = steps * timing_of(dose.definition).seconds
        return math.ceil((SECONDS_TO_SET_UP + SECONDS_TO_PREPARE + seconds) / 60)

    def count_upload(self, prescription: Prescription, assessment: Assessment) -> int:
        if (timed := assessment.timed) and not timed.ran_its_course:
            words = _("It does not hold a whole test. %(reason)s. Record all of it.")
            raise InputError(words % {"reason": outcome_text(timed)})
        return prescription.repetitions

    def measures_of(self, session: Session, assessment: Assessment) -> list[Measure]:
        timed = assessment.timed
        return measures_of(session.plan.definition, timed) if timed else []

    def gate_measures(self, dose: Dose) -> list[Measure]:
        return blank_measures(dose.definition)

    def has_best_result(self, dose: Dose) -> bool:
        """A range check goes only as far as is comfortable."""
        return not dose.definition.movements

    def measure_type(self, code: str) -> MeasureType:
        return measure_type(code)

    def after_scoring(self, session: Session) -> None:
        report_trouble(session)

    def about_context(self, dose: Dose) -> Context:
        return super().about_context(dose) | self._rules(dose)

    def prescribe_context(self, prescription: Prescription) -> Context:
        left_out = [] if prescription.conflict() else left_out_of(prescription.plan())
        shown = super().prescribe_context(prescription)
        return shown | self._rules(prescription) | {"left_out": left_out}

    def _rules(self, dose: Dose) -> Context:
        return {"words": words_of(dose.definition), "risks_a_fall": risks_a_fall(dose.definition)}

    def page_context(self, prescription: Prescription) -> Context:
        context = super().page_context(prescription)
        plan, outline = context["plan"], context["setup"]["outline"]
        test, placement = (
            outline_of_test(prescription, plan),
            placed_for_test(plan, context["placement"]),
        )
        outline |= {"test": test, "placement": placement.sentences}
        return context | {"test": test, "placement": placement, "left_out": left_out_of(plan)}

    def summary_context(self, result: Result) -> Context:
        return page_context.summary_of(result, timed) if (timed := result.assessment.timed) else {}

    def review_context(self, session: Session, result: Result | None) -> Context:
        context = super().review_context(session, result)
        if result and (timed := result.assessment.timed):
            context |= page_context.review_of(result, timed) | pain_panel(result)
        return context

    def card_contexts(self, history: History, own: Sequence[Prescription]) -> list[Context]:
        return page_context.cards_of(history.patient, own)

    def progress_context(self, history: History, own: Sequence[Prescription]) -> Context:
        return {"tests": page_context.progress_of(history.patient) if own else []}


KIND = TimedTests()
