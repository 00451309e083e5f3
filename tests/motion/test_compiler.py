import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from motion.compiler.machine import LANES, Op
from motion.compiler.program import Program
from motion.kinematics.measures import MEASURES
from motion.kinematics.readings import Reader, values_of
from motion.kinematics.skeleton import SkeletonReader
from motion.simulator.webcam import filmed
from tests.movement import performed

UFUNCS = [getattr(np, op.name.lower()) for op in Op if op > Op.WHERE]
UFUNCS += [np.greater, np.degrees, np.radians]


def everything(a, b):
    return [
        *(ufunc(*(a, b)[: ufunc.nin]) for ufunc in UFUNCS),
        np.where(~(a < b) & (b > 0) | np.isnan(a), a[:, ::-1], 2.5),
        np.stack([a.sum(axis=1), b.mean(axis=1), (a > 0).any(axis=1), (a > 0).all(axis=1)], axis=1),
        np.clip(a, -1, 1).round(2),
        a * a,
        a,
    ]


@settings(max_examples=40, deadline=None)
@given(st.data(), st.integers(0, 2 * LANES + 1))
def test_a_traced_function_gives_what_numpy_does(data, count):
    numbers = st.floats(-3, 3) | st.sampled_from([np.nan, np.inf, -np.inf])
    a, b = data.draw(arrays(float, (2, count, 3), elements=numbers))
    with np.errstate(all="ignore"):
        expected = everything(a, b)
    for found, wanted in zip(Program(everything, (3,), (3,))(a, b), expected, strict=True):
        np.testing.assert_allclose(found, wanted, rtol=1e-12, atol=1e-300)


@pytest.mark.parametrize("turn_deg", [None, 0, 28, 90])
def test_every_measure_is_the_same_compiled_as_in_numpy(turn_deg):
    stream = performed("side-lunge", 1, noise_m=0.02)
    stream = stream if turn_deg is None else filmed(stream, turn_deg)
    stream.values[np.random.default_rng(0).random(stream.values.shape) < 0.02] = np.nan
    skeleton = SkeletonReader(stream.channels).read(stream)
    [expected] = values_of(list(MEASURES), skeleton.positions, skeleton.location, skeleton.picture)
    assert 0 < np.isnan(expected).mean() < 0.5
    found = Reader(list(MEASURES), turn_deg is not None).read(skeleton).values
    np.testing.assert_allclose(found, expected, atol=1.1e-4)


@pytest.mark.parametrize("function", [lambda a: [a if a > 0 else -a], np.exp, np.cumsum, np.array])
def test_what_cannot_be_traced_is_refused(function):
    with pytest.raises(TypeError):
        Program(function, ())


def test_frames_of_another_shape_are_refused():
    with pytest.raises(ValueError, match="shapes"):
        Program(lambda a: [a], (3,))(np.zeros((4, 2)))
