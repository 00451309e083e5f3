"""What stands in for SciPy and for compiled loops in a browser, against the originals."""

import shutil

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator
from scipy.spatial.transform import Rotation

from motion.device import loops, scipy_parts
from motion.device.version import ROOT, engine_version, shipped
from motion.engine import dtw
from motion.faults import hmm


@pytest.fixture
def random():
    return np.random.default_rng(0)


@pytest.mark.parametrize("knots", [3, 4, 9])
def test_the_monotone_cubic(random, knots):
    at, values = np.cumsum(random.uniform(0.1, 1, knots)), random.integers(0, 4, (knots, 60)) / 1
    wanted = np.append(np.linspace(at[0] - 0.2, at[-1] + 0.2, 50), at)
    ours = scipy_parts.PchipInterpolator(at, values)(wanted)
    np.testing.assert_allclose(ours, PchipInterpolator(at, values)(wanted), atol=1e-12)


def test_rotations_from_none_to_nearly_a_half_turn(random):
    axes = random.normal(size=(40, 3))
    vectors = axes / np.linalg.norm(axes, axis=1)[:, None] * np.linspace(0, 3.14, 40)[:, None]
    matrices = Rotation.from_rotvec(vectors).as_matrix()
    ours = scipy_parts.Rotation
    np.testing.assert_allclose(ours.from_rotvec(vectors).as_matrix(), matrices, atol=1e-12)
    np.testing.assert_allclose(ours.from_matrix(matrices).as_rotvec(), vectors, atol=1e-12)


@pytest.mark.parametrize(("n", "m"), [(1, 1), (1, 6), (7, 3), (50, 50)])
def test_dtw_with_a_gap_in_one_angle(random, n, m):
    a, b = random.normal(size=(4, n)), random.normal(size=(4, m))
    b[2, m // 2] = np.nan
    np.testing.assert_allclose(loops.total_costs(a, b), dtw._total_costs(a, b), rtol=1e-12)


def test_densities_leave_out_what_was_not_measured(random):
    frames, model = random.normal(size=(6, 4)), random.uniform(0.1, 2, (3, 4, 5))
    frames[1, 2] = frames[3] = np.nan
    expected = hmm._log_densities(frames, *model)
    np.testing.assert_allclose(loops.log_densities(frames, *model), expected, rtol=1e-12)


@pytest.mark.parametrize("changed", ["engine/safety.py", "kinematics/lifting/weights.npz"])
def test_any_change_makes_another_version(tmp_path, changed):
    for name in shipped():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    uncached = engine_version.__wrapped__
    assert uncached(tmp_path) == engine_version()
    with (tmp_path / changed).open("ab") as file:
        file.write(b"\n")
    assert uncached(tmp_path) != engine_version()
