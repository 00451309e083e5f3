"""The part of `SessionKind` that comes from an exercise definition and the coach."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property, lru_cache

import msgspec
from django.db import transaction
from django.http import QueryDict
from django.utils.translation import gettext as _

from assessment.live.device_offers import offers_for
from assessment.live.engine import Engine
from assessment.models import Result
from assessment.replay_data import review_data
from assessment.scoring import Outcome
from assessment.session_movement import has_movement, is_worn, judged_in
from assessment.wording import clock, finding_text
from devices.models import Device, StoredRecording
from devices.protocol import StreamLayout
from exercises.demonstration import demonstration, demonstration_of
from exercises.device_sessions import feed_from, judged_stream_of
from exercises.library.accuracy import accuracy_text
from exercises.library.labels import AREAS
from exercises.measures import Measure
from exercises.models import Origin, Prescription, Session
from exercises.models.doses import Dose
from exercises.placement import placement_of
from exercises.session_kind import Context, Description, SessionKind, Upload
from exercises.sessions import start_session
from exercises.targets import Band, Target, affected_side, limits_of
from exercises.wording import label_of, unit_of
from kinds.coached.bundle import bundle_ahead, bundle_of
from kinds.coached.engine import CoachEngine, assessed, body_channels, replay
from kinds.coached.measures import range_key
from kinds.coached.outline import outline_of
from kinds.coached.wearing import is_worn_alone, note_origin, strapping_text
from motion.definitions import library
from motion.definitions.schema import Definition, SafetyLimit, Side
from motion.device.version import engine_version
from motion.engine.batch import body_for
from motion.engine.exercising import options_for
from motion.engine.extension import clinical_assessment, clinical_band, clinical_plan
from motion.engine.factory import assess_file
from motion.engine.plan import PrecautionConflictError, make_plan, needs_clock
from motion.engine.results import Assessment
from motion.engine.sensor_choice import with_body
from motion.errors import InputError
from motion.formats.options import ReadOptions
from motion.recording import SIDES, Recording
from motion.rounding import whole
from patients.consent import FACE_PURPOSE, current_consent
from patients.models import side_name


class CoachedKind(SessionKind):
    is_watchable = takes_files = True

    @cached_property
    def slugs(self) -> Sequence[str]:  # type: ignore[override]
        return [one.slug for one in library().values() if self.has(one)]

    @abstractmethod
    def has(self, definition: Definition) -> bool:
        """Whether the exercise is of this kind."""

    @abstractmethod
    def what_is_measured(self, definition: Definition) -> str: ...

    @abstractmethod
    def measures_of(self, session: Session, assessment: Assessment) -> list[Measure]: ...

    @abstractmethod
    def count_upload(self, prescription: Prescription, assessment: Assessment) -> int:
        """Raises `InputError` if the file holds no session."""

    def describe(self, dose: Dose) -> Description:
        definition = dose.definition
        area = _("Tests") if definition.timing else AREAS[dose.info.area]
        measured = self.what_is_measured(definition)
        view = _("seen from the side") if definition.view == "side" else _("seen from the front")
        return Description(
            name=_(definition.name),
            area=str(area),
            summary=f"{measured} · {view}",
            instructions=[_(step) for step in definition.instructions],
        )

    def accuracy_text(self, dose: Dose) -> str:
        definition = dose.definition
        return accuracy_text(definition, not definition.timing and bool(range_key(definition)))

    def name_of(self, dose: Dose) -> str:
        return _(dose.definition.name)

    def has_example(self, dose: Dose) -> bool:
        """Whether a simulated person can be coached through it."""
        return True

    def set_defaults(self, dose: Dose) -> None:
        for name, value in dose.info.dose.items():
            setattr(dose, name, value)
        self.set_target(dose)

    def set_target(self, dose: Dose) -> None:
        working = dose.definition.working[0]
        dose.target_low, dose.target_high = map(whole, clinical_band(working.key, working.target))

    def suggest(self, prescription: Prescription) -> None:
        """The affected side, or else one that the precautions allow."""
        if not self.takes_side(prescription):
            return
        prescription.side, limits = affected_side(prescription), limits_of(prescription.patient)
        if not prescription.side and any(limit.side for limit in limits):
            allowed = (one for one in SIDES if self.target_under(prescription, one, limits).band)
            prescription.side = next(allowed, "")

    def takes_side(self, dose: Dose) -> bool:
        return dose.definition.sides == "one" and not dose.each_side

    def target_under(self, dose: Dose, side: str, limits: Sequence[SafetyLimit]) -> Target:
        asked, definition = (dose.target_low, dose.target_high), dose.definition
        target = Target(asked, asked, self.target_measure(dose) or "")
        if not limits:
            return target
        encoded = msgspec.json.encode(definition)
        return _target(encoded, side_name(side), target, dose.target, *limits)

    @transaction.atomic
    def start(self, prescription: Prescription, device: Device | None, asked: QueryDict) -> Session:
        if not self.can_lead(prescription):
            raise InputError(_("Your therapist has just changed this exercise. Look at it again."))
        session = start_session(prescription, Origin.DEVICE if device else Origin.CAMERA)
        if device:
            feed_from(device, session, judged_stream_of(device, session.plan))
        return session

    def session_name(self, session: Session) -> str:
        return _(session.plan_json["definition"]["name"])

    def device_offers(self, prescription: Prescription) -> list[Context]:
        return offers_for(prescription, prescription.plan())

    def check_streams(self, session: Session, streams: Sequence[StreamLayout]) -> None:
        if not is_worn_alone(session.plan, streams):
            body_channels(streams)

    def streams_declared(self, session: Session) -> None:
        note_origin(session)

    def device_engine(self, session: Session, kept: str | None) -> Context:
        offer: Context = {"engine": engine_version()}
        return offer | {"bundle": bundle_of(session)} if kept == offer["engine"] else offer

    def resume(self, session: Session) -> tuple[StoredRecording, Engine]:
        stored, coach = replay(session)
        return stored, CoachEngine(coach, judged_in(session, stored))

    def sensor_of(self, session: Session) -> str:
        return "worn" if is_worn(session) else session.samples.sensor

    def read_options(self, prescription: Prescription, given: ReadOptions) -> ReadOptions:
        return options_for(prescription.plan(), given)

    def needs_clock(self, dose: Dose) -> bool:
        return needs_clock(dose.definition, dose.hold_s, dose.lift_s, dose.lower_s)

    def read_upload(self, prescription: Prescription, recording: Recording) -> Upload:
        plan = prescription.plan()
        judged = with_body(recording, plan)
        assessment = assess_file(body_for(judged, plan), plan)
        if assessment.wrong_side and not assessment.count:
            raise InputError(
                _(
                    "Only the other side moves in it. If the picture is mirrored, as a selfie is, "
                    "record it again with mirroring turned off."
                )
            )
        return Upload(plan, self.count_upload(prescription, assessment), judged.warnings)

    def score(self, session: Session) -> Outcome:
        stored, assessment, is_done = assessed(session)
        return Outcome(
            method_version=assessment.method_version,
            frames=stored.frames,
            count=assessment.count,
            alarms=len(assessment.alarms),
            only_warned_early={a.fault.is_early_warning for a in assessment.alarms} == {True},
            hurts=len(assessment.hurts_s),
            is_broken_off=bool(assessment.timed and not assessment.timed.ran_its_course),
            # A reference can be struck out. Verdicts outlast the fault model that gave them.
            may_change=bool(session.reference_id),
            is_done=is_done,
            measures=self.measures_of(session, assessment),
            data=msgspec.to_builtins(assessment),
        )

    def api_report(self, result: Result) -> None:
        """Its data is the API's `repetitions` or `timed`."""

    def api_plan(self, session: Session) -> Context:
        shown = clinical_plan(session.plan)
        return dict(session.plan_json if shown is session.plan else msgspec.to_builtins(shown))

    def api_repetitions(self, result: Result) -> list[Context]:
        return list(msgspec.to_builtins(clinical_assessment(result.assessment).repetitions))

    def about_context(self, dose: Dose) -> Context:
        definition = dose.definition
        return {
            "definition": definition,
            "demonstration": demonstration_of(dose),
            "compensations": [
                (c, label_of(c.key), unit_of(c.key)) for c in definition.compensations
            ],
        }

    def prescribe_context(self, prescription: Prescription) -> Context:
        plan = None if prescription.conflict() else prescription.plan()
        return {
            "demonstration": demonstration_of(prescription, for_staff=True),
            "definition": plan.definition if plan else prescription.definition,
            "measure": label_of(prescription.definition.working[0].measure),
        }

    def page_context(self, prescription: Prescription) -> Context:
        plan, user = prescription.plan(), prescription.patient.user
        face = plan.definition.view != "side" and bool(current_consent(user, FACE_PURPOSE))
        setup = {"demonstration": demonstration_of(prescription), "example": None, "face": face}
        placement = placement_of(plan, prescription.info.equipment)
        return {
            "plan": plan,
            "setup": setup | {"outline": outline_of(prescription, plan, placement)},
            "placement": placement,
            "strapping": strapping_text(plan),
            "dots": range(plan.in_a_row),
            "has_example": self.has_example(prescription),
        }

    def offline_setup(self, prescription: Prescription) -> Context:
        """The face's tracker is not kept."""
        return {"bundle": bundle_ahead(prescription), "face": False}

    def watch_context(self, session: Session) -> Context:
        plan = session.plan
        setup = {"demonstration": demonstration(plan, session.patient)}
        return {"setup": setup, "in_a_row": plan.in_a_row, "sets": plan.sets}

    def replay_data(self, result: Result) -> Context | None:
        if not has_movement(session := result.session):
            return None
        reference = session.standing_reference or session.prescription.reference
        return review_data(session, result.assessment, reference.shape if reference else None)

    def review_context(self, session: Session, result: Result | None) -> Context:
        alarms = result.assessment.alarms if result else []
        poor_views, plan = result.assessment.poor_views if result else [], session.plan
        approached = [*plan.approached, *(plan.second.approached if plan.second else ())]
        return {
            "has_body": True,
            "has_movement": has_movement(session),
            "alarms": [(a.t_s, clock(a.t_s), finding_text(a.fault)) for a in alarms],
            "first_alarm": finding_text(alarms[0].fault) if alarms else "",
            "poor_views": poor_views,
            "view_mattered": any(one.precaution in approached for one in poor_views),
        }


@lru_cache(maxsize=2048)
def _target(
    definition: bytes, side: Side | None, asked: Target, target: Band | None, *limits: SafetyLimit
) -> Target:
    """Triage plans thousands. A definition is not hashable; its JSON is."""
    decoded = msgspec.json.decode(definition, type=Definition)
    try:
        plan = make_plan(decoded, side=side, target=target, precautions=limits)
    except PrecautionConflictError as error:
        return asked._replace(band=None, precaution=error.precaution, conflict=str(error))
    working, ruling = plan.definition.working[0], plan.cap.precaution if plan.cap else None
    return asked._replace(band=clinical_band(working.key, working.target), precaution=ruling)
