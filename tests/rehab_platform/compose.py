"""Runs the services of docker-compose.yml as plain processes, with only their addresses changed."""

import contextlib
import json
import os
import re
import secrets
import signal
import socketserver
import struct
import subprocess
import sys
import threading
from pathlib import Path

import yaml

from tests.processes import environment, free_port, wait_until
from tests.services import PostgreSQL, program

ROOT = Path(__file__).parents[2]
# Each replica has an address of its own and the same port, as containers do.
REPLICAS = ("127.0.0.2", "127.0.0.3")
VARIABLE = re.compile(r"\$\{(\w+):([?-])([^}]*)\}")


def services(text):
    return yaml.safe_load(text)["services"]


def entrypoint_of(service):
    return [word.replace("$$", "$") for word in service.get("entrypoint", ())]


class ReplicaNames(socketserver.BaseRequestHandler):
    """Stands in for Docker's DNS."""

    def handle(self):
        query, link = self.request
        question = query[12 : query.index(0, 12) + 5]
        found = REPLICAS if question.startswith(b"\3web") and question[-3] == 1 else ()
        head = query[:2] + struct.pack(">5H", 0x8180, 1, len(found), 0, 0)
        record = struct.pack(">3HIH", 0xC00C, 1, 1, 5, 4)
        answers = b"".join(record + bytes(map(int, address.split("."))) for address in found)
        link.sendto(head + question + answers, self.client_address)


class Stack(contextlib.ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder, self.processes = folder, {}
        self.programs = {name: program(name) for name in ("caddy", "wget", "redis-server")}
        self.programs |= {name: program(name) for name in ("postgres", "pg_isready")}
        self.ports = {name: free_port() for name in ("8000", "6379", "2020", "80", "443")}
        self.url = f"https://localhost:{self.ports['443']}"
        self.root_certificate = folder / "caddy/caddy/pki/authorities/local/root.crt"
        names = ("REHAB_SECRET_KEY", "POSTGRES_PASSWORD", "REDIS_PASSWORD", "REHAB_METRICS_TOKEN")
        names += ("REHAB_TURN_SECRET",)
        self.variables = {name: secrets.token_hex(32) for name in names}
        self.variables["REHAB_HOSTS"] = self.url.removeprefix("https://")

    def up(self):
        self.database = PostgreSQL()
        self.callback(subprocess.run, ["rm", "-r", self.database.folder])
        self.ports["5432"] = self.database.port
        text = self._moved((ROOT / "docker-compose.yml").read_text())
        text = re.sub(r"@(postgres|redis):", "@127.0.0.1:", text)
        parsed = json.dumps(services(text))
        self.services = json.loads(VARIABLE.sub(lambda m: self.variables.get(m[1], m[3]), parsed))
        self._start_database()
        self._start("redis", "redis", "--bind", "127.0.0.1", "--port", self.ports["6379"])
        wait_until(lambda: self.is_healthy("redis"))
        for address in REPLICAS:
            self._start("web", address)
        for name in ("worker", "training", "scheduler"):
            self._start(name, name)
        self._start_caddy()
        for name in self.processes:
            wait_until(lambda name=name: self._is_up(name), 240)
        return self

    def is_healthy(self, name):
        service = self.services["web" if name in REPLICAS else name]
        kind, *words = service["healthcheck"]["test"]
        if name in REPLICAS:
            words = [word.replace("127.0.0.1", name) for word in words]
        words = ["sh", "-c", *words] if kind == "CMD-SHELL" else self._found(words)
        settings = self._environment(service, name)
        return subprocess.run(words, env=settings, capture_output=True).returncode == 0

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()

    def settings_of(self, name):
        return self.services[name]["environment"]

    def _is_up(self, name):
        assert self.processes[name].poll() is None, self.log(name)
        return self.is_healthy(name)

    def _moved(self, text):
        return re.sub(r"\b(8000|5432|6379|2020)\b", lambda m: str(self.ports[m[0]]), text)

    def _found(self, words):
        return [self.programs.get(words[0], words[0]), *map(str, words[1:])]

    def _environment(self, service, name):
        home = str(self.folder / name)
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        own = {"REHAB_DATA_DIR": home, "XDG_DATA_HOME": home, "XDG_CONFIG_HOME": home}
        return environment(PATH=path, no_proxy="*", **own, **service.get("environment", {}))

    def _start(self, kind, name, *more, **how):
        service = self.services[kind]
        moved = {"0.0.0.0": name, "/etc/caddy/Caddyfile": self.folder / "Caddyfile"}
        words = self._found([*(moved.get(word, word) for word in service["command"]), *more])
        with (self.folder / f"{name}.log").open("w") as log:
            self.processes[name] = process = subprocess.Popen(
                [*entrypoint_of(service), *words],
                env=self._environment(service, name),
                **{"stdout": log, "stderr": log, "cwd": self.folder} | how,
                start_new_session=True,
            )
        self.callback(self._end, process, signal.SIGQUIT if kind == "postgres" else signal.SIGKILL)

    def _end(self, process, how):
        if process.poll() is None:
            os.killpg(process.pid, how)
        process.wait()

    def _start_database(self):
        place = ("-D", ".", "-h", "127.0.0.1", "-p", self.database.port, "-k", "")
        owner = self.database.folder.stat().st_uid
        user = {} if owner == os.geteuid() else {"user": owner}
        self._start("postgres", "postgres", *place, cwd=self.database.folder, **user)
        wait_until(lambda: self._is_up("postgres"))
        # As the image does on its first start.
        given = self.settings_of("postgres")
        self.database.rows(f"create role {given['POSTGRES_USER']} login superuser")
        self.database.rows(f"create database {given['POSTGRES_DB']}")
        self.database.url = self.settings_of("web")["DATABASE_URL"]

    def _start_caddy(self):
        names = self.enter_context(socketserver.UDPServer(("127.0.0.1", 0), ReplicaNames))
        threading.Thread(target=names.serve_forever, daemon=True).start()
        self.callback(names.shutdown)
        private = (
            "admin off\nlocal_certs\nskip_install_trust\ndefault_bind 127.0.0.1\n"
            f"http_port {self.ports['80']}\nhttps_port {self.ports['443']}"
        )
        text = self._moved((ROOT / "deploy/Caddyfile").read_text())
        for old, new in {
            "admin off": private,
            "name web": f"name web.\nresolvers udp/127.0.0.1:{names.server_address[1]}",
        }.items():
            assert old in text
            text = text.replace(old, new)
        (self.folder / "Caddyfile").write_text(text)
        self._start("caddy", "caddy")
