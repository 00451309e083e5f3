import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from motion.formats.recording_csv import write_recording
from motion.recording import Recording, Stream
from rehab_platform.cli import main
from tests.motion.test_import_people import beside, doing
from tests.movement import performed, without


def rehab(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


def lines(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


@pytest.fixture(autouse=True)
def _recordings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rehab("simulate --exercise squat --repetitions 3 --range 100 --noise 2 --out good.csv")
    rehab("simulate --exercise squat --repetitions 2 --fault trunk_sideways --out lean.csv.gz")


def test_score_prints_one_object_per_file_and_goes_on_after_a_bad_one():
    result = rehab("score good.csv missing.csv lean.csv.gz good.csv --exercise squat --json")
    good, missing, lean, again = lines(result)
    assert (result.exit_code, again) == (1, good)
    assert missing == {
        "file": "missing.csv",
        "error": "It cannot be opened: No such file or directory.",
    }
    assert [one["ok"] for one in good["repetitions"]] == [True] * 3
    assert {"start_s", "end_s", "rom_deg", "ok", "score", "faults"} <= good["repetitions"][0].keys()
    assert good["repetitions"][0]["rom_deg"] == pytest.approx(95, abs=4)
    assert lean["repetitions"][0]["faults"][0]["part"] == "trunk"
    assert lean["score"] < 80 < good["score"]


def test_options_are_defaults_for_a_lists_rows(tmp_path):
    rows = "file,exercise,reference\ngood.csv,,\ngood.csv,arm-lift,\nlean.csv.gz,,lean.csv.gz\n"
    (tmp_path / "list.csv").write_text(rows)
    plain, other, compared = lines(rehab("score --list list.csv --exercise squat --json"))
    assert (plain["exercise"], other["exercise"]) == ("squat", "arm-lift")
    assert [one["ok"] for one in compared["repetitions"]] == [True, True]


def test_score_prints_a_table_and_a_plot(tmp_path):
    result = rehab("score lean.csv.gz --exercise squat --plot out.png")
    assert "2 counted, 0 good" in result.stdout
    assert "compensation: trunk_sideways" in result.stdout
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")


def test_missing_joints_and_nan_are_named(tmp_path):
    stream = performed("squat", 2)
    holed = stream.values.copy()
    holed[50:53] = float("nan")
    files = {
        "kneeless": without(stream, "knee"),
        "blank": Stream(stream.channels, stream.t_s, stream.values * float("nan")),
        "holed": Stream(stream.channels, stream.t_s, holed),
    }
    for name, one in files.items():
        write_recording(Recording({"body": one}), tmp_path / name)
    result = rehab("score kneeless blank holed --exercise squat --json")
    kneeless, blank, usable = lines(result)
    assert "left_knee, right_knee" in kneeless["error"]
    assert "NaN" in blank["error"]
    assert len(usable["repetitions"]) == 2
    assert "holed: warning: 3 of" in result.stderr


def test_convert_keeps_every_number(tmp_path):
    clean = (tmp_path / "good.csv").read_text()
    header, body = clean.replace(",", ";").split("\n", 1)
    (tmp_path / "excel.csv").write_text(f"{header}\n{body.replace('.', ',')}", encoding="utf-16")
    rehab("convert excel.csv --out clean.csv")
    assert (tmp_path / "clean.csv").read_text() == clean


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("score good.csv", "--exercise"),
        ("score good.csv --exercise sqat", "Did you mean squat"),
        ("score good.csv --exercise hip-abduction --reference good.csv", "holds no repetition"),
        ("convert good.csv --out good.csv", "the file being read"),
        ("convert good.csv --out nowhere/x.csv", "cannot be written"),
        ("simulate --exercise squat --out x.csv --fault limp", "Choose from: trunk_forward"),
        ("simulate --exercise squat --out x.csv --range 190", "must be from"),
    ],
)
def test_a_mistake_is_explained(line, cause):
    result = rehab(line)
    assert result.exit_code
    assert cause in result.stderr


def test_scoring_a_file_never_imports_django():
    script = (
        "import sys; from rehab_platform.cli import main;"
        "main('score good.csv --exercise squat'.split(), standalone_mode=False);"
        "sys.exit('django' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


def test_holds_and_tempo_are_simulated_and_scored():
    rehab("simulate --exercise squat --repetitions 1 --hold 3 --lower 1 --out held.csv")
    rehab(
        "simulate --exercise calf-stretch --repetitions 2 --hold 4 --side alternating --out two.csv"
    )

    def faults(line):
        [result] = lines(rehab(f"score {line} --json"))
        return [[fault["code"] for fault in one["faults"]] for one in result["repetitions"]]

    assert faults("held.csv --exercise squat --hold 3") == [[]]
    assert faults("held.csv --exercise squat --hold 5 --lower 4") == [["brief", "fast"]]
    assert "brief: hold 3 s (asked 5 s)" in rehab("score held.csv --exercise squat --hold 5").stdout
    assert faults("two.csv --exercise calf-stretch") == [[], []]
    assert faults("two.csv --exercise calf-stretch --side left --hold 30") == [["brief"]]
    assert "no top position" in rehab("score good.csv --exercise pelvis-circle --hold 2").stderr
    assert rehab("score good.csv --exercise squat --hold nan").exit_code == 2


def test_score_follows_the_one_who_does_the_exercise(tmp_path):
    file = beside(doing("elbow-flexion", 3), doing("squat", 4))
    write_recording(Recording({"body": file}), tmp_path / "two.csv")
    [found] = lines(rehab("score two.csv --exercise elbow-flexion --json"))
    assert len(found["repetitions"]) == 3
