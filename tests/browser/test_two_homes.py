"""Calls between browsers in two homes behind NAT, through the relay that Compose starts."""

import shlex
import shutil
import socket

import pytest

from tests.browser.people import FAKE_CAMERA
from tests.browser.relay import Relay
from tests.browser.test_visits import call_now, see_each_other
from tests.processes import Server
from tests.visits.homes import SETTINGS, Internet

KEEP_CONNECTION = """
window.RTCPeerConnection = class extends RTCPeerConnection {
  constructor(options) { super(options); window.connection = this; }
};"""
ROUTE = """async () => {
  const stats = await connection.getStats();
  const transport = [...stats.values()].find((one) => one.type === "transport");
  const own = stats.get(stats.get(transport.selectedCandidatePairId).localCandidateId);
  return own.relayProtocol;
}"""
NO_UDP = "nft insert rule ip router through meta l4proto udp drop"


@pytest.fixture
def internet(tmp_path):
    with Internet(tmp_path) as made:
        yield made.build()


@pytest.fixture
def at_home(new_clinic, tmp_path, internet, visit, chromium):
    """Opens a browser in a home. Only the pages reach it another way, on its own loopback."""
    with Server(shutil.copytree(new_clinic, tmp_path / "clinic"), **SETTINGS) as server:

        def open_browser(number):
            home, program = internet.homes[number], tmp_path / f"chromium{number}"
            program.write_text(f'#!/bin/sh\nexec {shlex.join([*home.enter, chromium])} "$@"')
            program.chmod(0o700)
            pages = Relay(server, home.socket(socket.SOCK_STREAM, "127.0.0.1"))
            person = visit(internet.enter_context(pages), *FAKE_CAMERA, program=program)
            person.page.add_init_script(KEEP_CONNECTION)
            return person

        yield open_browser


def test_a_call_connects_between_two_homes_even_where_one_blocks_udp(internet, at_home):
    internet.start_relay()
    therapist, patient = at_home(0).sign_in("therapist"), at_home(1).sign_in("patient")
    call_now(therapist)
    patient.goes("Answer")
    see_each_other(therapist, patient)
    assert {one.page.evaluate(ROUTE) for one in (therapist, patient)} <= {"udp", "tcp"}

    internet.routers[1].sh(NO_UDP)
    patient.page.reload()
    see_each_other(patient, therapist)
    assert patient.page.evaluate(ROUTE) == "tcp"


def test_the_admin_s_check_says_whether_calls_will_work(internet, at_home):
    admin, shown = at_home(0).sign_in("admin"), "#verdict p:visible"
    admin.goes("Settings", "Check video visits")
    admin.sees(shown, "the relay cannot be reached")

    wrong = internet.start_relay(REHAB_TURN_SECRET="another-secret-altogether")
    admin.goes("Check again")
    admin.sees(shown, "the relay refused")
    admin.inspect("relay-refused")
    wrong.terminate()
    wrong.wait()

    internet.start_relay()
    admin.goes("Check again")
    admin.sees(shown, "Calls will work")
    admin.inspect("relay-works")

    internet.relay.sh(
        "nft add table ip host",
        "nft add chain ip host in '{ type filter hook input priority 0; }'",
        "nft add rule ip host in iifname lo meta l4proto udp drop",
    )
    admin.goes("Check again")
    admin.sees(shown, "passes nothing on")
