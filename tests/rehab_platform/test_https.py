import subprocess
import sys
import urllib.error
import urllib.request

import pytest
from django.test import Client

from tests.processes import Server, environment, rehab

HOST = "rehab.clinic.invalid"


@pytest.fixture
def public(settings, people):
    settings.ALLOWED_HOSTS, settings.PUBLIC_NAMES = [HOST, "localhost"], [HOST]
    settings.SITE_URL, settings.SECURE_SSL_HOST = f"https://{HOST}", HOST


def test_a_public_host_gets_secure_cookies_and_localhost_still_works(public, client):
    secure = client.get("/sign-in/", secure=True, headers={"Host": HOST})
    assert secure.cookies["csrftoken"]["secure"]
    assert "max-age=31536000" in secure["Strict-Transport-Security"]
    local = Client().get("/sign-in/", headers={"Host": "localhost:8000"})
    assert local.status_code == 200
    assert not local.cookies["csrftoken"]["secure"]
    assert "Strict-Transport-Security" not in local


@pytest.mark.parametrize(
    ("headers", "status", "remedy"),
    [
        ({"Host": "192.168.1.5:8000"}, 400, "is not in <code>REHAB_HOSTS"),
        ({"Host": f"{HOST}:8000"}, 403, "over plain http"),
        ({"Host": HOST, "X-Forwarded-Proto": "https"}, 403, "REHAB_PROXIES"),
        ({"Host": "localhost", "Origin": f"https://{HOST}"}, 403, "<code>Host</code> header"),
        ({"Host": "localhost", "Origin": "http://localhost"}, 403, "open for too long"),
    ],
)
def test_a_refused_sign_in_names_its_cause(public, headers, status, remedy):
    response = Client(enforce_csrf_checks=True).post("/sign-in/", headers=headers)
    assert response.status_code == status
    assert remedy in response.text
    assert "<script" not in response.text


def test_plain_http_through_a_proxy_is_sent_on_to_https(public, client):
    response = client.get("/learn/", headers={"Host": HOST, "X-Forwarded-Proto": "http"})
    assert (response.status_code, response["Location"]) == (301, f"https://{HOST}/learn/")


@pytest.mark.e2e
@pytest.mark.parametrize("hosts", ["", HOST])
def test_django_finds_nothing_wrong_with_the_deployment(tmp_path, hosts):
    words = [sys.executable, "manage.py", "check", "--deploy", "--fail-level", "DEBUG"]
    settings = environment(REHAB_DATA_DIR=str(tmp_path), REHAB_HOSTS=hosts)
    done = subprocess.run(words, env=settings, capture_output=True, text=True)
    assert "no issues (0 silenced)" in done.stdout, done.stderr


@pytest.mark.e2e
@pytest.mark.parametrize(
    ("name", "value"),
    [("REHAB_HOSTS", f"https://{HOST}"), ("REHAB_PROXIES", "caddy"), ("REHAB_METRICS_TOKEN", "1")],
)
def test_a_wrong_setting_is_named(tmp_path, name, value):
    done = rehab("serve", "--port", 0, "--data-dir", tmp_path, **{name: value})
    assert done.stderr.startswith(f"Error: {name} must")


@pytest.mark.e2e
def test_forwarded_headers_from_anybody_but_the_proxy_are_not_believed(tmp_path):
    with Server(tmp_path / "clinic", REHAB_HOSTS=HOST, REHAB_PROXIES="10.0.0.5") as server:
        claims = {"Host": HOST, "X-Forwarded-Proto": "https", "X-Forwarded-For": "10.0.0.5"}
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with pytest.raises(urllib.error.HTTPError, match="403") as refusal:
            direct.open(urllib.request.Request(f"{server.url}/sign-in/", headers=claims))
        assert "A proxy at 127.0.0.1" in refusal.value.read().decode()


def test_the_default_sender_leaves_out_the_public_hosts_port(tmp_path):
    code = "from rehab_platform import settings; print(settings.DEFAULT_FROM_EMAIL)"
    words = [sys.executable, "-c", code]
    settings = environment(REHAB_DATA_DIR=str(tmp_path), REHAB_HOSTS=f"{HOST}:8443", EMAIL_FROM="")
    done = subprocess.run(words, env=settings, capture_output=True, text=True)
    assert done.stdout.strip() == f"no-reply@{HOST}", done.stderr
