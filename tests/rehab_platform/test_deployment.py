"""The Dockerfile and docker-compose.yml, without a Docker engine."""

import html
import json
import re
import secrets
import socket
import ssl
import subprocess
import urllib.request
from http.client import HTTPSConnection
from http.cookies import SimpleCookie
from urllib.parse import urlencode

import psycopg
import pytest
from websockets.sync.client import connect

from tests.learning.norms import healthy
from tests.processes import PASSWORD, environment, manage, rehab, wait_until
from tests.rehab_platform.compose import REPLICAS, ROOT, VARIABLE, Stack, entrypoint_of, services
from tests.services import program

COMPOSE = (ROOT / "docker-compose.yml").read_text()
CLIENT, FORGED = "127.0.0.9", "203.0.113.7"


def test_every_service_is_checked_and_restarted_and_only_two_are_reachable():
    found = services(COMPOSE)
    assert all(s["healthcheck"]["test"] and s["restart"] for s in found.values())
    assert [name for name, service in found.items() if "ports" in service] == ["caddy", "coturn"]
    assert [name for name, one in found.items() if "relay" in one.get("networks", ())] == ["coturn"]
    assert found["coturn"]["networks"] == ["relay"]
    assert set(found["coturn"]["environment"]) == {"REHAB_HOSTS", "REHAB_TURN_SECRET"}
    assert found["postgres"]["networks"] == found["redis"]["networks"] == ["data"]
    assert "data" not in found["caddy"].get("networks", ())
    assert found["web"]["volumes"] == ["data:/data", "backups:/backups"]


@pytest.mark.parametrize("between", [" ", ",", ", "])
def test_caddy_takes_host_names_as_the_server_does(between):
    adapt = [program("caddy"), "adapt", "--config", ROOT / "deploy/Caddyfile"]
    done = subprocess.run(
        [*entrypoint_of(services(COMPOSE)["caddy"]), *adapt],
        env=environment(REHAB_HOSTS=f"a.invalid{between}b.invalid"),
        capture_output=True,
        check=True,
    )
    assert b'"host":["a.invalid","b.invalid"]' in done.stdout


def test_no_secret_has_a_default_and_the_example_names_every_variable():
    used = VARIABLE.findall(COMPOSE)
    assert len(used) == COMPOSE.count("${")
    example = dict(re.findall(r"^(\w+)=(.*)", (ROOT / "deploy/example.env").read_text(), re.M))
    assert example == {name: "" for name, _kind, _rest in used}
    assert {kind for name, kind, _rest in used if re.search("PASSWORD|KEY|SECRET", name)} == {"?"}
    assert {rest for name, _kind, rest in used if "TOKEN" in name} == {""}


def test_the_image_is_not_run_as_root_and_is_given_every_package():
    last_stage = (ROOT / "Dockerfile").read_text().rpartition("\nFROM ")[2]
    assert int(re.findall(r"^USER (\d+)", last_stage, re.M)[-1]) > 0
    packages = re.search(r"^packages = (.*)", (ROOT / "pyproject.toml").read_text(), re.M)[1]
    admitted = re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.M)
    assert set(json.loads(packages)) <= set(admitted)
    assert {"LICENSE", "NOTICE", "README.md", "frontend", "static", "templates"} <= set(admitted)


class Browser:
    """It checks Caddy's certificate, and claims to be somewhere else, over plain http."""

    def __init__(self, stack):
        self.stack, self.cookies = stack, SimpleCookie()
        self.trust = ssl.create_default_context(cafile=stack.root_certificate)

    def headers(self):
        cookies = "; ".join(f"{name}={cookie.value}" for name, cookie in self.cookies.items())
        return {"Cookie": cookies, "X-Forwarded-For": FORGED, "X-Forwarded-Proto": "http"}

    def ask(self, path, **form):
        place = ("localhost", self.stack.ports["443"])
        link = HTTPSConnection(*place, context=self.trust, source_address=(CLIENT, 0), timeout=60)
        headers, body = self.headers(), None
        if form:
            body = urlencode(form | {"csrfmiddlewaretoken": self.cookies["csrftoken"].value})
            headers |= {"Origin": self.stack.url}
            headers |= {"Content-Type": "application/x-www-form-urlencoded"}
        link.request("POST" if form else "GET", path, body, headers)
        response = link.getresponse()
        response.text = html.unescape(response.read().decode())
        link.close()
        for cookie in response.headers.get_all("Set-Cookie", ()):
            self.cookies.load(cookie)
        return response

    def socket(self, path):
        return connect(
            self.stack.url.replace("https", "wss") + path,
            sock=socket.create_connection(("127.0.0.1", self.stack.ports["443"])),
            ssl=self.trust,
            origin=self.stack.url,
            additional_headers=self.headers(),
        )


