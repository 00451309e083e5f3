"""A session's plan: an exercise definition with one patient's dose and precautions applied."""

from collections.abc import Mapping, Sequence
from typing import Literal

from msgspec import UNSET, UnsetType
from msgspec.structs import replace

from motion.definitions.range_steps import steps_of
from motion.definitions.schema import Data, Definition, OnMeasure, Procedure, SafetyLimit, Side
from motion.engine.precautions import Headroom, as_watched, tightest, with_idle_limbs_resting
from motion.engine.range_limits import barring
from motion.engine.targets import Cap, fitted, origins_of
from motion.errors import InputError
from motion.kinematics.measures import MEASURES

EachSide = Literal["in_turn", "alternating"]
# A timed test reads from this whether the arms are folded.
FOLDING = "elbow_flexion"
STANCE = ("stance_width", "stance_length", "foot_lift")
# What each test reads, beside the measures that its definition names.
_READ: dict[Procedure, tuple[str, ...]] = {
    "chair": (FOLDING,),
    "four-stage": (FOLDING, *STANCE),
    "one-leg": (FOLDING, *STANCE),
}


class PrecautionConflictError(InputError):
    def __init__(self, name: str, precaution: SafetyLimit) -> None:
        label = MEASURES[precaution.measure].label.lower()
        super().__init__(f"“{name}” cannot be done with {label} kept within {precaution.most:g}°.")
        self.precaution = precaution


class Plan(Data, frozen=True, kw_only=True):
    """`definition` carries the targets and limits in force, and `size` scales its demonstration.

    `approached` are the precautions that a larger movement comes closer to. `prescribed` names
    the targets and limits that a therapist set, which a reference does not replace. `thresholds`
    are the DTW distances, tuned by a therapist's corrections, that replace a measure's tolerance.
    `done_before` of the repetitions were made in earlier sessions that day.

    With `each_side`, this is the plan of the first side, and `second` that of the other, since a
    precaution may cap only one. `origins` are the start pose's readings of a held form's relative
    measures, which a recording that begins in the position does not show. `left_out` names the
    steps of a range check that go toward a precaution.

    Format 1 has no `cap`, and its coach does not wait for a view of the precautions. Before format
    3, the side that is not prescribed is not followed.
    """

    format: Literal[1, 2, 3]
    definition: Definition
    side: Side | None
    sets: int
    repetitions: int
    rest_s: float
    size: float
    precautions: list[SafetyLimit]
    approached: list[SafetyLimit]
    prescribed: list[str]
    thresholds: dict[str, float] = {}
    done_before: int = 0
    cap: Cap | None = None
    hold_s: float | None = None
    each_side: EachSide | None = None
    lift_s: float | None = None
    lower_s: float | None = None
    second: "Plan | None" = None
    origins: dict[str, float] = {}
    left_out: list[str] | UnsetType = UNSET

    def on(self, side: Side | None) -> "Plan":
        """The plan whose targets apply to `side`."""
        return self.second if self.second and side == self.second.side else self

    @property
    def sides(self) -> tuple[Side, ...]:
        """Those that are prescribed, in their order."""
        if not self.side:
            return ()
        return (self.side, opposite(self.side)) if self.each_side else (self.side,)

    @property
    def total(self) -> int:
        return self.sets * self.repetitions * (2 if self.each_side else 1)

    @property
    def in_a_row(self) -> int:
        """The repetitions between one rest or switch of sides and the next."""
        return self.repetitions * (2 if self.each_side == "alternating" else 1)

    @property
    def measures(self) -> list[str]:
        d = self.definition
        named = (
            d.counting,
            *d.working,
            *d.compensations,
            *d.position,
            *d.safety,
            *self.precautions,
            *(OnMeasure(measure=name) for one in d.movements or () for name in one.measures),
        )
        read = _READ.get(d.timing.procedure, ()) if d.timing else ()
        return sorted({item.measure for item in named}.union(read))


