"""Controlling an exercise without touching anything: by voice, and by stepping out of view."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.people import FAKE_CAMERA
from tests.browser.relay import Relay
from tests.browser.test_offline import PRESCRIBE
from tests.processes import manage, wait_until

WATCH_STARTS = """
window.started = 0;
SpeechRecognition.prototype.start = () => { started++ };
SpeechRecognition.install = async () => false;
"""
RECOGNISER = Path(__file__).parent / "recogniser.js"
HANDS = """window.Hands = class {
  setOptions() {}
  async initialize() {}
  onResults(listener) { this.listener = listener }
  async send() {
    const hand = [...Array(21).keys()].map((k) => ({ x: k / 200, y: (k % 4) / 50, z: k / 900 }));
    const seen = { multiHandedness: [{ label: "Left" }], multiHandWorldLandmarks: [hand] };
    this.listener(window.isAway ? {} : seen);
  }
}"""
# A word that the coach has just used is obeyed only once its echo has died away.
ECHO_MS = 3000
LISTENING = (
    "() => recognisers.filter((one) => one.isOn).map((one) => [one.lang, one.processLocally])"
)


@pytest.fixture
def page(server, patient):
    server.run(PRESCRIBE)
    patient.sign_in("patient").sees("h1", "Hello")
    return patient.page


@pytest.fixture
def asking_after(page):
    def say(words):
        page.evaluate("(words) => hear(words)", words)
        return page.evaluate("() => document.querySelector('dialog[open]')?.id")

    return say


def test_an_exercise_is_led_by_voice_and_pauses_out_of_view(page, patient, server, asking_after):
    page.add_init_script(path=RECOGNISER)
    patient.goes("Start")
    expect(page.locator("#use-voice")).not_to_be_checked()
    assert page.evaluate(LISTENING) == []
    page.check("#use-voice")
    patient.sees("#voice-offer .voice-state", "Listening")
    page.reload()
    patient.sees("#voice-offer .voice-state", "Listening")
    assert page.evaluate(LISTENING) == [["en-US", True]]
    patient.inspect("voice-intro")

    asking_after("shall we start the dinner")
    expect(page.locator("#intro")).to_be_visible()
    asking_after("Start.")
    patient.sees("#placing", "Where to put the phone")
    page.wait_for_timeout(ECHO_MS)
    asking_after("Start.")
    patient.in_phase("active")
    patient.move()
    patient.sees("#count", "1")
    patient.inspect("voice-live", "#live")

    page.evaluate("() => { window.seen = rest; rest = [] }")
    patient.sees("#away", "Paused while you are out of view")
    patient.in_phase("setup")
    patient.sees("#cue", "I cannot see you")
    patient.photograph("out-of-view")
    page.evaluate("() => { rest = seen }")
    patient.in_phase("countdown")
    expect(page.locator("#away")).to_be_hidden()
    patient.sees("#count", "1")

    assert asking_after("pause") == "paused"
    patient.in_phase("paused")
    patient.photograph("voice-paused")
    page.wait_for_timeout(ECHO_MS)
    assert asking_after("continue please") is None
    patient.in_phase("countdown")
    assert asking_after("oh that hurts") == "hurting"
    patient.press("Stop this exercise")
    patient.sees("#outcome", "You did 1 of 4")
    assert server.results("ending, hurts") == [("pain", 1)]


def test_spanish_commands_and_a_ring_while_paused(page, patient, server, therapist, asking_after):
    page.add_init_script(path=RECOGNISER)
    manage(server.folder, "from patients.models import User; User.objects.update(language='es')")
    page.goto(f"{server.url}/exercises/1/")
    page.check("#use-voice")
    assert wait_until(lambda: page.evaluate(LISTENING))[0][0].startswith("es")
    asking_after("Empezar")
    patient.sees("#placing", "Dónde poner el teléfono")
    page.wait_for_timeout(ECHO_MS)
    asking_after("Empezar")
    patient.in_phase("active")
    assert asking_after("esto es para la cadera") is None
    for words, asking in (("no me duele", "paused"), ("ay, me duele", "hurting")):
        assert asking_after(words) == asking
        assert asking_after("sigue") is None
    assert asking_after("¡Para, para!") == "stopping"

    therapist.open_patient()
    therapist.goes("Call now")
    patient.sees("#stopping .ring", "Test therapist")
    patient.photograph("ring-while-paused")
    with page.expect_navigation():
        page.click(".ring [data-answer]")


@pytest.mark.e2e
def test_a_game_is_led_by_voice_and_waits_for_the_hand_and_the_network(visit, server, therapist):
    therapist.prescribe("Find the Sheep", "Right")
    with Relay(server) as network:
        patient = visit(network, *FAKE_CAMERA)
        patient.use_simulated_tracker("squat")
        page = patient.page
        page.route("**/hands/hands.js", lambda route: route.fulfill(body=HANDS))
        page.add_init_script(path=RECOGNISER)
        patient.sign_in("patient").start()
        page.check("#use-voice")
        patient.sees("#voice-offer .voice-state", "Listening")
        page.evaluate("() => hear('start')")
        patient.sees("#choices", "I am ready")
        page.evaluate("() => hear('start')")
        patient.in_phase("cueing")

        page.evaluate("() => { window.isAway = true }")
        patient.sees("#cue", "Paused. Hold your hand where the camera sees it.")
        page.evaluate("() => { window.isAway = false }")
        patient.in_phase("cueing")

        # The socket stays open, and nothing comes through.
        network.delay(600)
        patient.sees("#cue", "coaching and safety warnings are off")
        assert "You can wait, or stop" in patient.spoken()[-1]
        patient.inspect("offline-game", "#cue")
        network.mend()
        wait_until(lambda: "The connection is back." in patient.spoken())
        patient.in_phase("cueing")
        page.evaluate("() => hear('ouch')")
        patient.sees("#hurting", "Stop, and rest")


def test_no_recogniser_is_started_that_could_send_sound_away(page, patient):
    """With the browser's real recogniser, which has no language here, and may not fetch one."""
    page.add_init_script(WATCH_STARTS)
    patient.goes("Start")
    if page.evaluate("() => 'processLocally' in SpeechRecognition.prototype"):
        page.click("#use-voice")
        patient.sees("#voice-offer .voice-state", "Voice control is off")
        expect(page.locator("#use-voice")).not_to_be_checked()
        patient.inspect("voice-unavailable")
        assert page.evaluate("() => started") == 0

    # An older browser, for somebody who has already opted in.
    page.evaluate("() => { localStorage['voice-control'] = document.body.dataset.user }")
    page.add_init_script("delete SpeechRecognition.prototype.processLocally")
    page.reload()
    expect(page.locator("#start")).to_be_enabled()
    expect(page.locator("#voice-offer")).to_be_hidden()
    assert page.evaluate("() => started") == 0
