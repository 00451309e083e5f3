"""Correcting verdicts, retraining and saying "that hurts", against a real server."""

from playwright.sync_api import expect

from tests.learning.stock import CUE, STOOPED, UPRIGHT, stooping
from tests.processes import manage

TWO_SESSIONS = """
from patients.models import User
from tests.clinic import prescribe
from tests.learning.stock import stooped_session
prescription = prescribe(User.objects.get(email="patient@clinic.invalid").patient, repetitions=6)
for seed in (1, 2):
    stooped_session(prescription, seed=seed, webcam=True)
prescription.sessions.update(day=prescription.starts_on)
"""


def test_corrected_verdicts_train_a_model_whose_cue_the_patient_then_gets(
    therapist, patient, server
):
    page = therapist.page
    manage(server.folder, TWO_SESSIONS)
    therapist.open_last_session()
    therapist.sees("#good", "6")
    therapist.goes("Faults and their model")
    therapist.goes("Train a new version")
    therapist.sees("main", "There are 0 good ones")
    page.locator("#own-fault").get_by_label("Name").fill("Stooping")
    page.locator("#own-fault").get_by_label("Cue").fill(CUE)
    therapist.goes("Add the fault", "The review")

    stooping_button = page.locator("#verdicts").get_by_role("button", name="Stooping")
    key = stooping_button.get_attribute("aria-keyshortcuts").lower()
    expect(page.locator("#replay-loading")).to_be_hidden()
    page.keyboard.type(f"gj{key}jgj{key}jgj{key}")
    expect(page.get_by_text("Corrected: Stooping")).to_have_count(3)
    therapist.sees("#good", "3")
    expect(stooping_button).to_have_attribute("aria-pressed", "true")
    therapist.inspect("verdicts", "#curves canvas")

    therapist.goes("Earlier")
    therapist.press("Watch repetition 2")
    page.context.set_offline(True)
    stooping_button.click()
    therapist.sees("#unsaved", "may not be saved")
    page.context.set_offline(False)
    page.locator("#rate-7").click()
    therapist.sees("#rate", "Rated by")
    therapist.sees("#unsaved", "Repetition 2:")
    for number in (2, 4, 6):
        therapist.press(f"Watch repetition {number}")
        stooping_button.click()
    therapist.press("I agree with the remaining 3")
    expect(page.get_by_text("Agreed")).to_have_count(3)
    expect(page.locator("#unsaved")).to_be_hidden()

    therapist.goes("Faults and their model", "Train a new version")
    therapist.sees("#versions", "On offer", seconds=120)
    therapist.inspect("fault-model", ".matrix")
    therapist.goes("Use it")
    therapist.sees("#versions", "In use")

    patient.sign_in("patient").start().begin()
    for count, lean in enumerate((UPRIGHT, STOOPED, UPRIGHT), 1):
        patient.perform(stooping((lean,), 7, lead_s=0.2))
        patient.sees("#count", str(count))
        expect(patient.page.locator("#cue")).to_have_attribute(
            "data-tone", "fix" if lean else "good"
        )
    assert sum(CUE in words for words in patient.spoken()) == 1


def test_the_space_bar_pauses_and_marks_the_moment_for_the_therapist(therapist, patient):
    therapist.prescribe("Knee lift", "Right", sets=1, repetitions=2)
    patient.sign_in("patient").start().begin()
    page = patient.page
    patient.inspect("live", "#garden canvas")
    page.set_viewport_size({"width": 740, "height": 340})
    for part in ("#count", "#cue", "#hurts", "#stop"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.8)
    patient.move(reach=72)
    patient.sees("#count", "1")
    patient.press("Pause")
    patient.press("Carry on")
    patient.in_phase("active")
    for _ in range(2):
        page.keyboard.press("Space")
    patient.sees("#hurting", "rest a moment")
    patient.in_phase("paused")
    patient.inspect("hurting", "#hurting")
    patient.press("It has eased")
    patient.in_phase("active")
    patient.press("Pause")
    page.keyboard.press("Space")
    patient.press("It has eased")
    patient.in_phase("active")
    patient.move(reach=72)
    patient.in_phase("done")
    patient.press("That hurts")
    page.wait_for_timeout(4000)
    patient.press("Stop this exercise")
    patient.sees("#outcome", "You did 2 of 2")
    patient.sees("main", "Rest now")

    therapist.goes("Triage", "Said “that hurts”")
    expect(therapist.page.locator("#hurts button")).to_have_count(3)
    therapist.sees("#pain", "Face: not measured")
