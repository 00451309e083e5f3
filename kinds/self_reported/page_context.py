"""The template context of the guide, and of a reported session's summary and review."""

import hashlib

import msgspec
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessment.spoken_steps import told
from exercises.demonstration import demonstration_of
from exercises.dose_text import amount_text, details_text
from exercises.models import Ending, Prescription, Session
from exercises.session_kind import Context
from kinds.self_reported.forms import EFFORTS
from kinds.self_reported.plan import (
    Unit,
    amount_due,
    dose_of,
    most_believed_of,
    plan_for,
    plan_of,
    report_of,
)
from kinds.self_reported.reporting import is_correctable
from kinds.self_reported.script import script_for


def question_for(unit: Unit) -> str:
    return {
        "count": _("How many did you do in all?"),
        "minutes": _("How many minutes did you do in all?"),
        "metres": _("How many metres did you go in all?"),
    }[unit]


def quantity_text(amount: int, unit: Unit) -> str:
    if unit == "minutes":
        return ngettext("%d minute", "%d minutes", amount) % amount
    return f"{amount} m" if unit == "metres" else str(amount)


def version_of(prescription: Prescription) -> str:
    """It changes with whatever the guide's page shows."""
    shown = (plan_for(prescription), told(prescription), prescription.target_high)
    return hashlib.sha256(msgspec.json.encode(shown)).hexdigest()[:16]


def guide(prescription: Prescription) -> Context:
    plan = plan_for(prescription)
    demonstration = demonstration_of(prescription)
    begun = prescription.sessions.filter(
        day=prescription.patient.today(), ending__in=("", Ending.TIMED_OUT)
    )
    setup = {
        "demonstration": demonstration,
        "start_url": reverse("start-guided", args=[prescription.pk]),
        "version": version_of(prescription),
        "open": list(begun.values_list("pk", flat=True)),
    }
    return {
        "setup": setup,
        "plan": plan,
        "demonstration": demonstration,
        "question": question_for(plan.unit),
        "efforts": EFFORTS,
        "counted_to": f"{plan.repetitions}–{plan.repetitions_most}"
        if plan.repetitions_most
        else plan.repetitions,
    }


def whole_script(prescription: Prescription) -> Context:
    """For a guide that starts by itself. `openings` has one for each count to carry on from."""
    plan, count = plan_for(prescription), prescription.full_count
    scripts = [script_for(plan, (), done_before) for done_before in range(count)]
    script = {
        "told": script_for(plan, told(prescription))[: -len(scripts[0])],
        "moves": scripts[0][1:],
        "openings": [{"step": steps[0], "left": len(steps) - 1} for steps in scripts],
        "worth": plan.worth,
        "most": most_believed_of(plan, count),
    }
    return {"script": msgspec.to_builtins(script)}


def reported(session: Session) -> Context:
    plan, report, dose = plan_of(session), report_of(session), dose_of(session)
    return {
        "plan": plan,
        "report": report,
        "dose_text": amount_text(dose),
        "details": details_text(dose),
        "amount": quantity_text(report.amount or 0, plan.unit),
        "paced": quantity_text(report.paced, plan.unit),
        "due": quantity_text(amount_due(session), plan.unit),
        "due_amount": amount_due(session),
        "is_correctable": is_correctable(session),
        "is_own_word": session.reported_by_id == session.patient.user_id,
    }
