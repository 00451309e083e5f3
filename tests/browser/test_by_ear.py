"""Somebody on a bed follows an exercise by ear, with no touch once the camera is on.

With `-s` it prints what they heard.
"""

import json
from pathlib import Path

from playwright.sync_api import expect

from motion.definitions import definition_of
from motion.simulator.performance import Attempt, Performer, perform
from tests.browser.people import FAKE_CAMERA, landmarks, landmarks_of

SLUG, HOLD_S = "side-lying-leg-lift", 5
LOW, HIGH = definition_of(SLUG).working[0].target
PRESCRIBE = f"""
prescribe(patient, exercise={SLUG!r}, side="", each_side="in_turn", sets=1, repetitions=2,
    hold_s={HOLD_S}, target_low={LOW}, target_high={HIGH})
"""
PORTRAIT, LANDSCAPE = {"width": 360, "height": 640}, {"width": 640, "height": 360}
FITS = """(selector) => [...document.querySelectorAll(selector)].every((one) => {
  const { top, left, bottom, right } = one.getBoundingClientRect();
  return top >= 0 && left >= 0 && bottom <= innerHeight + 1 && right <= innerWidth + 1;
})"""


class Listener:
    def __init__(self, visit, server):
        server.run(PRESCRIBE)
        self.patient = patient = visit(server, *FAKE_CAMERA)
        self.page = patient.page
        patient.use_simulated_tracker(SLUG)
        self.page.add_init_script(path=Path(__file__).parent / "speech.js")
        patient.sign_in("patient").start()
        self.page.set_viewport_size(PORTRAIT)
        self.page.click("#start")
        self.passed = 0

    def hears(self, words):
        """Later than whatever was last waited for."""
        found = self.page.wait_for_function(
            "([words, from]) => 1 + transcript().findIndex("
            "([, text], k) => k >= from && text.includes(words))",
            arg=[words, self.passed],
            timeout=90_000,
        )
        self.passed = found.json_value()

    def stays(self, frame):
        self.page.evaluate("(frame) => { rest = JSON.parse(frame) }", json.dumps(frame))

    def lifts(self, side):
        self.page.evaluate("(clip) => queued.push(JSON.parse(clip))", json.dumps(lift(side)))

    def fits_either_way(self, name, selector):
        for size in (PORTRAIT, LANDSCAPE):
            self.page.set_viewport_size(size)
            self.patient.photograph(f"{name}-{size['width']}")
            assert self.page.evaluate(FITS, selector), (name, size)

    def transcript(self):
        lines = self.page.evaluate("() => transcript()")
        print(*(f"{at - lines[0][0]:6.1f}  {text}" for at, text in lines), sep="\n")
        return [text for _, text in lines]


def lift(side):
    """Turning over leaves the head on the pillow, so the second side has its back to the phone."""
    attempt, performer = Attempt(hold_s=HOLD_S + 1), Performer(side=side, rate_hz=20, lead_s=0.2)
    stream = perform(definition_of(SLUG), [attempt], performer)
    return landmarks_of(stream, 0 if side == "left" else 180)


def test_a_hold_on_each_side_is_followed_by_ear(visit, server):
    listener = Listener(visit, server)
    listener.fits_either_way("placing", "#placing :is(h1, p, button)")
    listener.hears("You will lie on your right side")
    listener.page.wait_for_function("() => !speechSynthesis.speaking")
    listener.page.click("#placed")
    expect(listener.page.locator("#live")).to_be_visible()
    listener.stays(landmarks("sit-to-stand", Attempt())[0])
    listener.patient.sees("#cue", "Lie down on your side")
    listener.fits_either_way("aiming", "#cue, #live button")
    listener.page.wait_for_timeout(8000)
    listener.patient.in_phase("setup")

    for side in ("left", "right"):
        listener.stays(lift(side)[0])
        listener.hears(f"Work your {side} leg.")
        listener.hears("Begin.")
        for number in (1, 2):
            listener.lifts(side)
            listener.hears("Hold.")
            if (side, number) == ("left", 1):
                listener.fits_either_way("holding", "#ring, #side, #cue, #live button")
            listener.hears("And relax.")
            listener.hears(f"That is {number}.")
        listener.hears("onto your left side" if side == "left" else "Finished.")
    listener.patient.sees("#outcome", "4 of 4")
    heard = listener.transcript()
    assert [one for one in heard if one.startswith("CUT SHORT") and len(one) > 16] == []
    for step in definition_of(SLUG).instructions:
        assert heard.count(step) == 1


def test_the_guide_carries_on_in_the_same_page_when_the_camera_fails(visit, server):
    listener = Listener(visit, server)
    page = listener.page
    page.wait_for_timeout(650)
    page.click("#placed")
    expect(page.locator("#live")).to_be_visible()
    listener.stays(lift("left")[0])
    listener.hears("First, listen.")
    listener.fits_either_way("steps", "#cue, #live button")
    listener.patient.press("I am ready")
    listener.hears("Begin.")
    listener.lifts("left")
    listener.hears("That is 1.")

    page.evaluate("() => { window.isSamePage = true }")
    page.evaluate("() => camera.srcObject.getTracks()[0].dispatchEvent(new Event('ended'))")
    listener.hears("without the camera")
    listener.hears("Get into position. Work your left side.")
    assert page.evaluate("() => isSamePage")
    listener.patient.press("I am ready")
    listener.hears("2. ")
    page.keyboard.press("Space")
    expect(page.locator("#hurting")).to_be_visible()
    listener.transcript()
