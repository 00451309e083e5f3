"""Chooses and loads the fault model that coaches a session."""

from django.utils.translation import gettext as _
from msgspec.structs import replace

from devices.models import StoredRecording
from exercises.models import Session
from learning.faults.fault_labels import ways_in
from learning.models import Coaching, Kind, TrainedModel
from learning.slots import model_for, slots_serving
from motion.faults.model import FaultModel
from motion.learning.scope import is_comparable
from motion.learning.sensors import Sensor


def misfit_of(model: TrainedModel, session: Session, sensor: Sensor) -> str:
    """Why the model cannot coach this session. Empty if it can."""
    if model.about.sensor != sensor:
        return _("The fault model is for another kind of sensor.")
    if not is_comparable(session.plan):
        return _("The fault model does not follow a hold, or a change of sides.")
    known = {way.key for way in ways_in(session)}
    if any(one.way.key not in known for one in model.about.lessons.ways):
        return _("The fault model learned this exercise with other measures.")
    return ""


def choose_model(session: Session) -> None:
    """Once the sensor is known, and before its first frame."""
    _settle(session, model_for(Kind.FAULTS, session))


def keep_model(session: Session, model_id: int | None) -> None:
    """A session that began offline is scored with the version that the patient heard.

    That must have coached this clinic's exercise, though it may have been replaced since.
    """
    used = TrainedModel.objects.filter(slot__in=slots_serving(Kind.FAULTS, session), was_used=True)
    _settle(session, used.filter(pk=model_id, retired_at=None).first() if model_id else None)


def _settle(session: Session, model: TrainedModel | None) -> None:
    recording = StoredRecording.objects.get(pk=session.samples_id)
    if recording.frames:
        return
    if model and not misfit_of(model, session, recording.sensor):
        Coaching.objects.update_or_create(session=session, defaults={"model": model})
    else:
        Coaching.objects.filter(session=session).delete()


def chosen_for(session: Session) -> TrainedModel | None:
    return TrainedModel.objects.filter(
        pk__in=Coaching.objects.filter(session=session).values("model")
    ).first()


def loaded(version: TrainedModel | None) -> FaultModel | None:
    """With today's names and cues for the clinic's own faults. None if it has been retired."""
    if not version or not version.content:
        return None
    model = FaultModel.from_bytes(bytes(version.content))
    model.classifier.warm_up()
    own = {fault.way.key: fault.way for fault in version.slot.own_faults.all()}
    lessons = model.about.lessons
    ways = [replace(one, way=own.get(one.way.key, one.way)) for one in lessons.ways]
    return FaultModel(replace(model.about, lessons=replace(lessons, ways=ways)), model.classifier)
