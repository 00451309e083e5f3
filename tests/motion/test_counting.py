import numpy as np
import pytest

from motion.definitions import definition_of
from motion.engine.batch import assess
from motion.engine.plan import make_plan
from motion.recording import Stream
from motion.simulator.performance import Attempt, as_stream
from motion.simulator.webcam import filmed
from tests.movement import one_after_another, performed, positions, repetitions, rows, without


@pytest.mark.parametrize("rate_hz", [5, 12, 30, 60])
@pytest.mark.parametrize("speed", [0.15, 1, 2])
def test_any_rate_and_pace(rate_hz, speed):
    stream = performed("squat", [Attempt(speed=speed)] * 3, rate_hz=rate_hz, noise_m=0.004)
    assert [one.ok for one in repetitions("squat", stream)] == [True] * 3


def test_a_small_repetition_is_counted_and_marked():
    found = repetitions("shoulder-abduction", performed("shoulder-abduction", [Attempt(35)] * 3))
    assert [one.cue.code for one in found] == ["short"] * 3


@pytest.mark.parametrize("pause_at_s", [2.0, 3.0, 3.9])
def test_a_long_pause_on_the_way_is_one_good_repetition(pause_at_s):
    stream = performed("squat", 1)
    at = int(pause_at_s * 30)
    held = stream.values[np.r_[0:at, [at] * 450, at : len(stream)]]
    [one] = repetitions("squat", Stream(stream.channels, np.arange(len(held)) / 30, held))
    assert one.ok


def test_a_repetition_counts_only_when_it_returns():
    stream = performed("squat", 3)
    assert len(repetitions("squat", rows(stream, stream.t_s < 12.6))) == 2


@pytest.mark.parametrize("gap_s", [0.4, 1.5])
def test_gaps(gap_s):
    stream = performed("squat", [Attempt(speed=0.5)] * 3)
    assert len(repetitions("squat", rows(stream, (stream.t_s + 3) % 6 > gap_s))) == 3


def test_a_start_that_is_already_moving():
    assert len(repetitions("squat", performed("squat", 3)[48:])) == 3


def test_duplicate_timestamps():
    stream = performed("squat", 3)
    assert len(repetitions("squat", rows(stream, np.arange(len(stream)).repeat(2)))) == 3


def test_tremor_and_noise_alone_count_nothing_and_hide_nothing():
    shaky = performed("elbow-flexion", 2, tremor_deg=8, noise_m=0.008, lead_s=20)
    assert [one.start_s > 19 for one in repetitions("elbow-flexion", shaky)] == [True, True]


def test_sitting_down_to_begin_is_no_repetition():
    stream = performed("sit-to-stand", 3)
    assert len(repetitions("sit-to-stand", rows(stream, stream.t_s > 3.5))) == 2


def test_an_arm_that_comes_from_the_other_direction_does_not_upset_the_count():
    before, after = performed("shoulder-flexion", 1), performed("shoulder-extension", 2)
    assert len(repetitions("shoulder-extension", one_after_another(before, after))) == 2


def test_steps_across_the_room_are_no_repetitions():
    stream = performed("hip-knee-flexion", [Attempt(40, speed=3, pause_s=0)] * 6)
    walking = positions(stream) + stream.t_s[:, None, None] * (0, 0, 0.6)
    assert len(repetitions("hip-knee-flexion", stream)) == 6
    assert repetitions("hip-knee-flexion", as_stream(stream.t_s, walking)) == []


def test_a_carer_whom_the_tracker_jumps_to_is_not_counted():
    stream = performed("squat", 3)
    tracked = positions(stream)
    tracked[(stream.t_s > 5.3) & (stream.t_s < 10)] += (1.2, 0, 0)
    found = repetitions("squat", as_stream(stream.t_s, tracked))
    assert [round(one.start_s) for one in found] == [1, 10]


@pytest.mark.parametrize(("walking_m_s", "counted"), [(0.0, 2), (0.4, 0)])
def test_a_webcams_change_of_person_is_believed_unless_they_walk_by(walking_m_s, counted):
    stream = performed("squat", 2, lead_s=4)
    seen = filmed(stream)
    across = [k for k, name in enumerate(seen.channels) if name.endswith(".u")]
    # The picture is about 3 m wide.
    walked = (np.abs(stream.t_s % 4 - 2) - 1) * walking_m_s / 3
    seen.values[:, across] += np.where(stream.t_s < 2.5, -0.35, walked)[:, None]
    assert len(repetitions("squat", seen)) == counted


@pytest.mark.parametrize("done", ["shoulder-abduction", "hip-knee-flexion", "trunk-rotation"])
def test_another_exercise_is_no_squat(done):
    assert repetitions("squat", performed(done)) == []


def test_only_the_prescribed_side_counts_and_with_none_the_side_that_moves():
    stream = performed("shoulder-flexion", [Attempt()] * 2, side="left")
    assert repetitions("shoulder-flexion", stream, side="right") == []
    assert [one.side for one in repetitions("shoulder-flexion", stream)] == ["left"] * 2


def test_an_arm_that_hangs_straight_has_no_rotation_to_count_and_is_no_error():
    stream = performed("shoulder-rotation", [Attempt()] * 2, side="left")
    assert repetitions("shoulder-rotation", stream, side="right") == []


def test_each_turn_of_the_trunk_is_a_repetition():
    attempts = [Attempt(60, side="left", pause_s=0), Attempt(25, side="right", pause_s=0)] * 2
    found = repetitions("trunk-rotation", performed("trunk-rotation", attempts))
    assert [one.side for one in found] == ["left", "right"] * 2


def test_hidden_feet_still_count_but_leave_the_range_unknown():
    stream = without(performed("squat", 2), "ankle", "foot")
    assessment = assess(stream, make_plan(definition_of("squat")))
    assert [(r.rom_deg, r.score, r.ok, r.cue.code) for r in assessment.repetitions] == [
        (None, None, None, "unmeasured")
    ] * 2
    assert assessment.score is None


def test_a_table_exercise_needs_only_the_hand():
    stream = performed("table-tap", 3)
    hand = np.column_stack([stream.column(f"right_wrist.{axis}") for axis in "xyz"])
    alone = Stream(("wrist.x", "wrist.y", "wrist.z"), stream.t_s, hand)
    assert len(repetitions("table-tap", alone)) == 3
