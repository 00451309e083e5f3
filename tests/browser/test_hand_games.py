"""The hand games through a real bridge, and with the real hand tracker."""

import json
import re
import shutil
import subprocess
import time
from uuid import UUID

import numpy as np
import pytest

from motion.formats import read_recording
from motion.formats.recording_csv import write_recording
from motion.recording import Recording
from tests.browser.pairing import pair
from tests.browser.people import FAKE_CAMERA
from tests.processes import manage, rehab, wait_until
from tests.samples import SAMPLES, VIDEOS, needs_samples
from tests.sensors import wire
from tests.sensors.terminal import Terminal

GRASPS = {"cylinder-grip": "Cup grip", "pronation": "Palm down", "supination": "Palm up"}
# What the screen tells a patient to do, read as they would.
SHOWN = """() => {
  const one = (selector) => document.querySelector(selector);
  if (!one("#card").hidden) return one(".timed figure")?.dataset.gesture ?? "rest";
  const step = one(".game-scene").dataset.step;
  if (step === "serve") return one(".shop-wish[data-state=current]")?.dataset.food ?? "rest";
  if (step !== "choose") return "rest";
  const middle = (element) => element.getBoundingClientRect().x + element.offsetWidth / 2;
  const sheep = middle(one(".sheep-card[data-animal=sheep]"));
  const signs = [...document.querySelectorAll("#scene .hand-sign")];
  signs.sort((a, b) => Math.abs(middle(a) - sheep) - Math.abs(middle(b) - sheep));
  return signs[0].dataset.gesture;
}"""


class Wristband(Terminal):
    gesture, is_off, dead = "rest", False, ()
    random = np.random.default_rng(0)

    def on_tick(self):
        pressed = [self.gesture == one for one in ("mass-flexion", *GRASPS)]
        pressures = 400 + 150 * np.array(pressed) + self.random.normal(0, 4, 4)
        pressures[list(self.dead)] = 0
        self.send(wire.fmg_line((pressures * (not self.is_off)).astype(int).tolist()))


def prescribe(therapist, game, gestures, **numbers):
    therapist.prescribe(game, "Right", **numbers)
    therapist.goes(f"Edit {game}")
    for box in therapist.page.locator("[name=gestures]").all():
        if box.is_checked() != (box.get_attribute("value") in gestures):
            therapist.page.locator(f"label[for={box.get_attribute('id')}]").click()
    therapist.goes("Save changes")


def follow(patient, band, selector, words, seconds=150):
    deadline = time.monotonic() + seconds
    while not re.search(words, patient.page.text_content(selector)):
        assert time.monotonic() < deadline, patient.page.inner_text("#live")
        band.gesture = patient.page.evaluate(SHOWN)
        patient.page.wait_for_timeout(100)
    band.gesture = "rest"


@pytest.mark.illustrates
def test_both_games_are_calibrated_and_played_through_the_bridge(
    server, therapist, patient, bridge, tmp_path
):
    prescribe(therapist, "Find the Sheep", GRASPS, repetitions=9, rounds=2)
    prescribe(therapist, "Best Salesman", GRASPS, repetitions=5)
    with Wristband(tmp_path / "band", 50) as band:
        pair(patient, bridge, f"fmg:{band.path}")
        patient.inspect("game-intro", ".offer")
        patient.press("Start with “Laptop”")
        patient.sees("#card", "goes snugly round your wrist")
        patient.inspect("game-placing", "#card img")
        band.dead = [2]
        patient.press("I am ready")
        follow(patient, band, "#card", "Pressure sensor 3 gives no signal")
        patient.inspect("game-faulty", "#card")
        band.dead = []
        patient.press("Check again")
        follow(patient, band, "#cue", "holding a glass")
        patient.inspect("game-practice", "#card img")
        patient.press("Skip the practice")
        follow(patient, band, "#card-title", "A short break")
        patient.press("I am ready")
        follow(patient, band, "#card-title", r"It knew your gestures (9\d|100)%")
        patient.inspect("game-result", "#card img")
        patient.page.get_by_role("button", name="Play", exact=True).click()
        patient.sees("#score", "Level 1")
        patient.page.wait_for_selector(".game-scene[data-step=choose]")
        patient.inspect("game-sheep", "#scene")
        follow(patient, band, "#tally", "^7 of 9")
        patient.page.wait_for_selector(".game-scene[data-step=choose]")
        band.is_off = True
        patient.sees("#cue", "come off")
        patient.inspect("game-band-off", "#scene")
        [(session,)] = server.rows("select id from exercises_session where ended_at is null")
        therapist.page.goto(f"{server.url}/sessions/{UUID(session)}/watch/")
        therapist.sees("#count", "7")
        patient.sees("#watched", "is watching")
        therapist.inspect("game-watch")
        band.is_off = False
        follow(patient, band, "#tally", "^9 of 9")
        patient.press("Finish")
        patient.sees("#outcome", "30 points")
        patient.inspect("game-summary")

        patient.goes("Next exercise")
        patient.press("Start with “Laptop”")
        patient.page.wait_for_selector(".game-scene[data-step=serve]")
        patient.illustrate("hand-games")
        patient.inspect("game-shop", "#scene")
        follow(patient, band, "#tally", "^5 of 5")
        patient.photograph("game-shop-served")
        patient.press("Finish")
        patient.sees("#outcome", "70 points")
    results = "select count, good from assessment_result where is_current order by id"
    assert server.rows(results) == [(9, 3), (5, 5)]
    therapist.open_patient()
    therapist.inspect("game-patient")
    therapist.page.locator("#sessions tbody a").last.click()
    therapist.sees("main", "the band came off")
    therapist.inspect("game-review")
    therapist.goes("See them over the weeks")
    therapist.inspect("game-weeks")


