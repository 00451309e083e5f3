from itertools import groupby

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from motion.definitions import definition_of, library, timed_tests
from motion.definitions.schema import SafetyLimit
from motion.engine.batch import shapes_in
from motion.engine.coach import Coach
from motion.engine.event_log import PACKED_TOGETHER
from motion.engine.plan import make_plan
from motion.recording import COMMAND_CHANNEL, END_REST, PAUSE, UNCOACHED, Stream
from motion.simulator.performance import Attempt
from motion.simulator.webcam import filmed
from tests.movement import LEAD_S, cut_at, performed, repetitions, rows, seen_from, with_column


def coached(stream, slug="squat", **plan):
    coach = Coach(make_plan(definition_of(slug), **plan), stream.channels)
    statuses = []
    for part in cut_at(stream, range(0, len(stream), 6)):
        coach.feed(part)
        statuses.append(coach.status)
    return coach, statuses


def phases(statuses):
    return [phase for phase, _ in groupby(status.phase for status in statuses)]


@settings(max_examples=60)
@example(slug="step-sequence", rate_hz=5, webcam=False, seed=417, cuts=range(400))
@given(
    slug=st.sampled_from(sorted(library().keys() - timed_tests().keys())),
    rate_hz=st.sampled_from([5, 11, 30, 60]),
    webcam=st.booleans(),
    seed=st.integers(0, 999),
    cuts=st.lists(st.integers(0, 5000), max_size=60) | st.just(range(400)),
)
def test_any_batching_gives_the_same_result(slug, rate_hz, webcam, seed, cuts):
    definition, random = definition_of(slug), np.random.default_rng(seed)
    fault, hold_s = (
        next((one.key for one in definition.compensations), None),
        3 * definition.is_held,
    )
    attempts = [Attempt(speed=1.5, hold_s=hold_s), Attempt(fault=fault, hold_s=hold_s)] * 3
    stream = performed(slug, attempts, rate_hz=rate_hz, noise_m=0.004, seed=seed, lead_s=LEAD_S)
    stream = filmed(stream, 90 * (definition.view == "side") + 15) if webcam else stream
    stream.values[random.random(stream.values.shape) < 0.002] = np.nan
    gap_s, pause_s = random.uniform(15, 30, 2)
    commands = UNCOACHED * (np.abs(stream.t_s - random.uniform(0, 40)) < 5)
    commands[np.abs(stream.t_s - pause_s) < 0.3] = PAUSE
    stream = with_column(stream, COMMAND_CHANNEL, commands)
    stream = rows(stream, (np.abs(stream.t_s - gap_s) > 0.7) & (random.random(len(stream)) > 0.05))
    lean = SafetyLimit(measure="trunk_forward", most=40)
    plan = make_plan(definition, sets=2, repetitions=2, rest_s=2, hold_s=hold_s, precautions=[lean])
    references = shapes_in(performed(slug, 1), plan)

    whole, batched = (Coach(plan, stream.channels, references) for _ in range(2))
    events = whole.feed(stream)
    assert [event for part in cut_at(stream, cuts) for event in batched.feed(part)] == events
    assert batched.status == whole.status
    assert whole.assessment.repetitions


def test_sets_and_rests_follow_the_frames_clock():
    attempts = [Attempt(), Attempt(pause_s=3), Attempt(pause_s=9), *[Attempt()] * 3]
    stream = performed("squat", attempts, lead_s=LEAD_S)
    coach, statuses = coached(stream, sets=2, repetitions=2, rest_s=10)
    assert phases(statuses) == [
        *("setup", "countdown", "active", "rest"),
        *("setup", "countdown", "active", "done"),
    ]
    counts = [key for key, _ in groupby((status.set, status.count) for status in statuses)]
    assert counts == [(1, 0), (1, 1), (1, 2), (2, 0), (2, 1), (2, 2)]
    starts = [round(one.start_s) for one in coach.assessment.repetitions]
    assert starts == [5, 10, 30, 34], "the squats during the rest and after the end do not count"


def uncoached(stream, from_s, until_s=np.inf):
    return with_column(
        stream, COMMAND_CHANNEL, UNCOACHED * ((stream.t_s >= from_s) & (stream.t_s < until_s))
    )


@pytest.mark.parametrize(
    ("slug", "rested_s", "rest_s"),
    [
        *[("squat", rested_s, 12) for rested_s in (0.5, 9, 12, 14, 20)],
        ("hip-knee-flexion", 12, 30),
    ],
)
def test_repetitions_count_in_a_rest_or_countdown_that_went_unseen(slug, rested_s, rest_s):
    attempts = [*[Attempt()] * 3, Attempt(pause_s=rested_s), *[Attempt()] * 4]
    stream = performed(slug, attempts, lead_s=LEAD_S)
    made = repetitions(slug, stream)
    stream = uncoached(stream, made[1].end_s + 1.5)
    coach, statuses = coached(stream, slug, sets=2, repetitions=4, rest_s=rest_s)
    starts = [one.start_s for one in coach.assessment.repetitions]
    assert starts == pytest.approx([one.start_s for one in made], abs=0.3)
    assert (statuses[-1].phase, statuses[-1].set, statuses[-1].count) == ("done", 2, 4)


def test_a_repetition_counts_if_the_rest_was_unseen_when_it_began():
    stream = performed("squat", [Attempt(pause_s=8), Attempt(pause_s=8)], lead_s=LEAD_S)
    first, second = repetitions("squat", stream)

    def count(*span_s):
        plan = {"sets": 2, "repetitions": 1, "rest_s": 60}
        return coached(uncoached(stream, *span_s), **plan)[0].assessment.count

    assert count(first.end_s, second.middle_s) == 2
    assert count(second.start_s + 1) == 2, "the page takes a moment to notice"
    assert count(first.start_s, second.start_s - 2) == 1
    assert count(second.end_s + 2) == 1


