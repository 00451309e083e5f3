import struct
from datetime import timedelta

import numpy as np
import pytest
from asgiref.sync import async_to_sync
from django.db import InterfaceError, OperationalError
from django.utils import timezone
from hypothesis import given, settings
from hypothesis import strategies as st

from assessment.models import current_result
from assessment.scoring import run_job
from assessment.tasks import sweep
from devices import store
from devices.models import Chunk, StoredRecording
from devices.protocol import LARGEST_MESSAGE, encode_batch
from exercises.models import Session
from exercises.sessions import open_session
from motion.engine.coach import Coach
from motion.recording import Stream
from motion.simulator.performance import Attempt
from patients.models import Precaution
from tests.movement import LEAD_S, cut_at, performed
from tests.sockets import Socket, in_thread

pytestmark = pytest.mark.django_db(transaction=True)

ATTEMPTS = [Attempt(75), Attempt(35), Attempt(100)]
FRAMES = performed("hip-knee-flexion", ATTEMPTS, lead_s=LEAD_S, rate_hz=15, noise_m=0.003)
FRAMES = Stream(FRAMES.channels, FRAMES.t_s, FRAMES.values.astype("f4"))
PARTS = cut_at(FRAMES, range(0, len(FRAMES), 10))


@pytest.fixture
def session(prescription):
    Precaution.objects.create(patient=prescription.patient, measure="hip_flexion", most_deg=90)
    return open_session(prescription)


async def connect(session):
    user = await in_thread(lambda: session.patient.user)()
    socket = await Socket.open(f"/ws/sessions/{session.pk}/", user)
    socket.greeting = await socket.hello(FRAMES.channels)
    return socket


def stored(session):
    return store.load(session.recording_id)[1].streams["body"]


def scored(session):
    run_job(str(session.pk))
    session.refresh_from_db()
    return current_result(session)


async def test_each_repetition_gets_one_cue_and_a_limit_gets_a_warning(session):
    socket = await connect(session)
    await socket.stream(PARTS)
    await socket.finish(len(PARTS))
    assert [event["text"] for event in socket.events] == [
        "Good.",
        "Lift your knee a little higher.",
        "Stop. That is past your safe limit. Come back gently.",
        "That was past your safe limit. Make the next one smaller.",
    ]
    result = await in_thread(scored)(session)
    assert (session.ending, result.count, result.good, result.alarms) == ("completed", 3, 1, 1)


@settings(max_examples=12)
@given(st.lists(st.integers(0, 999), min_size=2, max_size=40), st.data())
def test_any_batching_and_reconnection_gives_the_same_result_live_and_stored(
    prescription, cuts, data
):
    session, parts = open_session(prescription), cut_at(FRAMES, cuts)
    dropped_after = data.draw(st.integers(1, len(parts)))

    async def exercise():
        first = await connect(session)
        await first.stream(parts[:dropped_after])
        await first.close()
        second = await connect(session)
        assert second.greeting["stored"] == dropped_after
        await second.stream(parts)
        await second.finish(len(parts))
        return first.events + second.events

    live = async_to_sync(exercise)()
    at_once = Coach(session.plan, FRAMES.channels)
    at_once.feed(FRAMES)
    assessment = scored(session).assessment
    assert assessment == at_once.assessment
    assert [(e["number"], e["t_s"], e["ok"], e["cue"]["code"]) for e in live] == [
        (k, one.end_s, one.ok, one.cue.code) for k, one in enumerate(assessment.repetitions, 1)
    ]
    assert np.array_equal(stored(session).values, FRAMES.values)
    assert session.recording.chunks.count() == 1


async def test_two_sockets_at_once_store_each_frame_once(session):
    old, new = await connect(session), await connect(session)
    await old.stream(PARTS[:5])
    await new.stream(PARTS)
    for socket in (old, new):
        await socket.close()
    assert np.array_equal((await in_thread(stored)(session)).t_s, FRAMES.t_s)


async def test_a_refused_socket_spoils_none_that_share_its_commit(session, prescription):
    sessions = [session, *[await in_thread(open_session)(prescription) for _ in range(2)]]
    sockets = [await connect(one) for one in sessions]
    await Session.objects.filter(pk=sessions[1].pk).aupdate(ending="tired")
    for socket in sockets:
        await socket.send(encode_batch(1, PARTS[0]))
    await sockets[1].until("error", code="ended")
    for socket in sockets[::2]:
        await socket.until("stored", batch=1)
    for socket in sockets:
        await socket.close()
    frames = StoredRecording.objects.order_by("pk").values_list("frames", flat=True)
    assert [count async for count in frames] == [10, 0, 10]