def scrape(stack, address):
    url = f"http://{address}:{stack.ports['8000']}/metrics"
    token = {"Authorization": f"Bearer {stack.variables['REHAB_METRICS_TOKEN']}"}
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(urllib.request.Request(url, headers=token), timeout=30) as response:
        return response.read().decode()


@pytest.mark.slow
def test_the_compose_file_s_commands_run_a_clinic_over_https(tmp_path):
    with Stack(tmp_path) as stack:
        stack.up()
        wait_until(stack.root_certificate.exists)
        admin, patient = Browser(stack), Browser(stack)

        # Both replicas migrated an empty database at once, and neither logs the key.
        printed = rehab("setup-link", "--data-dir", tmp_path / "shell", **stack.settings_of("web"))
        first_start = printed.stdout.strip().removeprefix(stack.url)
        page = admin.ask(first_start)
        assert "max-age=" in page.headers["Strict-Transport-Security"]
        details = {"clinic": "Test clinic", "time_zone": "UTC", "emergency_number": "112"}
        details |= {"name": "Test admin", "email": "admin@clinic.invalid"}
        details |= dict.fromkeys(re.findall(r'type="password" name="(\w+)"', page.text), PASSWORD)
        assert admin.ask(first_start, **details).status == 302
        assert {admin.ask("/clinic/staff/").status for _ in range(30)} == {200}
        assert all('route="staff"' in scrape(stack, address) for address in REPLICAS)
        assert admin.ask("/metrics").status == 404

        prepare = (
            "from patients.models import *; from patients.people import add_person;"
            "from assessment.tasks import *; from exercises.sessions import open_session;"
            "from tests.clinic import *;"
            "user = add_person(Clinic.objects.get(), 'patient', 'Test', 'p@clinic.invalid',"
            f" password={PASSWORD!r}); user.patient.consents.create(text='Agreed');"
            "plan = prescribe(user.patient); mark_unscored(stored_session(plan));"
            "ScoringJob.objects.update(queued_at='2020-01-01T00:00Z');"
            "print(open_session(plan).pk)"
        )
        session = manage(tmp_path / "shell", prepare, **stack.settings_of("web")).strip()
        patient.ask("/sign-in/")
        assert patient.ask("/sign-in/", login="p@clinic.invalid", password=PASSWORD).status == 302
        assert patient.cookies["session"]["secure"]
        with patient.socket(f"/ws/sessions/{session}/") as line:
            streams = [{"name": "body", "channels": list(healthy(0, 1).channels)}]
            line.send(json.dumps({"type": "hello", "protocol": 1, "streams": streams}))
            assert json.loads(line.recv(60))["type"] == "ready"

        # Limits count against the client, and neither against Caddy nor whom the client names.
        stranger = Browser(stack)
        stranger.ask("/sign-in/")
        stranger.ask("/sign-in/", login="p@clinic.invalid", password="wrong")
        stranger.ask("/pair/phone/", code="BBBB-BBBB", name="Phone")
        [(keys,)] = stack.database.rows(
            "select string_agg(key, ' ') from rehab_platform_cacheentry"
        )
        assert f"pairing:{CLIENT}" in keys
        assert re.search(rf"login_failed:\S*ip:{CLIENT}", keys)
        assert FORGED not in keys

        # The scheduler's sweep brings the orphaned job to the worker.
        results = wait_until(lambda: stack.database.rows("select count from assessment_result"), 90)
        assert results == [(3,)]

        stack.processes[REPLICAS[0]].kill()
        stack.processes[REPLICAS[0]].wait()
        assert not stack.is_healthy(REPLICAS[0])
        assert {admin.ask("/clinic/staff/").status for _ in range(10)} == {200}

        stack.processes["redis"].terminate()
        stack.processes["redis"].wait(30)
        assert stack.is_healthy(REPLICAS[1])
        assert "rehab_queue_up 0.0" in scrape(stack, REPLICAS[1])
        for name in ("worker", "training", "scheduler"):
            stack.processes[name].terminate()
        for name in ("worker", "training", "scheduler"):
            assert stack.processes[name].wait(90) == 0, stack.log(name)

        # Real failures, in each program that logs.
        private = secrets.token_hex(8)
        with pytest.raises(psycopg.DataError, match=private):
            stack.database.rows(f"select '{private}'::integer")
        stack.database.rows("alter table patients_invitation rename to gone")
        assert stranger.ask(f"/join/{private}/?q={private}").status == 500
        assert "500 for GET to route join" in stack.log(REPLICAS[1])
        stack.processes[REPLICAS[1]].kill()
        assert stranger.ask(f"/join/{private}/?q={private}").status in (502, 503)
        wait_until(lambda: "http.log.error" in stack.log("caddy"))
        logs = "".join(map(stack.log, stack.processes))
        secret = (private, "clinic.invalid", PASSWORD, *list(stack.variables.values())[:5])
        secret += (first_start.rpartition("=")[2],)
        assert [text for text in secret if text in logs] == []
