import numpy as np
import pytest

from motion.citizen_science.measures import measures_of, spectral_arc_length
from motion.citizen_science.report_builder import guided_report
from motion.citizen_science.simulated import Player, Step, perform
from tests.kinds.citizen_science.steering import calibration_for, plan_for

T_S = np.arange(0, 3.001, 1 / 60)


def along_x(metres):
    return np.column_stack([metres, 0 * metres, 0 * metres])


def test_a_sine_out_and_back_has_the_measures_of_its_formula():
    found = measures_of(T_S, along_x(0.1 * (1 - np.cos(2 * np.pi * T_S / 3))))
    assert (found.range_cm, found.path_cm) == pytest.approx((20, 40), rel=0.03)
    # Without the slowest moments at each end, the mean of |sin| is a little over 2 / pi.
    assert 2 / np.pi < found.smoothness < 2 / np.pi + 0.11
    assert found.speed_cm_s == pytest.approx(found.smoothness * 10 * 2 * np.pi / 3, rel=0.02)


def test_spectral_arc_length_gives_the_published_example():
    t_s = np.arange(-1, 1, 0.01)
    assert spectral_arc_length(np.exp(-5 * t_s**2), 100) == pytest.approx(-1.41403, abs=1e-4)


def test_a_movement_in_jerks_is_less_smooth_and_a_hold_changes_nothing():
    out = np.interp(T_S, (0, 1, 2, 3), (0, 1, 1, 0))
    smooth = 0.1 * (1 - np.cos(np.pi * out))
    held, jerky = (
        measures_of(T_S, along_x(one))
        for one in (smooth, 0.2 * out - 0.01 * np.sin(6 * np.pi * out))
    )
    brief = measures_of(T_S[:121], along_x(np.delete(smooth, range(60, 120))))
    assert (held.smoothness, held.sparc) == pytest.approx((brief.smoothness, brief.sparc), abs=0.05)
    assert jerky.sparc < held.sparc - 0.5
    assert jerky.smoothness < held.smoothness


def test_a_hand_that_was_lost_is_not_measured():
    path = along_x(np.sin(T_S))
    path[60:100] = np.nan
    assert measures_of(T_S, path) is None


@pytest.mark.parametrize("way", ["skeleton_imu", "webcam", "headset"])
def test_without_a_model_each_movement_is_still_measured_whole(way):
    steps = [Step("right", hold_s=2), Step("down")]
    recording, _ = perform(steps, way, Player(arms=(0.6, 1), varies=0))
    report = guided_report(plan_for(way, calibration_for(way)), recording, None, None)
    ranges = [arm.range_cm for one in report.movements for arm in one.arms]
    # The hands are nearer to a webcam than the trunk, which gives its picture a scale.
    assert ranges == pytest.approx([12, 20, 8.4, 14], rel=0.25 if way == "webcam" else 0.1)


def test_a_sensors_noise_during_a_hold_adds_nothing_to_the_path():
    t_s = np.arange(0, 8, 1 / 30)
    out = np.interp(t_s, (0.2, 1.2, 6.8, 7.8), (0, 0.1, 0.1, 0))
    noise = np.random.default_rng(0).normal(0, 0.003, (len(t_s), 3))
    assert measures_of(t_s, along_x(out) + noise).path_cm == pytest.approx(20, rel=0.25)
