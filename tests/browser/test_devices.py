"""A real bridge, a phone and a file, each used as a patient would."""

import re
import time

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy.spatial.transform import Rotation

from devices.status_messages import USUAL_BATCH_S
from motion.formats import read_recording
from motion.formats.recording_csv import write_recording
from motion.recording import Recording
from tests.browser.pairing import code_for, pair
from tests.movement import LEAD_S, performed
from tests.processes import rehab, wait_until
from tests.samples import SAMPLES, needs_samples
from tests.sensors.serial_sensors import FmgSensor, WitMotionSensor

UPRIGHT = Rotation.from_euler("x", 90, degrees=True)
CLOCK_LOSES_A_MINUTE = """() => {
  const now = performance.now.bind(performance);
  performance.now = () => now() - 60000;
  Object.defineProperty(Event.prototype, "timeStamp", { get: () => performance.now() });
}"""


@pytest.fixture
def recording(tmp_path):
    body = performed("squat", 6, lead_s=LEAD_S + 2)
    write_recording(Recording({"body": body}), path := tmp_path / "squats.csv")
    return path


def counted(patient, count):
    expect(patient.page.locator("#count")).to_have_text(str(count), timeout=90_000)


def assert_stored_whole(server, path):
    stored, given = server.stored_frames(), read_recording(path).streams["body"]
    np.testing.assert_array_equal(stored.values[:, :-1], given.values.astype("f4"))
    np.testing.assert_allclose(stored.t_s - stored.t_s[0], given.t_s - given.t_s[0], atol=2e-6)


@pytest.mark.parametrize("source", ["simulated", pytest.param("kimore", marks=needs_samples)])
def test_a_replay_is_coached_and_stored_whole_though_the_server_is_killed(
    source, server, therapist, patient, bridge, recording
):
    path = recording if source == "simulated" else SAMPLES / "kimore/B1_squat.csv.gz"
    therapist.prescribe("Squat", sets=1, repetitions=10)
    pair(patient, bridge, f"replay:{path}")
    patient.press("Start with “Laptop”")
    counted(patient, 1)
    server.kill()
    bridge.says("keeps trying")
    server.start()
    bridge.says("played to its end")
    patient.sees("#silent", "sensor")
    live = int(patient.page.inner_text("#count"))
    patient.press("Stop")
    patient.press("I am tired")
    bridge.says("has all that was recorded")
    assert_stored_whole(server, path)
    assert wait_until(lambda: server.results("count")) == [(live,)]
    assert live >= 4


def test_what_a_killed_bridge_had_spooled_is_sent_when_it_next_runs(
    server, therapist, patient, bridge, recording
):
    therapist.prescribe("Squat", sets=1, repetitions=10)
    pair(patient, bridge, f"replay:{recording}")
    patient.press("Start with “Laptop”")
    counted(patient, 1)
    server.kill()
    patient.page.close()
    bridge.says("played to its end")
    # The last samples reach the disk only with the next batch.
    time.sleep(20 * USUAL_BATCH_S)
    bridge.kill()
    server.start()
    check = rehab("bridge", "--check", "--data-dir", bridge.folder)
    assert (check.returncode, check.stdout.count("OK "), check.stdout.count("FIX")) == (1, 2, 1)
    assert "not sent yet" in check.stdout
    bridge.start().says("has all that was recorded")
    assert_stored_whole(server, recording)


def test_what_the_clinic_refuses_is_kept_as_a_file(server, therapist, patient, bridge, recording):
    therapist.prescribe("Squat", sets=1, repetitions=10)
    pair(patient, bridge, f"replay:{recording}")
    patient.press("Start with “Laptop”")
    patient.in_phase("countdown")
    server.kill()
    patient.page.wait_for_timeout(3000)
    bridge.kill()
    server.start()
    patient.page.goto(f"{server.url}/devices/")
    patient.goes("Remove")
    bridge.start().says("no longer paired")
    patient.goes("A sensor on my computer")
    code = re.search(r"\b[A-Z\d]{4}-[A-Z\d]{4}\b", patient.page.inner_text("main"))[0]
    bridge.start("--server", server.url, typed=f"{code}\n").says("is kept in")
    [kept] = [read_recording(path).streams["body"] for path in bridge.folder.glob("unsent-*.csv")]
    assert len(kept) > 60
    assert kept.t_s[0] < server.stored_frames().t_s[-1] + 0.05


def raise_and_lower(patient, tilt):
    for share in np.sin(np.linspace(0, np.pi, 60)) ** 2:
        tilt(140 * share)
        patient.page.wait_for_timeout(45)


def calibrate_and_exercise(patient, tilt, name):
    patient.sees("#live", "still")
    patient.inspect(f"{name}-calibrating", "#live")
    patient.sees("#live", re.compile("once|practi", re.I))
    raise_and_lower(patient, tilt)
    patient.in_phase("active")
    raise_and_lower(patient, tilt)
    counted(patient, 1)
    patient.inspect(f"{name}-live", "#live")
    yield
    raise_and_lower(patient, tilt)
    patient.sees("main", "2 of 2")
    [(reach,)] = wait_until(lambda: patient.server.results("reach"))
    assert reach == pytest.approx(140, abs=4)
    yield


