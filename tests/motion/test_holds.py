"""Holds at the top of a repetition, held forms, balance and tempo."""

from itertools import groupby

import numpy as np
import pytest
from msgspec.structs import replace

from motion.definitions import definition_of
from motion.definitions.schema import SafetyLimit
from motion.engine.batch import assess, shapes_in
from motion.engine.coach import Coach
from motion.engine.plan import make_plan
from motion.engine.results import Alarm, Hint, Prompt
from motion.recording import COMMAND_CHANNEL, JOINT_INDEX, PAUSE, Stream
from motion.simulator.performance import Attempt, as_stream
from motion.simulator.webcam import filmed
from tests.movement import (
    LEAD_S,
    cut_at,
    on_webcam,
    performed,
    positions,
    repetitions,
    rows,
    with_column,
)

ARM = "shoulder-abduction"


def made(slug, *attempts, **performer):
    return performed(slug, attempts, **{"rate_hz": 15, "lead_s": LEAD_S, **performer})


def coached(slug, stream, **dose):
    """The coach, its events, and its status three times a second."""
    coach = Coach(make_plan(definition_of(slug), **{"side": "right", **dose}), stream.channels)
    events, statuses = [], []
    for batch in cut_at(stream, range(0, len(stream), 5)):
        events += coach.feed(batch)
        statuses.append(coach.status)
    return coach, events, statuses


def runs(values):
    return [value for value, _ in groupby(values)]


def states(statuses):
    return runs(status.hold.state for status in statuses if status.hold)


def staying(slug, seconds, **how):
    """A recording that begins in the position and never leaves it."""
    stream = made(slug, Attempt(hold_s=seconds, lift_s=1, **how), lead_s=0, rate_hz=8)
    return rows(stream, (stream.t_s >= 1) & (stream.t_s <= 1 + seconds))


@pytest.mark.parametrize(
    "how", [{}, {"size": 0.5}, {"lost_s": (2, 3.5)}, {"sag": 0.1}, {"lift_s": 6}], ids=str
)
def test_the_clock_runs_from_the_top_until_it_is_time_to_come_down(how):
    stream = made(ARM, Attempt(hold_s=6, **how), tremor_deg=3, noise_m=0.004)
    _, [one], statuses = coached(ARM, stream, hold_s=5)
    assert states(statuses) == ["waiting", "holding", "release", "waiting"]
    released_s = next(s.t_s for s in statuses if s.hold and s.hold.state == "release")
    assert released_s == pytest.approx(LEAD_S + how.get("lift_s", 2) + 5, abs=1)
    assert one.held_s == pytest.approx(6.4, abs=1)
    assert [fault.code for fault in one.faults] == ["short"] * ("size" in how)


def test_the_clock_stops_while_the_arm_is_down_and_a_brief_hold_is_cued():
    _, [one], statuses = coached(ARM, made(ARM, Attempt(hold_s=7, dip_s=(2, 5), size=1)), hold_s=8)
    assert states(statuses)[:4] == ["waiting", "holding", "stopped", "holding"]
    assert one.held_s == pytest.approx(4, abs=0.8)
    assert len(one.held_spans_s) == 2
    assert (one.ok, one.cue.code, one.faults[0].limit) == (False, "brief", 8)


def test_a_hesitation_on_the_way_up_is_not_the_hold():
    stream = made(ARM, Attempt(hold_s=5, dip_s=(-9, 4)))
    [one] = repetitions(ARM, stream, hold_s=3)
    assert (one.cue.code, one.held_s < 1.5) == ("brief", True)


def test_a_hold_that_was_not_seen_is_not_called_brief():
    [one] = repetitions(ARM, made(ARM, Attempt(hold_s=12, lost_s=(4, 9))), hold_s=12)
    assert one.faults == []
    assert one.ok is None


def test_a_small_trembling_hold_of_minutes_still_counts():
    stream = made("hip-abduction", Attempt(hold_s=150, size=0.8), tremor_deg=3, noise_m=0.006)
    [one] = repetitions("hip-abduction", stream, hold_s=150)
    assert (one.ok, one.held_s) == (True, pytest.approx(150, abs=1.5))
    assert one.start_s == pytest.approx(LEAD_S, abs=1)


