"""A simulated clinic in a scratch folder, made through the product's own functions."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from benchmarks.servers import OWN_SETTINGS
from rehab_platform.cli.server import open_clinic

if TYPE_CHECKING:
    from patients.models import Patient, User


def simulated_clinic(folder: Path, **settings: str) -> "User":
    """Sets Django up, which a process can do once. Returns the clinic's first therapist."""
    for name in OWN_SETTINGS:
        os.environ.pop(name, None)
    os.environ.update(settings)
    open_clinic(folder)
    from patients.clinics import found_clinic
    from patients.models import Role
    from patients.people import add_person

    clinic = found_clinic("Simulated", emergency_number="555-0100")
    return add_person(clinic, Role.THERAPIST, "Simulated therapist", "", is_simulated=True)


def ready_patient(therapist: "User") -> "Patient":
    """One who has consented, and passed the health check."""
    from patients.consent import give_consent
    from patients.health import take_check
    from patients.models import Role
    from patients.people import add_person

    patient = add_person(
        therapist.clinic,
        Role.PATIENT,
        "Simulated patient",
        "",
        therapist=therapist,
        is_simulated=True,
    ).patient
    give_consent(patient)
    take_check(patient, {}, 0)
    return patient


def cookie_of(user: "User") -> str:
    """The `Cookie` header of a browser in which they have signed in."""
    from django.conf import settings
    from django.test import Client

    (browser := Client()).force_login(user)
    return f"{settings.SESSION_COOKIE_NAME}={browser.cookies[settings.SESSION_COOKIE_NAME].value}"
