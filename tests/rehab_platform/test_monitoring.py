from datetime import timedelta

import pytest
from django.db import OperationalError, connection
from django.urls import path
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from assessment.models import ScoringJob
from assessment.tasks import mark_unscored
from exercises.sessions import open_session
from patients.models import Mail
from rehab_platform import background, urls
from rehab_platform.metrics import metrics

TOKEN = "a token for the tests"
urlpatterns = [*urls.urlpatterns, path("metrics", metrics, name="metrics")]


@pytest.fixture
def scrape(settings, client, db):
    settings.METRICS_TOKEN, settings.ROOT_URLCONF = TOKEN, __name__
    settings.MIDDLEWARE = ["rehab_platform.metrics.time_requests", *settings.MIDDLEWARE]

    def samples():
        headers = {"Authorization": f"Bearer {TOKEN}", "Host": "10.0.0.5:8000"}
        families = text_string_to_metric_families(client.get("/metrics", headers=headers).text)
        return {(s.name, *s.labels.values()): s.value for f in families for s in f.samples}

    return samples


def no_database():
    def refuse(*query):
        raise OperationalError

    return connection.execute_wrapper(refuse)


def test_metrics_are_off_without_a_token(client, db):
    assert client.get("/metrics", headers={"Authorization": "Bearer "}).status_code == 404


@pytest.mark.parametrize("given", ["", "Bearer ", TOKEN, f"Bearer {TOKEN}x", "Bearer é"])
def test_only_the_token_opens_the_metrics(scrape, as_admin, given):
    response = as_admin.get("/metrics", headers={"Authorization": given})
    assert (response.status_code, response.content) == (401, b"")


def test_metrics_count_the_work_and_name_no_row(scrape, as_patient, prescription, people):
    mark_unscored(session := open_session(prescription))
    ScoringJob.objects.update(queued_at=timezone.now() - timedelta(hours=1))
    Mail.objects.bulk_create([Mail(user=people.admin), Mail(user=people.admin, due_at=None)])
    as_patient.get(f"/no-page/{session.pk}/")
    as_patient.get("/join/some-key/")
    found = scrape()
    assert found["rehab_jobs", "ScoringJob", "pending"] == 1
    assert found["rehab_jobs", "TrainedModel", "failed"] == 0
    assert found["rehab_oldest_pending_job_seconds", "ScoringJob"] >= 3600
    assert found["rehab_open_sessions",] == found["rehab_unsent_mail",] == 1
    assert found["rehab_request_seconds_count", "join", "4xx"] >= 1
    assert found["rehab_request_seconds_count", "none", "4xx"] >= 1
    assert str(session.pk) not in str(found)
    assert "some-key" not in str(found)


def test_an_absent_database_is_a_metric_and_fails_the_health_check(scrape, client):
    assert scrape()["rehab_database_up",] == 1
    with no_database():
        assert scrape()["rehab_database_up",] == 0
        assert client.get("/healthz").status_code == 503


@pytest.mark.parametrize(("redis_url", "status"), [("redis://somewhere", 200), ("", 503)])
def test_only_a_server_s_own_worker_decides_its_health(
    client, db, settings, monkeypatch, redis_url, status
):
    settings.REDIS_URL = redis_url
    monkeypatch.setattr(background, "can_score", lambda: False)
    response = client.get("/healthz")
    assert (response.status_code, response.json()["scoring"]) == (status, False)