def test_a_position_that_is_never_left_is_counted_when_its_time_is_up():
    stream = staying("calf-stretch", 165)
    coach, events, statuses = coached("calf-stretch", stream, hold_s=70, repetitions=2)
    assert [(one.held_s, one.ok) for one in events] == [(70, True)] * 2
    assert states(statuses) == ["waiting", "holding", "release", "waiting", "holding"]
    assert coach.is_done
    [whole] = repetitions("calf-stretch", stream)
    assert whole.held_s == pytest.approx(165, abs=0.5)


def test_a_pause_keeps_the_time_held_and_ending_early_counts_it():
    stream = staying("calf-stretch", 40)
    stream = with_column(stream, COMMAND_CHANNEL, PAUSE * ((stream.t_s > 15) & (stream.t_s < 25)))
    coach, events, _ = coached("calf-stretch", stream, hold_s=60)
    assert events == []
    coach.finish()
    [one] = coach.assessment.repetitions
    # Each start takes four seconds.
    assert (one.held_s, one.cue.code) == (pytest.approx(22, abs=1), "brief")


def test_leaving_early_counts_but_passing_through_does_not():
    attempts = Attempt(speed=4, pause_s=3), Attempt(hold_s=4, speed=4, pause_s=3)
    _, [one], _ = coached("wall-sit", made("wall-sit", *attempts), hold_s=20)
    assert (one.held_s, one.cue.code) == (pytest.approx(4.7, abs=0.5), "brief")


def test_a_compensation_is_cued_during_a_hold_but_not_over_and_over():
    stream = staying("wall-sit", 50, fault="trunk_forward")
    _, [first, second, one], _ = coached("wall-sit", stream, hold_s=40)
    assert isinstance(first, Hint)
    assert first.cue == second.cue == one.cue
    assert second.t_s - first.t_s > 9.9


def test_a_stretch_is_never_urged_but_is_eased_off_and_kept_within_precautions():
    slug = "hamstring-stretch"
    _, [small], statuses = coached(slug, staying(slug, 15, size=0.3), hold_s=10, target=(70, 90))
    assert (small.ok, small.score, small.cue.code) == (True, 100, "good")
    assert {status.progress for status in statuses} == {0}
    _, [hint, large], _ = coached(slug, staying(slug, 15), hold_s=10, target=(20, 50))
    assert hint.cue.code == large.cue.code == "over"
    limit = SafetyLimit(measure="hip_flexion", most=50)
    _, [alarm, unsafe], _ = coached(slug, staying(slug, 15), hold_s=10, precautions=[limit])
    assert isinstance(alarm, Alarm)
    assert unsafe.cue.code == "safety"


def test_a_shallower_prescription_is_still_a_position():
    stream = staying("wall-sit", 12, reach=22)
    assert repetitions("wall-sit", stream) == []
    assert [one.ok for one in repetitions("wall-sit", stream, target=(15, 30))] == [True]


@pytest.mark.parametrize("slug", ["single-leg-stand", "tandem-stand"])
def test_balance_lasts_through_sway_and_jitter_until_a_step_which_is_no_fault(slug):
    attempt = Attempt(hold_s=20, lift_s=1, lower_s=0.4, sway_cm=5, pause_s=2)
    stream = on_webcam(slug, made(slug, attempt, rate_hz=8), is_noisy=True)
    _, [one], _ = coached(slug, stream, hold_s=30)
    assert one.held_s == pytest.approx(20.4, abs=0.7)
    assert (one.ok, one.faults, one.cue.code) == (True, [], "stepped")


def test_the_further_foot_does_not_pass_for_a_lifted_one():
    stream = made("single-leg-stand", Attempt(size=0, hold_s=3))
    assert repetitions("single-leg-stand", filmed(stream, 70, 2.8, 1.5, tilt_deg=None)) == []


def test_a_step_ends_a_stance_even_if_the_feet_land_in_position():
    stream = staying("tandem-stand", 8)
    joints = positions(stream)
    foot = [JOINT_INDEX[f"right_{joint}"] for joint in ("ankle", "heel", "foot")]
    joints[np.ix_(stream.t_s > 6, foot, [2])] += 0.15
    first, *_ = repetitions("tandem-stand", as_stream(stream.t_s, joints))
    assert first.held_s == pytest.approx(5, abs=0.4)


