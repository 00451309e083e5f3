"""Public recordings by other groups, which cannot be shipped. See docs/testing.md."""

import numpy as np
import pytest

from motion.formats import ReadOptions, import_file, read_recording
from motion.formats.recording_csv import write_recording
from tests.motion.recorded import vector
from tests.movement import repetitions
from tests.samples import SAMPLES, needs_samples

pytestmark = needs_samples
KINECT, BLAZEPOSE = "kinect-100-columns_squat.csv", "blazepose-world_squats_5fps.json"
NAMED = "kinect-named-joints_shoulder-abduction.txt"
QUEST, RIFT = "unity-quest_arms-overhead.csv", "unity-rift_citizen-science.csv.gz"
SKELETONS = {
    KINECT: "Kinect table",
    NAMED: "Kinect named-joint log",
    "kinectron.json.gz": "Kinectron JSON",
    "opencap_walk.trc": "TRC markers",
    BLAZEPOSE: "BlazePose JSON",
}
FORMATS = SKELETONS | {QUEST: "Unity headset log", RIFT: "Unity headset log"}


def table_of(name, folder="formats", **options):
    return read_recording(SAMPLES / folder / name, ReadOptions(**options)).to_table()


def usual(table, start, end):
    return np.nanmedian(vector(table, end) - vector(table, start), axis=0)


@pytest.mark.parametrize("name", FORMATS)
def test_a_sample_is_recognised_and_converts_without_loss(name, tmp_path):
    recognised, recording = import_file(SAMPLES / "formats" / name)
    write_recording(recording, tmp_path / "out.csv")
    again = read_recording(tmp_path / "out.csv").to_table()
    assert recognised == FORMATS[name]
    assert np.array_equal(again.values, recording.to_table().values, equal_nan=True)


@pytest.mark.parametrize("name", SKELETONS)
def test_a_skeleton_is_upright_in_metres_and_not_mirrored(name):
    table = table_of(name)
    up, right = usual(table, "left_hip", "left_shoulder"), usual(table, "left_hip", "right_hip")
    assert 0.9 * np.linalg.norm(up) < up[1]
    assert 0.2 < up[1] < 0.6
    assert np.cross(up, right) @ usual(table, "left_ankle", "left_foot") > 0


def test_the_kinect_table_scores_as_its_recording_csv_does():
    ours, theirs = (
        [one.rom_deg for one in repetitions("squat", table)]
        for table in (table_of(KINECT), table_of("B1_squat.csv.gz", "kimore"))
    )
    assert ours
    assert ours == pytest.approx(theirs, abs=0.5)


def test_the_named_joint_log_has_the_positions_of_its_recording_csv():
    ours, theirs = table_of(NAMED), table_of("215_18_4_10_1_stand.csv.gz", "irds")
    assert set(ours.channels) == set(theirs.channels)
    for channel in theirs.channels:
        assert ours.column(channel) == pytest.approx(theirs.column(channel), abs=1e-3)


def test_blazepose_shows_the_videos_two_full_squats():
    assert len(repetitions("squat", table_of(BLAZEPOSE, rate_hz=5))) == 2


def test_the_quest_log_equals_its_recording_csv():
    ours, theirs = table_of(QUEST), table_of("arms-overhead_P1_01.csv.gz", "vr")
    assert ours.channels == theirs.channels
    assert np.allclose(ours.values, theirs.values, rtol=0, atol=1e-4)
    assert np.allclose(ours.t_s, theirs.t_s, rtol=0, atol=1e-3)


def test_the_rifts_hands_are_in_front_and_on_their_own_sides():
    left, right = (usual(table_of(RIFT), "head", f"{side}_hand") for side in ("left", "right"))
    assert left[0] < right[0]
    assert max(left[2], right[2]) < 0


@pytest.mark.parametrize("take", [1, 2])
@pytest.mark.parametrize("gesture", ["close", "open", "pinch", "point", "thumbs-up"])
def test_opensignals_gives_emg_and_named_fmg_at_1_khz(gesture, take):
    options = ReadOptions(channels={"A3": "fmg.1", "A4": "fmg.2"})
    recording = read_recording(SAMPLES / "emg-fmg" / f"{gesture}_{take}.txt.gz", options)
    emg, fmg = recording.streams["emg"], recording.streams["fmg"]
    assert (emg.channels, fmg.channels) == (("emg.1", "emg.2"), ("fmg.1", "fmg.2"))
    assert np.allclose(np.diff(emg.t_s), 0.001)
    # Ten-bit EMG swings about mid-scale, and FMG rests at zero.
    assert np.median(emg.values, axis=0) == pytest.approx(512, abs=10)
    assert (fmg.values.min(), recording.warnings) == (0, ())