def test_serial_sensors_share_a_clock_and_come_back_when_plugged_in_again(
    server, therapist, patient, bridge, tmp_path
):
    therapist.prescribe("Arm out to the side", "Right", sets=1, repetitions=2)
    with WitMotionSensor(tmp_path / "imu", 50) as imu, FmgSensor(tmp_path / "fmg") as band:

        def tilt(degrees):
            imu.turn = Rotation.from_euler("y", degrees, degrees=True) * UPRIGHT

        tilt(0)
        pair(patient, bridge, f"witmotion:{imu.path}", f"fmg:{band.path}", inspect=True)
        patient.inspect("offers", ".offer")
        assert server.rows("select * from devices_chunk") == []
        patient.press("Start with “Laptop”")
        next(session := calibrate_and_exercise(patient, tilt, "worn"))
        imu.unplug()
        patient.sees("#silent", "sensor")
        patient.inspect("silent", "#live")
        imu.plug_in()
        expect(patient.page.locator("#silent")).to_be_hidden()
        patient.page.wait_for_timeout(1500)
        next(session)
    worn, pressed = server.stored_frames("imu"), server.stored_frames("fmg")
    measured_s = worn.t_s[~np.isnan(worn.column("imu.qw"))]
    assert measured_s[[0, -1]] == pytest.approx(pressed.t_s[[0, -1]], abs=0.5)
    assert np.diff(worn.t_s).max() > 2 > np.diff(pressed.t_s).max()
    therapist.open_last_session()
    therapist.inspect("worn-review")


def emulate_motion(phone):
    senses = phone.page.context.new_cdp_session(phone.page)
    for kind in ("accelerometer", "linear-acceleration", "gyroscope", "relative-orientation"):
        senses.send("Emulation.setSensorOverrideEnabled", {"enabled": True, "type": kind})

    def tilt(degrees):
        turn = Rotation.from_euler("y", degrees, degrees=True) * UPRIGHT
        still = {"xyz": dict.fromkeys("xyz", 0)}
        for kind, reading in {
            "relative-orientation": {"quaternion": dict(zip("xyzw", turn.as_quat(), strict=True))},
            "accelerometer": {"xyz": dict(zip("xyz", turn.inv().apply([0, 0, 9.8]), strict=True))},
            "linear-acceleration": still,
            "gyroscope": still,
        }.items():
            senses.send("Emulation.setSensorOverrideReadings", {"type": kind, "reading": reading})

    return tilt


def test_a_phone_on_the_arm_counts_and_measures(server, visit, therapist, patient):
    therapist.prescribe("Arm out to the side", "Right", sets=1, repetitions=2)
    code = code_for(patient.sign_in("patient").start(), "My phone")
    patient.inspect("add-phone")
    phone = visit(server)
    tilt = emulate_motion(phone)
    phone.page.goto(f"{server.url}/pair/phone/?code={code}")
    phone.inspect("pair-phone")
    phone.page.get_by_role("button").first.click()
    phone.sees("h1", "your motion sensor")
    tilt(0)
    phone.sees("[data-state=ready]", "No movement is being sent")
    phone.inspect("phone")
    patient.sees("main", re.compile(r"\d+ Hz"))
    patient.goes("Back")
    patient.press("Start with")
    phone.sees("[data-state=recording]", "Recording")
    next(session := calibrate_and_exercise(patient, tilt, "phone"))
    server.kill()
    server.start()
    phone.sees("[data-state=recording]", "Recording")
    patient.page.wait_for_timeout(3000)
    assert np.diff(server.stored_frames("imu").t_s).max() < 1.5
    # As after a sleep, during which a phone's clock may stand still.
    phone.page.evaluate(CLOCK_LOSES_A_MINUTE)
    patient.page.wait_for_timeout(4000)
    expect(patient.page.locator("#silent")).to_be_hidden()
    next(session)
    phone.sees("[data-state=ready]", "Ready")


def test_one_phone_is_the_screen_and_the_worn_sensor(server, therapist, patient):
    therapist.prescribe("Arm out to the side", "Right", sets=1, repetitions=2)
    patient.sign_in("patient").start()
    expect(patient.page.locator("#start")).to_be_enabled()
    expect(patient.page.locator("#wear")).to_be_hidden()
    screen = patient.page.context.new_cdp_session(patient.page)
    screen.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    patient.page.set_viewport_size({"width": 360, "height": 740})
    tilt = emulate_motion(patient)
    patient.page.reload()
    tilt(0)
    patient.inspect("wear", "#wear")
    patient.press("Wear this phone")
    patient.inspect("wearing", "#wearing")
    patient.page.wait_for_selector("#live", timeout=60_000)
    list(calibrate_and_exercise(patient, tilt, "own-phone"))
    assert server.rows("select origin from exercises_session") == [("phone",)]
    therapist.open_last_session()
    therapist.sees("main", "One worn sensor measured one angle")


@pytest.mark.e2e
def test_a_patient_uploads_a_recording(server, therapist, patient, recording, tmp_path):
    therapist.prescribe("Squat", sets=1, repetitions=6)
    patient.sign_in("patient").start().goes("Use a video or file")
    patient.inspect("upload")
    (wrong := tmp_path / "notes.csv").write_text("name,age\nA,3\n")
    for path, answer in ((wrong, "notes.csv"), (recording, "6 of 6")):
        patient.page.set_input_files("[name=recording]", path)
        patient.press("Add the session")
        patient.sees("main", answer)
        patient.inspect(f"uploaded-{path.stem}")
