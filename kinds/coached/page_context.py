"""The template context of an exercise's summary and review."""

from collections import Counter
from statistics import fmean
from typing import NamedTuple

from django.utils.translation import gettext as _

from assessment.models import Result
from assessment.session_movement import is_worn
from assessment.wording import cue_text
from exercises.dose_text import time_text
from exercises.measure_error import view_text
from exercises.measures import HOLD, RANGE, SCORE, Measure
from exercises.models import Session
from exercises.session_kind import Context
from exercises.wording import band_text, limit_text
from kinds.coached.measures import BALANCE_TIME
from learning.faults.labels import cues_for_faults, good_ones
from learning.faults.panel import repetitions_panel
from learning.models import screening_of
from learning.pain.panel import pain_panel
from learning.ratings.panel import rating_panel, taught_state
from motion.definitions.schema import Side
from motion.engine.results import Repetition
from motion.recording import SIDES
from motion.rounding import whole


class Hold(NamedTuple):
    """One hold, on the patient's summary. Its bar is `percent` of what was asked."""

    time: str
    percent: int


class Held(NamedTuple):
    """One side's holds. `side` is empty unless each side worked."""

    side: str
    words: str
    holds: list[Hold]


class Figure(NamedTuple):
    """One of the figures at the top of a review. `values` has one for each side, if each worked."""

    name: str
    values: list[tuple[str, str]]
    remarks: list[str]


def side_text(side: Side | None) -> str:
    return {"left": _("Left side"), "right": _("Right side"), None: ""}[side]


def summary(result: Result) -> Context:
    session, repetitions = result.session, result.assessment.repetitions
    cues = Counter(cues_for_faults(session, repetitions) if repetitions else ())
    counts = Counter(one.side for one in repetitions if session.plan.each_side)
    return {
        "verdicts": good_ones(session, repetitions),
        "tip": cue_text(session.plan, cues.most_common(1)[0][0]) if cues else None,
        "sides": counts and {"left": counts["left"], "right": counts["right"]},
        "held": _held(result),
        "asked": time_text(whole(session.plan.hold_s or 0)),
        "tempo": _tempo_words(session, repetitions),
    }


def _held(result: Result) -> list[Held]:
    measure = next((one for one in result.measures if one.family == HOLD), None)
    if not (measure and measure.target and measure.value is not None):
        return []
    words = _("You held for about %s.")
    if measure.code == BALANCE_TIME:
        words = _("Your best time was %s.")
    asked_s, found = measure.target[0], []
    for side, value in measure.per_side(result.session.plan.each_side is not None):
        own = (one for one in result.assessment.repetitions if side in (None, one.side))
        seconds = [whole(one.held_s) for one in own if one.held_s is not None]
        holds = [Hold(time_text(one), min(100, whole(100 * one / asked_s))) for one in seconds]
        found.append(Held(side_text(side), words % time_text(whole(value)), holds))
    return found


def _tempo(session: Session, repetitions: list[Repetition]) -> dict[str, tuple[float, float]]:
    """The mean seconds, and those that were asked, of each part that has a tempo."""
    found = {}
    for name in ("lift_s", "lower_s"):
        taken = [value for one in repetitions if (value := getattr(one, name)) is not None]
        if taken and (asked := getattr(session.plan, name)):
            found[name] = (fmean(taken), asked)
    return found


def _tempo_words(session: Session, repetitions: list[Repetition]) -> list[str]:
    words = {
        "lift_s": _("You took about %(taken)s to move out. The goal is %(asked)s."),
        "lower_s": _("You took about %(taken)s to come back. The goal is %(asked)s."),
    }
    return [
        words[name] % {"taken": time_text(max(1, whole(taken))), "asked": time_text(whole(asked))}
        for name, (taken, asked) in _tempo(session, repetitions).items()
    ]


def review(session: Session, result: Result | None) -> Context:
    repetitions = result.assessment.repetitions if result else []
    is_learnable = session.kind.is_learnable(session.prescription)
    takes_reference = not session.plan.definition.is_held
    reference = session.standing_reference or session.prescription.reference
    context: Context = {
        "screening": screening_of(session),
        "is_worn": is_worn(session),
        "is_learnable": is_learnable,
        "has_norms": True,
        "figures": _figures(result) if result else [],
        "rough": bool(session.measure) and any(one.checks[0].rough for one in repetitions),
        "has_error": any(check.error for one in repetitions for check in one.checks),
        "unsure_of_side": sum(one.side_unsure for one in repetitions),
        "takes_reference": takes_reference,
        "reference": reference if takes_reference else None,
    }
    if result and session.is_struck_out:
        context |= pain_panel(result)
    elif result:
        context |= repetitions_panel(result) | pain_panel(result)
        context |= rating_panel(result) if is_learnable else {"taught_state": taught_state(result)}
    return context


def _figures(result: Result) -> list[Figure]:
    session = result.session
    named = [(name, one) for name, one in result.named_measures if one.family != SCORE]
    if session.plan.definition.is_held:
        named.sort(key=lambda pair: pair[1].family != HOLD)
    figures = [_figure(session, name, one) for name, one in named]
    names = {"lift_s": _("Moving out, mean"), "lower_s": _("Coming back, mean")}
    for name, (taken, asked) in _tempo(session, result.assessment.repetitions).items():
        target = _("target %s") % f"{asked:g} s"
        figures.append(Figure(names[name], [("", f"{taken:.1f} s")], [target]))
    return figures


def _figure(session: Session, name: str, measure: Measure) -> Figure:
    if measure.code != BALANCE_TIME:
        is_peak = measure.family == RANGE and not session.plan.definition.is_held
        name = (_("%s, mean peak") if is_peak else _("%s, mean")) % name
    sides = measure.per_side(session.plan.each_side is not None)
    values = [(side_text(side), measure.text(value)) for side, value in sides]
    remarks = []
    if measure.target and measure.family == HOLD:
        remarks = [_("target %s") % measure.text(measure.target[0])]
    elif measure.target and measure.target_by_side:
        bands = {side: measure.target_on(side) or measure.target for side in SIDES}
        remarks = [
            f"{side_text(side)}: {_('target %s') % band_text(measure.key, band)}"
            for side, band in bands.items()
        ]
    elif measure.target:
        remarks = [_("target %s") % band_text(measure.key, measure.target)]
    if measure.view:
        facts = {"error": measure.error_text, "view": view_text(measure.view)}
        remarks.append(_("%(error)s, seen %(view)s") % facts)
    if measure.capped_by:
        remarks.append(f"{_('Capped by')} {limit_text(measure.capped_by)}")
    return Figure(name, values, remarks)
