"""A small simulated clinic, with something of all that a clinic can store."""

import json
from unittest.mock import patch

from django.core.management import call_command
from django.test import override_settings

from assessment.scoring import run_job
from kinds.citizen_science.tasks import train_calibration
from learning.models import Kind, TrainedModel
from motion.movements import training as movements
from motion.norms import starting as norms
from patients.languages import choose_language
from patients.models import Clinic, User
from tests.clinic import cast
from tests.learning import stock as lessons
from tests.processes import PASSWORD
from tests.records import full_record
from tests.released import accounts, care, sessions, teaching
from tests.released.completeness import lacking

TEXT = "Simulated: «señal», 45° and 😀"


# Mail is queued, and no worker sends it. The rest keep the backup small.
@override_settings(CAN_EMAIL=True)
@patch.object(movements, "TREES", 8)
@patch.object(norms, "PEOPLE", 12)
@patch.object(lessons, "RATE_HZ", 10)
def build():
    """Prints the credentials that must go on working, and work that a browser has yet to send."""
    call_command("migrate", verbosity=0, skip_checks=True)
    people = cast(PASSWORD)
    therapist, neighbour = people.therapist, people.other_patient.patient
    accounts.subscribe(therapist)
    record = full_record(people, TEXT)
    train_calibration(str(TrainedModel.objects.get(slot__kind=Kind.MOVEMENTS).pk))
    run_job(str(record.activity.sessions.get().pk))

    neighbour.therapists.add(therapist)
    choose_language(neighbour.user, "es")
    teaching.teach(therapist, neighbour, record.fault_slot)
    active, treated = (accounts.admit(therapist, name) for name in ("active", "treated"))
    unsent = sessions.exercise(therapist, active)
    care.treat(therapist, treated, TEXT)
    care.publish_results(therapist)

    patients = (record.patient, neighbour, active, treated)
    credentials = accounts.credentials(people, patients, record.carer.user)
    User.objects.update(is_simulated=True)
    Clinic.objects.filter(pk=therapist.clinic_id).update(name="Test clinic (simulated)")
    assert not (missing := list(lacking())), missing
    print(json.dumps(credentials | {"unsent": {active.user.email: unsent}}))