def test_repetitions_count_though_the_first_countdown_went_unseen():
    stream = uncoached(performed("squat", [Attempt(speed=2)] * 3, lead_s=1.5), 0)
    assert coached(stream)[0].assessment.count == 3


def test_a_session_carries_on_from_what_was_done_before():
    stream = performed("squat", [Attempt(pause_s=10), *[Attempt()] * 4], lead_s=LEAD_S)
    plan = make_plan(definition_of("squat"), sets=2, repetitions=3, rest_s=3)
    coach, counts = Coach(replace(plan, done_before=2), stream.channels), []
    for part in cut_at(stream, range(0, len(stream), 6)):
        coach.feed(part)
        counts.append((coach.status.set, coach.status.count))
    assert [key for key, _ in groupby(counts)] == [(1, 2), (1, 3), *((2, k) for k in range(4))]
    assert (coach.is_done, coach.assessment.count) == (True, 4)


def test_a_rest_can_be_ended_early():
    stream = performed("squat", [Attempt(pause_s=7), Attempt()], lead_s=LEAD_S)
    stream = with_column(stream, COMMAND_CHANNEL, END_REST * (np.abs(stream.t_s - 10.5) < 0.2))
    assert coached(stream, sets=2, repetitions=1, rest_s=300)[0].status.phase == "done"


def test_a_movement_cut_by_a_pause_does_not_survive_it():
    stream = performed("squat", [Attempt(pause_s=6)] * 2, lead_s=LEAD_S)
    stream = with_column(stream, COMMAND_CHANNEL, PAUSE * (np.abs(stream.t_s - 7) < 0.5))
    coach, statuses = coached(stream)
    assert phases(statuses)[2:] == ["active", "paused", "setup", "countdown", "active"]
    assert [round(one.start_s) for one in coach.assessment.repetitions] == [15]


def test_the_target_is_reached_only_by_a_full_repetition():
    for slug, small in (("squat", 50), ("trunk-side-bend", 8)):
        stream = performed(slug, [Attempt(small), Attempt()], lead_s=LEAD_S)
        reached = [status.count for status in coached(stream, slug)[1] if status.progress >= 1]
        assert set(reached) == {1}


@pytest.mark.parametrize(
    ("slug", "camera", "advice"),
    [
        ("hip-flexion", {"turn_deg": 90}, None),
        ("hip-flexion", {"turn_deg": 30}, "turn_sideways"),
        ("hip-flexion", {"turn_deg": -90}, "turn_around"),
        ("hip-abduction", {"turn_deg": 70}, "face_camera"),
        ("hip-abduction", {"turn_deg": 180}, "face_camera"),
        ("hip-abduction", {"distance_m": 7}, "step_closer"),
        ("hip-abduction", {"distance_m": 1.5}, "feet_hidden"),
        ("hip-abduction", {"distance_m": 1.2, "camera_height_m": 0.5}, "step_back"),
        ("shoulder-abduction", {"distance_m": 1.5}, None),
    ],
)
def test_set_up_advice(slug, camera, advice):
    stream = filmed(performed(slug, 1, lead_s=3)[:90], **camera)
    assert coached(stream, slug, side="right")[0].status.advice == advice


def test_nobody_in_view_never_starts_and_off_centre_is_advised():
    stream = filmed(performed("squat", 3), 90)
    empty = Stream(stream.channels, stream.t_s, stream.values * np.nan)
    status = coached(empty)[0].status
    assert (status.phase, status.advice) == ("setup", "nobody")
    aside = filmed(seen_from(performed("hip-abduction", 1)[:40], shift=(-1.7, 0, 0)))
    assert coached(aside, "hip-abduction")[0].status.advice == "move_to_middle"


def test_an_imperfect_view_starts_later_and_still_counts():
    coach, statuses = coached(filmed(performed("squat", 2, lead_s=10), 40))
    assert 5 < next(status.t_s for status in statuses if status.phase == "countdown") < 8
    assert [one.checks[0].rough for one in coach.assessment.repetitions] == [True, True]


def paused_in_mid_repetition():
    body = performed("squat", 3, lead_s=LEAD_S)
    middle = repetitions("squat", body)[1]
    from_s = (middle.start_s + middle.end_s) / 2
    paused = (body.t_s > from_s) & (body.t_s < from_s + 1.2)
    body.values[paused] = np.nan
    return with_column(body, COMMAND_CHANNEL, paused * PAUSE)


def test_somebody_in_view_is_not_told_otherwise_at_the_start_or_after_a_pause():
    body = paused_in_mid_repetition()
    coach = Coach(make_plan(definition_of("squat")), body.channels)
    advice = {coach.status.advice}
    for part in cut_at(body, range(0, len(body), 3)):
        coach.feed(part)
        advice.add(coach.status.advice)
    assert "nobody" not in advice


def test_no_repetition_of_a_file_spans_a_pause():
    assert len(repetitions("squat", paused_in_mid_repetition())) == 2


def test_a_long_sessions_events_come_back_as_they_were_given():
    stream = performed(
        "squat", [Attempt(speed=2, pause_s=0.2)] * 2 * PACKED_TOGETHER, lead_s=LEAD_S
    )
    coach = Coach(make_plan(definition_of("squat"), repetitions=99), stream.channels)
    events = [
        event for k in range(0, len(stream), 200) for event in coach.feed(stream[k : k + 200])
    ]
    assert len(events) > 1.5 * PACKED_TOGETHER
    assert coach.assessment.repetitions == events