USE_MODEL = """
from pathlib import Path
from kinds.activities.calibrations import keep_calibration
from kinds.hand_games.start import plan_for
from exercises.models import Ending, Prescription
from exercises.sessions import close_session, open_session
from learning.model_store import Learned
from learning.models import Kind
from motion.gestures.model import GestureModel
from motion.hand_games.calibration import Prepared
prescription = Prescription.objects.get()
plan = plan_for(prescription, {{"emg": ["emg.1"]}})
session = open_session(prescription, plan=plan)
close_session(session, Ending.OTHER)
made = Prepared(format=1, setup="full", is_usable=True, ended_s=0, holds=0, asked=plan.played,
                left_out=[], findings=[], turns={{}}, accuracy=None, reason="")
content = Path({path!r}).read_bytes()
learned = Learned(GestureModel.from_bytes(content).about, content, {{}}, [session.patient_id])
keep_calibration(session, "hand:right:device:full", made, True, Kind.GESTURES, learned)
"""


@needs_samples
def test_a_real_recording_gets_the_same_labels_through_the_bridge_as_from_a_file(
    server, therapist, patient, bridge, tmp_path
):
    codes = {"fist": "mass-flexion"} | {k: k for k in ("rest", "wrist-flexion", "wrist-extension")}
    rows = [line.split(",") for line in (SAMPLES / "emg/spans.csv").read_text().splitlines()]
    rows = [row for row in rows if row[0] == "e01_sitting1.csv.gz" and row[3] in codes]
    source, model = SAMPLES.resolve() / "emg" / rows[0][0], tmp_path / "hand.model"
    lines = [f"{source},{start},{end},{codes[label]}" for _, start, end, label in rows]
    (listed := tmp_path / "list.csv").write_text("\n".join(["file,start_s,end_s,label", *lines]))
    assert rehab("train", "gestures", "--list", listed, "--out", model).returncode == 0
    whole = read_recording(source).streams["emg"]
    played = whole[slice(*whole.t_s.searchsorted((30, 95)))]
    write_recording(Recording({"emg": played}), path := tmp_path / "played.csv")
    spans = json.loads(rehab("apply", model, path, "--json").stdout)["spans"]

    prescribe(therapist, "Find the Sheep", list(codes.values()))
    manage(server.folder, USE_MODEL.format(path=str(model)))
    heard = []
    patient.page.on("websocket", lambda line: line.on("framereceived", heard.append))
    pair(patient, bridge, f"replay:{path}")
    patient.press("Start with “Laptop”")
    patient.sees("#cue", "cannot be heard", 120)
    stored = server.stored_frames("emg")
    np.testing.assert_array_equal(stored.values[:, :-1], played.values.astype("f4"))
    live = [one["status"] for one in map(json.loads, heard) if one["type"] == "coach"]
    live = [(one["t_s"] - stored.t_s[0], one["seen"]) for one in live if one["seen"]]

    def applied(t_s):
        # The latest decision is that of the last whole step.
        at = played.t_s[0] + (np.ceil(18 * t_s - 1e-3) - 0.5) / 18
        return next((one["label"] for one in spans if one["start_s"] <= at < one["end_s"]), "rest")

    assert len(live) > 300
    assert len({seen for _, seen in live}) >= 3
    assert [(t_s, seen) for t_s, seen in live if seen != applied(t_s)] == []


def test_the_real_tracker_finds_a_hand_in_a_real_video(visit, server, therapist, tmp_path):
    if not (video := VIDEOS / "hand-to-chin_upper-body.mkv").exists() or not shutil.which("ffmpeg"):
        pytest.skip(f"needs ffmpeg, and {video.name} in {VIDEOS}")
    options = ["-v", "error", "-vf", "fps=5,scale=640:-2", "-pix_fmt", "yuv420p"]
    subprocess.run(["ffmpeg", "-i", video, *options, camera := tmp_path / "camera.y4m"], check=True)
    therapist.prescribe("Best Salesman", "Right")
    patient = visit(server, *FAKE_CAMERA, f"--use-file-for-fake-video-capture={camera}")
    patient.sign_in("patient").start().press("Play with the camera")
    patient.sees("#card", "Show your hand", 90)

    def seen():
        patient.page.wait_for_timeout(1000)
        if not server.rows("select 1 from devices_chunk"):
            return None
        points = server.stored_frames("right_hand").values[:, :-1].reshape(-1, 21, 3)
        found = points[np.isfinite(points).all(axis=(1, 2))]
        return (found,) if len(found) >= 10 else None

    [points] = wait_until(seen, 90)
    patient.photograph("game-real-hand")
    palm_m = np.median(np.linalg.norm(points[:, 9] - points[:, 0], axis=1))
    assert 0.06 < palm_m < 0.13


WEBCAM_GAME = """
from patients.models import Patient
from tests.kinds.hand_games.stock import played, prescribe_game
patient = Patient.objects.get(user__email="patient@clinic.invalid")
patient.precautions.create(measure="shoulder_elevation", most_deg=90)
played(prescribe_game(patient.therapists.get(), patient), on_webcam=True)
"""


@pytest.mark.slow
def test_a_game_is_replayed(server, therapist):
    manage(server.folder, WEBCAM_GAME)
    therapist.open_patient()
    therapist.page.locator("#sessions tbody a").first.click()
    therapist.sees("#caption", "Asked for")
    therapist.sees("#poor-views", "not watched for")
    hand, scene = (
        therapist.page.locator(one).bounding_box() for one in ("#replay path", "#replay")
    )
    assert scene["y"] < hand["y"] < hand["y"] + hand["height"] < scene["y"] + scene["height"]
    therapist.inspect("game-replay", "#replay path[d*=L]")
