"""The named measures of a session of repetitions or holds."""

from collections.abc import Callable, Sequence
from statistics import fmean, mode

from django.utils.translation import gettext as _
from msgspec.structs import replace

from exercises.measures import HOLD, LAG, RANGE, SCORE, Measure, MeasureType
from exercises.wording import label_of, measure_of
from motion.definitions.schema import Definition, Side
from motion.engine.durations import was_timed
from motion.engine.extension import clinical, clinical_band, clinical_key, is_hinge
from motion.engine.plan import Plan
from motion.engine.results import Assessment, Check, Repetition
from motion.rounding import rounded, whole

TIME_HELD, BALANCE_TIME = f"{HOLD}.mean", f"{HOLD}.balance"
# A range's is in degrees or centimetres.
NOTABLE_FALL, NOTABLE_LAG_DEG, NOTABLE_HOLD_S, NOTABLE_BALANCE_S = 5, 5, 2, 3


def range_key(definition: Definition) -> str | None:
    """A balance or a plank is timed by a measure whose size says nothing of the patient."""
    key = definition.working[0].measure
    is_a_joint = measure_of(key).unit == "deg" and measure_of(key).part not in ("trunk", "pelvis")
    if definition.form == "balance" or (definition.is_held and not is_a_joint):
        return None
    return clinical_key(key)


def blank_measures(definition: Definition, is_held: bool) -> list[Measure]:
    """Those that such a session gives, beside its score, with no value."""
    found = []
    if key := range_key(definition):
        unit = measure_of(key).unit
        angle = Measure(code=f"{RANGE}.{key}", value=None, unit=unit, better="higher")
        # More stretch is not better, though a joint that is losing its extension is worse.
        found.append(angle if definition.urges or is_hinge(key) else replace(angle, better=None))
    if place := _lag_place(definition):
        code = f"{LAG}.{clinical_key(definition.working[place].key)}"
        found.append(Measure(code=code, value=None, unit="deg", better="lower"))
    if is_held:
        code = BALANCE_TIME if definition.form == "balance" else TIME_HELD
        found.append(Measure(code=code, value=None, unit="s", better="higher"))
    return found


def measures_of(plan: Plan, assessment: Assessment) -> list[Measure]:
    fill = {RANGE: _range, LAG: _lag, HOLD: _hold}
    blanks = blank_measures(plan.definition, bool(plan.hold_s))
    score = Measure(code=SCORE, value=assessment.score, unit="", better="higher")
    return [*(fill[one.family](one, plan, assessment.repetitions) for one in blanks), score]


def measure_type(code: str) -> MeasureType | None:
    family, _dot, key = code.partition(".")
    if family == RANGE:
        return MeasureType(label_of(key), NOTABLE_FALL)
    if family == LAG:
        return MeasureType(_("%s lag") % label_of(key), NOTABLE_LAG_DEG)
    return {
        SCORE: MeasureType(_("Score")),
        TIME_HELD: MeasureType(_("Time held"), NOTABLE_HOLD_S),
        BALANCE_TIME: MeasureType(_("Best balance time"), NOTABLE_BALANCE_S),
    }.get(code)


def _lag_place(definition: Definition) -> int | None:
    """Among the working measures: a joint that is to stay straight while another one moves."""
    others = enumerate(definition.working[1:], 1)
    return next(
        (k for k, one in others if one.at_top and is_hinge(one.key) and not one.other), None
    )


def _filled(
    blank: Measure,
    plan: Plan,
    repetitions: Sequence[Repetition],
    figure: Callable[[Repetition], float | None],
    overall: Callable[[list[float]], float] = fmean,
) -> Measure:
    def of(some: Sequence[Repetition]) -> float | None:
        known = [value for one in some if (value := figure(one)) is not None]
        return rounded(overall(known), 1) if known else None

    by_side: dict[Side, float] = {}
    if plan.each_side or (not plan.side and plan.definition.sides != "both"):
        for side in dict.fromkeys(one.side for one in repetitions if one.side):
            if (value := of([one for one in repetitions if one.side == side])) is not None:
                by_side[side] = value
    return replace(blank, value=of(repetitions), by_side=by_side)


def _with_error(measure: Measure, checks: Sequence[Check]) -> Measure:
    """A view errs alike in every repetition, so the mean of many is no surer than one."""
    if not (seen := [(one.error, one.view) for one in checks if one.error and one.view]):
        return measure
    errors, views = zip(*seen, strict=True)
    return replace(measure, error=float(whole(fmean(errors))), view=mode(views))


def _range(blank: Measure, plan: Plan, repetitions: Sequence[Repetition]) -> Measure:
    key = plan.definition.working[0].key
    measure = _filled(blank, plan, repetitions, lambda one: clinical(key, one.reach))
    measure = _with_error(measure, [one.checks[0] for one in repetitions if one.reach is not None])
    if not plan.definition.urges:
        return measure

    def target_of(own: Plan) -> tuple[float, float]:
        return clinical_band(key, own.definition.working[0].target)

    plans = {side: plan.on(side) for side in plan.sides}
    tightest = min(plans.values(), key=lambda own: target_of(own)[1], default=plan)
    target = target_of(tightest)
    return replace(
        measure,
        target=target,
        capped_by=tightest.cap.precaution if tightest.cap else None,
        target_by_side={s: target_of(own) for s, own in plans.items() if target_of(own) != target},
    )


def _lag(blank: Measure, plan: Plan, repetitions: Sequence[Repetition]) -> Measure:
    place = _lag_place(plan.definition) or 0

    def lag_of(one: Repetition) -> float | None:
        check = one.checks[place]
        return None if check.value is None else max(0.0, -clinical(check.key, check.value))

    measure = _filled(blank, plan, repetitions, lag_of)
    return _with_error(measure, [one.checks[place] for one in repetitions])


def _hold(blank: Measure, plan: Plan, repetitions: Sequence[Repetition]) -> Measure:
    """Its value is the weaker side's, since a time on one leg says nothing of the other."""

    def time_of(one: Repetition) -> float | None:
        return one.held_s if was_timed(plan, one) else None

    overall = max if blank.code == BALANCE_TIME else fmean
    measure = _filled(blank, plan, repetitions, time_of, overall)
    value, asked_s = min(measure.by_side.values(), default=measure.value), plan.hold_s or 0
    total = rounded(sum(one.held_s or 0 for one in repetitions), 1)
    return replace(measure, value=value, target=(asked_s, asked_s), total=total)
