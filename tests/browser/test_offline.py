"""A poor connection: sessions that arrive late, signing out, and the installed app."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.people import CHROMIUM_FLAGS, FAKE_CAMERA, Visitor
from tests.browser.test_main_job import serials
from tests.processes import PASSWORD, wait_until

PRESCRIBE = """
from patients.health import take_check
prescribe(patient, repetitions=4)
take_check(patient, {}, 2)
"""
STORED = """async () => ({
  local: Object.keys(localStorage),
  session: Object.keys(sessionStorage),
  databases: (await indexedDB.databases()).map(({ name }) => name),
  cached: (await Promise.all((await caches.keys()).map(async (name) =>
    (await (await caches.open(name)).keys()).map(({ url }) => new URL(url).pathname)))).flat(),
})"""


@pytest.fixture
def remote(visit, server, network):
    server.run(PRESCRIBE)
    patient = visit(network, *FAKE_CAMERA)
    patient.use_simulated_tracker("hip-knee-flexion")
    return patient.sign_in("patient").prepared()


def another_tab(patient, path="/"):
    tab = Visitor(patient.page.context.new_page(), patient.server)
    tab.problems = patient.problems
    tab.page.goto(patient.server.url + path)
    return tab


def start_recording(patient):
    patient.page.bring_to_front()
    patient.page.goto(f"{patient.server.url}/exercises/1/")
    patient.turn_on_camera()
    patient.in_phase("countdown")


def move_through(patient):
    """With no coach to count it. The tracker takes up a clip only when the one before is over."""
    patient.move()
    patient.page.evaluate("() => { queued.push(Array(15).fill(rest), [rest]) }")
    wait_until(lambda: patient.page.evaluate("() => !queued.length"))


def assert_nothing_is_left(page):
    stored = page.evaluate(STORED)
    assert all(re.match("/offline/$|/static/dist/offline/", path) for path in stored.pop("cached"))
    assert stored == {"local": [], "session": [], "databases": []}


@pytest.mark.e2e
def test_an_offline_session_arrives_whole_and_only_under_its_own_patient(remote, network, server):
    remote.press("Start")
    remote.begin()
    remote.move()
    remote.sees("#count", "1")

    network.cut()
    move_through(remote)
    remote.sees("#offline", "coaching and safety warnings are off")
    remote.photograph("offline-exercise")
    made = remote.page.evaluate("() => { hurts.click(); return Number(sessionStorage.serial) }")
    remote.press("Stop this exercise")
    remote.sees("#may-close", "It is safe on this device")
    remote.sees("#unheard", "Your therapist does not know yet")
    remote.inspect("offline-ended", "#unsent")

    later = another_tab(remote)
    remote.page.close()
    later.sees("#waiting", "A session is waiting on this device")
    later.inspect("offline-page")
    # The sign-in has run out by the time that the network is back, and somebody else comes first.
    later.page.context.clear_cookies()
    network.mend()
    later.sees("#sign-in-to-send", "A session is waiting")
    later.sign_in("neighbour").sees("h1", "Hello")
    later.press("Sign out")
    later.sees("#leaving [data-when=others]", "Somebody else's session")
    later.press("Stay signed in")
    assert server.endings() == [("",)]

    later.page.context.clear_cookies()
    later.page.goto(f"{network.url}/learn/")
    later.page.get_by_label("Email").fill(f"patient@{server.domain}")
    later.page.get_by_label("Password").fill(PASSWORD)
    later.goes("Sign in")
    later.sees("#arrived", "has reached the clinic")
    later.inspect("offline-arrived")
    later.goes("See it, and rate your pain")
    later.sees("#outcome", "You did 2 of 4")
    assert server.endings() == [("pain",)]
    assert server.results("count, hurts") == [(2, 1)]
    stored = serials(server)
    assert stored == list(range(1, len(stored) + 1))
    assert len(stored) == made

    network.cut()
    later.page.get_by_role("button", name="3", exact=True).click()
    later.sees("#not-sent", "may not have reached the clinic")
    network.mend()
    # Any sooner, and it would be taken for a double click.
    later.page.get_by_role("button", name="3", exact=True).click(delay=2500)
    later.sees("main", "Saved: 3.")


def test_signing_out_sends_first_warns_and_leaves_nothing(remote, network, server):
    start_recording(remote)
    expect(remote.page.locator("header [data-sign-out]")).to_be_hidden()
    home = another_tab(remote)
    for page in (remote.page.url, f"{network.url}/progress/"):
        home.page.goto(page)
        home.press("Sign out")
        home.sees("#leaving [data-when=running]", "open in another tab")
        home.press("Stay signed in")

    network.cut()
    remote.page.bring_to_front()
    remote.press("Stop")
    remote.press("I am tired")
    remote.sees("#saving", "Saving")
    remote.page.goto("about:blank")
    home.page.bring_to_front()
    home.press("Sign out")
    home.sees("#leaving [data-when=unsent]", "has not been sent")
    home.inspect("sign-out-warning", "#leaving")
    network.mend()
    home.sees("#leaving [data-when=clear]", "Everything has been sent")
    home.press("Stay signed in")
    assert server.endings() == [("tired",)]

    start_recording(remote)
    home.page.bring_to_front()
    home.page.goto(f"{network.url}/sign-out/")
    network.cut()
    home.page.evaluate("() => { localStorage['marks:99'] = '[]'; sessionStorage.draft = 'Sore' }")
    home.page.locator("main").get_by_role("button", name="Sign out").click()
    home.press("Delete it and sign out")
    for tab in (home, remote):
        tab.sees("#signed-out", "You are signed out")
    # The stand-in for the tracker counts its frames there until its page has gone.
    remote.page.evaluate("() => sessionStorage.removeItem('serial')")
    assert server.rows("select count(*) from django_session") == [(1,)]
    network.mend()
    for tab in (home, remote):
        expect(tab.page.get_by_label("Password")).to_be_visible()
        assert_nothing_is_left(tab.page)
    assert server.rows("select count(*) from django_session") == [(0,)]
    home.page.go_back()
    expect(home.page.get_by_label("Password")).to_be_visible()


def test_the_portal_installs_and_signs_out_even_if_its_script_fails(
    visit, chromium, network, tmp_path
):
    # A private window installs nothing, so this one has a profile.
    launcher = visit(network).page.context.browser.browser_type
    with launcher.launch_persistent_context(
        tmp_path / "profile", executable_path=chromium, args=CHROMIUM_FLAGS
    ) as context:
        patient = Visitor(context.pages[0], network).sign_in("patient").prepared()
        tools = context.new_cdp_session(patient.page)
        assert tools.send("Page.getAppManifest")["errors"] == []
        assert tools.send("Page.getInstallabilityErrors") == {"installabilityErrors": []}

        network.cut()
        patient.page.goto(f"{network.url}/progress/")
        patient.sees("#nothing-waiting", "Nothing is waiting")
        network.mend()
        patient.sees("h1", re.compile("progress", re.IGNORECASE))

        patient.page.route("**/base.js", lambda route: route.abort())
        patient.page.goto(network.url)
        patient.page.evaluate("() => { localStorage['marks:1'] = '[]'; indexedDB.open('outbox') }")
        patient.goes("Sign out")
        patient.sees("#unchecked", "could not check")
        patient.inspect("sign-out-unchecked")
        patient.page.locator("main").get_by_role("button", name="Sign out").click()
        expect(patient.page.get_by_label("Password")).to_be_visible()
        assert_nothing_is_left(patient.page)
        assert patient.problems == []