def make_plan(
    definition: Definition,
    *,
    side: Side | None = None,
    target: tuple[float, float] | None = None,
    limits: Mapping[str, float] | None = None,
    thresholds: Mapping[str, float] | None = None,
    precautions: Sequence[SafetyLimit] = (),
    sets: int = 1,
    repetitions: int = 10,
    rest_s: float = 30,
    hold_s: float | None = None,
    each_side: EachSide | None = None,
    lift_s: float | None = None,
    lower_s: float | None = None,
) -> Plan:
    """Applies a dose and precautions to an exercise. Values are in each measure's unit, ° or cm.

    `side` is the side to judge, by default whichever moves. `target` is (low, high) for the first
    working measure's peak. `limits` are the most of each compensation that passes, and `thresholds`
    the DTW distances that pass, both by key. `precautions` cap the targets and raise alarms. Only
    the live coach uses `sets`, `repetitions` per set, and `rest_s` between sets.

    `hold_s` is the hold that each repetition must reach, and `lift_s` and `lower_s` its tempo. With
    `each_side`, the repetitions are for one side, and `side` goes first.

    Raises `PrecautionConflictError` when no countable movement respects the precautions.
    """
    if definition.movements:
        return _range_plan(definition, None if each_side else side, precautions)
    limits, thresholds = limits or {}, thresholds or {}
    if definition.timing:
        # Results compare only if everybody does the same test.
        target, sets, repetitions, each_side = None, 1, definition.timing.stands or 1, None
    if definition.timing or definition.counting.pattern in ("circle", "sequence"):
        # These have no one top to hold, lift to or lower from.
        hold_s = lift_s = lower_s = None
    if definition.is_held:
        hold_s, lift_s, lower_s = hold_s or definition.hold_s, None, None
    if definition.sides == "both":
        side = each_side = None
    watched = [as_watched(definition, one) for one in tightest(precautions)]
    compensations = [replace(c, limit=limits.get(c.key, c.limit)) for c in definition.compensations]
    keys = [item.key for item in definition.checked]

    def plan_on(side: Side | None) -> Plan:
        own = with_idle_limbs_resting(definition, side, watched)
        fit = fitted(own, target, _headrooms(own, side, watched))
        return Plan(
            format=3,
            definition=replace(fit.definition, compensations=compensations),
            side=side,
            sets=sets,
            repetitions=repetitions,
            rest_s=rest_s,
            size=fit.size,
            precautions=watched,
            approached=fit.approached,
            prescribed=[*limits, *(w.key for w in own.working if target or fit.approached)],
            thresholds={key: thresholds[key] for key in keys if key in thresholds},
            cap=fit.cap,
            hold_s=hold_s or None,
            each_side=each_side or None,
            lift_s=lift_s or None,
            lower_s=lower_s or None,
            origins=origins_of(own),
        )

    if not each_side:
        return plan_on(side)
    first = side or "right"
    return replace(plan_on(first), second=plan_on(opposite(first)))


def needs_clock(definition: Definition, *durations: float | None) -> bool:
    """Whether time is judged, so that a file's rate may not be assumed.

    `durations` are the dose's hold and tempo.
    """
    return bool(definition.timing or definition.is_held or any(durations))


def _range_plan(check: Definition, side: Side | None, precautions: Sequence[SafetyLimit]) -> Plan:
    """A limb's check with no side is of both. It shows the first movement that is allowed."""
    side = side if check.sides == "one" else None
    watched = [as_watched(check, one) for one in tightest(precautions)]
    steps = steps_of(check, [side] if side else [])
    barred = {step.name: limit for step in steps if (limit := barring(check, step, watched))}
    if not (allowed := [step for step in steps if step.name not in barred]):
        raise PrecautionConflictError(check.name, barred[steps[0].name])
    return Plan(
        format=3,
        definition=allowed[0].alone(check),
        side=side,
        sets=1,
        repetitions=1,
        rest_s=0,
        size=1,
        precautions=watched,
        approached=[],
        prescribed=[],
        left_out=list(barred),
    )


def opposite(side: Side) -> Side:
    return "left" if side == "right" else "right"


def _headrooms(
    definition: Definition, side: Side | None, precautions: Sequence[SafetyLimit]
) -> list[Headroom]:
    rooms = [Headroom.of(definition, side, one) for one in precautions]
    if too_small := [room for room in rooms if not room.is_enough]:
        worst = min(too_small, key=lambda room: room.last)
        raise PrecautionConflictError(definition.name, worst.precaution)
    return rooms
