"""Live view, and what closes an open socket."""

import asyncio

import pytest
from django.contrib.sessions.models import Session as SignIn
from django.utils import timezone

from assessment.live import watching
from devices import store
from exercises.sessions import open_session
from motion.recording import JOINTS
from patients import people as changes
from patients import sockets
from patients.health import take_check
from tests.movement import LEAD_S, cut_at, performed
from tests.sockets import Socket, in_thread

pytestmark = pytest.mark.django_db(transaction=True)

FRAMES = performed("hip-knee-flexion", 2, lead_s=LEAD_S, rate_hz=10)
PARTS = cut_at(FRAMES, range(0, len(FRAMES), 10))


@pytest.fixture
def session(prescription):
    return open_session(prescription)


async def both(people, session):
    patient = await Socket.open(f"/ws/sessions/{session.pk}/", people.patient)
    await patient.hello(FRAMES.channels)
    therapist = await Socket.open(f"/ws/sessions/{session.pk}/watch/", people.therapist)
    await therapist.until("ready")
    return patient, therapist


async def closing_code(socket):
    while (message := await socket.next())["type"] != "error":
        pass
    assert (await socket.next())["type"] == "closed"
    return message["code"]


async def test_a_slow_viewer_gets_the_latest_count_and_the_patient_is_told(
    people, session, monkeypatch
):
    monkeypatch.setattr(watching, "ANNOUNCE_EVERY_S", 0.05)
    patient, therapist = await both(people, session)
    await asyncio.sleep(0.2)
    await patient.stream(PARTS)
    assert all(reply["watched"] for reply in patient.heard if reply["type"] == "coach")
    first = await therapist.next()
    await asyncio.sleep(0.2)
    await therapist.send("next")
    second = await therapist.next()
    assert (first["status"]["count"], second["status"]["count"]) == (0, 2)
    assert [event["number"] for event in second["events"]] == [1, 2]
    assert len(second["pose"]) == 3 * len(JOINTS)
    await patient.finish(len(PARTS), "tired")
    await therapist.until("finished")
    await therapist.close()


async def test_handing_over_and_deactivating_close_silent_sockets(people, patient, session):
    own, therapist = await both(people, session)
    await in_thread(changes.hand_over)(people.admin, [patient], people.therapist, people.colleague)
    async with asyncio.timeout(5):
        assert await closing_code(therapist) == "not_found"
        await in_thread(changes.deactivate)(people.admin, people.patient)
        assert await closing_code(own) == "signed_out"
    await own.close()
    await therapist.close()


async def test_a_socket_ends_with_the_sign_in_that_opened_it(people, session, monkeypatch):
    monkeypatch.setattr(sockets, "RECHECK_EVERY_S", 0.05)
    opened = await both(people, session)
    await SignIn.objects.aupdate(expire_date=timezone.now())
    for socket in opened:
        assert await closing_code(socket) == "signed_out"
        await socket.close()


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda patient: take_check(patient, {}, 9), "held"),
        (lambda patient: patient.precautions.create(measure="hip_flexion", most_deg=30), "changed"),
        (lambda patient: patient.prescriptions.update(target_high=70), "changed"),
        (lambda patient: patient.prescriptions.update(is_paused=True), "changed"),
    ],
)
async def test_coaching_stops_once_it_is_no_longer_safe_and_nothing_is_lost(
    people, patient, session, change, reason
):
    socket = await Socket.open(f"/ws/sessions/{session.pk}/", people.patient)
    await socket.hello(FRAMES.channels)
    await in_thread(change)(patient)
    await socket.stream(PARTS[:1])
    socket.heard.clear()
    await socket.stream(PARTS[1:], first=2)
    replies = {(message["type"], message.get("reason")) for message in socket.heard}
    assert replies == {("stop", reason), ("stored", None)}
    await socket.finish(len(PARTS), reason)
    assert (await in_thread(store.load)(session.recording_id))[0].frames == len(FRAMES)
