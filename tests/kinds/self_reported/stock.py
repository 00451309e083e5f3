"""Prescriptions of untracked exercises, and a stand-in for the guide's page."""

from datetime import timedelta

from django.urls import reverse

from exercises.catalogue import Entry
from exercises.models import Prescription, Session
from kinds.self_reported.page_context import version_of
from patients.health import take_check

PLAIN = {"sets": 1, "repetitions": 10, "hold_s": None, "times_a_day": 1, "every_hours": None}
WALK = {"repetitions": 1, "duration_s": 1800}


def prescribe_untracked(patient, slug="supine-hip-abduction", **dose):
    """With the health check passed."""
    prescription = Entry(slug).fill(Prescription(patient=patient, side="left"))
    prescription.starts_on = patient.today() - timedelta(10)
    for name, value in (PLAIN | dose).items():
        setattr(prescription, name, value)
    prescription.save()
    take_check(patient, {}, 1)
    return prescription


def start(client, prescription):
    prescription = Prescription.objects.get(pk=prescription.pk)
    url = reverse("start-guided", args=[prescription.pk])
    return client.post(url, {"version": version_of(prescription)})


class Guide:
    def __init__(self, client, prescription):
        self.client, self.begun = client, start(client, prescription).json()

    @property
    def session(self):
        return Session.all_objects.get(pk=self.begun["session"])

    def post(self, route, **fields):
        url = reverse(route, args=[self.begun["session"]])
        return self.client.post(url, {"paced": 0, "hurts": 0} | fields)

    def progress(self, **fields):
        return self.post("guided-progress", **fields).json()["stop"]

    def finish(self, **fields):
        assert self.post("finish-guided", **fields).status_code == 200
        return self.session


def tick(client, prescription, days_ago=0, **fields):
    day = prescription.patient.today() - timedelta(days_ago)
    return client.post(reverse("tick-off", args=[prescription.pk]), {"day": day, **fields})
