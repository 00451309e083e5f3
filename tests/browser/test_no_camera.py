"""A patient exercises with no camera: by ear, by a tick, and when the camera fails."""

from playwright.sync_api import expect

PRESCRIBE = """
from tests.kinds.self_reported.stock import prescribe_untracked
patient.precautions.create(measure="hip_flexion", most_deg=90, side="left")
held = prescribe_untracked(patient, "quad-set", repetitions=2, hold_s=5, note="Keep breathing")
tracked = prescribe(patient, side="left", lower_s=3, support="one_hand")
print(held.pk, tracked.pk)
"""
SPEECH = """
window.spoken = []; speechSynthesis.speak = (words) => spoken.push(words.text);
speechSynthesis.getVoices = () => [];
"""


def seeded(visit, server):
    held, tracked = server.run(PRESCRIBE).split()
    patient = visit(server)
    patient.page.add_init_script(SPEECH)
    patient.sign_in("patient").sees("h1", "Hello")
    return patient, f"{server.url}/exercises/{held}/", f"{server.url}/exercises/{tracked}/"


def test_the_guide_survives_a_reload_and_the_therapist_sees_the_report(visit, server):
    patient, held, _tracked = seeded(visit, server)
    page = patient.page
    page.goto(held)
    patient.inspect("guide-intro")
    patient.press("Start")
    patient.sees("#end-rest", "Skip the steps")
    patient.inspect("guide-steps", "#live")
    patient.press("Skip the steps")
    patient.sees("#cue", "Get into position.")
    patient.inspect("guide-ready", "#live")
    patient.press("I am ready")
    patient.sees("#cue", "Hold.")
    patient.photograph("guide-hold")
    patient.sees("#count", "2")
    assert patient.spoken()[-4:] == ["1. Ease into it.", "Hold.", "And relax.", "2. Ease into it."]

    page.reload()
    patient.press("Continue")
    patient.sees("#cue", "Get back into position.")
    page.wait_for_timeout(700)
    patient.press("I am ready")
    expect(page.get_by_label("How many did you do in all?")).to_have_value("2")
    patient.choose("4")
    patient.inspect("guide-questions", "#asking")
    patient.goes("Save")
    patient.sees("main", "You did 2 of 2.")
    patient.inspect("reported-summary")

    therapist = visit(server).sign_in("therapist")
    therapist.sees("h1", "Triage")
    therapist.open_patient()
    therapist.sees(".reported-work", "1 session")
    therapist.inspect("reported-card")
    therapist.goes("Latest:")
    therapist.sees("main", "Reported, not measured")
    therapist.inspect("reported-review")


def test_a_failed_camera_leads_to_the_guide_and_a_tick_can_be_undone(visit, server):
    patient, held, tracked = seeded(visit, server)
    page = patient.page
    page.goto(tracked)
    patient.sees("#details", "Hold on with one hand")
    patient.turn_on_camera()
    patient.sees("#trouble", "Do it with no camera")
    patient.goes("Do it with no camera")
    expect(page.locator("#demonstration canvas")).to_be_visible()
    patient.inspect("guide-tracked-intro")
    for button in ("Start", "Skip the steps", "I am ready"):
        page.wait_for_timeout(700)
        patient.press(button)
    patient.sees("#cue", "Slowly back.")
    patient.photograph("guide-figure")
    patient.press("That hurts")
    patient.press("It has eased")
    patient.press("Stop")
    patient.press("I am tired")
    patient.press("More")
    patient.goes("Save")

    page.goto(held)
    patient.goes("I have already done it")
    patient.inspect("tick-off")
    patient.goes("I did it yesterday", "Change number or effort")
    patient.press("Fewer")
    patient.inspect("correct-report")
    patient.goes("Save")
    patient.sees("main", "You did 1 of 2.")
    patient.goes("Undo this tick")
    patient.sees("main", "is undone")
