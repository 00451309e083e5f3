"""Calibrating a gesture model: the signal check, training, validation and the top-up."""

import csv
from dataclasses import replace
from functools import cache

import msgspec
import numpy as np
import pytest

from motion.errors import InputError
from motion.formats import read_recording
from motion.gestures.catalogue import GESTURES, REST
from motion.gestures.examples import Span
from motion.gestures.model import GestureModel
from motion.gestures.recogniser import recognise
from motion.gestures.signal_check import check_signal
from motion.gestures.simulated import OFF, Arm, calibration, simulate
from motion.gestures.top_up import top_up
from motion.gestures.training import train_gestures
from motion.recording import Recording
from tests.samples import SAMPLES, needs_samples

FIVE = FIST, OPEN, HOOK, KEY, PINCH = [*GESTURES][1:6]
ARM = Arm(("emg", "fmg"), emg_hz=200)


def calibrated(gestures=FIVE, rounds=2, seed=0, **changes):
    return simulate(calibration(gestures, rounds, 3, 3), replace(ARM, **changes), seed)


@cache
def usual():
    return train_gestures([calibrated()])


def share_right(model, example):
    decisions = recognise(model, example.recording)
    held = [span for span in example.spans if span.label != REST]
    return np.mean([d.label == s.label for s in held for d in decisions if 0 < s.end_s - d.t_s < 1])


def test_the_papers_trimming_and_a_short_spans():
    assert Span(10, 16, FIST).settled() == (12, 15.5)
    assert Span(0, 3, FIST).settled() == (1, 2.75)


def test_a_model_survives_its_file_and_a_damaged_one_is_refused():
    model, recording = usual(), calibrated(FIVE[:1], 1, seed=1).recording
    again = GestureModel.from_bytes(model.to_bytes())
    assert (again.about, recognise(again, recording)) == (model.about, recognise(model, recording))
    fewer = replace(model, about=msgspec.structs.replace(model.about, gestures=[REST]))
    for content in (model.to_bytes()[:900], fewer.to_bytes()):
        with pytest.raises(InputError, match="damaged"):
            GestureModel.from_bytes(content)


def test_the_dead_band_follows_the_resting_signal_so_units_do_not_matter():
    example = calibrated(sensors=("emg",))
    emg = example.recording.streams["emg"]
    counts = Recording({"emg": replace(emg, values=emg.values * 1e6 + 512)})
    volts, other = train_gestures([example]), train_gestures([example._replace(recording=counts)])
    assert volts.about.sensors[0].dead_band == pytest.approx(5e-6 / 4, rel=0.25)
    assert other.moments.means == pytest.approx(volts.moments.means, abs=0.01)


@pytest.mark.parametrize(
    ("people", "rounds", "left_out"),
    [("abc", 1, "people"), ("ab", 1, "sessions"), ("a", 2, "rounds"), ("a", 1, None)],
)
def test_the_strictest_possible_split_is_left_out(people, rounds, left_out):
    examples = [calibrated(FIVE[:2], rounds, k)._replace(person=p) for k, p in enumerate(people)]
    validation = train_gestures(examples).about.validation
    assert (validation and validation.left_out) == left_out


def test_a_file_per_gesture_is_tested_on_rounds():
    validation = train_gestures([calibrated([one]) for one in FIVE[:2]]).about.validation
    assert (validation.left_out, validation.confusion.balanced_accuracy > 0.95) == ("rounds", True)


def test_labels_that_mean_nothing_do_not_validate():
    example = calibrated(rounds=4, alike=dict.fromkeys(FIVE, FIST))
    assert np.mean(train_gestures([example]).about.validation.confusion.recalls[1:]) < 0.45


def test_confused_and_weak_gestures_are_not_offered_together():
    about = train_gestures([calibrated(rounds=4, alike={HOOK: FIST}, weak={PINCH: 0})]).about
    assert sorted(about.confused_pairs()) == [(FIST, HOOK), (REST, PINCH)]
    assert list(about.sets_of(3)) == [(FIST, OPEN, KEY), (OPEN, HOOK, KEY)]
    assert about.groups() == [[FIST, OPEN, KEY], [HOOK]]
    assert not about.told_apart(["wave"])


def test_each_kind_of_sensor_is_tested_alone():
    validation = train_gestures([calibrated(sensors=("emg", "fmg", "imu"))]).about.validation
    assert min(validation.alone["emg"], validation.alone["fmg"]) > 0.9
    # A wrist does not move with the fingers.
    assert validation.alone["imu"] < 0.5 < 0.9 < validation.confusion.balanced_accuracy


def test_a_dead_channel_and_a_moment_off_the_arm_do_not_spoil_a_calibration():
    faults = {"emg.3": "dead", "fmg.1": "dead"}
    script = [*calibration(FIVE, 2, 3, 3), (REST, 2), (OFF, 3)]
    example = simulate(script, replace(ARM, faults=faults))
    model = train_gestures([example._replace(spans=[*example.spans, Span(62, 65, REST)])])
    assert model.about.seconds[0] < 18.5
    assert share_right(model, calibrated(rounds=1, seed=1, faults=faults)) > 0.95


