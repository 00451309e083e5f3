"""`rehab train gestures`, and `rehab apply` with its model."""

from dataclasses import replace
from pathlib import Path

import pytest

from motion.formats.recording_csv import write_recording
from motion.gestures.simulated import OFF, Arm, calibration, simulate
from motion.recording import Recording
from tests.rehab_platform.test_commands import lines, rehab

ARM = Arm(("emg", "fmg"), emg_hz=200, emg_channels=4, fmg_channels=4)
TRAIN = "train gestures --list list.csv --out model"


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(name, script, **changes):
    example = simulate(script, replace(ARM, **changes), len(name))
    write_recording(example.recording, Path(name))
    return [(name, *span) for span in example.spans]


def listed(rows, header="file,start_s,end_s,label"):
    Path("list.csv").write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))


def test_gestures_are_learned_from_spans_and_named_in_a_new_file():
    listed(saved("calibration.csv", calibration(["fist", "point"], 2, 3, 3)))
    told = rehab(TRAIN).stdout
    assert "Learned rest and 2 gestures from EMG at 200 Hz, FMG at 36 Hz." in told
    assert "On rounds left out of training" in told
    assert "Each sensor alone: EMG" in told
    assert "Can be offered together: fist, point." in told
    saved("new.csv", [("rest", 2), ("point", 2), ("rest", 2), (OFF, 2), ("fist", 2)])
    saved("wider.csv", [("rest", 2)], emg_channels=8)
    saved("partial.csv", [("rest", 2)], sensors=("emg",))
    saved("brief.csv", [("rest", 0.1)])
    done = rehab("apply model new.csv wider.csv partial.csv brief.csv --json")
    found, wider, partial, brief = lines(done)
    assert [span["label"] for span in found["spans"]] == ["point", "not measured", "fist"]
    point = found["spans"][0]
    assert (point["start_s"], point["end_s"]) == pytest.approx((2.7, 4.8), abs=0.25)
    assert "off the arm" in done.stderr
    assert "and the model is for emg.1, emg.2, emg.3, emg.4." in wider["error"]
    assert ("no FMG" in partial["error"], "too short" in brief["error"]) == (True, True)
    assert done.exit_code == 1
    assert "new.csv: 2 gestures" in rehab("apply model new.csv --plot plot.png").stdout
    assert Path("plot.png").stat().st_size > 10_000


def test_unlabelled_time_is_rest_unless_rest_is_listed_and_a_label_can_cover_a_file():
    listed(saved("one.csv", calibration(["fist"], 1, 3, 3))[1:])
    assert "Not validated" in rehab(TRAIN).stdout
    saved("fist.csv", [("fist", 3)])
    saved("relaxed.csv", [("rest", 3)])
    listed([("fist.csv", "fist"), ("relaxed.csv", "Rest")], "file,label")
    assert rehab(TRAIN).exit_code == 0
    assert [s["label"] for s in lines(rehab("apply model one.csv --json"))[0]["spans"]] == ["fist"]


def test_the_side_picks_the_hand():
    script, arm = calibration(["opposition"], 1, 3, 3), Arm(("hand",))
    left = simulate(script, replace(arm, side="left")).recording.streams
    right = simulate([("rest", 6)], arm).recording.streams
    write_recording(Recording(right | left), Path("hands.csv"))
    listed([("hands.csv", 3, 6, "opposition")])
    assert rehab(f"{TRAIN} --side left").exit_code == 0
    saved("right.csv", script, sensors=("hand",))
    assert "needs left_hand.0.x" in lines(rehab("apply model right.csv --json"))[0]["error"]


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([("a.csv", 0, 3, "")], "No row has a label"),
        ([("a.csv", 0, 3, "rest")], "at least one gesture"),
        ([("a.csv", 0, 4, "rest"), ("a.csv", 3, 6, "fist")], "a.csv: At 3.5 s it is labelled both"),
        ([("a.csv", 3000, 6000, "fist"), ("a.csv", 3, 6, "grip")], "rows lie outside"),
        ([("a.csv", 3, 6, "fist"), ("fast.csv", 0, 2, "fist")], "fast.csv: Its EMG comes at 500"),
        ([("knee.csv", 0, 1, "fist")], "knee.csv: It has no EMG, FMG, IMU or hand landmarks"),
    ],
)
def test_a_list_that_cannot_be_learned_from_is_refused(rows, reason):
    saved("a.csv", calibration(["fist"], 1, 3, 3))
    saved("fast.csv", [("fist", 2)], emg_hz=500)
    Path("knee.csv").write_text("t_s,knee_deg\n0,1\n1,2\n")
    listed(rows)
    done = rehab(TRAIN)
    assert (reason in done.stderr, done.exit_code, Path("model").exists()) == (True, 1, False)
