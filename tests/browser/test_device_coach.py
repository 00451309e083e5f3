"""The engine in a real worker: it coaches through an outage, and hands over when it dies."""

import pytest
from playwright.sync_api import expect

from tests.browser.people import FAKE_CAMERA
from tests.processes import wait_until

PRESCRIBE = """
from patients.health import take_check
from patients.models import Precaution
prescribe(patient, repetitions=3)
Precaution.objects.create(patient=patient, measure="hip_flexion", most_deg=90)
take_check(patient, {}, 2)
"""
# Notes the engine's answers, and keeps its worker within the test's reach.
WATCH_WORKER = """window.answers = 0;
window.Worker = class extends Worker {
  constructor(address, options) {
    super(address, options);
    if (!String(address).includes("/engine/")) return;
    window.engine = this;
    this.addEventListener("message", ({ data }) => { if (data.coached) answers++; });
  }
};"""


@pytest.fixture
def coached(visit, server, network):
    server.run(PRESCRIBE)
    patient = visit(network, *FAKE_CAMERA)
    patient.use_simulated_tracker("hip-knee-flexion")
    patient.page.add_init_script(WATCH_WORKER)
    patient.sign_in("patient").prepared().keep_engine().press("Start")
    patient.begin()
    wait_until(lambda: patient.page.evaluate("() => answers > 10"))
    return patient


def test_it_counts_and_warns_with_no_connection(coached, network, server):
    coached.move()
    coached.sees("#count", "1")
    network.cut()
    coached.move(reach=115)
    coached.sees("#count", "2")
    coached.move()
    coached.sees("#count", "3")
    expect(coached.page.locator("#offline")).to_be_hidden()
    spoken = coached.spoken()
    assert sum("Come back gently" in words for words in spoken) == 1
    assert not any("warnings are off" in words for words in spoken)

    network.mend()
    wait_until(lambda: server.results("count, alarms, ending") == [(3, 1, "completed")])


def test_the_server_carries_on_when_the_worker_dies(coached, server):
    coached.move()
    coached.sees("#count", "1")
    coached.page.evaluate("() => engine.terminate()")
    coached.move(reach=115)
    coached.sees("#count", "2")
    assert sum("Come back gently" in words for words in coached.spoken()) == 1
    coached.move()
    wait_until(lambda: server.results("count, alarms, ending") == [(3, 1, "completed")])
