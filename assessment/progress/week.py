"""The last seven days at a glance: each exercise's days, and its work in counts and times."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from django.utils.formats import number_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessment.progress.adherence import Day, Totals, day_of, totals_of
from assessment.progress.history import History
from assessment.progress.summaries import Summary
from exercises.dose_text import time_text
from exercises.measures import HOLD, WORK, WORK_TIME
from exercises.models import Prescription
from exercises.schedules import Timeline
from motion.rounding import whole

# From here on, a time is given to the minute.
LONG_S = 120


class Row(NamedTuple):
    prescription: Prescription
    days: list[Day]
    amount: str
    amount_in_all: str


class Week(NamedTuple):
    days: list[Day]
    totals: Totals
    rows: list[Row]


def week_of(history: History) -> Week:
    """`history` has every session."""
    days, rows = history.days[-7:], []
    for prescription in history.prescribed:
        own = [_day_of_one(day, prescription, history.today) for day in days]
        if any(day.state != "free" for day in own):
            every = history.performed_in[prescription.pk]
            lately = [session for session in every if session.day >= days[0].day]
            in_all = amount_of(prescription, every) if len(lately) < len(every) else ""
            amount = amount_of(prescription, lately)
            rows.append(Row(prescription, own, amount, in_all))
    return Week(days, totals_of(days), rows)


def _day_of_one(day: Day, prescription: Prescription, today: date) -> Day:
    """By itself, an hourly exercise is ticked only when it was done every time."""
    own = day_of(day.day, [one for one in day.tallies if one.prescription is prescription], today)
    is_short = any(one.work.times < one.due for one in own.tallies)
    return own._replace(state="part") if own.state == "done" and is_short else own


def amount_of(prescription: Prescription, sessions: Sequence[Summary]) -> str:
    """Such as "60 repetitions, held for 5 minutes in all". Unmeasured times are as prescribed."""
    if prescription.kind.is_test:
        return ""
    timeline = Timeline(prescription)
    count, held_s, timed_s, metres = 0, 0, 0.0, 0.0
    for session in sessions:
        then, done = timeline.on(session.day), session.count or 0
        if (work := session.measures.get(WORK)) and work.value:
            timed_s += 60 * work.value if work.code == WORK_TIME else 0
            metres += 0 if work.code == WORK_TIME else work.value
        elif then.duration_s:
            timed_s += done * then.duration_s
        else:
            measured = session.measures.get(HOLD)
            count += done
            held_s += whole(measured.total or 0) if measured else done * (then.hold_s or 0)
    repetitions = ngettext("%d repetition", "%d repetitions", count) % count
    parts = (
        count and (prescription.kind.total_text(prescription.exercise, count) or repetitions),
        held_s and _("held for %s in all") % _time(held_s),
        timed_s and _time(whole(timed_s)),
        metres and f"{number_format(whole(metres))} m",
    )
    return ", ".join(part for part in parts if part)


def _time(seconds: int) -> str:
    return time_text(seconds if seconds < LONG_S else 60 * whole(seconds / 60))
