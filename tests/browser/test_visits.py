"""Calls between two browsers on this machine, with Chromium's fake camera and microphone."""

import pytest
from playwright.sync_api import expect

from tests.browser.people import FAKE_CAMERA, Visitor
from tests.processes import manage, wait_until

LOOPBACK = ("--allow-loopback-in-peer-connection", "--disable-features=WebRtcHideLocalIpsWithMdns")
# With no relay set, this leaves a page no address to offer, as if its network let nothing through.
RELAY_ONLY = """
window.RTCPeerConnection = class extends RTCPeerConnection {
  constructor(options) { super({ ...options, iceTransportPolicy: "relay" }); }
};"""
CHECKED = """
from patients.health import take_check
from patients.models import Patient
take_check(Patient.objects.get(user__name="Test patient"), {}, 1)
"""
ENDINGS = "select ending from exercises_session where ending != ''"
FAILING_DEVICES = """{
  const real = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
  navigator.mediaDevices.getUserMedia = async (wanted) => {
    const [kind, name] = (sessionStorage.failing ?? "").split(" ");
    if (kind === "all" || wanted[kind]) throw new DOMException("", name);
    return real(wanted);
  };
}"""


@pytest.fixture
def therapist(visit, server):
    return visit(server, *FAKE_CAMERA, *LOOPBACK).sign_in("therapist")


@pytest.fixture
def patient(visit, server):
    person = visit(server, *FAKE_CAMERA, *LOOPBACK)
    person.use_simulated_tracker("hip-knee-flexion")
    return person.sign_in("patient")


def call_now(therapist):
    therapist.open_patient()
    therapist.goes("Call now")


def see_each_other(*people):
    for person in people:
        expect(person.page.locator("#their-picture")).to_be_visible()
        frames = "document.querySelector('#their-picture').getVideoPlaybackQuality()"
        before = person.page.evaluate(f"() => {frames}.totalVideoFrames")
        person.page.wait_for_function(f"() => {frames}.totalVideoFrames > {before + 5}")
        person.page.wait_for_function("() => document.querySelector('#their-sound').currentTime")


@pytest.mark.e2e
def test_a_call_with_an_exercise_that_both_follow(therapist, patient, server):
    therapist.prescribe("Knee lift", "Right", sets=1, repetitions=3)
    patient.goes("Learn")
    call_now(therapist)
    therapist.sees("#call-state", "Waiting for Test patient")
    patient.sees(".ring", "Test therapist is calling you.")
    patient.inspect("visit-ringing")
    patient.goes("Answer")
    see_each_other(therapist, patient)
    patient.press("Mute")
    therapist.sees("#they-are-muted", "Their microphone is off")

    # Either side may reload, and stays as muted as it was.
    for person in (patient, therapist):
        person.page.reload()
        see_each_other(person, therapist, patient)
    therapist.sees("#they-are-muted", "Their microphone is off")

    therapist.press("Knee lift")
    therapist.sees("#exercise-note", "answering the health check")
    expect(patient.page.locator("#call-check")).to_be_visible()
    patient.photograph("visit-check")
    for question in patient.page.locator(".health-question:has(.choice)").all():
        question.locator("label", has_text="No").click()
    patient.choose("2")
    patient.press("Continue")
    expect(patient.page.locator("#figures")).to_have_attribute("data-phase", "active")
    patient.move()
    for person in (therapist, patient):
        person.sees("#count", "1")
        person.sees(".gauge b", "°")
    therapist.sees("#cues", "1. Good.")
    patient.inspect("visit-patient", "#figures")
    therapist.inspect("visit-therapist", "#figures")
    patient.page.evaluate("() => { window.seen = rest; rest = [] }")
    expect(patient.page.locator("#figures")).to_have_attribute("data-phase", "setup")
    patient.page.evaluate("() => { rest = seen }")
    expect(patient.page.locator("#figures")).to_have_attribute("data-phase", "active")
    assert not any(patient.spoken())
    patient.page.keyboard.press("Space")
    therapist.sees("#prompt", "That hurts")
    assert "Stop, and rest a moment." in patient.spoken()
    patient.photograph("visit-hurts")
    patient.press("Stop this exercise")
    patient.sees("#exercise-note", "Saved: Knee lift")
    patient.sees("#call-advice", "Call 112 now.")
    assert wait_until(lambda: server.results("ending, origin, count, hurts")) == [
        ("pain", "camera", 1, 1)
    ]

    second = Visitor(patient.page.context.new_page(), server)
    second.page.goto(server.url)
    second.goes("Join")
    second.press("Join the call")
    patient.sees("#over", "The call is now somewhere else")
    patient.inspect("visit-over", "#over")
    see_each_other(second, therapist)
    therapist.press("Hang up")
    second.sees("#over", "The call has ended")
    therapist.goes("Back to the patient")
    therapist.sees("#visits", "Connected for")
    [(connected_s,)] = server.rows(
        "select connected_s from visits_visit where patient_id = :patient"
    )
    assert connected_s > 5
    assert second.problems == []


