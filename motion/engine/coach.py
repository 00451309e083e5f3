"""The live coach's state machine: getting into view, the countdown, sets and rests.

Its timers follow the frames' clock, and the patient's commands arrive as a channel of those frames,
so a stored session replays exactly as it was coached.
"""

import math
from collections.abc import Sequence

import numpy as np

from motion.arrays import Floats
from motion.engine.assessor import Assessor
from motion.engine.batch import blocks, source_frames
from motion.engine.event_log import EventLog
from motion.engine.framing import Advice, Framing
from motion.engine.measurer import Measurer
from motion.engine.model_opinion import Model
from motion.engine.plan import Plan
from motion.engine.precaution_visibility import REQUESTS, PrecautionViews
from motion.engine.reference import Shape
from motion.engine.results import Alarm, Assessment, Event, Hint, Hurt, Repetition
from motion.engine.status import Phase, Status
from motion.engine.uncoached import UncoachedSpans
from motion.kinematics.imu import sensor_in
from motion.kinematics.skeleton import SkeletonReader
from motion.recording import CARRY_ON, COMMAND_CHANNEL, END_REST, HURTS, JOINTS, PAUSING, Stream
from motion.worn.limb import WornLimb

# How long the patient must be in place before the countdown. An imperfect view waits longer,
# so that the advice can be heard and followed.
SETTLE_S, SETTLE_WITH_ADVICE_S = 1.0, 6.0
# The first start waits this long for a view of a precaution. Not everybody can give one.
SETTLE_FOR_PRECAUTION_S = 15.0
COUNTDOWN_S = 3.0
ADVICE_LASTS_S = 0.8
SETTLED_WITHIN_M = 0.25


