"""The citizen-science activity by each way in, as a patient would do it."""

import json
import re
from dataclasses import replace
from pathlib import Path
from urllib.parse import urljoin
from uuid import UUID

import pytest
from playwright.sync_api import expect

from motion.citizen_science.movements import MOVEMENTS
from motion.citizen_science.simulated import Player, Step, calibrating, perform
from motion.formats.recording_csv import write_recording
from tests.browser.pairing import pair
from tests.browser.people import AXE, landmarks_of
from tests.processes import manage, wait_until

PROJECT = """
from pathlib import Path
from patients.models import User
from kinds.citizen_science.projects.administration import add_picture
from tests.kinds.citizen_science.projects.stock import project_of
admin = User.objects.get(email="admin@clinic.invalid")
project = project_of(admin, "Canal watch")
for path in sorted(Path("rehab_platform/demo/panoramas").glob("*.jpg")):
    add_picture(admin, project, path.open("rb"), path.name, "Poly Haven, CC0")
"""
NO_BENDING = """
from patients.models import Patient
patient = Patient.objects.get(user__email="patient@clinic.invalid")
patient.precautions.create(measure="trunk_forward", most_deg=20)
"""
TAPS_TWICE = """(id) => {
    const tap = () => document.getElementById(id).click();
    tap();
    setTimeout(tap, 350);
}"""
MARKS = (
    "select name, yaw_deg, pitch_deg from projects_mark join projects_label l on l.id = label_id"
)
# The pointer stops at the left edge, over the middle label, so this needs no eyes.
PICK_UP = [Step("left", hold_s=3), Step("push", pause_s=1)]
PUT_DOWN = [Step("right", hold_s=1.2), Step("push", pause_s=1)]


@pytest.fixture(autouse=True)
def _has_a_project(server):
    manage(server.folder, PROJECT)


def quickly(steps):
    return [replace(s, travel_s=0.55, hold_s=0.15, pause_s=0.3) if s.movement else s for s in steps]


def open_report(therapist, server):
    named = "select 1 from assessment_result where json_extract(data, '$.named_by') = 'model'"
    wait_until(lambda: server.rows(named), 90)
    therapist.open_patient()
    therapist.page.locator("#sessions tbody a").first.click()
    for part in ("Recognised by the model", "Left (affected)", "Confusion matrix", "Salient"):
        therapist.sees("main", part)


@pytest.mark.illustrates
def test_a_dowel_through_the_bridge(server, therapist, patient, bridge, tmp_path):
    steps = [*quickly(calibrating(MOVEMENTS)), Step(None), *(PICK_UP + PUT_DOWN) * 2]
    steps += [Step("tilt_right", hold_s=1, lean_deg=20), Step("wrist_down"), Step(None, hold_s=6)]
    recording, _ = perform(steps, "skeleton_imu", Player(arms=(0.6, 1), lead_s=4))
    write_recording(recording, path := tmp_path / "dowel.csv")
    therapist.prescribe("Explore and label", "Left", repetitions=50)
    pair(patient, bridge, f"replay:{path}")
    patient.inspect("explore-intro", ".offer")
    patient.press("Start with “Laptop”")
    patient.sees("#cue", "to your left")
    patient.inspect("explore-calibrating", "#card")
    patient.sees("#cue", "Push both", 90)
    patient.inspect("explore-push", "#card")
    patient.sees("#cue", "into the ring", 120)
    patient.sees("#cue", "That was practice")
    assert server.rows(MARKS) == []
    patient.sees("#cue", "“Tree” is placed")
    patient.illustrate("citizen-science")
    patient.inspect("explore-live", "#pointer")
    [(name, yaw_deg, pitch_deg)] = wait_until(lambda: server.rows(MARKS))
    assert (name, abs(yaw_deg) < 45, abs(pitch_deg) < 15) == ("Tree", True, True)
    patient.sees("#cue", "sensor cannot be heard", 60)
    patient.press("Stop")
    patient.press("Another reason")
    patient.sees("#outcome", "You made 55 movements")
    patient.sees("#outcome", "1 label")
    patient.inspect("explore-summary")
    open_report(therapist, server)
    therapist.sees("#timeline", re.compile(r"Push\s*9.*Leaning\s*1", re.S))
    therapist.inspect("explore-review")
    therapist.goes("See them over the weeks")
    therapist.inspect("explore-weeks")