def test_a_therapists_stop_or_hang_up_is_not_the_patients(therapist, patient, server):
    therapist.prescribe("Knee lift", "Right")
    manage(server.folder, CHECKED)
    call_now(therapist)
    patient.goes("Answer")
    for count, button in enumerate(("Stop the exercise", "Hang up"), 1):
        therapist.page.locator("#picker button").click()
        expect(patient.page.locator("#figures[data-phase=active]")).to_be_visible()
        therapist.press(button)
        wait_until(lambda: len(server.rows(ENDINGS)) == count)  # noqa: B023
        expect(patient.page.locator("#figures")).to_be_hidden()
    assert server.rows(ENDINGS) == [("therapist",)] * 2


def test_emergency_advice_outlasts_the_call(therapist, patient):
    therapist.prescribe("Knee lift", "Right")
    call_now(therapist)
    patient.goes("Answer")
    therapist.press("Knee lift")
    expect(patient.page.locator("#call-check")).to_be_visible()
    for question in patient.page.locator(".health-question:has(.choice)").all():
        is_flagged = "chest" in question.inner_text()
        question.locator("label", has_text="Yes" if is_flagged else "No").click()
    patient.choose("2")
    patient.press("Continue")
    patient.sees("#call-check .alarming", "112")
    therapist.press("Hang up")
    patient.sees("#over", "The call has ended")
    patient.sees("#call-check .alarming", "112")


def test_a_red_flag_in_an_unfinished_check_is_stored_and_outlasts_the_call(
    therapist, patient, server
):
    therapist.prescribe("Knee lift", "Right")
    call_now(therapist)
    patient.goes("Answer")
    therapist.press("Knee lift")
    patient.page.locator(".health-question", has_text="chest").get_by_text("Yes").click()
    therapist.sees("#exercise-note", "raised a red flag")
    assert server.rows("select count(*) from patients_hold") == [(1,)]
    therapist.press("Hang up")
    patient.sees("#over", "The call has ended")
    patient.sees("#call-check .alarming", "Call 112 now.")
    patient.inspect("visit-flagged", "#call-check")


def test_a_call_that_fails_says_why(therapist, patient):
    for person in (therapist, patient):
        person.page.add_init_script(RELAY_ONLY + FAILING_DEVICES)
    patient.page.evaluate("() => { sessionStorage.failing = 'all NotAllowedError' }")
    call_now(therapist)
    patient.press("Not now")
    therapist.sees("#call-state", "Test patient cannot talk now")

    patient.page.reload()
    patient.goes("Join")
    patient.press("Join the call")
    patient.sees("#call-trouble", "The camera and microphone are blocked for this page.")
    therapist.sees("#their-trouble", "The patient's browser blocks their camera and microphone.")
    patient.inspect("visit-blocked", "#room")

    patient.page.evaluate("() => { sessionStorage.failing = 'video NotFoundError' }")
    patient.goes("Try again")
    therapist.sees("#their-trouble", "no camera, so there is only sound")
    therapist.sees("#call-trouble", "cannot reach each other, and no relay is set", 60)
    patient.sees("#call-trouble", "It is nothing that you did.")
    therapist.photograph("visit-no-relay")
    therapist.press("Hang up")
    therapist.goes("Back to the patient")
    therapist.sees("#visits", "The networks could not reach each other, and no relay is set")
