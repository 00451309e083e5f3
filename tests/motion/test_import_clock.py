"""Files whose t_s is not in seconds."""

import numpy as np
import pytest

from motion.definitions import definition_of
from motion.engine.factory import assess_file
from motion.engine.plan import make_plan
from motion.engine.sensor_choice import with_body
from motion.formats import ReadOptions, recording_from
from motion.formats.checks import checked
from motion.formats.recording_csv import csv_lines
from motion.recording import BODY, Recording, Stream
from motion.simulator.worn import worn_on
from tests.movement import performed

ARM = performed("shoulder-abduction", 3)
STREAMS = {BODY: ARM, "imu": worn_on(ARM, ("right_shoulder", "right_elbow"))}


def read(name, t_s):
    stream = Stream(STREAMS[name].channels, t_s, STREAMS[name].values)
    return recording_from("".join(csv_lines(Recording({name: stream}))).encode(), 10**8)


@pytest.mark.parametrize("name", STREAMS)
def test_milliseconds_are_converted(name):
    found = read(name, 1000 * STREAMS[name].t_s)
    plan = make_plan(definition_of("shoulder-abduction"), side="right")
    assert found.streams[name].t_s == pytest.approx(STREAMS[name].t_s, abs=1e-4)
    assert assess_file(with_body(found, plan).streams[BODY], plan).count == 3
    assert "taken for milliseconds" in found.warnings[0]


@pytest.mark.parametrize("step", [1, 20_000])
@pytest.mark.parametrize("name", STREAMS)
def test_other_long_steps_are_left_and_questioned(name, step):
    found = read(name, t_s := step * np.arange(len(STREAMS[name]), dtype=float))
    assert np.array_equal(found.streams[name].t_s, t_s)
    assert "Is t_s in seconds?" in found.warnings[0]


def test_a_slow_rate_that_was_given_stands():
    slow = Stream(("score",), 5.0 * np.arange(50), np.ones((50, 1)))
    [found] = checked([slow], ReadOptions(rate_hz=0.2), [].append)
    assert np.array_equal(found.streams[BODY].t_s, slow.t_s)