class InHeadset:
    def __init__(self, visitor):
        self.visitor, self.page = visitor, visitor.page
        library = (AXE.parents[1] / "iwer/build/iwer.min.js").read_text()
        script = Path(__file__).with_name("headset.js").read_text()
        self.page.add_init_script(f"{library};{script};pose({self.frames([])}[0])")
        self.page.set_viewport_size({"width": 560, "height": 400})

    def frames(self, steps):
        recording, _ = perform(steps, "headset", Player(lead_s=0, noise_m=0.0005))
        return json.dumps(recording.streams["body"].values.tolist())

    def does(self, *steps):
        self.page.evaluate("(frames) => play(JSON.parse(frames))", self.frames(steps))

    def keeps_doing(self, steps, words):
        """A busy machine drops frames, and the activity then asks again, as it should."""
        for _ in range(12):
            self.visitor.in_phase(re.compile("calibrating|active"))
            self.does(*steps)
            if self.has_said(words):
                return
        raise AssertionError(f"It never said {words!r}: {self.visitor.spoken()}")

    def has_said(self, words):
        """A note is shown for under three seconds, and the server's answer may be behind."""
        for _ in range(15):
            shown = self.page.locator("#live").text_content()
            if any(words in text for text in (shown, *self.visitor.spoken())):
                return True
            self.page.wait_for_timeout(200)
        return False


def test_a_headset_in_the_browser(server, therapist, patient):
    therapist.prescribe("Explore and label", "Left", repetitions=30)
    therapist.page.goto("about:blank")
    wearer = InHeadset(patient)
    patient.sign_in("patient").start().press("Start in the headset")
    for step, movement in enumerate(MOVEMENTS[:5], 1):
        wearer.keeps_doing([Step(movement)], f"{5 * step} of 30")
        if step == 1:
            patient.photograph("headset-calibrating")
    wearer.keeps_doing(PICK_UP, "push again")
    wearer.keeps_doing(PUT_DOWN, "That was practice")
    wearer.does(Step(None), Step(None))
    wearer.keeps_doing(PICK_UP, "Point at “Tree”")
    wearer.does(Step("right", hold_s=1.2))
    patient.photograph("headset-holding")
    # The panel is drawn along by the head, and the label goes where the pointer then is.
    wearer.does(Step(None, look_deg=100, travel_s=1.5))
    wearer.keeps_doing([Step("push")], "is placed")
    [(name, yaw_deg, _)] = wait_until(lambda: server.rows(MARKS))
    assert (name, 10 < yaw_deg < 45) == ("Tree", True)
    patient.photograph("headset-placed")

    patient.page.evaluate("() => { isGuessing = true }")
    patient.in_phase("lost")
    patient.page.evaluate("() => { isGuessing = false }")
    patient.in_phase("active")
    patient.page.evaluate("() => headset.controllers.right.updateButtonValue('trigger', 1)")
    patient.sees("#paused", "Paused")
    patient.page.evaluate("() => headset.controllers.right.updateButtonValue('trigger', 0)")
    patient.press("Carry on")
    # The emulator puts the head at exactly zero, which sensors use for "not found".
    wearer.does(Step(None))
    patient.in_phase("active")
    wearer.does(Step("down", hold_s=2), Step("right", hold_s=4))
    wearer.page.evaluate("(frames) => { play(JSON.parse(frames)) }", wearer.frames([Step("push")]))
    patient.sees("h1", "Finished. Well done!")
    open_report(therapist, server)
    therapist.sees("main", "Headset")


