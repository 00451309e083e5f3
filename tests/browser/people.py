"""What a therapist or a patient does in the browser."""

import io
import json
import os
import re
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import expect

from motion.definitions import definition_of
from motion.recording import JOINT_INDEX, JOINTS
from motion.simulator.performance import Attempt, Performer, perform
from motion.simulator.webcam import filmed
from tests import pictures
from tests.processes import PASSWORD, wait_until

CHROMIUM_FLAGS = (
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    *("--disable-quic", "--enable-unsafe-swiftshader"),
)
FAKE_CAMERA = ("--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream")
IS_PREPARED = (
    "async () => Boolean(navigator.serviceWorker.controller && await caches.match('/offline/'))"
)
HAS_ENGINE = "async () => Boolean(await caches.match('/static/dist/engine/kept.json'))"
AXE = Path(__file__).parents[2] / "frontend/node_modules/axe-core/axe.min.js"
LEFT_LANDMARKS = {"shoulder": 11, "elbow": 13, "wrist": 15, "hand": 19}
LEFT_LANDMARKS |= {"hip": 23, "knee": 25, "ankle": 27, "foot": 31, "heel": 29, "ear": 7}


def landmarks(slug, attempt):
    definition = definition_of(slug)
    stream = perform(definition, [attempt], Performer(rate_hz=20, lead_s=0.2))
    return landmarks_in(stream, definition)


def landmarks_in(stream, definition):
    return landmarks_of(stream, 90 if definition.view == "side" else 0)


def landmarks_of(stream, turn_deg=0, **camera):
    """`stream` is at 20 Hz."""
    stream = filmed(stream, turn_deg, **camera)
    joints = stream.values[:, :-1].reshape(len(stream), len(JOINTS), 6)
    frames = np.zeros((len(stream), 33, 6))
    for joint, index in LEFT_LANDMARKS.items():
        frames[:, index] = joints[:, JOINT_INDEX[f"left_{joint}"]]
        frames[:, index + 1] = joints[:, JOINT_INDEX[f"right_{joint}"]]
    frames[:, 0] = joints[:, JOINT_INDEX["nose"]]
    return frames.tolist()