def test_a_reading_beyond_the_sensors_range_spoils_neither_training_nor_a_hold():
    example = calibrated(sensors=("fmg",))
    example.recording.streams["fmg"].values[190, 2] = 4e9
    assert share_right(train_gestures([example]), example) == 1


def test_too_little_is_refused():
    example = calibrated(FIVE[:1])
    with pytest.raises(InputError, match="needs spans of “rest”"):
        train_gestures([example._replace(spans=example.spans[1:2])])
    with pytest.raises(InputError, match="“wave” is measured for 0 s"):
        train_gestures([example._replace(spans=[*example.spans, Span(90, 95, "wave")])])
    dead = {f"fmg.{k}": "dead" for k in range(9)}
    with pytest.raises(InputError, match="never changes"):
        train_gestures([calibrated(FIVE[:1], sensors=("fmg",), faults=dead)])


@pytest.mark.parametrize("turned", [1.5, -2])
def test_a_top_up_finds_how_the_band_has_turned_even_for_a_gesture_that_is_missed(turned):
    test = calibrated(rounds=1, seed=2, turned=turned)
    topped = top_up(usual(), calibrated(FIVE[:4], 1, seed=1, turned=turned))
    assert share_right(usual(), test) < 0.65 < 0.95 < share_right(topped.model, test)
    assert (topped.missed, topped.model.about.top_ups) == ([PINCH], 1)
    for turn in topped.turns.values():
        assert (turn.places, turn.flipped) == (pytest.approx(turned, abs=0.3), False)


def test_a_top_up_copes_with_a_band_put_on_upside_down_and_more_loosely():
    def upside_down(seed):
        example = calibrated(rounds=1, seed=seed, resting_pressure=100)
        streams = example.recording.streams.items()
        flipped = {name: replace(one, values=one.values[:, ::-1]) for name, one in streams}
        return example._replace(recording=Recording(flipped))

    topped = top_up(usual(), upside_down(1))
    assert topped.turns["emg"] == (pytest.approx(0, abs=0.3), True)
    assert share_right(topped.model, upside_down(2)) > 0.95


def test_a_top_up_trusts_today_for_a_sensor_that_has_changed_altogether():
    def worn(seed, way):
        example = calibrated(["pronation", "supination"], 2, seed, sensors=("imu",))
        example.recording.streams["imu"].values[:, [1, 3, 10]] *= way
        return example

    model = train_gestures([worn(0, 1)])
    assert share_right(model, worn(2, -1)) == 0
    assert share_right(top_up(model, worn(1, -1)).model, worn(2, -1)) == 1


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"gestures": FIVE[:2]}, "needs 3 gestures"),
        ({"gestures": ["wave"]}, "not learned “wave”"),
        ({"emg_channels": 4}, "EMG channels"),
    ],
)
def test_a_top_up_that_cannot_work_is_refused(changes, reason):
    with pytest.raises(InputError, match=reason):
        top_up(usual(), calibrated(rounds=1, **changes))


def checked(grip=FIST, **changes):
    arm = replace(ARM, **changes)
    return check_signal(*(simulate([(one, 3)], arm).recording for one in (REST, grip)))


@pytest.mark.parametrize("resting_pressure", [0, 400])
@pytest.mark.parametrize("person", range(3))
def test_a_good_signal_has_no_findings(person, resting_pressure):
    sensors = ("emg", "fmg", "imu", "hand")
    assert checked(sensors=sensors, person=person, resting_pressure=resting_pressure) == []


@pytest.mark.parametrize("code", ["dead", "clipped", "noisy"])
def test_a_bad_channel_is_named(code):
    found = checked(faults={"emg.2": code, "fmg.5": code})
    assert found == [("emg", "emg.2", code), ("fmg", "fmg.5", code)]


def test_no_grip_and_no_samples_are_said_of_the_stream():
    assert checked(REST) == [("emg", None, "no-response"), ("fmg", None, "no-response")]
    rest = simulate([(REST, 3)], ARM).recording
    assert {one.code for one in check_signal(rest, Recording({}))} == {"silent"}


@needs_samples
def test_a_real_armband_passes_the_check():
    emg = read_recording(SAMPLES / "emg" / "e01_sitting1.csv.gz").streams["emg"]
    rows = csv.reader((SAMPLES / "emg" / "spans.csv").read_text().splitlines())
    start_s = next(float(row[1]) for row in rows if row[::3] == ["e01_sitting1.csv.gz", "fist"])
    fist = emg[slice(*emg.t_s.searchsorted([start_s + 1.5, start_s + 4.5]))]
    assert check_signal(Recording({"emg": emg[300:900]}), Recording({"emg": fist})) == []
