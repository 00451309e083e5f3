"""The citizen-science `SessionKind`: labelling pictures, steered with both arms."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from assessment.models import Result
from assessment.progress.history import History
from devices.status_messages import STEERING_BATCH_S
from exercises.models import Prescription, Session
from exercises.models.doses import Dose
from exercises.session_kind import Context, Templates, Upload
from kinds.activities.kind import CalibratedKind
from kinds.activities.onlooking import seated_figure
from kinds.citizen_science import engine, page_context, weekly_charts
from kinds.citizen_science.activity import CITIZEN_SCIENCE, MOVEMENT_NAMES, plan_of
from kinds.citizen_science.projects.contributions import contribution, own_marks
from kinds.citizen_science.start import offers_for, plan_for, setup_of, start_exploring
from kinds.citizen_science.tasks import request_training
from motion.citizen_science.hand_positions import way_of
from motion.citizen_science.plan import ceilings_under
from motion.citizen_science.report_builder import unguided_report
from motion.definitions.schema import SafetyLimit
from motion.errors import InputError
from motion.recording import Recording


class CitizenScience(CalibratedKind):
    activities = (CITIZEN_SCIENCE,)
    templates = Templates("citizen_science", "kinds/activities")
    takes_files, is_per_side, batch_s = True, False, STEERING_BATCH_S
    is_watchable = True
    watching = page_context.WATCHING

    start = staticmethod(start_exploring)
    device_offers = staticmethod(offers_for)
    check_streams = staticmethod(engine.check_streams)
    resume = staticmethod(engine.resume)
    score = staticmethod(engine.score)
    replay_data = staticmethod(page_context.replay_data)
    weeks_context = staticmethod(weekly_charts.weeks)

    def setting_text(self, name: str, value: Any) -> str:
        if name == "movements":
            return " + ".join(str(MOVEMENT_NAMES[one]) for one in value)
        return (_("threshold %d%%") if name == "share_percent" else _("lean %d°")) % int(value)

    def check_precautions(self, dose: Dose, limits: Sequence[SafetyLimit]) -> None:
        ceilings_under(dose.name, limits)

    def sensor_of(self, session: Session) -> str:
        return plan_of(session).way.replace("skeleton", "3d")

    def read_upload(self, prescription: Prescription, recording: Recording) -> Upload:
        way = way_of({name: one.channels for name, one in recording.streams.items()})
        plan = plan_for(prescription, way, afresh=True)
        if not (count := unguided_report(plan, recording).count):
            raise InputError(_("No movement of both hands, out and back, was found in it."))
        return Upload(plan, count, recording.warnings)

    def after_scoring(self, session: Session) -> None:
        """Scoring finds a calibration that the live socket did not live to see."""
        request_training(session)

    def page_context(self, prescription: Prescription) -> Context:
        return {"setup": setup_of(prescription)}

    def watch_context(self, session: Session) -> Context:
        setup = {"demonstration": seated_figure(session.patient), "is_activity": True}
        return {"setup": setup, "note": page_context.figure_note(session)}

    def summary_context(self, result: Result) -> Context:
        return page_context.summary(result.session)

    def review_context(self, session: Session, result: Result | None) -> Context:
        return page_context.review(result) | {"has_body": True} if result else {}

    def card_contexts(self, history: History, own: Sequence[Prescription]) -> list[Context]:
        return [weekly_charts.card(one) for one in own]

    def progress_context(self, history: History, own: Sequence[Prescription]) -> Context:
        has_labelled = own_marks(history.patient).exists()
        return {"contribution": contribution(history.patient) if has_labelled else None}


KIND = CitizenScience()
