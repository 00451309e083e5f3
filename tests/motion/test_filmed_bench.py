"""The bench's truth must be exact, and its scorer must notice an error."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.filmed.builds import Build
from benchmarks.filmed.clips import Clip, Slate, clips_in, columns
from benchmarks.filmed.expecting import Pool
from benchmarks.filmed.filming import Setup, film
from benchmarks.filmed.retargeting import posed_like
from benchmarks.filmed.sample import RATE_HZ, sample
from benchmarks.filmed.scoring import scored, turn_deg
from benchmarks.filmed.summaries import Summary
from motion.arrays import length
from motion.definitions import definition_of
from motion.kinematics.body import Body
from motion.kinematics.measures import MEASURES
from motion.simulator.movement import posed_at
from motion.simulator.performance import Attempt, Performer, perform


@pytest.fixture(scope="module")
def recipes():
    return {one.name: one for one in sample()}


@pytest.fixture(scope="module")
def squat():
    return posed_at(definition_of("squat"), np.linspace(0, 1, 21))


def test_held_out_clips_share_no_body_or_room_with_the_others(recipes):
    for part in ("body", "room"):
        held, tuning = (
            {getattr(one, part) for one in recipes.values() if one.held_out == is_held}
            for is_held in (True, False)
        )
        assert held
        assert held.isdisjoint(tuning)


def test_another_build_has_other_bones_that_stay_rigid_and_feet_that_stay_put(squat):
    bodies = Body(squat.joints), Body(Build.drawn(np.random.default_rng(3)).fitted(squat).joints)
    for start, end in (("hip", "knee"), ("knee", "ankle"), ("shoulder", "elbow")):
        own, other = (length(one.joint(start) - one.joint(end)) for one in bodies)
        assert np.ptp(other) < 1e-9
        assert np.abs(other - own).min() > 0.001
    assert np.ptp(bodies[1].joint("ankle") - bodies[0].joint("ankle"), axis=0).max() < 1e-6


def test_a_retargeted_person_keeps_their_angles_whatever_their_size(squat):
    copy = Body(posed_like(1.2 * squat.joints).joints)
    for name in ("knee_flexion", "hip_flexion", "shoulder_elevation"):
        compute = MEASURES[name].compute
        assert compute(copy) == pytest.approx(compute(Body(squat.joints)), abs=1)
    assert np.ptp(copy.joint("ankle"), axis=0).max() < 0.01


@pytest.mark.parametrize(("view", "turn"), [("advised", 0), ("off", 30)])
def test_the_camera_stands_where_its_view_says_and_sees_the_whole_body(recipes, view, turn):
    _, take, build, shot = Setup.of(recipes[f"hip-abduction.{view}"], None)
    joints = build.scale * take.posed.joints
    assert turn_deg(shot.seen(joints)) == pytest.approx(turn, abs=8)
    shares = shot.camera.project(joints.reshape(-1, 3), shot.size)[:, :2] / shot.size
    assert np.abs(shares - 0.5).max() < 0.48


def test_the_scorer_reports_a_peak_that_reads_short_and_its_false_cue(recipes, tmp_path):
    def squats(*reaches):
        attempts = [Attempt(reach=reach) for reach in reaches]
        return perform(definition_of("squat"), attempts, Performer(rate_hz=RATE_HZ))

    recipe = recipes["squat.advised"]
    clip = Clip(tmp_path, Slate(recipe, Setup.of(recipe, None).shot, None, "", ""))
    vars(clip)["truth"] = truth = squats(90, 90)
    exact, short = (Summary.of([scored(clip, one)]) for one in (truth, squats(90, 60)))
    assert (exact.peak_error, exact.false_cues, exact.counted_right) == (0, (0, 2), (1, 1))
    assert (short.peak_bias, short.false_cues) == (pytest.approx(-15, abs=1), (1, 2))
    # The knee, the hip and the shoulder.
    low, high = (Summary.of([scored(clip, squats(reach))]) for reach in (60, 120))
    assert exact.warned_past == exact.quiet_short == low.quiet_short == (3, 3)
    assert (low.warned_past, high.quiet_short[0] < 3) == ((0, 3), True)
    nobody = Summary.of([scored(clip, replace(truth, values=np.nan * truth.values))])
    assert (nobody.counted_right, nobody.measured, nobody.peak_error) == ((0, 1), (0, 2), None)


def test_an_expected_error_holds_four_readings_in_five_and_clips_weigh_alike():
    long_clip, short_clips = np.full(50, 30.0), [np.array([one]) for one in (1.0, -2, 3, -4)]
    pool = Pool.of([long_clip, *short_clips])
    assert (pool.within, pool.short) == (4, 4)
    assert Pool.of([np.array([5.0, 6.0])]).short < 0


def test_projections_decide_only_where_little_was_filmed():
    drawn = Pool.of([np.array([10.0])] * 100)
    few, many = (Pool.of([np.array([2.0])] * count) for count in (2, 20))
    assert (few.helped_by(drawn, 1.5).within, many.helped_by(drawn, 1.5).within) == (15, 2)


@pytest.mark.slow
def test_the_tracker_finds_the_filmed_figure_where_it_truly_is_and_it_is_filmed_once(
    recipes, tmp_path
):
    chosen = [recipes["squat.advised"]]
    assert len(list(film(chosen, tmp_path, None))) == 1
    [clip] = clips_in(tmp_path)
    shot, tracked = clip.slate.shot, columns(clip.tracked, "uv")
    true = shot.camera.project(columns(clip.truth, "xyz").reshape(-1, 3), shot.size)[:, :2]
    assert np.nanmedian(np.abs(tracked.reshape(-1, 2) * shot.size - true)) < 8
    assert list(film(chosen, tmp_path, None)) == []
