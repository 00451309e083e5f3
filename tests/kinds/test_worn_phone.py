"""One phone as both the screen and the worn sensor."""

import pytest

from assessment.models import current_result
from assessment.scoring import run_job
from exercises.models import Origin, Session
from exercises.sessions import open_session
from motion.recording import Stream
from motion.simulator.worn import worn_on
from patients.models import Precaution
from tests.clinic import prescribe
from tests.movement import LEAD_S, cut_at, performed
from tests.sockets import Socket, in_thread

ARM = {"exercise": "shoulder-abduction", "target_low": 90, "target_high": 180, "repetitions": 2}
LEG = {"exercise": "hip-flexion", "target_low": 45, "target_high": 125}


def worn_frames():
    practice = performed("shoulder-abduction", 1, lead_s=5, rate_hz=25)
    counted = performed("shoulder-abduction", 2, lead_s=LEAD_S, rate_hz=25)
    later = Stream(counted.channels, counted.t_s + practice.t_s[-1] + 0.04, counted.values)
    return worn_on(Stream.joined([practice, later]), ("right_shoulder", "right_elbow"))


async def greet(session, user, channels):
    socket = await Socket.open(f"/ws/sessions/{session.pk}/", user)
    streams = [{"name": "imu", "channels": list(channels)}]
    await socket.send({"type": "hello", "protocol": 1, "streams": streams})
    return socket, await socket.next()


@pytest.mark.django_db(transaction=True)
async def test_a_pages_own_motion_is_coached_across_a_reconnection_and_marked_as_worn(patient):
    session = await in_thread(lambda: open_session(prescribe(patient, **ARM)))()
    frames = worn_frames()
    parts = cut_at(frames, range(0, len(frames), 50))
    socket, _ = await greet(session, patient.user, frames.channels)
    await socket.stream(parts[:2])
    await socket.close()
    socket, _ = await greet(session, patient.user, frames.channels)
    await socket.stream(parts[2:], first=3)
    await socket.finish(len(parts))
    assert [event["number"] for event in socket.events if "number" in event] == [1, 2]
    await in_thread(run_job)(str(session.pk))
    session = await Session.objects.aget(pk=session.pk)
    result = await in_thread(current_result)(session)
    assert (session.origin, result.count, result.sensor) == (Origin.PHONE, 2, "worn")


@pytest.mark.django_db(transaction=True)
async def test_a_worn_phone_is_refused_near_a_precaution(patient):
    await Precaution.objects.acreate(patient=patient, measure="hip_flexion", most_deg=90)
    session = await in_thread(lambda: open_session(prescribe(patient, **LEG)))()
    socket, answer = await greet(session, patient.user, [f"imu.q{part}" for part in "wxyz"])
    await socket.close()
    assert "cannot watch your safe limit" in answer["message"]


@pytest.mark.parametrize(
    ("dose", "limit_deg", "words"),
    [
        (ARM, 90, "to the upper arm"),
        (LEG, None, "to the thigh"),
        (LEG, 90, ""),
        ({"exercise": "squat", "side": ""}, None, ""),
    ],
)
def test_it_is_offered_only_where_one_sensor_can_coach(patient, dose, limit_deg, words):
    if limit_deg:
        Precaution.objects.create(patient=patient, measure="hip_flexion", most_deg=limit_deg)
    prescription = prescribe(patient, **dose)
    strapping = prescription.kind.page_context(prescription)["strapping"]
    assert words in strapping
    assert bool(strapping) == bool(words)
