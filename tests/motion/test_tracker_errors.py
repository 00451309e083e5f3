"""A projection with the tracker's errors."""

import numpy as np
import pytest

from motion.definitions import definition_of
from motion.kinematics.body import Body
from motion.kinematics.measures import MEASURES
from motion.recording import JOINTS, KINECT_JOINTS
from motion.simulator.movement import positions_at
from motion.simulator.performance import as_stream
from motion.simulator.webcam import filmed

T_S = np.arange(0, 4, 1 / 8)


@pytest.fixture(scope="module")
def squat():
    return positions_at(definition_of("squat"), T_S / 4)


def tracked(joints, turn_deg, seed=0):
    return filmed(as_stream(T_S, joints), turn_deg, errors=np.random.default_rng(seed))


def columns(stream, axes):
    values = [[stream.column(f"{joint}.{axis}") for axis in axes] for joint in JOINTS]
    return np.transpose(values, (2, 0, 1))


def test_a_seed_gives_one_result_and_another_seed_another(squat):
    first, again, other = (tracked(squat, 60, seed).values for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.allclose(first, other, atol=0.01)


def test_the_picture_is_near_the_truth_and_depth_is_worst(squat):
    exact, seen = filmed(as_stream(T_S, squat), 45), [tracked(squat, 45, k) for k in range(8)]
    missed = np.abs([columns(one, "xyzuv") - columns(exact, "xyzuv") for one in seen])
    x, y, z, u, v = np.nanmean(missed, axis=(0, 1, 2))
    assert 0.002 < max(u, v) < 0.02
    assert 0.01 < max(x, y) < z < 0.15
    knee = MEASURES["knee_flexion"].compute
    assert (
        3
        < np.abs([knee(Body(columns(one, "xyz"))) - knee(Body(squat)) for one in seen]).mean()
        < 20
    )


def test_the_far_arm_is_unsure_from_the_side(squat):
    seen = [tracked(squat[[0] * len(T_S)], 90, seed) for seed in range(8)]
    far, near = (np.mean([one.column(f"{s}_elbow.c") for one in seen]) for s in ("left", "right"))
    assert far < 0.5 < 0.9 < near


def test_what_a_skeleton_lacks_is_not_invented(squat):
    partial = squat.copy()
    partial[:, len(KINECT_JOINTS) :], partial[:3] = np.nan, np.nan
    seen = tracked(partial, 0)
    assert np.isnan(columns(seen, "xyzcuv")[:3]).all()
    assert np.isnan(seen.column("nose.u")).all()
    assert np.isfinite([seen.column(f"left_knee.{axis}")[3:] for axis in "xyzcuv"]).all()
