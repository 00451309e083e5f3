"""Files that users keep outside a clinic's database: how each is made, and how it is read."""

import contextlib
import json
from unittest.mock import patch

import msgspec
import numpy as np
from click.testing import CliRunner

from devices.bridge.settings import Settings, load_settings, save_settings, spool_in
from devices.protocol import StreamLayout, decode_batch, encode_batch
from devices.status_messages import Assignment
from motion.citizen_science import simulated as bimanual
from motion.formats import read_recording
from motion.formats.recording_csv import write_recording
from motion.gestures import simulated as gestures
from motion.movements import training as movements
from motion.pain.simulated import face_for
from motion.recording import Recording
from motion.simulator.performance import Attempt
from motion.simulator.webcam import filmed
from motion.simulator.worn import worn_on
from rehab_platform.cli import main
from tests.learning.norms import GOOD, LEANING, healthy
from tests.learning.stock import MIXED, SLUG, STOOPED, UPRIGHT, stooping
from tests.movement import performed
from tests.released.releases import MODELS

ARM = "shoulder-abduction"


def run(*words):
    done = CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout


def _answer(*words):
    return {key: one for key, one in json.loads(run(*words, "--json")).items() if key != "file"}


def samples_of(stream):
    """Enough to notice a lost, moved or rescaled sample."""
    weights = np.linspace(1, 2, len(stream))[:, None] * np.linspace(1, 2, len(stream.channels))
    return {
        "channels": " ".join(stream.channels),
        "frames": len(stream),
        "gaps": int(np.isnan(stream.values).sum()),
        "time_sum": float(stream.t_s.sum()),
        "weighted_sum": float(np.nansum(np.abs(stream.values) * weights)),
    }


def make_recording(folder):
    body = performed(SLUG, [GOOD, LEANING, GOOD], rate_hz=10)
    streams = {"body": filmed(body, 45), "imu": worn_on(body, ("right_hip", "right_knee"))}
    streams["face"] = face_for(body.t_s[-1], [], 0)
    write_recording(Recording(streams), folder / "recording.csv.gz")
    return in_recording(folder)


def in_recording(folder):
    path = folder / "recording.csv.gz"
    scored = _answer("score", path, "--exercise", SLUG, "--side", "right")
    return {
        "streams": {name: samples_of(one) for name, one in read_recording(path).streams.items()},
        "verdicts": [one["ok"] for one in scored["repetitions"]],
        "keys": dict.fromkeys([*scored, *(f"repetitions.{k}" for k in scored["repetitions"][0])]),
    }


def make_bridge(folder):
    save_settings(
        Settings(1, "https://clinic.invalid", "simulated", "Simulated", ["kinect"]), folder
    )
    frames, session = performed(SLUG, 1, rate_hz=10), "00000000-0000-4000-8000-000000000000"
    with contextlib.closing(spool_in(folder)) as spool:
        spool.begin(Assignment(session, [StreamLayout("body", list(frames.channels))], 0, 0, 0))
        batches = [(k, encode_batch(k, frames[3 * k : 3 * k + 3])) for k in (1, 2)]
        spool.add(session, batches, float(frames.t_s[8]))
    return in_bridge(folder)


def in_bridge(folder):
    with contextlib.closing(spool_in(folder)) as spool:
        unsent = {
            session: [
                samples_of(decode_batch(data, spool.streams(session)).frames)
                for _number, data in spool.batches(session)
            ]
            for session in spool.unsent()
        }
    settings = msgspec.to_builtins(load_settings(folder))
    del settings["format"]
    return {"settings": settings, "unsent": unsent}


def _of_body(stream):
    return Recording({"body": stream})


def _lessons(kind):
    """A list's columns, each recording with its rows, and a new recording to try the model on."""
    if kind == "norm-of-no-exercise":
        # Such a norm reads a skeleton's arm.
        taught = [(_of_body(healthy(k, slug=ARM)), [(k, "right")]) for k in range(3)]
        tried = performed(ARM, [GOOD, GOOD, Attempt(150), GOOD], noise_m=0.004, rate_hz=15)
        return "subject,side", taught, _of_body(tried)
    if "norm" in kind:
        taught = [(_of_body(healthy(k)), [(k, SLUG, "right")]) for k in range(3)]
        tried = performed(SLUG, [GOOD, GOOD, LEANING, GOOD], rate_hz=15)
        return "subject,exercise,side", taught, _of_body(tried)
    if kind == "faults":
        ways = [(k, *way) for k in range(3) for way in (("correct", UPRIGHT), ("stooped", STOOPED))]
        taught = [(_of_body(stooping((n,) * 2, k)), [(k, SLUG, way)]) for k, way, n in ways]
        return "subject,exercise,label", taught, _of_body(stooping(MIXED[:2], 9))
    if kind == "ratings":
        taught = [(_of_body(stooping((k, k), k, 1)), [(k, SLUG, 90 - 5 * k)]) for k in range(12)]
        return "subject,exercise,rating", taught, _of_body(stooping((9, 9), 20, 1))
    if kind == "movements":
        recording, spans = bimanual.perform(bimanual.calibrating(["left", "up"]), "headset")
        steps = [bimanual.Step(name, pause_s=2) for name in ("up", "left")]
        taught, tried = [(recording, spans)], bimanual.perform(steps, "headset")[0]
    elif kind == "gestures":
        arm = gestures.Arm(("emg", "fmg"), emg_hz=200, emg_channels=4, fmg_channels=4)
        example = gestures.simulate(gestures.calibration(["fist", "point"], 2, 3, 3), arm)
        script = [("rest", 2), ("point", 2), ("rest", 2), ("fist", 2)]
        taught = [(example.recording, example.spans)]
        tried = gestures.simulate(script, arm, 1).recording
    else:
        faces = [Recording({"face": face_for(40, [(20, 30)], k)}) for k in (1, 2)]
        taught = [(face, [(20, 30, "pain")]) for face in faces]
        tried = Recording({"face": face_for(30, [(10, 15)], 3)})
    return "start_s,end_s,label", taught, tried


@patch.object(movements, "TREES", 16)
def make_models(folder, scratch):
    folder.mkdir()
    for name in MODELS:
        columns, taught, tried = _lessons(name)
        lines = [f"file,{columns}"]
        for k, (recording, rows) in enumerate(taught):
            write_recording(recording, scratch / f"{k}.csv")
            lines += [",".join(map(str, (f"{k}.csv", *row))) for row in rows]
        (scratch / "list.csv").write_text("\n".join(lines))
        given = (
            ("--exercise", SLUG) if name == "starting-norm" else ("--list", scratch / "list.csv")
        )
        run("train", "norm" if "norm" in name else name, *given, "--out", folder / f"{name}.model")
        write_recording(tried, folder / f"{name}.csv.gz")
    return {name: said_by(folder, name) for name in MODELS}


def said_by(folder, kind):
    """What a user would act on. The finer figures are left out, so that methods can improve."""
    found = _answer("apply", folder / f"{kind}.model", folder / f"{kind}.csv.gz")
    said = {"keys": dict.fromkeys(found)}
    if kind == "ratings":
        return said | {"score": found["score"]}
    spans = found["flags" if "norm" in kind else "spans"]
    long = [one for one in spans if one["end_s"] - one["start_s"] > 0.5]
    assert long, "a model that finds nothing would show nothing"
    kept = ("start_s", "end_s", "label", "channel")
    return said | {"spans": [{key: one[key] for key in kept if key in one} for one in long]}
