"""The lifted skeleton, on projections with the filmed tracker's errors, which it never saw."""

import numpy as np
import pytest

from benchmarks.lifting.examples import examples_of
from benchmarks.lifting.loss import loss_of
from benchmarks.lifting.stills import Stills
from benchmarks.lifting.views import random_views
from motion.definitions import definition_of
from motion.definitions.schema import SafetyLimit
from motion.engine.batch import assess, readings_of
from motion.engine.measurer import Measurer
from motion.engine.plan import make_plan
from motion.kinematics.lifting.features import OUTPUTS
from motion.kinematics.skeleton import SkeletonReader
from motion.recording import JOINT_INDEX, Stream
from motion.simulator.segments import mirrored
from motion.simulator.webcam import filmed
from tests.movement import cut_at, moving, performed, positions, rows, without

PEOPLE = range(5)
SQUAT = {"thigh_forward": 65, "knee": 92, "trunk_forward": 28}


def tracked(stream, turn_deg, person=0, height_m=1.0, distance_m=2.8):
    errors = np.random.default_rng(person)
    return filmed(stream, turn_deg, distance_m, height_m, tilt_deg=None, errors=errors)


def lifted(stream):
    return Measurer(stream.channels, ()).feed(stream).skeleton.positions


def changed(stream, ending, value):
    values = stream.values.copy()
    values[:, [name.endswith(ending) for name in stream.channels]] = value
    return Stream(stream.channels, stream.t_s, values)


def curve(stream, measure, posture="standing"):
    return readings_of(stream, [measure], posture)[measure][:, 1]


def test_any_batching_gives_the_same_bits_and_the_future_changes_nothing():
    stream = tracked(moving(sides="both", **SQUAT), 40)
    measurer = Measurer(stream.channels, ())
    parts = [measurer.feed(part).skeleton.positions for part in cut_at(stream, (1, 2, 5, 22))]
    assert np.array_equal(np.concatenate(parts), lifted(stream), equal_nan=True)


def test_left_and_right_are_treated_alike():
    stream = tracked(moving(thigh_forward=60, knee=70, arm_out=80), 30)
    other = {"left": "right", "right": "left"}
    names = ["_".join(other.get(word, word) for word in one.split("_")) for one in stream.channels]
    signs = np.array([-1 if name.endswith((".x", ".u")) else 1 for name in names])
    values = stream.values * signs + [name.endswith(".u") for name in names]
    in_mirror = lifted(Stream(tuple(names), stream.t_s, values))
    np.testing.assert_allclose(mirrored(in_mirror), lifted(stream), atol=2e-3)


def test_a_skeleton_that_is_exact_or_has_no_picture_is_left_as_it_is():
    stream = moving(sides="both", **SQUAT)
    for seen in (filmed(stream, 40), changed(tracked(stream, 40), (".u", ".v"), np.nan)):
        as_read = SkeletonReader(seen.channels).read(seen).positions
        assert np.array_equal(lifted(seen), as_read, equal_nan=True)
        assert not np.isnan(as_read[:, JOINT_INDEX["right_knee"]]).all()


@pytest.mark.parametrize("measure", ["knee_flexion", "hip_flexion"])
def test_an_oblique_squat_is_read_better_than_from_the_trackers_depth(measure):
    stream = moving(sides="both", **SQUAT)
    films = [tracked(stream, 45, person) for person in PEOPLE]
    blind = [changed(one, (".u", ".v"), np.nan) for one in films]
    ours, trackers = (
        np.nanmean([np.abs(curve(one, measure) - curve(stream, measure)) for one in seen])
        for seen in (films, blind)
    )
    assert ours < min(7, 0.8 * trackers)


def test_a_camera_that_looks_down_is_levelled():
    films = [tracked(moving(elbow=30), 45, person, height_m=2.1) for person in PEOPLE]
    assert np.median([curve(one, "trunk_incline")[-1] for one in films]) < 8


