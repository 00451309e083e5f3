"""Chooses the stream that an exercise is assessed on: a skeleton, or else a worn IMU."""

from collections.abc import Mapping, Sequence

from motion.engine.needed_joints import lacking_joints
from motion.engine.plan import Plan
from motion.errors import InputError
from motion.kinematics.imu import sensor_in
from motion.recording import BODY, Recording
from motion.text import gettext_noop
from motion.worn.limb import NOT_ONE_JOINT, WornLimb
from motion.worn.placement import placement_for

Layout = Mapping[str, Sequence[str]]

_NO_SENSOR = gettext_noop("It does not follow the joints that this exercise moves.")
_NEAR_A_PRECAUTION = gettext_noop(
    "One worn sensor cannot watch your safe limit in this exercise. It needs a camera or a Kinect."
)
_ONE_SIDE_ONLY = gettext_noop("One worn sensor follows only one side, and this is done on both.")
_ONLY_ONE_ANGLE = "one worn sensor measures one angle, from the start position, and no faults."
_NO_REST = "it does not begin at rest, so the sensor is taken to lie along the limb."
_NO_SIDE = "no side is given, so the first movement is taken for the right side's."


def judged_stream(plan: Plan, layout: Layout) -> str:
    worn = [name for name, channels in layout.items() if name != BODY and sensor_in(channels)]
    return worn[0] if worn and lacking_joints(plan, layout.get(BODY, ())) else BODY


def check_coachable(plan: Plan, layout: Layout) -> None:
    """Raises `InputError`, in words for the patient, unless these sensors can coach the plan."""
    if judged_stream(plan, layout) == BODY:
        if lacking_joints(plan, layout.get(BODY, ())):
            raise InputError(_NO_SENSOR)
    elif not placement_for(plan.definition):
        raise InputError(NOT_ONE_JOINT)
    elif plan.each_side:
        raise InputError(_ONE_SIDE_ONLY)
    elif plan.approached:
        raise InputError(_NEAR_A_PRECAUTION)


def with_body(recording: Recording, plan: Plan, coached: bool = False) -> Recording:
    """The recording, with a `body` stream derived from its worn IMU if that is what is judged."""
    name = judged_stream(plan, {name: one.channels for name, one in recording.streams.items()})
    if name == BODY:
        return recording
    worn, warnings = recording.streams[name], [_ONLY_ONE_ANGLE]
    limb = WornLimb(plan.definition, plan.side, worn.channels)
    if coached:
        body = limb.feed(worn)
    else:
        body, began_at_rest = limb.read_whole(worn)
        warnings += [_NO_REST] * (not began_at_rest) + [_NO_SIDE] * (not plan.side)
    return Recording(recording.streams | {BODY: body}, (*recording.warnings, *warnings))
