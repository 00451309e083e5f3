"""The compiled loops, against the libraries and the NumPy that they stand in for."""

import numpy as np
import pytest
from dtaidistance import dtw as peer_dtw
from hmmlearn.hmm import GaussianHMM
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from sklearn.ensemble import ExtraTreesClassifier, ExtraTreesRegressor

from motion.arrays import median_of_known, over_known
from motion.engine import dtw
from motion.engine.reference import POINTS, Shape
from motion.faults.features import STILL_DEG, with_derivatives
from motion.faults.hmm import LEAST_TRANSITION, Hmms
from motion.kinematics.readings import Readings
from motion.learning.forest import Forest

quickly = settings(max_examples=40, deadline=None)
randoms = st.integers(0, 2**32).map(np.random.default_rng)
degrees = st.floats(-180, 180)
with_gaps = arrays(
    float, st.tuples(st.integers(2, 6), st.just(3)), elements=degrees | st.just(np.nan)
)


@quickly
@given(randoms, st.integers(1, 11), st.integers(1, 40), st.integers(1, 40))
def test_each_angles_dtw_equals_the_peers_whatever_the_lengths(random, angles, n, m):
    a, b = random.normal(0, 30, (angles, n)), random.normal(0, 30, (angles, m))
    expected = [peer_dtw.distance_fast(*pair, use_pruning=False) for pair in zip(a, b, strict=True)]
    np.testing.assert_allclose(dtw.distances(a, b) * np.sqrt(max(n, m)), expected, rtol=1e-12)


@quickly
@given(randoms, st.integers(0, 1), st.integers(0, 4), st.integers(0, 8))
def test_a_gap_leaves_only_its_own_angle_without_a_distance(random, which, angle, point):
    curves = random.normal(size=(2, 5, 9))
    expected = dtw.distances(*curves)
    curves[which, angle, point] = expected[angle] = np.nan
    np.testing.assert_array_equal(dtw.distances(*curves), expected)


@pytest.mark.parametrize(("a", "b"), [((2, 5), (3, 5)), ((2, 0), (2, 5)), ((5,), (5,))])
def test_curves_that_do_not_pair_up_are_refused(a, b):
    with pytest.raises(ValueError, match="DTW needs"):
        dtw.distances(np.zeros(a), np.zeros(b))


def random_hmms(random, states, width=4, ways=2):
    chances = random.dirichlet(np.full(states, 0.2), (ways, 2 + states)) + LEAST_TRANSITION
    chances /= chances.sum(axis=2, keepdims=True)
    means = random.normal(0, 3, (ways, states, width))
    variances = random.uniform(0.1, 4, means.shape)
    return Hmms(chances[:, 0], chances[:, 1], chances[:, 2:], means, variances)


def scored_by_peer(hmms, frames, whole, channels):
    for way, start in enumerate(hmms.start if whole else hmms.occupancy):
        peer = GaussianHMM(len(start), "diag")
        peer.startprob_, peer.transmat_ = start, hmms.transitions[way]
        peer.means_, peer.covars_ = hmms.means[way][:, channels], hmms.variances[way][:, channels]
        yield peer.score(frames[:, channels])


@quickly
@given(randoms, st.integers(1, 17), st.integers(1, 60), st.sampled_from([1, 300]), st.booleans())
def test_likelihoods_equal_hmmlearns_on_the_channels_that_were_seen(random, states, n, far, whole):
    hmms, frames = random_hmms(random, states), random.normal(0, far, (n, 4))
    seen = np.append(True, random.random(3) < 0.7)
    frames[:, ~seen] = np.nan
    expected = list(scored_by_peer(hmms, frames, whole, seen))
    np.testing.assert_allclose(hmms.log_likelihoods(frames, whole), expected, rtol=1e-9)


def test_frames_with_nothing_measured_favour_no_way():
    hmms = random_hmms(np.random.default_rng(0), 3)
    assert hmms.log_likelihoods(np.full((5, 4), np.nan), True) == pytest.approx([0, 0], abs=1e-12)
    with pytest.raises(ValueError, match="other channels"):
        hmms.log_likelihoods(np.zeros((5, 3)), True)


@settings(quickly, max_examples=15)
@given(randoms, st.integers(1, 40), st.integers(1, 9))
def test_trees_equal_scikit_learns_on_any_number_of_rows(random, examples, rows):
    features, labels = random.normal(size=(examples, 4)), np.arange(examples) % 3
    tried = random.normal(size=(rows, 4))
    voters = ExtraTreesClassifier(3, bootstrap=True, random_state=0).fit(features, labels)
    raters = ExtraTreesRegressor(3, random_state=0).fit(features, labels)
    found = Forest.of(voters).predict_rows(tried)
    np.testing.assert_allclose(found, voters.predict_proba(tried), atol=1e-6)
    assert Forest.of(raters).predict(tried[0]) == pytest.approx(raters.predict(tried[:1]))


def test_trees_send_a_gap_left_and_never_read_past_their_arrays():
    children = np.array([[1, 2], [1, 1], [2, 2]], dtype=np.int32)
    value = np.array([[0], [1], [2]], dtype=np.float32)
    stump = Forest(np.array([0]), np.array([1, 0, 0], dtype=np.int32), np.zeros(3), children, value)
    assert stump.predict_rows(np.array([[0, np.nan], [0, 1.0]])).tolist() == [[1], [2]]
    with pytest.raises(IndexError):
        stump.predict(np.zeros(1))


@quickly
@given(with_gaps)
def test_derivatives_and_medians_equal_numpys(angles):
    velocity = np.gradient(angles, axis=0)
    scale = np.sqrt(np.nansum(velocity**2, axis=1, keepdims=True)) + STILL_DEG
    expected = np.hstack([angles, velocity / scale, np.gradient(velocity, axis=0) / scale])
    np.testing.assert_allclose(with_derivatives(angles), expected)
    np.testing.assert_allclose(median_of_known(angles), over_known(np.nanmedian, angles))


def test_a_shape_bridges_short_gaps_and_drops_a_measure_that_was_mostly_unseen():
    t_s = np.arange(float(POINTS))
    values = np.tile(t_s[:, None, None], (1, 2, 2))
    values[[0, 1, 20, 21, 22, -1], 1, 1] = values[:20, 1, 0] = np.nan
    shape = Shape.of(Readings(("pace", "gappy"), t_s, values), "right", "pace")
    assert shape.curves["gappy"][:, 0] == pytest.approx(t_s.clip(2, POINTS - 2))
    assert np.isnan(shape.curves["gappy"][:, 1]).all()
