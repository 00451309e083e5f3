"""What the patient is told is what is saved: on a slow page, offline, and after withdrawing."""

import pytest
from playwright.sync_api import expect

from motion.formats.recording_csv import write_recording
from motion.recording import Recording
from tests.browser.pairing import pair
from tests.browser.people import FAKE_CAMERA
from tests.browser.relay import Relay
from tests.browser.test_offline import another_tab, move_through
from tests.movement import LEAD_S, performed
from tests.processes import wait_until

# The page is busy just as the server tells it the session's time.
BUSY_AT_FIRST = """{
  const parse = JSON.parse;
  JSON.parse = (text) => {
    const message = parse(text), until = performance.now() + 2000;
    if (message?.type === "ready" && "clock_s" in message) while (performance.now() < until);
    return message;
  };
}"""
UNSENT = """async () => {
  const opened = indexedDB.open("outbox");
  await new Promise((done) => { opened.onsuccess = done; });
  const counted = opened.result.transaction("ledgers").objectStore("ledgers").count();
  await new Promise((done) => { counted.onsuccess = done; });
  return counted.result;
}"""


@pytest.fixture
def recording(tmp_path):
    body = performed("hip-knee-flexion", 12, lead_s=LEAD_S + 2)
    write_recording(Recording({"body": body}), path := tmp_path / "moves.csv")
    return path


def withdraw(patient):
    tab = another_tab(patient, "/consent/")
    tab.goes("Withdraw my consent")
    tab.page.close()


def test_a_busy_page_with_no_webgl_shows_and_saves_a_devices_whole_count(
    server, visit, bridge, recording
):
    server.run("prescribe(patient, repetitions=2)")
    patient = visit(server, "--disable-3d-apis")
    patient.page.add_init_script(BUSY_AT_FIRST)
    pair(patient, bridge, f"replay:{recording}")
    patient.sees("#demonstration", "WebGL is switched off")
    patient.inspect("no-webgl-intro")
    patient.press("Start with “Laptop”")
    patient.sees("#count", "1")
    patient.sees("#garden", "WebGL is switched off")
    patient.photograph("no-webgl-live")
    expect(patient.page.locator("#garden :is(#timer, #silent, #offline)")).to_have_count(3)
    patient.sees("main", "You did 2 of 2")
    assert server.results("ending, count") == [("completed", 2)]

    therapist = visit(server, "--disable-3d-apis").sign_in("therapist")
    therapist.open_patient()
    therapist.page.locator("#sessions tbody a").first.click()
    therapist.sees("#replay", "WebGL is switched off")
    expect(therapist.page.locator("#replay-loading")).to_be_hidden()
    therapist.inspect("no-webgl-review")


def test_a_second_session_carries_on_and_counts_through_a_rest_that_was_not_seen(server, visit):
    server.run("prescribe(patient, sets=2, repetitions=3)")
    with Relay(server) as network:
        patient = visit(network, *FAKE_CAMERA)
        patient.use_simulated_tracker("hip-knee-flexion")
        patient.sign_in("patient").start().begin()
        patient.move()
        patient.sees("#count", "1")
        patient.press("Stop")
        patient.press("I am tired")
        patient.sees("main", "You did 1 of 6")
        patient.goes("Back to today", "Continue")
        patient.sees("#intro", "You did 1 of these earlier today")
        patient.inspect("carrying-on-intro")
        patient.begin()
        patient.move()
        patient.sees("#count", "2")
        assert any(words.startswith("2.") for words in patient.spoken())
        patient.photograph("carrying-on-live")
        network.cut()
        for _ in range(4):
            move_through(patient)
        network.mend()
        patient.sees("main", "That makes 6 of 6")
        patient.inspect("carrying-on-summary")
    assert server.results("ending, count") == [("tired", 1), ("completed", 5)]


def test_withdrawing_stops_a_webcam_session_and_leaves_nothing_to_send(server, patient):
    server.run("prescribe(patient)")
    patient.sign_in("patient").start().begin()
    withdraw(patient)
    patient.sees("#withdrawn", "nothing more is recorded or sent")
    patient.inspect("withdrawn", "#withdrawn")
    wait_until(lambda: patient.page.evaluate(UNSENT) == 0)
    assert wait_until(lambda: server.results("ending, count")) == [("withdrawn", 0)]


def test_a_bridge_deletes_what_it_held_when_consent_was_withdrawn(
    server, patient, bridge, recording
):
    server.run("prescribe(patient, repetitions=10)")
    pair(patient, bridge, f"replay:{recording}")
    patient.press("Start with “Laptop”")
    patient.in_phase("active")
    withdraw(patient)
    frames = server.rows("select frames from devices_storedrecording")
    patient.sees("#withdrawn", "nothing more is recorded or sent")
    bridge.says("has been deleted")
    assert bridge.process.wait(30) == 1
    assert "You have withdrawn your consent" in bridge.log.read_text()
    assert server.rows("select frames from devices_storedrecording") == frames
    assert not list(bridge.folder.glob("unsent-*"))
