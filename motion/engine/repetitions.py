"""Counts and judges repetitions, one smoothed sample at a time."""

import math
from collections.abc import Sequence

from msgspec.structs import replace

from motion.arrays import Floats
from motion.definitions.schema import Side
from motion.engine.counting import Excursion
from motion.engine.durations import with_hold, with_tempo
from motion.engine.label_trades import LabelTrades
from motion.engine.limb import Limb
from motion.engine.model_opinion import Model
from motion.engine.plan import Plan
from motion.engine.reference import Shape
from motion.engine.results import Event, Repetition
from motion.engine.sample_buffer import SampleBuffer
from motion.engine.sides import SideCheck
from motion.engine.signals import column_of, sides_of
from motion.engine.similarity import References
from motion.engine.status import HoldStatus, Pace
from motion.engine.verdict import judge
from motion.engine.vetting import is_another_step, is_told_by_its_foot, vetted
from motion.kinematics.measures import MEASURES
from motion.kinematics.readings import Readings

# A movement is plainly one side's if the other moved less than this share as far.
PLAINLY = 0.5
# A lying person's two legs can read nearly alike, and then one of them must still count.
NEAR_TIE = 1.15
# A movement that came less of the way to its target than this is no attempt with the wrong side.
AN_ATTEMPT = 0.5


class RepetitionFollower:
    def __init__(
        self,
        plan: Plan,
        names: tuple[str, ...],
        sides: SideCheck,
        references: Sequence[Shape],
        model: Model | None,
    ) -> None:
        self._plan, self._names, self._sides, self._model = plan, names, sides, model
        self._followed = sides_of(plan.definition)
        if plan.side and plan.format < 3:
            self._followed = (plan.side,)
        self._references = {side: References(plan.on(side), references) for side in self._followed}
        self._recent = SampleBuffer(names, plan.hold_s or 0)
        self.restart()

    def restart(self) -> None:
        self._limbs = [Limb(self._plan.on(side), side, self._names) for side in self._followed]
        self._recent.clear()
        self._last_seen: Side | None = None
        self._trades = LabelTrades(self._names.index(self._plan.definition.counting.measure))
        plan = replace(self._plan, side=None) if self._plan.each_side else self._plan
        self._adviser = self._model.adviser(plan, self._names) if self._model else None

    def finish(self) -> list[Repetition]:
        """A movement that has not come back is no repetition."""
        return []

    def cut_off(self) -> list[Event]:
        """A file may have been trimmed before its last repetition was quite back."""
        ended = [(limb, found) for limb in self._limbs if (found := limb.cut_off())]
        return self._concluded(max((found.end_s for _, found in ended), default=0), ended)

    def step(self, t_s: float, row: Floats, is_alarming: bool) -> list[Event]:
        if self._plan.hold_s and self._sides.takes_either and len(self._limbs) > 1:
            leader = self._leader()
            size = leader.held_size
            row = self._trades.mended(row, (column_of(leader.side), size) if size else None)
            self._sides.is_confused |= self._trades.is_traded
        is_idle = not is_alarming and any(limb.is_holding for limb in self._limbs)
        self._recent.append(t_s, row, is_idle)
        ended = [(limb, found) for limb in self._limbs if (found := limb.step(t_s, row))]
        events = self._concluded(t_s, ended) if ended else []
        if self._adviser and not any(isinstance(event, Repetition) for event in events):
            events += filter(None, [self._adviser.step(t_s, row)])
        return events

    def progress(self) -> float:
        return math.floor(100 * max(limb.progress for limb in self._counting())) / 100

    def hold(self) -> HoldStatus | None:
        return self._leader().hold(self._plan.hold_s) if self._plan.hold_s else None

    def pace(self) -> Pace | None:
        return self._leader().pace() if self._plan.lift_s or self._plan.lower_s else None

    def _concluded(self, t_s: float, ended: list[tuple[Limb, Excursion]]) -> list[Event]:
        # Some measures are the same on both sides. Then the first to be tried is counted.
        ranked = sorted(ended, key=lambda one: self._rank(one[0].side))
        return [event for one in ranked for event in self._conclude(t_s, *one)]

    def _rank(self, side: Side | None) -> int:
        return (*self._sides.due, side).index(side)

    def _counting(self) -> list[Limb]:
        return [limb for limb in self._limbs if self._sides.counts(limb.side)]

    def _leader(self) -> Limb:
        return max(self._counting(), key=lambda limb: (limb.is_moving, limb.rise))

    def _most_rivalry(self, seen: Side | None) -> float:
        """How much further the other side may have moved, for this one's movement to be real."""
        definition, sides = self._plan.definition, self._sides
        if definition.is_lying:
            return NEAR_TIE
        if is_told_by_its_foot(definition) or sides.takes_either or len(sides.due) != 1:
            return 1
        if not sides.is_due(seen):
            return PLAINLY
        # A tracker drags a hidden leg along, but a weak arm may really follow the strong one.
        is_leg = MEASURES[definition.counting.measure].part in ("hip", "knee", "leg", "ankle")
        if is_leg and definition.posture == "chair":
            return NEAR_TIE
        return 1 / PLAINLY if is_leg and len(self._limbs) > 1 else math.inf

    def _conclude(self, t_s: float, limb: Limb, excursion: Excursion) -> list[Event]:
        seen, sides, definition = limb.side, self._sides, self._plan.definition
        other_rest = next((one.rest_level for one in self._limbs if one is not limb), math.nan)
        found = vetted(definition, self._recent.readings(), excursion, seen, other_rest)
        if found and definition.helped:
            return self._conclude_helped(limb, found.window, excursion)
        if not found or found.rivalry > self._most_rivalry(seen):
            return []
        is_sequence = definition.counting.pattern == "sequence"
        if (
            is_sequence
            and self._plan.format > 2
            and is_another_step(definition, found.window, excursion, seen)
        ):
            return []
        counts = sides.counts(seen)
        # A sequence's first target belongs to an earlier step than the one that is counted.
        is_plain = found.rivalry <= PLAINLY and (is_sequence or limb.furthest >= AN_ATTEMPT)
        prompts = sides.note(t_s, seen) if is_plain else []
        if not counts:
            return [*prompts]
        repetition = self._judged(limb, found.window, sides.credited(seen))
        self._recent.forget_before(excursion.end_s)
        return [replace(repetition, side_unsure=is_plain and repetition.side != seen), *prompts]

    def _conclude_helped(self, limb: Limb, window: Readings, excursion: Excursion) -> list[Event]:
        """The arm that helps is no rival and no wrong side. With none due, the first one stays."""
        seen, sides = limb.side, self._sides
        is_open = bool(sides.due) or sides.takes_either or self._last_seen in (None, seen)
        if not (is_open and sides.counts(seen)):
            return []
        self._last_seen = seen
        self._recent.forget_before(excursion.end_s)
        return [self._judged(limb, window, sides.credited(seen))]

    def _judged(self, limb: Limb, window: Readings, side: Side | None) -> Repetition:
        plan, clock = self._plan.on(side), limb.clock
        if side != limb.side:
            window = Readings(window.names, window.t_s, window.values[..., ::-1].copy())
        opinion = self._adviser.opinion_of(window, side) if self._adviser else None
        repetition = judge(plan, window, side, self._references[side], opinion)
        if not clock:
            return replace(repetition, held_s=0.0)
        repetition = with_hold(plan, repetition, clock.held_s, clock.spans_s, clock.unseen_s)
        return with_tempo(plan, repetition, window, clock.still_s)
