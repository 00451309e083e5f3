"""Signalling, ringing and an exercise's figures, through the real application."""

import pytest
from django.contrib.sessions.models import Session as SignIn
from django.urls import reverse

from exercises.sessions import open_session
from patients.health import take_check
from tests.clinic import answers, prescribe
from tests.movement import LEAD_S, cut_at, performed
from tests.sockets import Socket, in_thread
from tests.visits.routes import SOCKETS
from visits import scheduling, signalling

real_sockets = pytest.mark.django_db(transaction=True)

A, B, C = "a" * 32, "b" * 32, "c" * 32
FRAMES = performed("hip-knee-flexion", 2, lead_s=LEAD_S, rate_hz=10)
PARTS = cut_at(FRAMES, range(0, len(FRAMES), 4))


@pytest.fixture
def visit(people, patient, monkeypatch):
    monkeypatch.setattr(signalling, "BEAT_S", 0.1)
    monkeypatch.setattr(signalling, "SHORTEST_BEAT_S", 0.05)
    return scheduling.call_now(people.therapist, patient)


async def greeted(visit, user, page, claims=True):
    socket = await Socket.open(f"/ws/visits/{visit.pk}/", user)
    await socket.send({"type": "hello", "page": page, "claims": claims})
    return socket


async def joined(visit, user, page):
    socket = await greeted(visit, user, page)
    await socket.until("ready")
    return socket


async def refusal(socket):
    while (message := await socket.next())["type"] != "error":
        pass
    await socket.close()
    return message["code"]


@real_sockets
async def test_who_reaches_each_socket(people, prescription, visit):
    session = await in_thread(open_session)(prescription)
    for route, allowed in SOCKETS.items():
        url = "/" + route.replace("<uuid:pk>", str(session.pk))
        url = url.replace("<int:pk>", str(visit.pk)).replace("<int:visit>", str(visit.pk))
        visitors = [(who, user, "http://localhost") for who, user in vars(people).items()]
        visitors += [("anonymous", None, "http://localhost")]
        visitors += [("elsewhere", getattr(people, who), "http://localhost:81") for who in allowed]
        for who, user, origin in visitors:
            socket = await Socket.open(url, user, origin)
            if "sessions" in route:
                answer = await socket.hello(FRAMES.channels)
            else:
                await socket.send({"type": "hello", "page": A, "claims": True})
                answer = await socket.next()
            assert answer["type"] == ("ready" if who in allowed else "error"), (route, who)
            await socket.close()


@real_sockets
async def test_states_are_passed_on_and_a_second_tab_takes_over(people, visit):
    therapist = await joined(visit, people.therapist, A)
    assert therapist.heard[0]["ice_servers"] == []
    first = await joined(visit, people.patient, B)
    attempt = {
        "to": B,
        "number": 1,
        "sdp": "v=0",
        "candidates": [{"candidate": "x", "sdpMid": "0"}],
    }
    await therapist.send({"type": "state", "attempt": attempt})
    assert (await first.until("peer", page=A))["state"]["attempt"] == attempt

    second = await joined(visit, people.patient, C)
    await first.until("over", reason="replaced")
    await first.close()
    # The old page only reconnects, as after a lost connection, and does not get its seat back.
    again = await greeted(visit, people.patient, B, claims=False)
    await again.until("over", reason="replaced")
    await therapist.send({"type": "bye"})
    await second.until("over", reason="ended")
    for socket in (therapist, again, second):
        await socket.close()


@real_sockets
async def test_what_is_not_a_state_is_refused(people, visit):
    attempt = {"to": B, "number": 1, "sdp": "", "candidates": []}
    for message, code in (
        (b"\0", "malformed"),
        ("{", "malformed"),
        (" " * 70_000, "malformed"),
        ({"type": "state", "chat": "hello"}, "malformed"),
        ({"type": "state", "trouble": "<b>"}, "malformed"),
        ({"type": "state", "attempt": attempt | {"sdp": "x" * 33_000}}, "malformed"),
        ({"type": "hello", "page": A, "claims": True}, "out_of_order"),
    ):
        socket = await joined(visit, people.patient, A)
        await socket.send(message)
        assert await refusal(socket) == code
    socket = await joined(visit, people.patient, A)
    for _ in range(signalling.MOST_MESSAGES):
        await socket.send({"type": "state"})
    assert await refusal(socket) == "too_fast"


@real_sockets
async def test_a_page_that_opens_late_rings_until_it_is_signed_out(people, visit):
    therapist = await joined(visit, people.therapist, A)
    await therapist.until("beat")
    neighbour = await Socket.open("/ws/visits/bell/", people.other_patient)
    bell = await Socket.open("/ws/visits/bell/", people.patient)
    await bell.until("ring", caller="Test therapist", answer_url=f"/visits/{visit.pk}/")
    await in_thread(lambda: SignIn.objects.all().delete())()
    assert await refusal(bell) == "signed_out"
    await neighbour.until("ready")
    assert await neighbour._peer.receive_nothing(0.01)
    for socket in (therapist, neighbour):
        await socket.close()


@real_sockets
async def test_both_get_the_engines_count_and_angles(people, prescription, visit):
    session = await in_thread(open_session)(prescription)
    therapist = await joined(visit, people.therapist, A)
    patient = await Socket.open(f"/ws/visits/{visit.pk}/sessions/{session.pk}/", people.patient)
    await patient.hello(FRAMES.channels)
    await patient.stream(PARTS)
    coached = [reply for reply in patient.heard if reply["type"] == "coach"]
    last = await therapist.until("measured", status=coached[-1]["status"])
    assert (last["status"]["count"], last["angles"]) == (2, coached[-1]["angles"])
    low, high = last["outline"]["gauges"][0]["target"]
    hips = [(reply["angles"][0][0], reply["status"]["progress"]) for reply in coached]
    assert low <= max(angle for angle, _ in hips) <= high
    # The coach's own measure of the same angle, as a share of the way from rest to the target.
    assert all(abs(angle - share * low) < 3 for angle, share in hips if share)
    await patient.finish(len(PARTS), "other")
    await therapist.close()


def test_an_exercise_waits_for_the_health_check_and_a_suspension(patient, prescription, as_patient):
    def readiness(one=prescription):
        return as_patient.get(reverse("visit-exercise", args=[one.pk])).json()

    assert readiness()["is_check"]
    as_patient.post(reverse("health-check"), answers(patient))
    assert readiness()["outline"]["repetitions"] == 3
    assert "during a call" in readiness(prescribe(patient, exercise="find-the-sheep"))["refusal"]
    take_check(patient, {}, 9)
    assert "suspended" in readiness()["refusal"]
    assert (readiness()["is_check"], readiness()["is_suspended"]) == (False, True)
