"""A view that cannot see a precaution's movement: asked to turn, warned early, and recorded."""

from itertools import pairwise

import numpy as np
import pytest
from msgspec.structs import replace

from motion.definitions import definition_of
from motion.definitions.schema import SafetyLimit
from motion.engine.batch import assess
from motion.engine.factory import coach_for
from motion.engine.plan import make_plan
from motion.recording import COMMAND_CHANNEL, Stream
from motion.simulator.performance import Attempt
from motion.simulator.webcam import filmed
from tests.movement import LEAD_S, cut_at, one_after_another, performed, with_column

HIP = SafetyLimit(measure="hip_flexion", most=90, side="right")


def plan_for(slug, precaution=HIP, **dose):
    return make_plan(definition_of(slug), side="right", precautions=[precaution], **dose)


def coached(plan, stream):
    coach, statuses = coach_for(plan, stream.channels), []
    for part in cut_at(stream, range(0, len(stream), 6)):
        coach.feed(part)
        statuses.append(coach.status)
    return coach.assessment, statuses


def countdowns_s(statuses):
    pairs = pairwise(statuses)
    return [now.t_s for then, now in pairs if (then.phase, now.phase) == ("setup", "countdown")]


def untracked(stream, joint):
    values = stream.values.copy()
    values[:, stream.channels.index(f"{joint}.c")] = 0
    return Stream(stream.channels, stream.t_s, values)


@pytest.mark.parametrize(("turn_deg", "warnings"), [(45, 1), (90, 0)])
def test_a_reading_within_the_views_error_of_a_limit_is_warned_of(turn_deg, warnings):
    stream = filmed(performed("hip-knee-flexion", [Attempt(84), Attempt(55)]), turn_deg)
    found = assess(stream, plan_for("hip-knee-flexion"))
    assert len(found.alarms) == len(found.poor_views) == warnings
    assert all(alarm.fault.is_early_warning for alarm in found.alarms)
    near, short = found.repetitions
    assert (near.cue.code == "safety") == bool(warnings)
    assert short.cue.code != "safety"


@pytest.mark.parametrize(
    ("slug", "precaution", "turn_deg", "hidden", "advice", "waits_s"),
    [
        ("squat", HIP, 90, None, None, 1),
        ("squat", HIP, 45, None, "limit_sideways", 15),
        ("squat", HIP, 0, None, "limit_sideways", 15),
        ("squat", HIP, -90, "right_knee", "limit_right", 15),
        ("side-lunge", HIP, 0, None, "limit_estimated", 6),
        ("side-lunge", replace(HIP, side="left"), 0, "left_knee", "limit_hidden", 15),
        ("hip-abduction", replace(HIP, measure="hip_abduction"), 50, None, "limit_frontal", 15),
        ("hip-abduction", HIP, 0, None, None, 1),
        ("chair-stand-30s", replace(HIP, most=115), 45, None, "limit_sideways", 15),
    ],
)
def test_the_coach_asks_for_a_view_of_the_limit_and_starts_in_the_end(
    slug, precaution, turn_deg, hidden, advice, waits_s
):
    stream = filmed(performed(slug, 1, lead_s=17, rate_hz=10)[:170], turn_deg)
    stream = with_column(untracked(stream, hidden) if hidden else stream, COMMAND_CHANNEL, 0)
    _, statuses = coached(plan_for(slug, precaution), stream)
    assert statuses[1].advice == advice
    assert countdowns_s(statuses)[0] == pytest.approx(waits_s, abs=0.8)


def test_turning_as_asked_starts_at_once():
    still = performed("squat", 1, lead_s=8, rate_hz=10)[:80]
    _, statuses = coached(
        plan_for("squat"), one_after_another(filmed(still, 40), filmed(still, 90))
    )
    assert 8 < countdowns_s(statuses)[0] < 10.5


def test_whoever_cannot_turn_is_watched_while_waiting_and_waits_long_only_once():
    eager = performed("hip-knee-flexion", [Attempt(85)], lead_s=3)
    later = performed("hip-knee-flexion", [Attempt(55, pause_s=12)], lead_s=12)
    plan = plan_for("hip-knee-flexion", sets=2, repetitions=1, rest_s=3)
    found, statuses = coached(plan, filmed(one_after_another(eager, later), 45))
    first, second = countdowns_s(statuses)
    assert [alarm.t_s < first for alarm in found.alarms] == [True]
    assert second - found.repetitions[0].end_s == pytest.approx(3 + 6, abs=1)


def test_turning_away_in_mid_session_is_advised_on_warned_of_and_recorded():
    lifts = [performed("hip-knee-flexion", [Attempt(84)], lead_s=lead) for lead in (LEAD_S, 2)]
    stream = one_after_another(filmed(lifts[0], 90), filmed(lifts[1], 45))
    found, statuses = coached(plan_for("hip-knee-flexion"), stream)
    assert (statuses[-1].phase, statuses[-1].advice) == ("active", "limit_sideways")
    assert [one.cue.code == "safety" for one in found.repetitions] == [False, True]
    [view] = found.poor_views
    assert (view.precaution, view.unseen_s) == (HIP, 0)
    assert view.estimated_s == pytest.approx(np.ptp(lifts[1].t_s), abs=0.5)


def test_a_limit_that_the_view_cannot_watch_is_recorded_as_unseen():
    midline = SafetyLimit(measure="leg_crossing", most=0)
    [view] = assess(filmed(performed("squat", 1), 90), plan_for("squat", midline)).poor_views
    assert view.unseen_s == view.total_s > 4
    assert assess(performed("squat", 1), plan_for("squat", midline)).poor_views == []


def test_a_session_from_an_earlier_release_is_replayed_with_the_wait_that_it_had():
    stream = filmed(performed("squat", [Attempt(50)] * 2, lead_s=10), 45)
    found, _ = coached(replace(plan_for("squat"), format=1), stream)
    assert len(found.repetitions) == 2
