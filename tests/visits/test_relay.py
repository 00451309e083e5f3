"""`rehab relay-config`, and what a real coturn does with it."""

import select
import socket
import subprocess

import pytest
from click.testing import CliRunner
from django.urls import reverse

from rehab_platform.cli import main
from tests.visits.homes import PUBLIC, SECRET, SETTINGS, Internet


def printed(*words, **changes):
    return CliRunner().invoke(main, ["relay-config", *words], env=SETTINGS | changes)


def test_it_names_the_public_address_only_behind_nat():
    hosts = f"{PUBLIC}:8443, other.invalid"
    behind = printed("--address", "10.0.0.5", REHAB_HOSTS=hosts).output
    assert f"external-ip={PUBLIC}/10.0.0.5\nrealm={PUBLIC}\n" in behind
    direct = printed("--address", PUBLIC).output
    assert f"relay-ip={PUBLIC}\nrealm=" in direct


@pytest.mark.parametrize(
    ("address", "changes", "words"),
    [
        ("10.0.0.5", {"REHAB_TURN_SECRET": ""}, "openssl rand"),
        ("10.0.0.5", {"REHAB_TURN_SECRET": f"{SECRET}\nno-auth"}, "letters and digits"),
        ("10.0.0.5", {"REHAB_HOSTS": "https://rehab.invalid"}, "with no https://"),
        ("127.0.0.1", {}, "No other machine can reach"),
        ("here", {}, "Invalid value for '--address'"),
    ],
)
def test_bad_input_is_named(address, changes, words):
    result = printed("--address", address, **changes)
    assert (result.exit_code > 0, words in result.output) == (True, True)


def test_the_admin_is_told_when_there_is_no_relay(as_admin):
    assert "no relay is set" in as_admin.get(reverse("relay-check")).text


def send_through(internet, listener, secret=SECRET):
    """Whether a client in a home reached the listener, and what the client said."""
    address, port = listener.getsockname()
    words = ["turnutils_uclient", "-W", secret, "-c", "-n", "1", "-e", address, "-r", str(port)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    client = internet.homes[0].start([*words, PUBLIC], **pipes)
    ready = select.select([listener, client.stdout], [], [], 60)[0]
    if listener in ready:
        client.kill()
        return bool(listener.recv(2000)), ""
    said = client.communicate(timeout=60)[0]
    return bool(select.select([listener], [], [], 0)[0]), said


@pytest.mark.slow
def test_the_relay_passes_packets_to_nobody_but_itself(tmp_path):
    with Internet(tmp_path) as internet:
        internet.build()
        inside = ("10.1.2.3", "192.168.7.7", "100.64.7.7", "169.254.7.7")
        internet.gateway.sh(*(f"ip addr add {address}/32 dev lan" for address in inside))
        places = [(internet.gateway, address) for address in ("172.18.0.1", *inside)]
        places += [(internet.core, "203.0.113.1"), (internet.relay, "127.0.0.1")]
        listeners = [place.socket(socket.SOCK_DGRAM, address) for place, address in places]
        relay = internet.start_relay()
        for listener in listeners:
            is_reached, said = send_through(internet, listener)
            assert (is_reached, "403" in said) == (False, True), said

        itself = internet.relay.socket(socket.SOCK_DGRAM, "172.18.0.2")
        assert not send_through(internet, itself, "another secret")[0]
        assert send_through(internet, itself)[0]
        relay.terminate()
        relay.wait()
        assert SECRET not in (tmp_path / "coturn.log").read_text()

        # The same listeners are reached once the rule is gone, so it was the rule that kept them.
        file = tmp_path / "turnserver.conf"
        file.write_text(file.read_text().replace("denied-peer-ip", "#") + "allow-loopback-peers")
        words = ["turnserver", "-c", file, "--pidfile", "pid", "--db", "turndb"]
        internet.relay.start(words, cwd=tmp_path, stdout=subprocess.DEVNULL)
        internet.wait_for_relay()
        assert all(send_through(internet, listener)[0] for listener in listeners)