@pytest.mark.parametrize("fault", [OperationalError, InterfaceError, MemoryError])
async def test_a_failed_write_is_not_acknowledged(session, monkeypatch, fault):
    def full_disk(*arguments, **options):
        raise fault

    socket = await connect(session)
    with monkeypatch.context() as patch:
        patch.setattr(Chunk.objects, "bulk_create", full_disk)
        await socket.send(encode_batch(1, PARTS[0]))
        await socket.until("error", code="not_stored")
        await socket.until("closed", code=1013)
    await socket.close()
    again = await connect(session)
    assert again.greeting["stored"] == 0
    await again.stream(PARTS)
    await again.close()


def changed(part, t_s=None, value=None):
    values = part.values if value is None else np.full_like(part.values, value)
    return encode_batch(3, Stream(part.channels, part.t_s if t_s is None else t_s, values))


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        ("{not json", "cannot be read"),
        ({"type": "dance"}, "'dance'"),
        ({"type": "finish", "last_batch": 9, "reason": "tired"}, "Batch 3 has not arrived"),
        ({"type": "finish", "last_batch": 2, "reason": "bored"}, "'bored' is not a reason"),
        (b"", "shorter than its header"),
        (struct.pack("<IHH", 3, 4, 1), "stream 4 is not possible"),
        (changed(PARTS[2])[:-4], "channels take"),
        (bytes(LARGEST_MESSAGE + 1), "over the limit"),
        (encode_batch(5, PARTS[4]), "came before batch 3"),
        (changed(PARTS[0]), "Time runs backwards"),
        (changed(PARTS[2], t_s=PARTS[2].t_s[::-1]), "Time runs backwards"),
        (changed(PARTS[2], t_s=PARTS[2].t_s * np.nan), "NaN"),
        (changed(PARTS[2], value=np.inf), "infinite"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
async def test_a_bad_message_is_named_and_loses_nothing(session, message, cause):
    socket = await connect(session)
    await socket.stream(PARTS[:2])
    await socket.send(message)
    assert cause in (await socket.until("error"))["message"]
    await socket.stream(PARTS[2:], first=3)
    await socket.close()
    assert np.array_equal((await in_thread(stored)(session)).values, FRAMES.values)


async def test_a_connection_needs_a_hello_with_joints_and_the_same_ones_as_before(session):
    socket = await Socket.open(f"/ws/sessions/{session.pk}/", session.patient.user)
    await socket.send(encode_batch(1, PARTS[0]))
    assert "hello" in (await socket.next())["message"]
    assert (await socket.hello(["emg.1"]))["code"] == "no_joints"
    await socket.hello(FRAMES.channels)
    await socket.stream(PARTS[:1])
    await socket.close()
    other = await Socket.open(f"/ws/sessions/{session.pk}/", session.patient.user)
    assert (await other.hello(FRAMES.channels[3:]))["code"] == "other_channels"
    await other.close()


async def test_frames_that_arrive_after_a_time_out_are_kept_and_scored(session):
    socket = await connect(session)
    await socket.stream(PARTS[:15])
    await socket.close()
    await StoredRecording.objects.aupdate(last_heard_at=timezone.now() - timedelta(hours=1))
    await in_thread(sweep)()
    assert ((await in_thread(scored)(session)).count, session.ending) == (1, "timed_out")

    late = await connect(session)
    await late.stream(PARTS[15:], first=16)
    await late.close()
    assert ((await in_thread(scored)(session)).count, session.ending) == (3, "timed_out")
    await (await connect(session)).finish(len(PARTS))
    await in_thread(scored)(session)
    assert (session.ending, await session.results.acount()) == ("completed", 2)


async def test_only_the_count_completes_a_session_and_an_ended_one_takes_no_more(session):
    socket = await connect(session)
    await socket.stream(PARTS[:15])
    await socket.finish(15, "completed")
    again = await connect(session)
    await again.send(encode_batch(16, PARTS[15]))
    await again.until("error", code="ended")
    await again.close()
    assert ((await in_thread(scored)(session)).frames, session.ending) == (150, "abandoned")


async def test_a_deactivated_patient_loses_their_open_socket(session):
    socket = await connect(session)
    session.patient.user.is_active = False
    await session.patient.user.asave()
    await socket.send(encode_batch(1, PARTS[0]))
    await socket.until("error", code="not_found")
    await socket.until("closed")
    await socket.close()


async def test_the_example_is_coached_and_stores_nothing(prescription):
    socket = await Socket.open(f"/ws/examples/{prescription.pk}/", prescription.patient.user)
    await socket.hello(FRAMES.channels)
    await socket.stream(PARTS)
    await socket.finish(len(PARTS))
    assert [event["number"] for event in socket.events] == [1, 2, 3]
    assert [await model.objects.acount() for model in (Session, StoredRecording, Chunk)] == [0] * 3
