"""Noise is not counted, and small movements in it are."""

import numpy as np
import pytest
from msgspec.structs import replace

from motion.definitions import library
from motion.engine.batch import assess
from motion.engine.plan import make_plan
from motion.formats import read_recording
from motion.recording import Stream
from motion.simulator import performance
from motion.simulator.movement import SIZES, curves_by_size, positions_at
from motion.simulator.performance import Attempt, as_stream
from tests.movement import performed, repetitions, suits_a_kinect
from tests.samples import SAMPLES, needs_samples

EXERCISES = [slug for slug, definition in library().items() if not definition.timing]


def jittered(t_s, positions, noise_m=0.008, seed=0):
    return as_stream(t_s, performance.jittered(positions, noise_m, np.random.default_rng(seed)))


def still(slug, rate_hz=30, **jitter):
    t_s = np.arange(0, 60, 1 / rate_hz)
    return jittered(t_s, positions_at(library()[slug], 0 * t_s), **jitter)


@pytest.mark.parametrize("slug", EXERCISES)
@pytest.mark.parametrize("rate_hz", [10, 30])
@pytest.mark.sweep
def test_a_minute_of_stillness_counts_nothing(slug, rate_hz):
    assert repetitions(slug, still(slug, rate_hz)) == []


@pytest.mark.parametrize("slug", ["shoulder-extension", "pelvis-circle", "shoulder-rotation"])
@pytest.mark.parametrize("seed", range(3))
def test_nor_does_more_noise_or_a_small_target(slug, seed):
    assert repetitions(slug, still(slug, noise_m=0.012, seed=seed)) == []
    assert repetitions(slug, still(slug, seed=seed), target=(3, 8)) == []


@pytest.mark.parametrize("slug", [slug for slug in EXERCISES if not library()[slug].is_held])
@pytest.mark.sweep
def test_a_movement_a_little_over_the_least_size_counts_as_it_does_without_noise(slug):
    definition, t_s = library()[slug], np.arange(0, 28, 1 / 30)
    measure, least = definition.counting.measure, definition.counting.least
    arcs = np.ptp(curves_by_size(definition, [measure], "right")[measure][..., 1], axis=1)
    size = np.interp(1.5 * least, np.maximum.accumulate(arcs), SIZES)
    positions = positions_at(definition, ((t_s - 4) % 6 / 4).clip(0, 1) * (t_s > 4), size, "right")
    plan = make_plan(definition, side="right")
    clean = assess(as_stream(t_s, positions), plan).count
    assert assess(jittered(t_s, positions), plan).count == clean >= 3


@pytest.mark.parametrize("speed", [0.3, 1])
def test_a_weak_arm_that_trembles_is_counted(speed):
    attempts = [Attempt(12, speed=speed)] * 4
    stream = performed("shoulder-extension", attempts, noise_m=0.006, tremor_deg=3)
    assert len(repetitions("shoulder-extension", stream, side="right", target=(8, 14))) == 4


@pytest.mark.parametrize("slug", ["shoulder-rotation", "shoulder-rotation-at-side"])
@pytest.mark.parametrize("elbow_deg", [24, 32])
def test_an_arm_that_hangs_nearly_straight_makes_no_turns(slug, elbow_deg):
    definition, t_s = library()[slug], np.arange(0, 60, 1 / 30)
    hanging = replace(definition, movement=replace(definition.movement, start={"elbow": elbow_deg}))
    assert repetitions(slug, jittered(t_s, positions_at(hanging, 0 * t_s))) == []


def test_noise_that_has_passed_hides_no_later_movement():
    slug, t_s = "pelvis-circle", np.arange(0, 40, 1 / 30)
    positions = positions_at(library()[slug], (t_s - 4) % 3 / 3 * (t_s > 4), 0.25, "right")
    noise = np.random.default_rng(0).normal(0, 0.03, positions.shape) * (t_s < 4)[:, None, None]

    def late(joints):
        return [one for one in repetitions(slug, as_stream(t_s, joints)) if one.start_s > 14]

    assert len(late(positions + noise)) == len(late(positions)) >= 7


@needs_samples
def test_real_people_standing_still_count_under_once_an_hour():
    t_s, counts = np.arange(0, 60, 1 / 30), []
    for path in sorted(SAMPLES.glob("ui-prmd/*_squat_correct.csv.gz")):
        stream = read_recording(path).streams["body"]
        noise = np.random.default_rng(0).normal(0, 0.008, (len(t_s), len(stream.channels)))
        standing = Stream(stream.channels, t_s, stream.values[0] + noise)
        counts += [len(repetitions(slug, standing)) for slug in EXERCISES if suits_a_kinect(slug)]
    assert sum(counts) < len(counts) / 60
