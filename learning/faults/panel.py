"""The context of the review's list of repetitions, with their verdict buttons."""

from itertools import zip_longest
from typing import Any

from django.template.defaultfilters import floatformat
from django.utils.translation import gettext as _

from assessment.models import Result
from assessment.wording import cue_text, finding_text, way_name
from exercises.models import Session
from exercises.wording import band_text, label_of, unit_of, value_text
from learning.faults.coaching import chosen_for, misfit_of
from learning.faults.fault_labels import ways_in
from learning.faults.labels import why_not_labelled
from learning.models import Kind, Label, judgements_of
from learning.slots import model_for
from motion.definitions.schema import Definition
from motion.engine.results import Check, Fault, Repetition
from motion.faults.fault_labels import way_of
from motion.rounding import whole
from patients.models import Side

# Good comes first. J, K and X are taken.
KEYS = "G123456789QWERTYUIOP"


def repetitions_panel(result: Result) -> dict[str, Any]:
    session, repetitions = result.session, result.assessment.repetitions
    names = {way.key: way_name(way.key, way.name) for way in ways_in(session)}
    labels = judgements_of(session.labels.select_related("by"), repetitions)
    rows = [
        _row(session, number, one, label, names)
        for number, (one, label) in enumerate(zip(repetitions, labels, strict=True), 1)
    ]
    definition, tuned = session.prescription.definition, session.prescription.thresholds
    in_use = model_for(Kind.FAULTS, session)
    return {
        "rows": rows,
        "verdicts": list(zip_longest(names, names.values(), KEYS[: len(names)], fillvalue="")),
        "unlabelled": sum(not (row["label"] or row["fixed"]) for row in rows),
        "corrected": any(row["corrected"] for row in rows),
        "coached_by": chosen_for(session),
        "misfit": in_use and misfit_of(in_use, session, session.samples.sensor),
        "tuned": [
            (label_of(item.key), item.tolerance, tuned[item.key], unit_of(item.key))
            for item in definition.checked
            if item.key in tuned
        ],
    }


def _row(
    session: Session, number: int, one: Repetition, label: Label | None, names: dict[str, str]
) -> dict[str, Any]:
    chosen, held_percent = session.prescription.reference, None
    if (asked_s := session.plan.hold_s) and one.held_s is not None:
        held_percent = min(100, whole(100 * one.held_s / asked_s))
    return {
        "number": number,
        "repetition": one,
        "side": Side(one.side).label if one.side and not session.side else "",
        "figures": _figures(session, one),
        "held_percent": held_percent,
        "findings": [_finding(one, fault) for fault in one.faults],
        "cue": cue_text(session.plan, one.cue, number - 1),
        "cued_after_s": one.cued_s and one.cued_s - one.start_s,
        "checks": [_check(session.plan.definition, check) for check in one.checks],
        "is_reference": bool(
            chosen and (chosen.session_id, chosen.start_s) == (session.pk, one.start_s)
        ),
        "label": label,
        "label_name": label and names.get(label.way, label.way),
        "corrected": label and label.way != way_of(session.plan.definition, one),
        "fixed": why_not_labelled(one),
    }


def _figures(session: Session, one: Repetition) -> list[str]:
    """The one that matters most comes first."""
    plan, figures = session.plan, []
    if session.measure:
        key, unseen = plan.definition.working[0].key, _("Range not measured")
        figures.append(unseen if one.reach is None else value_text(key, one.reach))
    if plan.hold_s and one.held_s is not None:
        seconds = {"held": floatformat(one.held_s, 1), "asked": floatformat(plan.hold_s, -1)}
        words = _("%(held)s s of %(asked)s s") % seconds
        figures.insert(0 if plan.definition.is_held else len(figures), words)
    for words, taken_s in ((_("out in %s s"), one.lift_s), (_("back in %s s"), one.lower_s)):
        if taken_s is not None:
            figures.append(words % floatformat(taken_s, 1))
    return figures


def _check(definition: Definition, check: Check) -> tuple[Check, str, str, str, str]:
    """With its label, its value, what was allowed, and its unit."""
    key, unit = check.key, unit_of(check.key)
    if any(working.key == key for working in definition.working):
        value, allowed = value_text(key, check.value or 0), f"≤ {value_text(key, check.high)}"
        if definition.urges and check.low is not None:
            allowed = band_text(key, (check.low, check.high))
        elif definition.form == "balance":
            allowed = "–"
    else:
        value, allowed = f"{whole(check.value or 0)}{unit}", f"≤ {whole(check.high)}{unit}"
    return check, label_of(key), value, allowed, unit


def _finding(repetition: Repetition, fault: Fault) -> dict[str, Any]:
    after_s = fault.span_s and max(0, fault.span_s[0] - repetition.start_s)
    return {"text": finding_text(fault), "span_s": fault.span_s, "after_s": after_s}