@pytest.mark.parametrize(("turn_deg", "least"), [(40, 0.55), (90, 0.7)])
@pytest.mark.parametrize(
    ("measure", "posture", "sound", "faulty"),
    [
        ("knee_flexion", "standing", {"knee": 100}, {"knee": 70}),
        (
            "knee_flexion",
            "supine",
            {"thigh_forward": 55, "knee": 110},
            {"thigh_forward": 35, "knee": 70},
        ),
        ("knee_extension", "chair", {"knee": 0}, {"knee": 30}),
        ("knee_flexion", "standing", {"thigh_forward": 30}, {"thigh_forward": 30, "knee": 35}),
        (
            "trunk_forward",
            "standing",
            {"thigh_forward": -15},
            {"thigh_forward": -15, "trunk_forward": 20},
        ),
        ("shoulder_flexion", "standing", {"arm_forward": 160}, {"arm_forward": 120}),
    ],
    ids=["stiff knee", "stiff knee, lying", "lag", "bent knee", "lean", "stiff shoulder"],
)
def test_most_of_a_fault_survives_the_lifting(measure, posture, sound, faulty, turn_deg, least):
    """Seen askew, the tracker itself flattens part of a fault."""
    streams = [moving(posture, **pose) for pose in (sound, faulty)]

    def difference(seen):
        good, bad = (np.nanmax(curve(one, measure, posture)) for one in seen)
        return bad - good

    found = [difference([tracked(one, turn_deg, k) for one in streams]) for k in PEOPLE]
    assert least < np.median(found) / difference(streams) < 1.35


@pytest.mark.parametrize("turn_deg", [0, 30])
@pytest.mark.parametrize(("thigh_out", "warnings"), [(-30, 1), (20, 0)])
def test_a_leg_is_warned_of_only_if_it_crosses(turn_deg, thigh_out, warnings):
    limit = SafetyLimit(measure="leg_crossing", most=0)
    plan = make_plan(definition_of("elbow-flexion"), precautions=[limit])
    stream = moving(thigh_forward=12, thigh_out=thigh_out)
    found = [len(assess(tracked(stream, turn_deg, k), plan).alarms) for k in PEOPLE]
    assert found == [warnings] * len(PEOPLE)


def test_a_head_tilt_that_the_tracker_shrinks_is_given_back_and_an_exact_one_is_kept():
    def peak(stream):
        return np.nanmax(curve(stream, "neck_side_bend", "chair"))

    sides = [moving("chair", neck_side=way) for way in (20, -20)]
    stream = max(sides, key=peak)
    exact = filmed(stream, 0, 2.5)
    assert peak(exact) == pytest.approx(peak(stream), abs=1.5)
    # A skeleton that misses its own picture is a tracker's.
    assert peak(changed(exact, "_wrist.x", 0.0)) > 1.3 * peak(stream)


def test_arms_are_read_without_the_legs_or_what_an_old_session_lacks():
    stream = moving(elbow=110)
    seen, true = tracked(stream, 45), curve(stream, "elbow_flexion")
    below = [f"_{joint}.v" for joint in ("knee", "ankle", "heel", "foot")]
    cut_off = changed(seen, tuple(below), 1.2)
    for one in (cut_off, without(seen, "nose", "_ear", "heel")):
        assert np.abs(curve(one, "elbow_flexion") - true).mean() < 12
    assert np.isnan(curve(cut_off, "knee_flexion")).all()


def test_frames_with_nobody_in_them_spoil_no_others():
    stream = tracked(moving(sides="both", **SQUAT), 45)
    stream.values[:3, :-1] = stream.values[12:14, :-1] = np.nan
    found, seen = lifted(stream), ~np.isnan(stream.values[:, 0])
    assert np.isnan(found[~seen]).all()
    assert np.array_equal(found[seen], lifted(rows(stream, seen)), equal_nan=True)


def test_training_follows_the_gradient_of_its_loss():
    random = np.random.default_rng(0)
    views = random_views(positions(performed("squat", 1, rate_hz=1))[3:4], random)
    world = views.joints + random.normal(0, 0.05, views.joints.shape)
    stills = Stills(views, views.rays(views.joints), world, np.ones(world.shape[:2]))
    examples, outputs = examples_of(stills, random), random.normal(0, 0.05, (1, 2, OUTPUTS))
    step, only = random.normal(0, 1e-4, outputs.shape), np.array([0])
    higher, lower = (loss_of(examples, outputs + way * step, only)[0] for way in (1, -1))
    slope = loss_of(examples, outputs, only)[1]
    assert (higher - lower) / 2 == pytest.approx((slope * step).sum(), rel=0.03)
