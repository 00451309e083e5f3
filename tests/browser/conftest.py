import copy
import json
import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests import pictures
from tests.browser.people import CHROMIUM_FLAGS, FAKE_CAMERA, Visitor
from tests.browser.relay import Relay
from tests.processes import PASSWORD, Bridge, Server, manage

expect.set_options(timeout=30_000)

# With no graphics card, smoothing the figure's edges takes the time that the frames need.
NO_ANTIALIASING = """{
  const canvas = HTMLCanvasElement.prototype, real = canvas.getContext;
  canvas.getContext = function (kind, options) {
    return real.call(this, kind, { ...options, antialias: false });
  };
}"""
# Otherwise it would be a race which coach a test met. `Visitor.keep_engine` lifts this.
NO_ENGINE = """{
  const real = fetch;
  window.fetch = (address, options) =>
    String(address).endsWith("/engine/manifest.json") && !window.keepsEngine
      ? Promise.resolve(new Response(null, { status: 404 }))
      : real(address, options);
}"""
# Likewise whether a cut connection met the offline Today. `test_offline_day` has its own browser.
NO_PLAN = """{
  const real = fetch;
  window.fetch = (address, options) =>
    address === "/offline/plan/"
      ? Promise.resolve(new Response(null, { status: 204 }))
      : real(address, options);
}"""
CASTS = """
import functools, json
from django.contrib.auth import base_user
from django.core.management import call_command
from tests.clinic import cast
call_command("migrate", verbosity=0)
# Everybody has the same password, and hashing it is slow on purpose.
base_user.make_password = functools.cache(base_user.make_password)
patients = [cast({password!r}, suffix).patient for suffix in {suffixes!r}]
print(json.dumps([(p.email.split('@')[1], p.patient.pk) for p in patients]))
"""


def found_clinics(folder, suffixes):
    """The email domain and the patient's id in each."""
    return json.loads(manage(folder, CASTS.format(password=PASSWORD, suffixes=suffixes)))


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

        def open_browser(server, *flags, program=chromium):
            browser = playwright.chromium.launch(
                executable_path=program, args=[*CHROMIUM_FLAGS, *flags]
            )
            context = browser.new_context(viewport={"width": 1000, "height": 640})
            context.add_init_script(NO_ENGINE)
            context.add_init_script(NO_PLAN)
            if not (pictures.IS_TAKING or os.environ.get("SCREENSHOTS")):
                context.add_init_script(NO_ANTIALIASING)
            visitors.append(Visitor(context.new_page(), server))
            return visitors[-1]

        yield open_browser
        assert [problem for visitor in visitors for problem in visitor.problems] == []


@pytest.fixture(scope="session")
def new_clinic(tmp_path_factory):
    folder = tmp_path_factory.mktemp("template") / "clinic"
    found_clinics(folder, [""])
    return folder


@pytest.fixture(scope="session")
def shared_server(request, tmp_path_factory):
    """One server, and an unused clinic on it for each journey."""
    folder = tmp_path_factory.mktemp("shared") / "clinic"
    journeys = [one for one in request.session.items if one.get_closest_marker("e2e")]
    journeys = [one for one in journeys if "server" in one.fixturenames]
    clinics = found_clinics(folder, list(range(len(journeys))))
    with Server(folder) as running:
        yield running, clinics


@pytest.fixture
def server(request, chromium, tmp_path):
    """An `e2e` journey has a clinic on the shared server. Any other test has a whole server."""
    if request.node.get_closest_marker("e2e"):
        shared, clinics = request.getfixturevalue("shared_server")
        running, earlier = copy.copy(shared), len(shared.log.read_text())
        running.domain, running.patient = clinics.pop()
        yield running
    else:
        folder = shutil.copytree(request.getfixturevalue("new_clinic"), tmp_path / "clinic")
        with Server(folder) as running:
            yield running
        earlier = 0
    assert "Traceback" not in running.log.read_text()[earlier:]


@pytest.fixture
def network(server):
    """Playwright's own offline mode lets a closing page's last request through."""
    with Relay(server) as relay:
        yield relay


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
