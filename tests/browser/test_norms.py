"""From building a norm to the patient watching a flag, against a real server and its workers."""

from playwright.sync_api import expect

from tests.browser.people import FAKE_CAMERA
from tests.learning.norms import SLUG, csv_of, healthy
from tests.processes import manage

A_SESSION = """
from patients.models import User
from tests.clinic import prescribe, scored_session
from tests.learning.norms import GOOD, LEANING
patient = User.objects.get(email="patient@clinic.invalid").patient
scored_session(prescribe(patient, repetitions=6), [GOOD] * 4 + [LEANING, GOOD])
"""


def open_the_norm(therapist):
    therapist.goes("Exercises", "Norms")
    therapist.page.select_option("#exercise", SLUG)
    therapist.goes("Continue")


def position(visitor):
    return float(visitor.page.input_value("#position"))


A_HOLD = """
from patients.models import User
from tests.kinds.holds.stock import held
held(User.objects.get(email="patient@clinic.invalid").patient, seconds=(9, 8))
"""


def test_a_first_session_has_its_plot(therapist, server):
    for name, session in (("holds", A_HOLD), ("repetitions", A_SESSION)):
        manage(server.folder, session)
        therapist.open_last_session()
        therapist.goes("Against the norm")
        therapist.sees("#figures", "The starting norm")
        therapist.inspect(f"starting-norm-{name}", "#channels canvas")
    expect(therapist.page.locator(".flag").first).to_contain_text("Trunk lean, sideways")


def test_from_building_a_norm_to_clicking_a_flag(therapist, visit, server):
    page = therapist.page
    manage(server.folder, A_SESSION)
    open_the_norm(therapist)
    therapist.goes("Train the norm")
    therapist.sees("main", "There are 0 repetitions")
    therapist.goes("Upload files")
    files = [
        {"name": f"{k}.csv", "mimeType": "text/csv", "buffer": csv_of(healthy(k, 10))}
        for k in range(3)
    ]
    page.set_input_files("[type=file]", files)
    therapist.choose("Each is another person")
    page.get_by_label("may keep these recordings").check()
    therapist.goes("Upload", "Train the norm")
    therapist.sees("#training", "Version 1 is")
    therapist.sees("#versions", "people who were left out", seconds=180)
    expect(page.locator("[data-awaiting]")).to_have_count(0)

    therapist.open_last_session()
    therapist.goes("Against the norm")
    therapist.inspect("anomalies", "#phase canvas")
    flag = page.locator(".flag").first
    expect(flag).to_contain_text("Trunk lean, sideways")
    start, end = (float(flag.get_attribute(f"data-{edge}")) for edge in ("start", "end"))

    for chart in ("#score", "#heat", "#channels .beside > :first-child", "#phase"):
        page.fill("#position", page.get_attribute("#position", "max")[:2])
        page.locator(f"{chart} .u-over").first.click(position={"x": 10, "y": 20})
        assert position(therapist) < 8, chart
    # The highest or the lowest of the overlaid lines is the repetition that leans.
    overlay, reached = page.locator("#channels .beside > :last-child .u-over").first, []
    box = overlay.bounding_box()
    for y in (2, box["height"] - 2):
        overlay.click(position={"x": box["width"] / 2, "y": y})
        reached.append(start < position(therapist) < end)
    assert sorted(reached) == [False, True]

    page.fill("#position", "0")
    therapist.press("Watch the flag")
    expect(flag).to_contain_class("selected")
    assert start - 0.1 <= position(therapist) <= end + 0.1

    therapist.press("Dismiss")
    therapist.sees("#flags", "Dismissed")
    therapist.press("Confirm")
    therapist.sees("#flags", "Confirmed")
    flag.get_by_text("Comment to the patient").click()
    flag.get_by_label("Your comment").fill("Stay tall here")
    page.context.set_offline(True)
    therapist.press("Send with the replay")
    therapist.sees("[data-unsent]", "may not have arrived")
    page.context.set_offline(False)
    therapist.press("Send with the replay")
    therapist.sees(".comment", "Stay tall here")
    page.close()

    patient = visit(server).sign_in("patient")
    patient.goes("Messages", "Watch the replay")
    patient.sees("main", "Stay tall here")
    expect(patient.page.locator("#replay-loading")).to_be_hidden()
    assert start - 2.2 < position(patient) < end + 2.2


def test_recording_a_volunteer_survives_a_lost_connection(visit, server):
    therapist = visit(server, *FAKE_CAMERA)
    therapist.use_simulated_tracker(SLUG)
    open_the_norm(therapist.sign_in("therapist"))
    therapist.goes("Record a volunteer")
    page = therapist.page
    page.get_by_label("agree to be recorded").check()
    therapist.press("Record Slow")
    therapist.sees("#prompt", "Begin. Slowly")
    for _ in range(5):
        therapist.move(reach=72)
    page.wait_for_function("() => queued.length === 0", timeout=60_000)
    page.context.set_offline(True)
    therapist.press("Finish this take")
    therapist.sees("#trouble", "may not have arrived")
    page.context.set_offline(False)
    therapist.press("Send it again")
    therapist.sees("#slow", "repetitions of volunteer 1")
    therapist.goes("Norm for")
    therapist.sees("#recordings", "Volunteer 1")
