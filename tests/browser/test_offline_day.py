"""A whole day with the network off, from a cold start."""

import json

import pytest
from playwright.sync_api import expect

from tests.browser.people import CHROMIUM_FLAGS, FAKE_CAMERA, Visitor
from tests.browser.test_offline import assert_nothing_is_left
from tests.processes import wait_until

# Each starts a server and several browsers, and exercises in real time.
pytestmark = pytest.mark.timeout(300)

PRESCRIBE = """
from tests.kinds.self_reported.stock import prescribe_untracked
patient.precautions.create(measure="knee_flexion", most_deg=90, side="right")
prescribe(patient, repetitions=3, position=1)
prescribe_untracked(patient, "quad-set", repetitions=2, hold_s=3, position=2)
patient.checks.all().delete()
"""
STORED_CUES = """
import json
from assessment.wording import cue_text
session = patient.sessions.get(origin="camera")
found = session.results.get(is_current=True).assessment.repetitions
print(json.dumps([cue_text(session.plan, one.cue, k) for k, one in enumerate(found)]))
"""
IS_KEPT = """async () => Boolean(
  (await (await caches.match('/offline/index.json'))?.json())?.hasTracker
  && await caches.match('/static/dist/engine/kept.json'))"""
IS_SPANISH = """async () => {
  const kept = await (await caches.open('kept-pages')).matchAll();
  const texts = await Promise.all(kept.map((one) => one.text()));
  return !texts.some((text) => text.includes('<html lang="en"'));
}"""
SPEECH = """
window.spoken = [];
speechSynthesis.getVoices = () => [];
speechSynthesis.speak = ({ text }) => {
  spoken.push(text);
  sessionStorage.heard = JSON.stringify([...JSON.parse(sessionStorage.heard ?? "[]"), text]);
};
"""


@pytest.fixture
def phone(visit, chromium, network, server, tmp_path):
    """Starts a browser afresh each time, with a profile in which the patient has read Today."""
    launcher, problems, running = visit(network).page.context.browser.browser_type, [], []

    def switch_on(days_ahead=0):
        while running:
            running.pop().close()
        context = launcher.launch_persistent_context(
            tmp_path / "profile",
            executable_path=chromium,
            args=[*CHROMIUM_FLAGS, *FAKE_CAMERA],
            viewport={"width": 390, "height": 760},
        )
        running.append(context)
        context.add_init_script(
            f"{{ const now = Date.now; Date.now = () => now() + {days_ahead} * 86400000 }}"
        )
        patient = Visitor(context.pages[0], network)
        patient.problems = problems
        return patient

    server.run(PRESCRIBE)
    patient = switch_on().sign_in("patient").prepared()
    wait_until(lambda: patient.page.evaluate(IS_KEPT), 120)
    yield switch_on
    running.pop().close()
    assert problems == []


def opened(patient):
    patient.page.add_init_script(SPEECH)
    patient.page.goto(patient.server.url)
    patient.sees("#no-connection", "No connection")
    return patient


def follow_the_guide(patient):
    for button in ("Start", "Skip the steps", "I am ready"):
        patient.press(button)
        # A quicker tap would be taken for a shaking hand's second one.
        patient.page.wait_for_timeout(700)
    expect(patient.page.locator("#asking")).to_be_visible(timeout=60_000)
    patient.goes("Save")


def test_a_whole_day_offline_is_stored_as_the_patient_was_told(phone, network, server):
    network.cut()
    patient = phone()
    patient.use_simulated_tracker("hip-knee-flexion")
    opened(patient).sees("#own-precautions", "To keep you safe")
    patient.inspect("offline-today")
    patient.start().begin()
    for count, reach in enumerate((None, 115, None), 1):
        patient.move(reach=reach)
        if reach:
            patient.sees("#alarm", "past your safe limit")
            patient.photograph("offline-warning")
        patient.sees("#count", str(count))
        expect(patient.page.locator("#offline")).to_be_hidden()
    patient.sees("#outcome", "You have done 3 of 3.")
    heard = json.loads(patient.page.evaluate("() => sessionStorage.heard"))
    counts = [words for words in heard if words[:2] in ("1.", "2.", "3.")]
    warnings = [words for words in heard if words.startswith("Stop.")]
    assert [words[0] for words in counts] == ["1", "2", "3"]
    assert ["past your safe limit" in words for words in counts] == [False, True, False]
    assert len(warnings) == 1
    patient.inspect("offline-next")

    patient.goes("Next exercise")
    follow_the_guide(patient)
    patient.sees("#outcome", "You have done 2 of 2.")
    patient.page.get_by_role("button", name="3", exact=True).click()
    patient.sees("#rating", "Saved: 3.")
    patient.inspect("offline-rated")

    patient = opened(phone())
    patient.sees("main", "All done for today")
    patient.inspect("offline-done")
    assert server.endings() == []
    server.run("patient.prescriptions.filter(exercise='quad-set').update(repetitions=5)")
    network.mend()
    expect(patient.page).to_have_url(f"{network.url}/today/")
    wanted = [("completed", 3, 2, 1, 3, 0), ("completed", 2, 0, 0, 3, 1)]
    columns = "ending, count, good, alarms, pain, plan_had_changed"
    wait_until(lambda: server.results(columns) == wanted, 60)
    cues = json.loads(server.run(STORED_CUES))
    assert [cue in words for cue, words in zip(cues, counts, strict=True)] == [True] * 3, counts
    assert server.rows("select pain, urgency from patients_healthcheck") == [(2, None)]
    assert len(server.endings()) == 2