class Coach:
    def __init__(
        self,
        plan: Plan,
        channels: tuple[str, ...],
        references: Sequence[Shape] = (),
        model: Model | None = None,
    ) -> None:
        self.plan = plan
        self._assessor = Assessor(plan, references, model)
        self._limb = None
        if sensor_in(channels) and not SkeletonReader(channels).joints:
            self._limb = WornLimb(plan.definition, plan.side, channels)
            channels = self._limb.channels
        self._measurer = Measurer(channels, self._assessor.measures)
        self._framing = Framing(plan, channels)
        self._views, self._has_begun = PrecautionViews(plan, self._measurer.names), False
        self._command = channels.index(COMMAND_CHANNEL) if COMMAND_CHANNEL in channels else None
        self.pose: Floats = np.full((len(JOINTS), 3), np.nan)
        self._room = [self._measurer.names.index(axis) for axis in ("room_x", "room_z")]
        self._log = EventLog()
        self._events: list[Event] = []
        self._hurting = False
        self._phase: Phase = "setup"
        self._total = plan.done_before
        self._uncoached, self._knows_start = UncoachedSpans(), False
        self._now_s = self._phase_ends_s = -math.inf
        self._in_place_s, self._place = math.inf, (math.nan, math.nan)
        self._forget_advice()

    def feed(self, frames: Stream) -> list[Event]:
        """Takes the next frames, in a batch of any size, and returns the events in them."""
        for block in blocks(self._limb.feed(frames) if self._limb else frames):
            measured = self._measurer.feed(block)
            # A NumPy view would keep the whole block alive.
            readings, self.pose = measured.readings, measured.skeleton.positions[-1].copy()
            advice, commands = self._framing.advice(block, measured), self._commands_in(block)
            times, values = readings.t_s.tolist(), readings.values
            for k, source in enumerate(source_frames(block, readings)):
                self._now_s = times[k]
                if commands[source] in PAUSING:
                    self._forget_advice()
                else:
                    self._hear(self._with_precautions(advice[source], values[k]))
                self._step(values[k], commands[source])
                if self._phase == "active":
                    self._has_begun = True
                    if self.plan.precautions and self._assessor.sees(values[k]):
                        self._views.record(values[k])
            self._mark_hurts(block, commands)
        events, self._events = self._events, []
        self._log.extend(events)
        return events

    def finish(self) -> None:
        """No more frames will come, so a hold that is under way ends here."""

    @property
    def assessment(self) -> Assessment:
        return Assessment.of(self._log.events(), self._views.poor_views)

    @property
    def is_done(self) -> bool:
        return self._phase == "done"

    @property
    def status(self) -> Status:
        finished_sets, count = divmod(self._total, self.plan.repetitions)
        if self._phase in ("rest", "done"):
            finished_sets, count = finished_sets - 1, self.plan.repetitions
        timed = self._phase in ("countdown", "rest")
        return Status(
            t_s=round(self._now_s, 3) if math.isfinite(self._now_s) else None,
            phase=self._phase,
            set=finished_sets + 1,
            count=count,
            seconds_left=max(1, math.ceil(self._phase_ends_s - self._now_s)) if timed else 0,
            progress=self._assessor.progress() if self._phase == "active" else 0.0,
            advice=self._advice if self._phase in ("setup", "countdown", "active") else None,
        )

    def _commands_in(self, frames: Stream) -> list[float]:
        if self._command is None:
            return [CARRY_ON] * len(frames)
        commands: list[float] = frames.values[:, self._command].tolist()
        return commands

    def _mark_hurts(self, frames: Stream, commands: list[float]) -> None:
        """Read from the frames themselves, because resampling can step over a single one."""
        for k, command in enumerate(commands):
            if command == HURTS and not self._hurting:
                self._events.append(Hurt(t_s=round(frames.t_s.item(k), 3)))
            self._hurting = command == HURTS

    def _forget_advice(self) -> None:
        """Having no frames yet, or a pause's blank ones, does not mean that nobody is there."""
        self._advice: Advice | None = "keep_still" if self._limb else None
        self._pending_advice: tuple[Advice | None, float] = (self._advice, -math.inf)

    def _with_precautions(self, framing: Advice | None, row: Floats) -> Advice | None:
        """Once there is somebody to coach, a precaution that cannot be seen matters most."""
        if not self.plan.approached or self.plan.format == 1 or self._limb:
            return framing
        if framing in ("nobody", "someone_else") or not self._assessor.sees(row):
            return framing
        if (advice := self._views.advice(row)) in REQUESTS:
            return advice
        # What the patient cannot mend is said only before the first start.
        return framing or (None if self._has_begun else advice)

    def _settle_s(self, usual_s: float) -> float:
        if self._advice in REQUESTS and not self._has_begun:
            return SETTLE_FOR_PRECAUTION_S
        return SETTLE_WITH_ADVICE_S if self._advice else usual_s

    def _hear(self, advice: Advice | None) -> None:
        """Debounces the advice, so that it does not flicker."""
        if advice != self._pending_advice[0]:
            self._pending_advice = (advice, self._now_s)
        elif self._now_s - self._pending_advice[1] >= ADVICE_LASTS_S:
            self._advice = advice

    def _step(self, row: Floats, command: float) -> None:
        if self._phase == "done":
            return
        if command in PAUSING:
            self._phase = "paused"
        elif self._phase == "paused":
            self._assessor.restart()
            self._knows_start = False
            self._begin_setup()
        else:
            is_uncoached = self._uncoached.step(self._now_s, command)
            # Somebody who is kept waiting for a better view may begin without the coach.
            is_waiting = self._advice in REQUESTS and self._now_s - self._in_place_s > SETTLE_S
            if is_uncoached or is_waiting or self._phase != "setup":
                exercising = is_uncoached or self._phase == "active"
                self._events += self._assessor.watch(self._now_s, row, exercising)
            self._exercise(row, command)

    def _begin_setup(self) -> None:
        self._phase, self._in_place_s = "setup", math.inf

    def _strayed(self, row: Floats) -> bool:
        x, z = row[self._room, 0].tolist()
        return math.hypot(x - self._place[0], z - self._place[1]) > SETTLED_WITHIN_M

    def _wait_in_place(self, row: Floats) -> None:
        if not self._assessor.sees(row):
            self._in_place_s = math.inf
        elif math.isinf(self._in_place_s) or self._strayed(row):
            self._in_place_s, self._place = self._now_s, tuple(row[self._room, 0].tolist())
        elif self._now_s - self._in_place_s >= self._settle_s(SETTLE_S):
            self._phase, self._phase_ends_s = "countdown", self._now_s + COUNTDOWN_S
            # Getting into place must be forgotten, but not a repetition that began unseen.
            if not (self._knows_start and self._uncoached.is_recent(self._now_s)):
                self._assessor.restart()

    def _exercise(self, row: Floats, command: float) -> None:
        # Movement is followed while waiting too, since the patient may not know to wait.
        event = self._assessor.count(self._now_s, row)
        # An eager patient's repetition counts if it ends after the countdown.
        if isinstance(event, Repetition) and (
            self._phase == "active" or self._uncoached.covers(event.start_s)
        ):
            self._tally(event)
        elif self._phase == "setup":
            self._wait_in_place(row)
        elif self._phase == "rest":
            if command == END_REST or self._now_s >= self._phase_ends_s:
                self._begin_setup()
        elif self._phase == "countdown":
            if self._advice in ("nobody", "someone_else"):
                self._begin_setup()
            elif self._now_s >= self._phase_ends_s:
                self._phase = "active"
        elif isinstance(event, Hint) and not self._has_just_alarmed():
            self._events.append(event)

    def _has_just_alarmed(self) -> bool:
        """After an alarm, the only thing to do is to come back."""
        return isinstance(self._events[-1] if self._events else self._log.last, Alarm)

    def _tally(self, repetition: Repetition) -> None:
        self._events.append(repetition)
        self._total, self._knows_start = self._total + 1, True
        if self._total == self.plan.sets * self.plan.repetitions:
            self._phase = "done"
        elif self._total % self.plan.repetitions == 0:
            self._phase, self._phase_ends_s = "rest", self._now_s + self.plan.rest_s
        elif self._phase == "rest":
            self._begin_setup()
