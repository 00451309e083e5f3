"""Follows the pages under docs/start in a new clinic, and takes their screenshots.

Simulated landmarks stand in for the pose tracker's.
"""

import re
from pathlib import Path

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from tests.browser.people import FAKE_CAMERA
from tests.processes import PASSWORD, Server, rehab

pytestmark = pytest.mark.illustrates
START = Path(__file__).parents[2] / "docs/start"


class Walk:
    """Remembers the words of every page that it is shown."""

    def __init__(self):
        self.seen = ""

    def read(self, person):
        self.seen += person.page.text_content("body")

    def goes(self, person, *names):
        for name in names:
            self.read(person)
            person.goes(name)
        self.read(person)

    def photograph(self, person, name, height=640):
        self.read(person)
        person.illustrate(f"start-{name}", height, 1000 if name.startswith("patient") else 1280)


def fill(person, **fields):
    for name, value in fields.items():
        person.page.fill(f"[name={name}]", str(value))


def test_each_start_page_gets_its_first_job_done(visit, tmp_path):
    def join(link, *flags):
        person = visit(server, *flags)
        person.page.goto(link)
        fill(person, password=PASSWORD, again=PASSWORD)
        walk.goes(person, "Save my password")
        return person

    def add(role, **fields):
        fill(admin, name=f"Simulated {role}", **fields)
        walk.read(admin)
        admin.page.get_by_role("button", name="Add").click()
        admin.sees("main", f"Simulated {role} was added", 10)
        walk.photograph(admin, f"admin-{role}", 700)
        walk.goes(admin, "Print an invitation")
        return admin.page.inner_text("#link")

    walk = Walk()
    with Server(tmp_path / "clinic") as server:
        # operator.md
        admin = visit(server)
        admin.page.goto(re.search(r"http\S+key=\w+", server.log.read_text())[0])
        fill(admin, clinic="Simulated clinic", emergency_number="555-0100", name="Simulated admin")
        fill(admin, email="admin@clinic.invalid", password=PASSWORD, again=PASSWORD)
        walk.photograph(admin, "operator", 1020)
        walk.goes(admin, "Open the clinic")

        # admin.md
        walk.photograph(admin, "admin-home")
        walk.goes(admin, "Settings")
        walk.goes(admin, "Patients", "Add a therapist")
        therapist = join(add("therapist", email="therapist@clinic.invalid"))
        admin.page.go_back()
        walk.goes(admin, "Patients", "Add a patient")
        walk.read(admin)
        invitation = add("patient", email="patient@clinic.invalid")
        walk.read(admin)
        admin.page.close()

        # therapist.md, up to the prescription
        walk.goes(therapist, "Patients", "Add a patient")
        therapist.page.get_by_label("Name", exact=True).fill("Simulated knee")
        therapist.page.get_by_label("Date of the operation").fill(str(timezone.localdate()))
        therapist.page.get_by_label("Condition").select_option("knee-replacement")
        therapist.choose("Right")
        walk.goes(therapist, "Add and invite", "Prescribe a programme", "Knee replacement")
        walk.goes(therapist, "Mark as reviewed", "Prescribe")
        therapist.sees("#programmes", "The first two weeks")
        walk.goes(therapist, "Patients", "Simulated patient")
        walk.read(therapist)
        therapist.page.locator("a[href$='/precautions/']").first.click()
        therapist.page.select_option("[name=measure]", "hip_flexion")
        fill(therapist, most_deg=90)
        walk.read(therapist)
        walk.goes(therapist, "Add precaution", "Patients", "Simulated patient")
        walk.goes(therapist, "Prescribe exercises")
        therapist.choose("Right")
        row = therapist.add_exercise("Knee lift")
        for name, value in {"Sets": "1", "Repetitions": "3"}.items():
            row.get_by_label(name, exact=True).fill(value)
        therapist.sees("[data-summary]", "1 set of 3")
        therapist.sees("[data-warning]", "Hip flexion")
        walk.photograph(therapist, "therapist-prescribe", 1000)
        therapist.page.get_by_role("button", name="Save", exact=True).click()
        therapist.sees("main", "Saved:")

        # patient.md
        patient = join(invitation, *FAKE_CAMERA)
        patient.use_simulated_tracker("hip-knee-flexion")
        patient.page.get_by_label("I have read this").check()
        walk.goes(patient, "Continue")
        walk.photograph(patient, "patient-today")
        walk.goes(patient, "Start")
        patient.answer_health_check()
        walk.goes(patient, "Continue")
        walk.photograph(patient, "patient-intro", 900)
        patient.begin()
        patient.move(reach=70)
        patient.sees("#cue", "Good.")
        patient.move(reach=40)
        patient.sees("#cue", "Lift your knee a little higher.")
        walk.photograph(patient, "patient-exercise")
        patient.move(reach=70)
        patient.sees("#outcome", "You did 3 of 3.")
        walk.read(patient)
        patient.page.get_by_role("button", name="6", exact=True).click()
        patient.sees("main", "Saved: 6.")
        walk.goes(patient, "Back to today")
        patient.sees("main", "Done today")
        patient.page.close()

        # therapist.md, from triage
        walk.goes(therapist, "Triage")
        therapist.sees("#triage", "Simulated patient")
        walk.photograph(therapist, "therapist-triage")
        therapist.page.locator("#triage a[href*='/sessions/']").first.click()
        rows = therapist.page.locator(".repetitions summary")
        expect(rows).to_contain_text(["Good", "short of 60°", "Good"])
        expect(therapist.page.locator("#replay-loading")).to_be_hidden()
        therapist.press("Watch repetition 2")
        walk.photograph(therapist, "therapist-review", 1000)
        walk.goes(therapist, "Triage")
        therapist.press("Dealt with")
        therapist.sees("main", "Dealt with lately")

        # operator.md, the backup
        archive, where = str(tmp_path / "clinic.zip"), ("--data-dir", str(server.folder))
        assert rehab("backup", archive, *where).returncode == 0
        assert rehab("restore", archive, "--check", *where).returncode == 0

    # Bold type that does not end a sentence is the label of something on a page.
    for page in START.glob("*.md"):
        labels = re.findall(r"\*\*([^*]+)\*\*", page.read_text(encoding="utf-8"))
        labels = [" ".join(label.split()) for label in labels if not label.endswith(".")]
        assert [label for label in labels if label not in walk.seen] == [], page.name
