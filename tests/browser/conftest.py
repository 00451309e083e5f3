import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.people import CHROMIUM_FLAGS, FAKE_CAMERA, Visitor
from tests.processes import PASSWORD, Bridge, Server, manage

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def chromium():
    names = (os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    if path := next(filter(None, map(shutil.which, names)), None):
        return path
    if os.environ.get("REQUIRE_BROWSER"):
        pytest.fail("Chromium is required here, and is not on the PATH")
    pytest.skip("Chromium is not on the PATH. Install it, or name it in CHROMIUM.")


@pytest.fixture
def visit(chromium):
    """Opens a browser of its own for each visitor. No page may raise, or leave its origin."""
    visitors = []
    with sync_playwright() as playwright:

        def open_browser(server, *flags):
            browser = playwright.chromium.launch(
                executable_path=chromium, args=[*CHROMIUM_FLAGS, *flags]
            )
            page = browser.new_context(viewport={"width": 1000, "height": 640}).new_page()
            visitors.append(Visitor(page, server))
            return visitors[-1]

        yield open_browser
        assert [problem for visitor in visitors for problem in visitor.problems] == []


@pytest.fixture(scope="session")
def new_clinic(tmp_path_factory):
    folder = tmp_path_factory.mktemp("template") / "clinic"
    stock = f"call_command('migrate', verbosity=0); cast({PASSWORD!r})"
    manage(folder, f"from django.core.management import *; from tests.clinic import *; {stock}")
    return folder


@pytest.fixture
def server(chromium, new_clinic, tmp_path):
    with Server(shutil.copytree(new_clinic, tmp_path / "clinic")) as running:
        yield running
    assert "Traceback" not in running.log.read_text()


@pytest.fixture
def therapist(visit, server):
    return visit(server).sign_in("therapist")


@pytest.fixture
def patient(visit, server):
    person = visit(server, *FAKE_CAMERA)
    person.use_simulated_tracker("hip-knee-flexion")
    return person


@pytest.fixture
def bridge(tmp_path):
    yield (bridge := Bridge(tmp_path / "bridge"))
    bridge.kill()