@pytest.mark.slow
def test_the_headsets_menu_pauses_it(server, therapist, patient):
    therapist.prescribe("Explore and label", "Left")
    therapist.page.goto("about:blank")
    InHeadset(patient)
    patient.sign_in("patient").start().press("Start in the headset")
    patient.in_phase("calibrating")
    patient.page.evaluate("() => headset.updateVisibilityState('visible-blurred')")
    patient.in_phase("paused")
    patient.page.evaluate("() => headset.updateVisibilityState('visible')")
    patient.in_phase("calibrating")


@pytest.mark.slow
def test_a_stoop_is_warned_of_watched_and_replayed(server, therapist, patient, bridge, tmp_path):
    steps = [Step("left"), Step(None, lean_deg=35, hold_s=1)] * 20
    write_recording(perform(steps, "skeleton", Player(lead_s=4))[0], path := tmp_path / "a.csv")
    therapist.prescribe("Explore and label", "Left")
    manage(server.folder, NO_BENDING)
    pair(patient, bridge, f"replay:{path}")
    patient.press("Start with “Laptop”")
    patient.sees("#cue", "past your safe limit")
    [(session,)] = server.rows("select id from exercises_session")
    therapist.page.goto(urljoin(therapist.page.url, f"/sessions/{UUID(session)}/watch/"))
    therapist.sees("#cues", "past your safe limit")
    patient.sees("#watched", "is watching")
    therapist.inspect("explore-watch", "#figure.drawn")
    patient.photograph("explore-watched")
    patient.press("Stop")
    patient.press("Another reason")
    patient.sees("h1", "Your session is saved")
    therapist.page.locator("#review").click()
    therapist.sees("#alarms", "past the safety limit of 20°")
    therapist.inspect("explore-replay", "#replay.drawn")


def test_a_broomstick_at_the_webcam_with_few_movements(server, therapist, patient):
    def does(*steps):
        body = perform(steps, "skeleton", Player(rate_hz=20, lead_s=0))[0].streams["body"]
        patient.page.evaluate(
            "(clip) => { queued.push(JSON.parse(clip)) }", json.dumps(landmarks_of(body))
        )
        patient.page.wait_for_timeout(1000 * body.t_s[-1])

    therapist.prescribe("Explore and label", "Left")
    therapist.page.goto("about:blank")
    still = landmarks_of(perform([], "skeleton", Player(rate_hz=20))[0].streams["body"])[0]
    patient.sign_in("patient").start().press("Start with the camera")
    patient.in_phase("setup")
    patient.sees("#cue", "higher")
    patient.page.evaluate("(frame) => { window.rest = frame }", still)
    patient.sees("#cue", "to your left")
    does(*quickly(calibrating(["left"])))
    for step, done in enumerate((None, "up", None, None, None, None), 2):
        patient.sees("#card-title", f"Movement {step} of 7")
        patient.in_phase("calibrating")
        patient.page.wait_for_timeout(800)
        if done:
            does(*quickly(calibrating([done])))
        elif step == 2:
            # A second tap must not leave out the next movement too.
            patient.page.evaluate(TAPS_TWICE, "leave-out")
        else:
            patient.press("I cannot do this one")
    patient.press("Skip the practice")
    patient.sees("#cue", "keep still")
    # With no push, keeping still chooses. With no "right", the pointer wraps round.
    hovered = patient.page.locator("#labels .hovered")
    while not hovered.count():
        does(Step("left", 0.8, hold_s=0.2, travel_s=0.4, pause_s=0.1))
    patient.sees("#held", "Tree")
    does(Step("left", hold_s=2.2))
    assert wait_until(lambda: server.rows(MARKS))[0][0] == "Tree"

    server.kill()
    patient.sees("#cue", "Waiting for the connection")
    does(Step("up"), Step("up"))
    count = patient.page.inner_text("#tally")
    server.start()
    expect(patient.page.locator("#card")).to_be_hidden()
    patient.press("Undo")
    wait_until(lambda: server.rows("select 1 from projects_mark where is_withdrawn"))
    assert patient.page.inner_text("#tally") == count
    patient.press("Rest")
    patient.sees("#card-title", "Resting")
    patient.inspect("explore-resting", "#card")
    patient.press("I am ready")
    patient.in_phase("active")
