"""Files that a clinic exports for other clinics to import."""

import tomllib
from pathlib import Path

from django.urls import reverse

from exercises.models import Programme
from exercises.protocols.exporting import export
from exercises.protocols.importing import import_protocol
from patients.models import User
from questionnaires.definition import stored
from questionnaires.fhir.importing import import_questionnaire
from tests.conftest import signed_in


def download(folder):
    """From the simulated clinic's pages."""
    therapist = User.objects.get(email="therapist@clinic.invalid")
    client, forms = signed_in(therapist), therapist.clinic.questionnaires
    wanted = {
        "protocol.toml": ("export-protocol", Programme.objects.get(is_imported=True, patient=None)),
        "instrument.json": ("export-questionnaire", forms.get(code="phq-9")),
        "questionnaire.json": ("export-questionnaire", forms.get(title="Test form")),
    }
    Path(folder).mkdir()
    for name, (route, row) in wanted.items():
        answer = client.get(reverse(route, args=[row.pk]), SERVER_NAME="localhost")
        assert answer.status_code == 200, name
        Path(folder, name).write_bytes(answer.getvalue())


def in_questionnaires(folder):
    return {
        path.name: stored(import_questionnaire(path.read_bytes()).definition)
        for path in sorted(folder.glob("*.json"))
    }


def imported_and_exported(therapist, path):
    return tomllib.loads(export(import_protocol(therapist, path.read_bytes())).text)
