"""How soon the pointer answers, through a real bridge and server. Run by `make bench`."""

import json
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import numpy as np
from websockets.sync.client import connect

from benchmarks.clinic import cookie_of, ready_patient, simulated_clinic
from benchmarks.measuring import report, seconds
from benchmarks.servers import Rehab, Web
from motion.citizen_science.calibration import Calibration
from motion.citizen_science.control import thresholds_of
from motion.citizen_science.movements import InputDevice, movements_of
from motion.citizen_science.plan import Plan, Settings
from motion.citizen_science.replay import replayed
from motion.citizen_science.simulated import Player, Step, calibrating, perform
from motion.formats.recording_csv import write_recording
from motion.recording import BODY, Recording

MEASURED_S = 20
WAYS: tuple[InputDevice, ...] = ("headset", "skeleton_imu", "webcam")


def _plan(way: InputDevice, calibration: Calibration | None = None) -> Plan:
    return Plan(
        format=1,
        way=way,
        side=None,
        repetitions=80,
        settings=Settings(),
        ceilings=[],
        calibration=calibration,
    )


def _filter_delay_ms(way: InputDevice) -> float:
    """At 240 Hz, so that the wait for the next frame is no part of it."""
    asked, _ = perform(calibrating(movements_of(way)), way)
    channels = asked.streams[BODY].channels
    if not (made := replayed(_plan(way), channels, asked).calibration):
        raise RuntimeError("The simulated calibration failed.")
    moved, [(start_s, _, _)] = perform(
        [Step("right")], way, Player(rate_hz=240, noise_m=0, varies=0)
    )
    phase = np.linspace(0, 1, 1001)
    travelled = 0.2 * phase**3 * (10 - 15 * phase + 6 * phase**2)
    passed_s = (
        start_s + 0.7 * phase[np.argmax(travelled >= thresholds_of(made, "right", 0.25).max())]
    )
    return 1000 * float(replayed(_plan(way, made), channels, moved).steered[0][0] - passed_s)


def engine(dowel: Recording) -> None:
    delays = ", ".join(f"{way} {_filter_delay_ms(way):.0f} ms" for way in WAYS)
    report("From passing a threshold to the filter's passing it", delays, "the aim: 100 ms in all")
    body = dowel.streams[BODY]
    taken = seconds(lambda: replayed(_plan("skeleton_imu"), body.channels, dowel))
    report(
        "Going through a stored session",
        f"{1e6 * taken / len(body):.0f} µs a frame",
        "one comes every 33 ms",
    )


def round_trip(dowel: Recording, folder: Path) -> None:
    therapist = simulated_clinic(folder / "clinic")
    from django.http import QueryDict

    from devices.pairing import make_code
    from exercises.catalogue import Entry
    from exercises.prescribing import save_prescription, suggested_prescription
    from kinds.citizen_science.activity import CITIZEN_SCIENCE
    from kinds.citizen_science.start import start_exploring

    patient = ready_patient(therapist)
    save_prescription(
        therapist, prescription := suggested_prescription(patient, Entry(CITIZEN_SCIENCE.slug))
    )
    write_recording(dowel, path := folder / "dowel.csv")
    with ExitStack() as running:
        port = running.enter_context(Web(folder / "clinic")).port
        pairing = ("--server", f"127.0.0.1:{port}", "--code", make_code(patient))
        running.enter_context(
            Rehab(folder / "bridge", "bridge", *pairing, "--source", f"replay:{path}")
        )
        time.sleep(10)
        session = start_exploring(prescription, patient.devices.get(), QueryDict())
        address = f"ws://127.0.0.1:{port}/ws/sessions/{session.pk}/lead/"
        page = running.enter_context(
            connect(address, additional_headers={"Cookie": cookie_of(patient.user)}, proxy=None)
        )
        delays, steered_s = [], 0.0
        while (now_s := session.clock_s()) < MEASURED_S:
            if now_s - steered_s > 1.5:
                page.send(json.dumps({"type": "steer", "commands": []}))
                steered_s = now_s
            if (heard := json.loads(page.recv(10)))["type"] == "coach" and now_s > 3:
                delays.append(1000 * (session.clock_s() - heard["status"]["t_s"]))
    middle, slow = np.percentile(delays, (50, 95))
    report(
        "From a dowel's frame to the page's socket",
        f"median {middle:.0f} ms, 95% within {slow:.0f} ms",
        "an exercise's batch alone waits up to 100 ms",
    )


if __name__ == "__main__":
    simulated = perform(calibrating(movements_of("skeleton_imu")), "skeleton_imu")[0]
    engine(simulated)
    with tempfile.TemporaryDirectory() as scratch:
        round_trip(simulated, Path(scratch))
