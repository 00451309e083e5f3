"""The `SessionKind` of exercises that nothing tracks, and of any session with no camera."""

from collections.abc import Sequence
from functools import cached_property

import msgspec
from django.http import QueryDict
from django.utils.translation import gettext as _

from assessment.models import Result
from assessment.progress.history import History
from assessment.scoring import Outcome
from devices.models import Device
from exercises.demonstration import demonstration_of
from exercises.dose_text import amount_text
from exercises.forms.dose import DoseForm
from exercises.kind_registry import WRITTEN_PREFIX
from exercises.library import untracked_slugs
from exercises.library.labels import AREAS, FORMS, POSTURES
from exercises.measures import WORK_DISTANCE, WORK_TIME, Measure
from exercises.models import Dose, Prescription, Session
from exercises.session_kind import SECONDS_TO_SET_UP, Context, Description, SessionKind, Templates
from exercises.targets import Target, affected_side
from kinds.self_reported import page_context
from kinds.self_reported.plan import pace_of, plan_of, report_of
from kinds.self_reported.reporting import carry_parts, start_guided
from kinds.self_reported.script import seconds_for
from motion.definitions.schema import SafetyLimit
from motion.rounding import whole

METHOD_VERSION = 1
_WORK = {"minutes": (WORK_TIME, "min"), "metres": (WORK_DISTANCE, "m")}


class SelfReported(SessionKind):
    templates = Templates("self_reported")
    form_class = DoseForm
    can_be_reported = takes_reports = True
    own_prefix = WRITTEN_PREFIX

    @cached_property
    def slugs(self) -> Sequence[str]:  # type: ignore[override]
        return untracked_slugs()

    def describe(self, dose: Dose) -> Description:
        info = dose.info
        return Description(
            name=_(info.name),
            area=_("Your clinic's own") if dose.own else str(AREAS[info.area]),
            summary=f"{FORMS[info.form]} · {POSTURES[info.posture]}",
            instructions=[_(step) for step in info.steps],
        )

    def name_of(self, dose: Dose) -> str:
        return _(dose.info.name)

    def set_defaults(self, dose: Dose) -> None:
        dose.target_low = dose.target_high = 0
        for name, value in dose.info.dose.items():
            setattr(dose, name, value)

    def suggest(self, prescription: Prescription) -> None:
        if self.takes_side(prescription):
            prescription.side = affected_side(prescription)

    def dose_text(self, dose: Dose) -> str:
        return amount_text(dose)

    def minutes(self, dose: Dose) -> int:
        return max(1, whole((SECONDS_TO_SET_UP + seconds_for(pace_of(dose))) / 60))

    def takes_side(self, dose: Dose) -> bool:
        return dose.info.sides == "one" and not dose.each_side

    def target_under(self, dose: Dose, side: str, limits: Sequence[SafetyLimit]) -> Target:
        asked = (dose.target_low, dose.target_high)
        return Target(asked, asked, "")

    def start(self, prescription: Prescription, device: Device | None, asked: QueryDict) -> Session:
        return start_guided(prescription)

    def session_name(self, session: Session) -> str:
        return _(session.plan_json["name"])

    def score(self, session: Session) -> Outcome:
        plan, report = plan_of(session), report_of(session)
        measures = []
        if report.amount and plan.unit in _WORK:
            code, unit = _WORK[plan.unit]
            measures.append(Measure(code=code, value=report.amount, unit=unit, better=None))
        return Outcome(
            method_version=METHOD_VERSION,
            count=plan.count_of(report.amount),
            hurts=report.hurts,
            measures=measures,
            data=msgspec.to_builtins(report) | {"unit": plan.unit, "part_before": plan.part_before},
        )

    def standing_changed(self, session: Session) -> None:
        carry_parts(session.prescription, session.day)

    def about_context(self, dose: Dose) -> Context:
        return {"demonstration": demonstration_of(dose)}

    def page_context(self, prescription: Prescription) -> Context:
        return page_context.guide(prescription)

    def offline_setup(self, prescription: Prescription) -> Context:
        return page_context.whole_script(prescription)

    def summary_context(self, result: Result) -> Context:
        return {"reported": page_context.reported(result.session)}

    def review_context(self, session: Session, result: Result | None) -> Context:
        return page_context.reported(session)

    def card_contexts(self, history: History, own: Sequence[Prescription]) -> list[Context]:
        """Every kind's card shows the reported work, and this kind has no other."""
        return [{} for _one in own]

    def progress_context(self, history: History, own: Sequence[Prescription]) -> Context:
        return {}


KIND = SelfReported()
