from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from patients.models import Clinic, Role
from patients.people import add_person
from tests.clinic import prescribe

# The first call of a compiled loop is slow, and nothing here is a timed test.
settings.register_profile(
    "project", deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("project")


@pytest.fixture
def people(db):
    clinic = Clinic.objects.create(name="Test clinic")
    elsewhere = Clinic.objects.create(name="Another clinic")

    def person(name, role, at=clinic, **details):
        return add_person(at, role, f"Test {name}", f"{name}@clinic.invalid", **details)

    therapist, colleague = person("therapist", Role.THERAPIST), person("colleague", Role.THERAPIST)
    return SimpleNamespace(
        therapist=therapist,
        colleague=colleague,
        patient=person("patient", Role.PATIENT, therapist=therapist),
        other_patient=person("neighbour", Role.PATIENT, therapist=colleague),
        admin=person("admin", Role.ADMIN),
        outside_therapist=person("outsider", Role.THERAPIST, elsewhere),
        outside_admin=person("stranger", Role.ADMIN, elsewhere),
    )


@pytest.fixture
def prescription(people):
    return prescribe(people.patient.patient)


@pytest.fixture
def as_therapist(client, people):
    client.force_login(people.therapist)
    return client


@pytest.fixture
def as_patient(client, people):
    client.force_login(people.patient)
    return client
