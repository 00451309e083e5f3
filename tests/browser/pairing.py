"""A patient pairs a device."""

import re


def code_for(patient, button):
    patient.goes("Use a phone or sensor", button)
    patient.sees("main", re.compile(r"\w{4}-\w{4}"))
    return re.search(r"\b[A-Z\d]{4}-[A-Z\d]{4}\b", patient.page.inner_text("main"))[0]


def pair(patient, bridge, *specs, inspect=False):
    """From the exercise's page, and back to it."""
    code = code_for(patient.sign_in("patient").start(), "A sensor on my computer")
    if inspect:
        patient.inspect("add-bridge")
    sources = [word for spec in specs for word in ("--source", spec)]
    bridge.start("--server", patient.server.url, "--name", "Laptop", *sources, typed=f"{code}\n")
    patient.sees("main", re.compile(r"\d+ Hz"), 60)
    if inspect:
        patient.inspect("devices")
    patient.goes("Back")
