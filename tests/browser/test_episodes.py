"""A therapist takes a patient in, and looks after their episode and precautions."""

from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

OVERDUE = """
from patients.models import Precaution
Precaution.objects.filter(weight_bearing="partial").update(ends_on="2026-01-05")
"""
APPROVE = """
from exercises.programmes import templates_of
from patients.models import User
templates_of(User.objects.get(name="Test therapist")).update(needs_review=False)
"""


def test_from_adding_a_patient_to_their_discharge(therapist, server):
    server.run(APPROVE)
    page = therapist.page
    therapist.sees("h1", "Triage")
    therapist.goes("Patients", "Add a patient")
    page.get_by_label("Name", exact=True).fill("Test newcomer")
    page.get_by_label("Condition").select_option("knee-replacement")
    therapist.choose("Right")
    page.get_by_label("Date of the operation").fill(str(timezone.localdate() - timedelta(10)))
    page.get_by_label("What they want").fill("Walk to the shop")
    therapist.inspect("new-patient")
    therapist.goes("Add and invite")
    therapist.inspect("patient-invited", ".qr")
    therapist.goes("Prescribe a programme", "Knee replacement", "Prescribe")
    therapist.sees("#episodes", "since the operation")
    their_page = page.url

    page.goto(f"{their_page}precautions/")
    expect(page.get_by_label("Grade")).to_be_hidden()
    therapist.choose("Weight-bearing")
    expect(page.get_by_label("Movement")).to_be_hidden()
    page.get_by_label("Grade").select_option("partial")
    page.get_by_label("Side").select_option("right")
    page.get_by_label("Due to end on").fill(str(timezone.localdate() + timedelta(14)))
    therapist.goes("Add precaution")
    therapist.sees("main", "Put only part of your weight on your right leg")
    therapist.choose("Lifting limit")
    therapist.inspect("precautions")

    server.run(OVERDUE)
    page.goto(their_page)
    therapist.inspect("patient-with-episode")
    therapist.goes("Triage")
    therapist.inspect("triage-precaution")
    therapist.goes("Two more weeks")
    therapist.sees("main", "Nobody needs a look")

    page.goto(their_page)
    therapist.goes("Goals, details and discharge")
    therapist.inspect("episode")
    therapist.goes("Mark as reached", "Discharge")
    therapist.inspect("discharge")
    therapist.goes("Discharge")
    therapist.inspect("discharged")
    therapist.goes("Undo the discharge")
    therapist.sees("main", "open again")


PRECAUTIONS = """
from patients.models import Patient
from tests.clinic import prescribe
patient = Patient.objects.get(user__name="Test patient")
patient.episodes.update(condition="acl", side="right", is_operation=True)
patient.precautions.create(type="brace", limb="leg", side="right",
    measure="knee_flexion", most_deg=60)
patient.precautions.create(measure="hip_abduction", most_deg=20, side="right")
patient.precautions.create(type="weight-bearing", limb="leg", weight_bearing="toe-touch",
    side="right", ends_on="2026-01-05")
prescribe(patient, exercise="supine-hip-abduction")
prescribe(patient, exercise="squat", side="")
"""


def test_the_patient_reads_their_precautions(visit, server):
    server.run(PRECAUTIONS)
    patient = visit(server).sign_in("patient")
    patient.sees("#own-precautions", "This still applies")
    patient.inspect("today-precautions")
    patient.start().sees("main", "Stop early")
    patient.inspect("exercise-precautions")
