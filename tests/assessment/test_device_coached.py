"""The server's side of a session that the page coaches itself."""

import asyncio

import msgspec
import pytest

from assessment.live import coaching, watching
from assessment.models import current_result
from assessment.scoring import run_job
from devices import store
from devices.protocol import encode_batch
from exercises.sessions import open_session
from motion.device.bundle import Bundle
from motion.device.version import engine_version
from motion.recording import Stream
from motion.simulator.performance import Attempt
from patients.consent import withdraw_consent
from patients.health import take_check
from patients.models import User
from tests.movement import LEAD_S, cut_at, performed
from tests.sockets import Socket, in_thread

pytestmark = pytest.mark.django_db(transaction=True)

ATTEMPTS = [Attempt(75), Attempt(35), Attempt(100)]
FRAMES = performed("hip-knee-flexion", ATTEMPTS, lead_s=LEAD_S, rate_hz=15, noise_m=0.003)
FRAMES = Stream(FRAMES.channels, FRAMES.t_s, FRAMES.values.astype("f4"))
SECONDS = cut_at(FRAMES, range(0, len(FRAMES), 15))


@pytest.fixture
def session(prescription):
    prescription.patient.precautions.create(measure="hip_flexion", most_deg=90)
    return open_session(prescription)


async def greeted(people, session, **hello):
    socket = await Socket.open(f"/ws/sessions/{session.pk}/", people.patient)
    return socket, await socket.hello(FRAMES.channels, **hello)


async def on_device(people, session, parts):
    socket, _ready = await greeted(people, session)
    await socket.send({"type": "coaching", "on_device": True})
    await socket.stream(parts)
    return socket


def answered(socket):
    return [reply["batch"] for reply in socket.heard if reply["type"] == "coach"]


async def test_the_bundle_builds_a_coach_whose_findings_are_the_stored_result(people, session):
    socket, ready = await greeted(people, session, engine=engine_version())
    own = msgspec.convert(ready["bundle"], Bundle).coach(FRAMES.channels)
    own.feed(FRAMES)
    await socket.send({"type": "coaching", "on_device": True})
    await socket.stream(SECONDS)
    assert answered(socket) == [1]
    await socket.finish(len(SECONDS))
    await in_thread(run_job)(str(session.pk))
    result = await in_thread(current_result)(session)
    assert (result.count, result.alarms) == (3, 1)
    assert result.assessment == own.assessment


@pytest.mark.parametrize("hello", [{}, {"engine": "an older one"}])
async def test_a_page_without_this_engine_learns_its_version_only(people, session, hello):
    socket, ready = await greeted(people, session, **hello)
    assert (ready["engine"], "bundle" in ready) == (engine_version(), False)
    await socket.close()


async def test_the_bundle_speaks_the_patients_language(people, session):
    await User.objects.filter(pk=people.patient.pk).aupdate(language="es")
    socket, ready = await greeted(people, session, engine=engine_version())
    await socket.stream(SECONDS)
    assert "Good." not in (said := {event["text"] for event in socket.events})
    assert said <= set(ready["bundle"]["phrases"].values())
    await socket.close()


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda patient: take_check(patient, {}, 9), "held"),
        (lambda patient: patient.precautions.create(measure="hip_flexion", most_deg=30), "changed"),
    ],
)
async def test_a_stop_does_not_wait_for_the_next_batch(people, patient, session, change, reason):
    socket = await on_device(people, session, SECONDS[:2])
    await in_thread(change)(patient)
    await socket.stream(SECONDS[2:3], 3)
    assert socket.heard[-2] == {"type": "stop", "reason": reason}
    await socket.close()


@pytest.mark.parametrize("model", [0, 2**70, "1"])
async def test_a_model_that_is_no_id_is_refused(people, session, model):
    socket, error = await greeted(people, session, model=model)
    assert (error["code"], "$.model" in error["message"]) == ("malformed", True)
    await socket.close()


async def test_handing_back_and_forth_loses_and_repeats_no_event(people, prescription, session):
    # The second frame of each pair shares its time with the batch before.
    tied = [*SECONDS[:1], SECONDS[0][-1:], *SECONDS[1:8], SECONDS[7][-1:], *SECONDS[8:]]
    usual, _ready = await greeted(people, await in_thread(open_session)(prescription))
    await usual.stream(tied)
    socket = await on_device(people, session, tied[:8])
    for is_on_device, first, last in ((False, 8, 9), (True, 9, 14), (False, 14, len(tied))):
        await socket.send({"type": "coaching", "on_device": is_on_device})
        await socket.stream(tied[first:last], first + 1)
    assert answered(socket) == [1, 2, 8, 9, 10, *range(14, len(tied) + 1)]
    assert len(usual.events) == 4
    assert socket.events == usual.events
    for one in (usual, socket):
        await one.finish(len(tied))


async def test_a_watcher_sees_the_count_so_far_and_the_page_learns_when_they_leave(
    people, session, monkeypatch
):
    monkeypatch.setattr(watching, "ANNOUNCE_EVERY_S", 0.05)
    socket = await on_device(people, session, SECONDS[:-4])
    therapist = await Socket.open(f"/ws/sessions/{session.pk}/watch/", people.therapist)
    await therapist.until("ready")
    await asyncio.sleep(0.2)
    await socket.send(encode_batch(number := len(SECONDS) - 3, SECONDS[-4]))
    reply, shown = await socket.until("coach", batch=number), await therapist.until("show")
    assert reply["watched"]
    assert shown["status"] == reply["status"]
    assert shown["status"]["count"] >= 2
    monkeypatch.setattr(coaching, "WATCHED_FOR_S", 0)
    await asyncio.sleep(0.2)
    await therapist.close()
    socket.heard.clear()
    await socket.stream(SECONDS[-3:], number + 1)
    assert answered(socket) == [number + 1]
    assert not any(reply.get("watched") for reply in socket.heard)
    await socket.close()


@pytest.mark.parametrize(
    ("parts", "claimed", "settled"),
    [
        (SECONDS[:9], "completed", "abandoned"),
        (SECONDS[:9], "tired", "tired"),
        (SECONDS, "abandoned", "completed"),
        (SECONDS, "tired", "completed"),
        (SECONDS, "pain", "pain"),
    ],
)
async def test_only_the_servers_count_makes_it_completed(people, session, parts, claimed, settled):
    socket = await on_device(people, session, parts)
    await socket.finish(len(parts), claimed)
    await in_thread(run_job)(str(session.pk))
    await session.arefresh_from_db()
    assert session.ending == settled


async def test_its_frames_are_checked_and_stop_with_consent(people, patient, session):
    socket = await on_device(people, session, SECONDS[:3])
    await socket.send(encode_batch(4, SECONDS[0]))
    assert (await socket.next())["code"] == "bad_time"
    await in_thread(withdraw_consent)(patient)
    await socket.send(encode_batch(4, SECONDS[3]))
    assert (await socket.next())["code"] == "consent_withdrawn"
    await socket.close()
    assert (await in_thread(store.load)(session.recording_id))[0].last_batch == 3
