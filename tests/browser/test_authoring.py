"""Making an exercise while lying down, out of reach of the screen."""

import json

import pytest
from playwright.sync_api import expect

from motion.simulator.performance import Attempt
from tests.browser.people import FAKE_CAMERA, landmarks

pytestmark = pytest.mark.slow


def rests_as_in(visitor, slug):
    pose = json.dumps(landmarks(slug, Attempt())[0])
    visitor.page.evaluate("(pose) => { window.rest = JSON.parse(pose) }", pose)


def test_a_therapist_records_a_bridge_and_tries_another_measure(visit, server):
    therapist = visit(server, *FAKE_CAMERA)
    page = therapist.page
    therapist.use_simulated_tracker("bridge")
    therapist.sign_in("therapist").goes("Exercises", "Record an exercise")
    page.get_by_label("Starting posture").select_option("supine")
    therapist.sees("#where", "bed or mat")
    therapist.inspect("setup")
    therapist.press("Turn on the camera")
    therapist.sees("#prompt", "I will wait for you")
    rests_as_in(therapist, "squat")
    therapist.sees("#prompt", "Lie down on your back")
    rests_as_in(therapist, "bridge")
    therapist.sees("#prompt", "Begin.", seconds=60)
    for _ in range(4):
        therapist.move()
    therapist.photograph("recording")
    therapist.sees("#found", "4 repetitions were found", seconds=60)
    therapist.sees("#curves h3", "Hip lift")
    therapist.inspect("proposal", "#replay canvas")

    page.fill("[name=name]", "SQUAT")
    page.fill("[name=instructions]", "Lift your hips.")
    page.locator("label.choice", has_text="Hip extension").click()
    therapist.sees("#curves h3", "Hip extension")
    highest = page.locator("[name=hip_extension-hip_extension-high]")
    highest.fill("200")
    therapist.goes("Save the exercise")
    therapist.sees("main", "Hip extension cannot be that")
    therapist.sees("main", "already an exercise called")
    therapist.sees("#curves h3", "Hip extension")
    expect(page.locator("[name=instructions]")).to_have_value("Lift your hips.")
    therapist.inspect("refused", "#demonstration canvas")
    page.fill("[name=name]", "Hip lifts")
    highest.fill("10")
    therapist.goes("Save the exercise")
    therapist.sees("h1", "Hip lifts")
