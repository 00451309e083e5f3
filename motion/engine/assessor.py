"""Counts and judges repetitions or holds, and raises safety alarms, a smoothed sample at a time."""

import math
from collections.abc import Sequence

from motion.arrays import Floats
from motion.engine.crosstalk import WATCHED
from motion.engine.holds import HoldFollower
from motion.engine.model_opinion import Model
from motion.engine.plan import Plan
from motion.engine.reference import Shape
from motion.engine.repetitions import RepetitionFollower
from motion.engine.results import Alarm, Event
from motion.engine.safety import SafetyWatch
from motion.engine.sides import SideCheck
from motion.engine.signals import Signal, sides_of
from motion.engine.similarity import POSTURE
from motion.engine.vetting import ARM_TURNS
from motion.kinematics.readings import CONTEXT

# For this long after an alarm, no sample of a long hold is thinned out.
ALARMING_S = 2.0


class Assessor:
    def __init__(
        self,
        plan: Plan,
        references: Sequence[Shape] = (),
        model: Model | None = None,
        *,
        has_picture: bool = False,
        is_led: bool = False,
    ) -> None:
        """Rows must hold `measures`, and then the readings' context.

        `has_picture` is true of a webcam, and `is_led` if the patient hears what comes of this.
        """
        definition = plan.definition
        if definition.is_held:
            # Both describe the path of a movement.
            references, model = (), None
        learned = model.measures if model else ()
        elbow = ("elbow_flexion",) if definition.counting.measure in ARM_TURNS else ()
        limbs = WATCHED if has_picture and not definition.is_held else ()
        posture = POSTURE if references else ()
        self.measures = sorted({*plan.measures, *posture, *elbow, *limbs, *learned})
        names = (*self.measures, *CONTEXT)
        self.sides = SideCheck(plan, has_picture, is_led)
        self.follower = (
            HoldFollower(plan, names, self.sides, is_led)
            if definition.is_held
            else RepetitionFollower(plan, names, self.sides, references, model)
        )
        self._movable = sides_of(definition)
        self._counted = Signal(definition, definition.counting.measure, names)
        self._precautions = SafetyWatch(plan.precautions, names, definition.is_lying)
        self._safety = SafetyWatch(definition.safety, names, definition.is_lying)
        self._alarmed_s = -math.inf

    def restart(self) -> None:
        """Forget any movement under way, as after a pause."""
        self.sides.restart()
        self.follower.restart()

    def sees(self, row: Floats) -> bool:
        """Whether the counting measure is tracked in this row, on a side that counts."""
        counting = filter(self.sides.counts, self._movable)
        return any(not math.isnan(self._counted(row, side)) for side in counting)

    def watch(self, t_s: float, row: Floats, exercising: bool = True) -> list[Alarm]:
        """Checks safety limits. Precautions apply during a rest too; the exercise's own do not."""
        alarms = self._precautions.step(t_s, row, self.sides.is_confused)
        if exercising:
            alarms += self._safety.step(t_s, row)
        if alarms:
            self._alarmed_s = t_s
        return alarms

    def end_of_file(self) -> Sequence[Event]:
        follower = self.follower
        return follower.cut_off() if isinstance(follower, RepetitionFollower) else follower.finish()

    def count(self, t_s: float, row: Floats) -> list[Event]:
        return self.follower.step(t_s, row, t_s - self._alarmed_s < ALARMING_S)
