"""The demo's pages, on a phone and a desktop. Set SCREENSHOTS to a folder to keep pictures."""

import os
from pathlib import Path
from uuid import UUID

import pytest

from tests.processes import Server

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def demo(chromium, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("pages") / "demo", "demo") as server:
        yield server


@pytest.mark.parametrize(("width", "height"), [(360, 740), (1440, 900)])
def test_pages_fit_and_are_accessible(visit, demo, width, height):
    visitor = visit(demo)
    page = visitor.page
    page.set_viewport_size({"width": width, "height": height})

    def check(name, ready="h1"):
        page.locator(ready).first.wait_for()
        page.mouse.move(0, 0)
        page.wait_for_timeout(400)
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=Path(folder, f"{name}-{width}.png"), full_page=True)
        assert page.evaluate("() => document.documentElement.scrollWidth") <= width, name
        assert visitor.accessibility_violations() == [], name

    def follow(link, name, ready="h1"):
        with page.expect_navigation():
            visitor.press(link)
        check(name, ready)

    page.goto(demo.url)
    check("sign-in")
    follow("Therapist", "patients")
    follow("Passed a safety limit", "review", "#curves canvas")
    page.goto(demo.url)
    follow("Margaret", "patient", ".trends canvas")
    follow("Change precautions", "precautions")
    follow("Margaret", "patient", ".trends canvas")
    follow("Prescribe an exercise", "choose")
    follow("Sit to stand", "prescribe", "#demonstration canvas")
    follow("Sign out", "sign-in")
    follow("Clinic admin", "clinic")
    page.goto(f"{demo.url}/patients/1/")
    check("not-found")
    follow("Sign out", "sign-in")
    follow("Exercise with your webcam", "today")
    [(session,)] = demo.rows("select id from exercises_session where patient_id = 1 limit 1")
    follow("Start", "exercise", "#demonstration canvas")
    follow("Watch an example", "example", "#demonstration canvas")
    visitor.press("Play the example")
    visitor.sees("#count", "1")
    check("live", "#garden canvas")
    visitor.press("Stop")
    check("stopping", "#stopping")
    page.goto(f"{demo.url}/sessions/{UUID(session)}/summary/")
    check("summary")