def test_the_real_tracker_and_the_figure_load_offline_in_spanish(phone, network, server):
    server.run("patient.user.language = 'es'; patient.user.save()")
    patient = phone()
    patient.page.goto(network.url)
    wait_until(lambda: patient.page.evaluate(IS_SPANISH), 60)
    network.cut()
    patient = phone()
    patient.page.goto(network.url)
    patient.sees("h1", "Hola")
    patient.page.click("#round button")
    patient.sees("h1", "¿Cómo")
    for question in patient.page.locator(".health-question:has(.choice)").all():
        question.locator("label").first.click()
    patient.choose("2")
    patient.page.click("#health-check > button")
    expect(patient.page.locator("#demonstration canvas")).to_be_visible()
    assert patient.page.evaluate("() => gettext('Continue')") == "Continuar"
    patient.turn_on_camera("")
    expect(patient.page.locator("#live")).to_be_visible(timeout=90_000)
    patient.in_phase("setup")


def test_a_red_flag_holds_the_exercises_on_a_connection_that_hangs(phone, network, server):
    network.delay(3600)
    patient = opened(phone())
    patient.goes("Start")
    patient.answer_health_check(yes="calves")
    patient.inspect("offline-check")

    # They put the phone down without finishing the form.
    patient = opened(phone())
    patient.sees(".alarming", "See a doctor or a nurse today.")
    patient.sees(".unheard", "Your clinic does not know this yet")
    patient.sees("#held", "Do not exercise for now")
    patient.inspect("offline-flag")
    patient.page.goto(f"{network.url}/offline/exercises/2/without-camera/")
    patient.goes("Start")
    patient.sees("#held", "Do not exercise for now")
    patient.press("Sign out")
    patient.sees("#leaving [data-when=red-flag]", "has not reached the clinic")
    patient.press("Stay signed in")

    # Long enough for the page to have given up on the connection.
    patient.page.wait_for_timeout(4500)
    network.mend()
    wait_until(lambda: server.rows("select count(*) from patients_hold") == [(1,)], 60)
    expect(patient.page).to_have_url(f"{network.url}/today/")
    wait_until(lambda: patient.page.evaluate("() => JSON.parse(localStorage.plan).plan.flag"))
    network.cut()
    opened(patient).sees("#held", "Do not exercise for now")
    expect(patient.page.locator(".unheard")).to_have_count(0)
    assert server.rows("select count(*) from patients_alert") == [(1,)]


def test_a_plan_runs_out_and_signing_out_wipes_it(phone, network):
    patient = phone()
    patient.page.goto(network.url)
    network.cut()
    patient.goes("Start")
    patient.sees("#no-connection", "You can still exercise")
    opened(phone(days_ahead=2.9)).sees("#round", "2 exercises left")
    patient = opened(phone(days_ahead=3.1))
    patient.sees("#must-connect", "Your therapist may have changed your exercises")
    patient.inspect("offline-expired")
    patient = opened(phone())
    patient.sees("#must-connect", "This device's clock has changed")
    expect(patient.page.locator("#round")).to_have_count(0)

    patient.press("Sign out")
    patient.sees("#signed-out", "You are signed out")
    assert_nothing_is_left(patient.page)
    patient.page.goto(f"{network.url}/offline/today/")
    patient.sees("#signed-out", "You are signed out")


def test_a_round_goes_on_when_the_connection_is_lost_part_way(phone, network, server):
    patient = phone()
    patient.use_simulated_tracker("hip-knee-flexion")
    patient.page.goto(network.url)
    patient.start().begin()
    patient.move()
    patient.sees("#count", "1")
    network.cut()
    patient.press("Stop")
    patient.press("I am tired")
    patient.goes("Go on with no connection")
    patient.sees("#outcome", "You have done 1 of 3.")
    patient.goes("Stop for now", "Open")
    # The kept plan is from before the check that was answered online.
    patient.answer_health_check()
    patient.goes("Continue")
    patient.begin("")
    for count in ("2", "3"):
        patient.move()
        patient.sees("#count", count)
    patient.sees("#outcome", "You have done 3 of 3.")
    network.mend()
    wait_until(lambda: server.results("ending, count") == [("tired", 1), ("completed", 2)], 60)
