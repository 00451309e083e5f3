"""Turns a repetition's findings into its faults, its score and one cue."""

import math
from collections.abc import Sequence

import numpy as np

from motion.arrays import Floats
from motion.definitions.schema import SafetyLimit, Side
from motion.engine.checks import Examiner, Finding, known, working_curve
from motion.engine.model_opinion import Opinion
from motion.engine.plan import Plan
from motion.engine.reference import Shape
from motion.engine.results import UNSAFE_SCORE, Cue, Fault, Repetition
from motion.engine.safety import columns_of, fault_of
from motion.engine.similarity import References
from motion.engine.view_error import confirming_samples, rough_name, upper_bounds
from motion.engine.visibility import is_seen, without_hidden_peaks
from motion.kinematics.measures import MEASURES
from motion.kinematics.readings import Readings

# This close to a precaution, nobody is asked to go further.
NEAR_PRECAUTION_DEG = 12.0
# The share of the score that a measure costs at each severity.
SEVERITIES, COSTS = (0.4, 1.0, 1.001, 2.0, 5.0), (0.0, 0.06, 0.2, 0.4, 0.7)
LEARNED_COST = 0.25
_URGENCY = ("safety", "over", "learned", "compensation", "short", "brief", "fast", "differs")


def judge(
    plan: Plan,
    window: Readings,
    side: Side | None,
    references: References,
    opinion: Opinion | None = None,
    shape: Shape | None = None,
) -> Repetition:
    """With several references, the repetition is judged against the one that it is most like.

    `shape` replaces the window's own curves, as a hold's steady levels do.
    """
    if shape is None:
        seen = without_hidden_peaks(window, plan.definition)
        shape = Shape.of(seen, side, plan.definition.counting.measure)
    models: Sequence[Shape | None] = references.shapes or (None,)
    candidates = (Examiner(plan, shape, side, model).findings() for model in models)
    findings = max(candidates, key=_score) if len(models) > 1 else next(candidates)
    held_back = _near_precaution(plan, window)
    is_complete = _is_complete(plan, window, findings)
    if held_back:
        # Straightening a lagging knee takes the movement no further.
        lags = {one.key for one in plan.definition.working if one.at_top}
        findings = [
            Finding(f.check) if _urges_on(f) and f.check.key not in lags else f for f in findings
        ]
    unsafe = _safety_faults(plan, window)
    hint = None
    if opinion and not unsafe:
        findings, hint = opinion.weighed_with(findings, held_back)
    by_severity = sorted(findings, key=lambda finding: -finding.severity)
    faults = [*unsafe, *(finding.fault for finding in by_severity if finding.fault)]
    faults = by_urgency([*faults, hint.fault] if hint else faults)
    first = findings[0].check
    score = min(_score(findings), UNSAFE_SCORE if unsafe else 100)
    if hint and not any(finding.fault for finding in findings):
        score *= 1 - LEARNED_COST
    ok: bool | None = not faults
    is_sure = is_complete and not any(finding.doubt for finding in findings)
    if not unsafe and (first.value is None or not (faults or is_sure)):
        ok = None
    cued_s = None
    # What was said on the way stands, unless the movement then went too far.
    if opinion and opinion.spoken and not any(f.code in ("safety", "over") for f in faults):
        cue, cued_s = opinion.spoken.cue, opinion.spoken.t_s
    elif hint and faults[0] is hint.fault:
        cue = hint.cue
    elif faults:
        cue = Cue(code=faults[0].code, key=faults[0].key)
    elif ok is None:
        cue = Cue(code="unmeasured")
    else:
        cue = Cue(code="far_enough" if held_back else "good")
    return Repetition(
        start_s=round(float(window.t_s[0]), 3),
        end_s=round(float(window.t_s[-1]), 3),
        side=side,
        reach=first.value,
        rom_deg=_arc_deg(plan, shape),
        ok=ok,
        score=None if ok is None or first.value is None else round(score, 1),
        faults=faults,
        cue=cue,
        checks=[finding.check for finding in findings],
        likeness=references.likeness_of(shape, held_back),
        cued_s=cued_s,
    )


def by_urgency(faults: list[Fault]) -> list[Fault]:
    return sorted(faults, key=lambda fault: _URGENCY.index(fault.code))


def _score(findings: list[Finding]) -> float:
    costs = np.interp([finding.severity for finding in findings], SEVERITIES, COSTS)
    return 100 * math.prod(1 - float(cost) for cost in costs)


def _urges_on(finding: Finding) -> bool:
    """A working measure that fell short, or that only differs from a reference."""
    working = finding.check.low is not None
    return working and (finding.fault.code if finding.fault else finding.doubt) != "over"


def _is_complete(plan: Plan, window: Readings, findings: list[Finding]) -> bool:
    """Whether everything that a pass needs was tracked: each target, and each active precaution."""
    working = findings[: len(plan.definition.working)]
    if any(finding.check.value is None for finding in working):
        return False
    curves = [(one, _highest(plan, window, one)) for one in plan.approached]
    if not all(is_seen(curve) for _, curve in curves):
        return False
    # Falling short is excused by a precaution that was seen to be near, not by a gap in tracking.
    is_short = any(one.fault and one.fault.code == "short" for one in working)
    has_gap = any(np.isnan(curve).any() for _, curve in curves)
    is_near = any((curve >= one.most - NEAR_PRECAUTION_DEG).any() for one, curve in curves)
    return is_near or not (is_short and has_gap)


def _highest(plan: Plan, window: Readings, precaution: SafetyLimit) -> Floats:
    bounds = upper_bounds(window, precaution.measure, plan.definition.is_lying)
    values: Floats = np.fmax.reduce(bounds[:, columns_of(precaution)], axis=1)
    return values


def _near_precaution(plan: Plan, window: Readings) -> bool:
    """A precaution that cannot be seen counts as near."""
    for precaution in plan.approached:
        if not _highest(plan, window, precaution).max() < precaution.most - NEAR_PRECAUTION_DEG:
            return True
    return False


def _safety_faults(plan: Plan, window: Readings) -> list[Fault]:
    faults = []
    for limit in (*plan.precautions, *plan.definition.safety):
        columns = columns_of(limit)
        rough = window[rough_name(limit.measure)][_highest(plan, window, limit) > limit.most, 0]
        if len(rough) and len(rough) >= confirming_samples(limit.measure, np.fmin.reduce(rough)):
            values = np.nan_to_num(window[limit.measure][:, columns], nan=-np.inf)
            column = columns[int(values.max(axis=0).argmax())]
            faults.append(fault_of(limit, float(values.max()), column))
    return faults


def _arc_deg(plan: Plan, shape: Shape) -> float | None:
    for one in plan.definition.working:
        if MEASURES[one.measure].unit == "deg" and not one.at_top:
            return known(float(np.ptp(working_curve(plan, shape, one.measure, one.other))))
    return None
