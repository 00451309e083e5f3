"""The calibration's state machine: five of each movement, with retries and skips."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from motion.arrays import Floats, cross, unit
from motion.citizen_science.attempts import Attempt, AttemptFinder
from motion.citizen_science.calibration import TIMES, Calibration, Range, Reason
from motion.citizen_science.hand_positions import roll_between
from motion.citizen_science.movements import ROLL_ARM_M, WRIST_SIGNS, InputDevice, likeness
from motion.citizen_science.start_position import Start

MOST_FAILURES = 6
# Counted only while the hands are tracked and no attempt is made.
HINT_AFTER_S, GIVEN_UP_AFTER_S = 12.0, 60.0
# A repetition this much smaller than the others' median would drag the threshold down.
SMALLEST_SHARE = 0.45
# The cursor could not tell apart two movements that are more alike than this.
MOST_ALIKE = 0.93
# A webcam's depth wanders slowly, so it is watched whenever the hands are this near the start.
# A push must be this many times as large, or keeping still would push.
AT_START_M, PUSH_OVER_NOISE = 0.02, 5.5
# Hands this far below the start are resting, and nobody is hurried.
RESTING_BELOW_M = 0.1


class Calibrator:
    """After each movement it needs a new start position, which is passed to `begin`."""

    def __init__(self, way: InputDevice, movements: Sequence[str]) -> None:
        self._way, self._waiting, self.steps = way, list(movements), len(movements)
        self._done: dict[str, list[Attempt]] = {}
        self._left_out: dict[str, Reason] = {}
        self._starts: list[Start] = []
        self._good: list[Attempt] = []
        self._failures: list[Reason] = []
        self._idle_s = 0.0
        self.finder: AttemptFinder | None = None
        self.accepted = 0
        self._depths: list[Floats] = []
        self.just_learned: tuple[Floats, Floats] | None = None

    @property
    def asked(self) -> str | None:
        return self._waiting[0] if self._waiting else None

    @property
    def step_number(self) -> int:
        return min(self.steps - len(self._waiting) + 1, self.steps)

    @property
    def made(self) -> int:
        return len(self._good)

    @property
    def is_stuck(self) -> bool:
        return self._idle_s > HINT_AFTER_S

    @property
    def usual_start(self) -> Floats | None:
        return self._starts[0].hands if self._starts else None

    def begin(self, start: Start) -> None:
        self._starts.append(start)
        self.just_learned = None
        per_arm = self._way != "headset"
        self.finder = AttemptFinder(self._waiting[0], start, self._roll_axis(), per_arm)

    def step(self, t_s: float, seconds: float, pose: Floats, up: Floats) -> str | None:
        """What to tell the patient: "counted", "learned", "left_out", or a try's flaw."""
        if not self.finder:
            return None
        change = (pose - self._starts[-1].hands).reshape(2, 3)
        self._idle_s += seconds * (change[:, 1].mean() > -RESTING_BELOW_M)
        if (
            self.asked != "push"
            and not self.finder.is_out
            and abs(change[:, :2]).max() < AT_START_M
        ):
            self._depths.append(change[:, 2])
        if attempt := self.finder.step(t_s, pose, up):
            self._idle_s = 0.0
            return self._take(attempt)
        if self._idle_s > GIVEN_UP_AFTER_S:
            is_silent = self.asked in WRIST_SIGNS and np.isnan(up).any()
            return self.leave_out("no_sensor" if is_silent else "not_seen")
        return None

    def leave_out(self, reason: Reason) -> str:
        self._left_out[self._waiting[0]] = reason
        self._move_on()
        return "left_out"

    def result(self, t_s: float) -> Calibration:
        axis = self._roll_axis()
        starts = np.array([(one.hands, one.noise) for one in self._starts]).reshape(-1, 2, 6)
        start, noise = np.median(starts, axis=0) if len(starts) else np.zeros((2, 6))
        if self._depths and self._way.startswith("webcam"):
            noise[2::3] = np.maximum(noise[2::3], np.sqrt(np.mean(np.square(self._depths), axis=0)))
            self._doubt_the_push(noise[2::3])
        return Calibration(
            format=1,
            way=self._way,
            start=start.round(4).tolist(),
            noise=noise.round(4).tolist(),
            roll_axis=None if axis is None else axis.round(4).tolist(),
            ranges={name: _range_of(good, axis) for name, good in self._done.items()},
            left_out=dict(self._left_out),
            ended_s=round(t_s, 3),
        )

    def _doubt_the_push(self, noise: Floats) -> None:
        """Drops a push that is lost in depth noise. The arm with the better margin decides."""
        pushes = [one.change[2::3] for one in self._done.get("push", ())]
        if pushes and (np.mean(pushes, axis=0) < PUSH_OVER_NOISE * noise).all():
            del self._done["push"]
            self._left_out["push"] = "noisy"

    def _take(self, attempt: Attempt) -> str:
        if flaw := attempt.flaw or self._confusable(attempt):
            return self._fail(flaw)
        self._good.append(attempt)
        self.accepted += 1
        if len(self._good) < TIMES:
            return "counted"
        sizes = np.array([one.size for one in self._good])
        if sizes.min() < SMALLEST_SHARE * np.median(sizes):
            del self._good[int(sizes.argmin())]
            return self._fail("uneven")
        name, good = self._waiting[0], self._good
        self._done[name] = good
        self._move_on()
        # The wrists leave the hands in place, so their change is only noise.
        if name not in WRIST_SIGNS:
            peak = np.mean([one.change for one in good], axis=0)
            self.just_learned = (self._starts[-1].hands, peak)
        return "learned"

    def _confusable(self, attempt: Attempt) -> Reason | None:
        if self.asked in WRIST_SIGNS:
            return None
        others = (good for name, good in self._done.items() if name not in WRIST_SIGNS)
        peaks = (np.mean([one.change for one in good], axis=0) for good in others)
        return "other" if any(likeness(attempt.change, p) > MOST_ALIKE for p in peaks) else None

    def _fail(self, flaw: Reason) -> str:
        self._failures.append(flaw)
        if len(self._failures) < MOST_FAILURES:
            return flaw
        return self.leave_out(Counter(self._failures).most_common(1)[0][0])

    def _move_on(self) -> None:
        del self._waiting[0]
        self._good, self._failures, self._idle_s, self.finder = [], [], 0.0, None

    def _roll_axis(self) -> Floats | None:
        """The sensor may be strapped on any way round, so the wrists show where the stick lies."""
        turns = [
            sign * cross(one.up_from, one.up_to)
            for name, sign in WRIST_SIGNS.items()
            for one in self._done.get(name, ())
        ]
        return unit(np.sum(turns, axis=0)) if turns else None


def _range_of(good: list[Attempt], axis: Floats | None) -> Range:
    rolls = [] if axis is None else [roll_between(one.up_from, one.up_to, axis) for one in good]
    known = [float(roll) for roll in rolls if not np.isnan(roll)] or [0.0]
    peak = np.append(np.mean([one.change for one in good], axis=0), np.mean(known) * ROLL_ARM_M)
    starts = [one.start_s for one in good]
    ends = np.minimum([one.end_s for one in good], [*starts[1:], np.inf]).tolist()
    return Range(peak=peak.round(4).tolist(), spans_s=list(zip(starts, ends, strict=True)))
