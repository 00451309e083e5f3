"""A phone that shows the exercise's page while it is worn as the sensor."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from assessment.session_movement import judged_in
from devices.models import StoredRecording
from devices.protocol import ProtocolError, StreamLayout
from exercises.models import Origin, Session
from motion.engine.plan import Plan
from motion.engine.sensor_choice import check_coachable, judged_stream
from motion.errors import InputError
from motion.recording import BODY
from motion.worn.placement import placement_for

_PHONE = {"imu": ("imu.qw", "imu.qx", "imu.qy", "imu.qz")}


def strapping_text(plan: Plan) -> str:
    """Where the phone goes. Empty if one worn sensor cannot coach the plan."""
    try:
        check_coachable(plan, _PHONE)
    except InputError:
        return ""
    placement = placement_for(plan.definition)
    return {
        "upper_arm": _("Strap the phone firmly to the upper arm that you exercise."),
        "forearm": _("Strap the phone firmly to the forearm that you exercise."),
        "thigh": _("Strap the phone firmly to the thigh that you exercise, above the knee."),
        "chest": _("Strap the phone firmly to your chest."),
    }.get(placement.segment if placement else "", "")


def is_worn_alone(plan: Plan, streams: Sequence[StreamLayout]) -> bool:
    """Raises `ProtocolError` if so, and one worn sensor cannot coach the plan."""
    layout = {stream.name: stream.channels for stream in streams}
    if BODY in layout or judged_stream(plan, layout) == BODY:
        return False
    try:
        check_coachable(plan, layout)
    except InputError as error:
        raise ProtocolError("no_joints", str(error)) from error
    return True


def note_origin(session: Session) -> None:
    """The streams say whether a page used its camera, however its session was begun."""
    if session.origin != Origin.CAMERA:
        return
    if judged_in(session, StoredRecording.objects.get(pk=session.samples_id)) != BODY:
        session.origin = Origin.PHONE
        session.save(update_fields=["origin"])
