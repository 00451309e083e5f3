"""A webcam's expected error in the browser: on the chart, in the review and when prescribing."""

from tests.processes import manage

STOCK = """
from patients.models import Patient
from motion.simulator.performance import Attempt
from motion.simulator.webcam import filmed
from tests.clinic import *
from tests.reports.making import performed_session
lift = prescribe(Patient.objects.get(user__name="Test patient"), target_low=70, target_high=110)
earlier, side, front = (None, None), (7, "side"), (25, "front")
views = [earlier] * 2 + [side] * 4 + [front] * 2 + [side] * 2
seen(lift, *((50 + 3 * k, *view) for k, view in enumerate(views)))
attempts = [Attempt(80), Attempt(67), Attempt(45)]
performed_session(lift, filmed(performed(lift.exercise, attempts, lead_s=LEAD_S, rate_hz=10), 90))
"""


def test_the_error_is_drawn_and_said(therapist, patient, server):
    manage(server.folder, STOCK)
    therapist.open_patient()
    therapist.sees("#trends output", "° from the side")
    therapist.inspect("error-trend", "#trends canvas")
    therapist.open_last_session()
    therapist.sees("main", "°, seen from the side")
    therapist.page.locator("[data-repetition='2'] summary").click()
    therapist.inspect("error-review", "#replay canvas")
    therapist.open_patient("builder/")
    therapist.add_exercise("Trunk turn")
    therapist.sees("main", "reads trunk rotation to within")
    therapist.inspect("error-builder")
    therapist.page.goto(f"{server.url}/library/trunk-rotation/")
    therapist.sees("[data-accuracy]", "not on patients")
    therapist.inspect("error-library")

    patient.sign_in("patient").goes("Progress")
    patient.sees("main", "25°")
    patient.inspect("error-progress")