def test_a_balance_that_cannot_be_managed_is_given_up_kindly():
    slug = "single-leg-stand"
    stream = made(slug, Attempt(size=0, hold_s=115), rate_hz=5)
    coach, events, statuses = coached(slug, stream, each_side="in_turn", sets=2, repetitions=3)
    assert all(isinstance(event, Prompt) for event in events)
    said = [(event.cue.code, event.cue.key) for event in events]
    assert said[:3] == [
        ("find_position", "right"),
        ("not_managed", "right"),
        ("find_position", "left"),
    ]
    coach.feed(Stream(stream.channels, stream.t_s + stream.t_s[-1] + 0.2, stream.values))
    assert (coach.is_done, coach.assessment.count, coach.assessment.not_managed) == (True, 0, True)
    assert "switch" not in {status.phase for status in statuses}


def test_tempo_is_measured_and_cued_only_when_prescribed():
    stream = made(ARM, Attempt(lift_s=2, lower_s=4, hold_s=1), Attempt(lift_s=2, lower_s=1.2))
    _, [paced, dropped], statuses = coached(ARM, stream, lift_s=2, lower_s=4)
    assert (paced.lift_s, paced.lower_s) == (pytest.approx(2, rel=0.2), pytest.approx(4, rel=0.2))
    assert (paced.ok, dropped.cue.code, dropped.cue.key) == (True, "fast", "lower")
    stages = runs(status.pace.stage for status in statuses if status.pace)
    assert stages[:5] == ["ready", "lift", "top", "lower", "ready"]
    _, events, statuses = coached(ARM, stream)
    assert [(one.ok, one.lower_s) for one in events] == [(True, None)] * 2
    assert {(status.pace, status.hold) for status in statuses} == {(None, None)}


@pytest.mark.parametrize("slug", [ARM, "calf-stretch", "single-leg-stand"])
def test_any_batching_gives_the_same_holds(slug):
    holds = (6, "right"), (3, "left")
    attempts = [Attempt(hold_s=s, lost_s=(1, 2), side=side, pause_s=4) for s, side in holds]
    stream = on_webcam(slug, made(slug, *attempts), is_noisy=True)
    coach, events, _ = coached(slug, stream, hold_s=5, each_side="alternating", lower_s=2)
    at_once = Coach(coach.plan, stream.channels)
    assert at_once.feed(stream) == events
    assert at_once.status == coach.status
    assert coach.assessment.count == 2


def test_a_target_near_zero_has_progress_and_a_reference():
    stand = definition_of("sit-to-stand")
    working = replace(stand.working[0], measure="knee_extension", target=(-10, 5))
    plan = make_plan(replace(stand, working=[working]), target=(-10, 5))
    stream = made("sit-to-stand", Attempt(), Attempt(size=0.7))
    coach, progress = Coach(plan, stream.channels), []
    for batch in cut_at(stream, range(0, len(stream), 3)):
        coach.feed(batch)
        progress.append(coach.status.progress)
    assert progress[len(progress) // 3] < 0.2
    assert 1 <= max(progress) < 1.3
    assert [one.cue.code for one in coach.assessment.repetitions] == ["good", "short"]
    references = shapes_in(made("sit-to-stand", Attempt()), plan)
    full, short = assess(stream, make_plan(plan.definition), references).repetitions
    assert (full.ok, full.likeness > 95, short.ok) == (True, True, False)


def test_the_page_is_told_for_as_long_as_a_hold_stays_past_a_limit():
    limit = SafetyLimit(measure="shoulder_abduction", most=100)
    stream = made(ARM, Attempt(hold_s=4, pause_s=2))
    _, _, statuses = coached(ARM, stream, hold_s=10, precautions=[limit])
    assert runs(status.is_past_limit for status in statuses) == [False, True, False]
    holding = [s for s in statuses if s.hold and s.hold.state == "holding"]
    assert all(status.is_past_limit for status in holding[:10])