class Visitor:
    def __init__(self, page, server):
        self.page, self.server, self.problems = page, server, []
        page.on("pageerror", lambda error: self.problems.append(str(error)))
        page.on("dialog", lambda question: question.accept())
        page.on("console", self._note_violation)
        page.on("request", self._note_other_origin)

    def _note_violation(self, message):
        if "Content Security Policy" in message.text:
            self.problems.append(message.text)

    def _note_other_origin(self, request):
        if not request.url.startswith((self.server.url, "data:", "blob:")):
            self.problems.append(request.url)

    def press(self, name):
        page = self.page
        page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.click()

    def goes(self, *names):
        for name in names:
            with self.page.expect_navigation():
                self.press(name)

    def sees(self, selector, text, seconds=30):
        expect(self.page.locator(selector).first).to_contain_text(text, timeout=1000 * seconds)
        expect(self.page.locator(selector).first).to_be_visible()

    def sign_in(self, role):
        self.page.goto(self.server.url)
        self.page.get_by_label("Email").fill(f"{role}@{self.server.domain}")
        self.page.get_by_label("Password").fill(PASSWORD)
        self.press("Sign in")
        return self

    def prepared(self):
        """Waits on Today until the service worker can show its page with no network."""
        self.sees("h1", "Hello")
        wait_until(lambda: self.page.evaluate(IS_PREPARED))
        return self

    def keep_engine(self):
        """Waits on Today until the device could coach by itself. Otherwise the server does."""
        self.sees("h1", "Hello")
        self.page.context.add_init_script("window.keepsEngine = true")
        self.page.reload()
        wait_until(lambda: self.page.evaluate(HAS_ENGINE))
        return self

    def choose(self, label):
        self.page.locator("label").filter(has_text=re.compile(rf"^\s*{label}\s*$")).first.click()

    def answer_health_check(self, yes=None):
        self.sees("h1", "How are you today?")
        for question in self.page.locator(".health-question:has(.choice)").all():
            flagged = yes and yes in question.inner_text()
            question.locator("label", has_text="Yes" if flagged else "No").click()
        self.choose("2")

    def start(self):
        """From Today, through the health check, to the exercise's page."""
        self.press("Start")
        self.answer_health_check()
        self.press("Continue")
        return self

    def prescribe(self, exercise, side=None, **numbers):
        self.page.goto(f"{self.server.url}/patients/")
        self.goes("Test patient", "Prescribe exercises")
        row = self.add_exercise(exercise)
        if side:
            row.locator("label", has_text=side).first.click()
        row.locator("summary").click()
        for permission in row.get_by_label("Allowed at home").all():
            permission.check()
        for name, value in numbers.items():
            row.locator(f"[name$='-{name}']").fill(str(value))
        self.page.get_by_role("button", name="Save", exact=True).click()
        self.sees("main", "Saved:")

    def add_exercise(self, name):
        """In the builder. Returns its row."""
        self.page.get_by_role("searchbox").fill(name)
        self.page.locator("#found b").get_by_text(re.compile(f"^{re.escape(name)}")).first.click()
        return self.page.locator("#rows > li", has_text=name).last

    def open_patient(self, path=""):
        self.page.goto(f"{self.server.url}/patients/{self.server.patient}/{path}")

    def open_last_session(self):
        self.open_patient()
        self.page.locator("#sessions tbody a").first.click()
        expect(self.page.locator("#replay canvas")).to_be_visible()
        expect(self.page.locator("#replay-loading")).to_be_hidden()

    def use_simulated_tracker(self, slug):
        self.slug = slug
        script = (Path(__file__).parent / "tracker.js").read_text()
        script += f"window.rest = {json.dumps(landmarks(slug, Attempt())[0])};"
        self.page.add_init_script(script)
        self.page.evaluate(f"() => {{ {script} }}")
        self.page.add_init_script(
            "window.spoken = []; speechSynthesis.speak = (words) => spoken.push(words.text);"
            "speechSynthesis.getVoices = () => [];"
        )

    def in_phase(self, phase):
        expect(self.page.locator("#live")).to_have_attribute("data-phase", phase)

    def turn_on_camera(self, button="Start"):
        """From an exercise's page, through the screen that says where the phone goes."""
        self.page.locator("#start").wait_for()
        for box in self.page.locator("#safety input").all():
            box.check()
        self.page.locator("#start", has_text=button).click()
        if self.page.locator("#placing").is_visible():
            # A quicker tap would be taken for a shaking hand's second one.
            self.page.wait_for_timeout(650)
            self.page.click("#placed")

    def begin(self, button="Start"):
        self.turn_on_camera(button)
        expect(self.page.locator("#live")).to_be_visible()
        self.in_phase("countdown")
        self.in_phase("active")

    def move(self, **attempt):
        self._queue(landmarks(self.slug, Attempt(speed=1.6, pause_s=0, **attempt)))

    def perform(self, stream):
        self._queue(landmarks_in(stream, definition_of(self.slug)))

    def _queue(self, clip):
        self.page.evaluate("(clip) => { queued.push(JSON.parse(clip)) }", json.dumps(clip))

    def spoken(self):
        return self.page.evaluate("() => spoken")

    def photograph(self, name):
        if folder := os.environ.get("SCREENSHOTS"):
            self.page.screenshot(path=Path(folder, f"{name}.png"))

    def illustrate(self, name, height=640, width=1000):
        """The top of the page, for the docs."""
        if pictures.IS_TAKING:
            page, usual = self.page, self.page.viewport_size
            page.set_viewport_size({"width": width, "height": height})
            page.evaluate("() => scrollTo({ top: 0, behavior: 'instant' })")
            page.mouse.move(0, 0)
            page.wait_for_timeout(250)
            taken = page.screenshot(animations="disabled")
            pictures.keep(name, Image.open(io.BytesIO(taken)))
            page.set_viewport_size(usual)

    def inspect(self, name, ready="h1"):
        """The page fits a phone and a desktop, and axe-core finds nothing serious on either."""
        page, usual = self.page, self.page.viewport_size
        page.locator(ready).first.wait_for()
        page.mouse.move(0, 0)
        page.evaluate(AXE.read_text())
        for width, height in ((360, 740), (1440, 900)):
            page.set_viewport_size({"width": width, "height": height})
            page.wait_for_timeout(250)
            if folder := os.environ.get("SCREENSHOTS"):
                page.screenshot(path=Path(folder, f"{name}-{width}.png"), full_page=True)
            if page.evaluate("() => document.documentElement.scrollWidth") > width:
                self.problems.append(f"{name} is wider than {width} px")
            for found in page.evaluate("async () => (await axe.run()).violations"):
                if found["impact"] in ("serious", "critical"):
                    self.problems.append(
                        f"{name}: {found['id']}: {found['nodes'][0]['html'][:150]}"
                    )
        page.set_viewport_size(usual)
