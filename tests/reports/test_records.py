import json

from django.apps import apps
from django.core import serializers
from django.urls import reverse

from exercises.models import Reference
from learning.models import TrainedModel
from patients.approvals import ask, grant
from patients.models import AuditEvent, Sensitive, Upload, User
from reports.records.export import table_name
from tests.clinic import past_session, prescribe, scored_session
from tests.file_jobs import downloaded_record
from tests.movement import parse_recording
from tests.records import full_record

# Every table that names a patient or a user is in the export, or is here with its reason.
NOT_ABOUT_A_PATIENT = {
    "patients.receipt": "encrypted, and the server does not keep the key",
    "devices.pairingcode": "a secret that lasts minutes",
    "account.emailaddress": "a copy of the user's address",
    "mfa.authenticator": "a secret",
    "patients.signincode": "a secret that lasts minutes",
    "patients.invitation": "a secret",
    "patients.pushsubscription": "a secret",
    "assessment.filejob": "a file in transit",
    "triage.triageentry": "worked out from the rest",
    "patients.sponsorship": "about staff, and also in the audit trail",
    "patients.apitoken": "staff only",
    "patients.mail": "exported when there is any",
}


def test_the_export_holds_every_table_and_file_and_is_audited(people, patient, as_admin):
    record = full_record(people, "=SUM(1)")
    scored_session(prescribe(people.other_patient.patient), 1)
    past_session(record.own_prescription, 1)
    grant(people.therapist, ask(people.admin, people.patient, Sensitive.EXPORT).pk)
    files = downloaded_record(as_admin, reverse("export", args=[patient.pk]))
    tables = json.loads(files.read("record.json"))["tables"]
    about_people = {
        table_name(model)
        for model in apps.get_models()
        if any(f.related_model in (User, type(patient)) for f in model._meta.fields)
    }
    assert about_people - tables.keys() == NOT_ABOUT_A_PATIENT.keys()
    assert {row["patient"] for rows in tables.values() for row in rows if "patient" in row} == {
        patient.pk
    }
    assert "password" not in tables["patients.user"][0]
    assert tables["patients.auditevent"][-1]["action"] == "exported the record"
    assert sum(name.startswith("uploads/") for name in files.namelist()) == 3
    [name] = (name for name in files.namelist() if str(record.session.pk) in name)
    assert len(parse_recording(files.read(name).decode()).streams["body"]) > 50
    assert ",'=SUM(1)," in files.read("sessions.csv").decode()


def test_erasure_leaves_nothing_but_anonymous_audit_rows(people, patient, as_admin, as_patient):
    record, other = full_record(people), people.other_patient.patient
    kept = scored_session(prescribe(other), 1)
    learned, unrelated = (record.slot.versions.create(number=k, content=b"x") for k in (1, 2))
    learned.learned_from.set([patient, other])
    unrelated.learned_from.set([other])
    url, events = reverse("erase", args=[patient.pk]), AuditEvent.objects.count()
    assert "not this patient" in as_admin.post(url, {"name": "Test neighbour"}).text
    as_admin.post(url, {"name": "test  PATIENT"})

    rows = [row for model in apps.get_models() for row in model._base_manager.all()]
    everything = serializers.serialize("json", rows)
    traces = ("Test patient", "patient@clinic", people.patient.username, str(record.session.pk))
    assert [trace for trace in traces if trace in everything] == []
    assert {getattr(row, "patient_id", None) for row in rows} == {None, other.pk}
    assert not Reference.objects.exists()
    assert not Upload.objects.exists()
    assert AuditEvent.objects.count() > events
    retired = TrainedModel.objects.exclude(retired_at=None)
    assert [(model.pk, bytes(model.content)) for model in retired] == [(learned.pk, b"")]
    assert kept.results.exists()
    assert as_patient.get(reverse("today")).url.startswith("/sign-in/")
