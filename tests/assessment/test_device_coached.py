"""The server's side of a session that the page coaches itself."""

import msgspec
import pytest

from assessment.models import current_result
from assessment.scoring import run_job
from exercises.sessions import open_session
from motion.device.bundle import Bundle
from motion.device.version import engine_version
from motion.recording import Stream
from motion.simulator.performance import Attempt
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


async def test_the_bundle_builds_a_coach_whose_findings_are_the_stored_result(people, session):
    socket, ready = await greeted(people, session, engine=engine_version())
    own = msgspec.convert(ready["bundle"], Bundle).coach(FRAMES.channels)
    own.feed(FRAMES)
    await socket.stream(SECONDS)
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


async def test_a_hold_does_not_wait_for_the_next_batch(people, patient, session):
    socket, _ready = await greeted(people, session)
    await in_thread(take_check)(patient, {}, 9)
    await socket.stream(SECONDS[:1])
    assert socket.heard[-2] == {"type": "stop", "reason": "held"}
    await socket.close()


@pytest.mark.parametrize("model", [0, 2**70, "1"])
async def test_a_model_that_is_no_id_is_refused(people, session, model):
    socket, error = await greeted(people, session, model=model)
    assert (error["code"], "$.model" in error["message"]) == ("malformed", True)
    await socket.close()
