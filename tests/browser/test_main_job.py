"""Prescribe, exercise and review, with simulated landmarks in place of the pose tracker's."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.people import FAKE_CAMERA, Visitor
from tests.processes import wait_until


def serials(server):
    frames = server.stored_frames()
    numbers = frames.column("left_hand.c")
    return numbers[~np.isnan(numbers)].astype(int).tolist()


@pytest.mark.e2e
def test_a_prescription_is_coached_stored_and_reviewed(therapist, patient):
    therapist.prescribe("Knee lift", "Right", sets=2, repetitions=2, rest_s=200)
    patient.sign_in("patient").start()
    patient.sees("#intro", "No picture leaves this device")
    patient.begin()
    patient.move()
    patient.sees("#cue", "Good.")
    patient.move(reach=35)
    patient.sees("#cue", "Lift your knee a little higher.")
    patient.in_phase("rest")
    patient.press("I am ready")
    patient.in_phase("active")
    patient.move(fault="trunk_forward")
    patient.sees("#cue", "Keep your back upright.")
    assert {"1. Good.", "2. Lift your knee a little higher."} <= set(patient.spoken())
    patient.move()
    patient.sees("#outcome", "You did 4 of 4.")
    patient.sees("#outcome", "2 went just right.")
    patient.page.get_by_role("button", name="3", exact=True).click()
    patient.sees("main", "Saved: 3.")
    patient.press("Back to today")
    patient.sees("main", "Done today")

    therapist.open_last_session()
    rows = therapist.page.locator(".repetitions summary")
    expect(rows).to_contain_text(["Good", "short of 60°", "Trunk lean, front to back", "Good"])
    therapist.press("Make reference: repetition 1")
    therapist.sees("main", "Repetition 1 is now the reference")
    therapist.press("Watch repetition 3")
    therapist.sees("#aligned-number", "3")
    expect(therapist.page.locator("#aligned-measure")).to_have_value("trunk_forward")
    assert float(therapist.page.inner_text("#aligned-distance").rstrip("°")) > 5


def test_a_reload_and_a_killed_server_lose_no_frame_and_count_nothing_twice(
    therapist, patient, server
):
    therapist.prescribe("Knee lift", "Right", sets=1, repetitions=4)
    patient.sign_in("patient").start()
    patient.begin()
    patient.move()
    patient.sees("#count", "1")

    patient.page.reload()
    patient.sees("#unfinished", "Your count is saved")
    patient.begin("Continue")
    patient.sees("#count", "1")
    patient.move()
    patient.sees("#count", "2")

    server.kill()
    patient.sees("#offline", "coaching and safety warnings are off")
    patient.move(reach=35)
    patient.page.wait_for_timeout(6000)
    server.start()
    patient.sees("#count", "3")
    assert not any("higher" in words for words in patient.spoken()), "a backlog speaks no cues"
    patient.move()
    patient.sees("#outcome", "You did 4 of 4.")
    patient.sees("#outcome", "3 went just right.")

    stored = serials(server)
    assert stored == list(range(1, len(stored) + 1))
    assert len(stored) >= int(patient.page.evaluate("() => sessionStorage.serial")) - 1


def test_a_session_stopped_while_the_server_is_down_arrives_later(therapist, patient, server):
    therapist.prescribe("Knee lift", "Right", sets=1, repetitions=4)
    patient.sign_in("patient").start()
    patient.begin()
    server.kill()
    patient.move()
    patient.page.wait_for_timeout(4000)
    patient.press("Stop")
    patient.press("It hurts")
    patient.sees("#saving", "it is sent the next time")
    patient.page.goto("about:blank")
    server.start()
    patient.page.goto(server.url)
    assert wait_until(lambda: server.results("count")) == [(1,)]
    assert server.endings() == [("pain",)]


def test_a_precaution_is_warned_of_at_once_and_a_pause_records_nothing(therapist, patient, server):
    therapist.open_patient("precautions/")
    therapist.page.select_option("[name=measure]", "hip_flexion")
    therapist.page.fill("[name=most_deg]", "90")
    therapist.goes("Add precaution")
    therapist.sees("main", "Hip flexion ≤ 90°")
    therapist.prescribe("Knee lift", "Right", sets=1, repetitions=4)
    patient.sign_in("patient").start()
    patient.begin()
    patient.move(reach=115)
    patient.sees("#alarm", "past your safe limit")
    patient.sees("#count", "1")
    spoken = patient.spoken()
    assert spoken[-2].startswith("Stop.")
    assert spoken[-1].startswith("1. That was past your safe limit")

    patient.press("Pause")
    patient.in_phase("paused")
    patient.move()
    patient.page.wait_for_timeout(3500)
    patient.press("Stop for now")
    patient.press("I am tired")
    patient.sees("#outcome", "You did 1 of 4")
    frames = server.stored_frames()
    paused = frames.values[frames.column("session.command") == 1]
    assert len(paused) > 3
    assert np.isnan(paused[:, :-1]).all()
    therapist.open_last_session()
    therapist.sees("main", "Stopped: tired")
    therapist.sees("main", "A safety limit was passed once")


def test_a_second_tab_is_told_that_the_exercise_is_open(therapist, patient):
    therapist.prescribe("Knee lift", "Right")
    patient.sign_in("patient").start()
    patient.begin()
    other = patient.page.context.new_page()
    other.goto(patient.page.url)
    Visitor(other, patient.server).turn_on_camera(button="")
    expect(other.locator("#trouble")).to_contain_text("already open in another tab")


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ((FAKE_CAMERA[0], "--deny-permission-prompts"), "allow the camera, and try again"),
        ((f"{FAKE_CAMERA[0]}=device-count=0", FAKE_CAMERA[1]), "Plug in a webcam"),
    ],
    ids=["denied", "missing"],
)
def test_without_a_camera_the_patient_is_told_what_to_do_and_can_watch_an_example(
    therapist, visit, server, flags, advice
):
    therapist.prescribe("Squat", sets=1, repetitions=1)
    patient = visit(server, *flags).sign_in("patient")
    patient.start()
    patient.turn_on_camera()
    patient.sees("#trouble", advice)
    patient.press("Watch an example")
    patient.press("Play the example")
    patient.sees("#live", "Simulated example")
    patient.sees("#count", "1")
    patient.sees("#example-over", "nothing was saved")
    for table in ("exercises_session", "devices_storedrecording"):
        assert server.rows(f"select count(*) from {table}") == [(0,)]
