"""A clinic of real processes, with simulated patients streaming into it."""

import contextlib
import json

import msgspec

from benchmarks.streaming.load import Generator, Load
from benchmarks.streaming.patients import Ticket
from tests.processes import manage

RECORDS = "from benchmarks.streaming.records import *; import json, msgspec;"
# A crash is then noticed within seconds.
QUICK_SWEEPS = {"REHAB_SWEEP_EVERY_S": "2"}


class Network:
    def __init__(self, webs):
        self.webs, self.folder, self.settings = webs, webs[0].folder, webs[0].settings
        self.run(
            "from patients.clinics import found_clinic; from patients.people import add_person;"
            "add_person(found_clinic('Test', emergency_number='112'), 'therapist', 'Test', '')"
        )

    def run(self, code):
        return manage(self.folder, RECORDS + code, **self.settings)

    def tickets(self, repetitions, webcams, kinects):
        made = self.run(
            "therapist = User.objects.get(role='therapist');"
            f"made = new_tickets(therapist, {webcams}, {repetitions}, False);"
            f"made += new_tickets(therapist, {kinects}, {repetitions}, True);"
            "print(json.dumps(msgspec.to_builtins(made)))"
        )
        return msgspec.json.decode(made, type=list[Ticket])

    @contextlib.contextmanager
    def streaming(self, repetitions=4, webcams=4, kinects=2, ramp_s=0):
        """Break something inside this. It ends by checking that nothing was lost."""
        self.streamed = tickets = self.tickets(repetitions, webcams, kinects)
        load = Load(tickets, [web.port for web in self.webs], repetitions, 120, ramp_s)
        with Generator(load) as self.generator:
            yield
            outcomes = self.generator.outcomes()
        self.at_webcams, self.at_kinects = outcomes[:webcams], outcomes[webcams:]
        lost = self.run(
            "from benchmarks.servers import wait_until;"
            f"tickets = [Ticket(pk, '') for pk in {[one.session for one in tickets]}];"
            "wait_until(lambda: are_scored(tickets), 90);"
            f"print(json.dumps(losses(tickets, {repetitions})))"
        )
        assert json.loads(lost) == []
