"""Uses a restored clinic as its people would."""

import time

from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value
from django.test import Client
from django.urls import reverse

from assessment.models import FileJob, JobState, Result, current_result
from assessment.scoring import run_job
from assessment.tasks import mark_unscored
from devices.pairing import device_with
from exercises.models import Programme, Session
from kinds.citizen_science.models import Project
from learning.models import Kind, Screening, TrainedModel
from patients.models import Episode, Patient, Role, User
from questionnaires.models import Response
from tests.file_jobs import run_file_jobs
from tests.rehab_platform.test_offline_day import send


def _opens(client, url):
    answer = client.get(url, follow=True)
    assert answer.status_code == 200, (url, answer.status_code)
    assert answer.wsgi_request.path != reverse("account_login"), url
    return answer


def _signed_in(email, password):
    client = Client(SERVER_NAME="localhost")
    client.post(reverse("account_login"), {"login": email, "password": password})
    return client


def _each(names, rows):
    return (reverse(name, args=[row.pk]) for row in rows for name in names.split())


def _patients_pages(patient):
    names = "today progress learn messages devices carers falls-diary own-results kept-today"
    yield from map(reverse, (*names.split(), "offline-plan", "security"))
    yield from _each("summary", patient.sessions.exclude(ended_at=None))
    yield from _each("choose-sensors", patient.devices.all())
    yield from _each("file-job", patient.user.file_jobs.all())


def _therapists_pages(therapist):
    patients, clinic = Patient.objects.filter(therapists=therapist), therapist.clinic
    theirs = {"patient__in": patients}
    yield from map(reverse, ("alerts", "programmes", "clinic-results", "monitoring", "visits"))
    names = "patient precautions checks readings falls patient-questionnaires builder time-log"
    yield from _each(names, patients.exclude(sessions=None))
    yield from _each("review", Session.all_objects.filter(**theirs))
    yield from _each("episode outcomes", Episode.objects.filter(**theirs))
    yield from _each("answers", Response.objects.filter(**theirs))
    yield from _each("programme", Programme.objects.filter(**theirs))
    imported = clinic.programmes.filter(is_imported=True, patient=None)
    yield from _each("programme export-protocol", imported)
    yield from _each("questionnaire", clinic.questionnaires.all())
    taught = TrainedModel.objects.filter(calibration=None).exclude(slot__kind=Kind.STARTING_NORM)
    for model in taught:
        yield reverse("norm" if model.slot.kind == Kind.NORM else "model", args=[model.slot_id])
    # One for each norm, since they are slow to draw.
    by_norm = {one.model_id: one for one in Screening.objects.exclude(model=None)}
    yield from _each("anomalies anomaly-charts", by_norm.values())


def _pages_of(user):
    yield reverse("home")
    if user.role == Role.PATIENT:
        yield from _patients_pages(user.patient)
    elif user.role == Role.THERAPIST:
        yield from _therapists_pages(user)
    elif user.role == Role.ADMIN:
        yield from map(reverse, ("staff", "settings", "audit", "clinic-results", "monitoring"))
        yield from _each("project-csv project-coco", Project.objects.all())
    else:
        yield from _each("carer-day", [one.patient for one in user.caring.all()])


def use(credentials):
    password = credentials["password"]
    clients = {email: _signed_in(email, password) for email in credentials["people"]}
    _finish_the_uploads()
    for email, entries in credentials.get("unsent", {}).items():
        _send_offline_work(clients[email], entries)
    for email, client in clients.items():
        for url in _pages_of(User.objects.get(email=email)):
            _opens(client, url)
    _pass_the_second_factor(credentials["second_factor"], password)
    _call_the_api(credentials["api_token"])
    assert device_with(credentials["device_token"])


def _finish_the_uploads():
    waiting, before = (
        FileJob.objects.filter(state=JobState.PENDING).count(),
        Session.objects.count(),
    )
    run_file_jobs()
    assert Session.objects.count() == before + waiting


def _send_offline_work(client, entries):
    """With the tickets that the release signed, on a machine with another secret key."""
    for entry in entries:
        assert send(client, entry) == 204, entry["type"]
        if entry["type"] == "session":
            assert Result.objects.get(session=entry["id"]).count == entry["report"]["amount"]


def _pass_the_second_factor(second, password):
    from_the_app = format_hotp_value(hotp_value(second["secret"], int(time.time()) // 30))
    for code in (from_the_app, *second.get("codes", [])[:1]):
        client = _signed_in(second["email"], password)
        assert "_auth_user_id" not in client.session
        client.post(reverse("mfa_authenticate"), {"code": code})
        _opens(client, reverse("home"))


def _call_the_api(token):
    client = Client(SERVER_NAME="localhost", headers={"Authorization": f"Bearer {token}"})
    listed, url = [], "/api/v1/sessions/"
    while url:
        page = _opens(client, url).json()
        listed, url = listed + page["results"], page["next"]
    assert len(listed) == Session.objects.count()
    for url in _each("api-fhir", Patient.objects.exclude(sessions=None)):
        _opens(client, url)


def score_again():
    """From the stored samples, plans and models alone."""
    for result in Result.objects.filter(is_current=True):
        session = result.session
        session.results.update(method_version=0)
        mark_unscored(session)
        run_job(str(session.pk))
        again = current_result(session)
        assert (again.method_version > 0, again.count) == (True, result.count), session.pk
