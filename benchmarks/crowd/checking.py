"""Compares what a page showed with a plain computation, one patient at a time."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from html import unescape

from assessment.models import Result
from assessment.progress.history import histories
from exercises.measures import RANGE
from patients.access import Scope, find_patients
from patients.models import Patient, User
from triage.items import place_of, triage_items

_REASON = re.compile(r'id="why-[^>]*>(?:<svg.*?</svg>)?(.*?)</a>')


def require_equal(what: str, shown: object, expected: object) -> None:
    if shown != expected:
        raise SystemExit(f"{what}: the page shows {shown!r:.300}, and not {expected!r:.300}")


def check_triage(pages: Sequence[str], therapist: User) -> None:
    """No stored entry is used. A long list is cut, and says so."""
    lists = (triage_items(histories([one])) for one in find_patients(therapist, Scope.CLINICAL))
    expected = sorted(filter(None, lists), key=place_of)
    rows = [row for page in pages for row in page.split('class="listed triage-row"')[1:]]
    order = [int(re.findall(r'href="/patients/(\d+)/"', row)[0]) for row in rows]
    require_equal(f"Triage of {therapist}", order, [items[0].patient.pk for items in expected])
    for pk, row, items in zip(order, rows, expected, strict=True):
        shown = Counter(map(unescape, _REASON.findall(row)))
        due = Counter(item.concerns[0].text for item in items)
        require_equal(f"Triage of {pk}", shown, shown & due if "more on their page" in row else due)


def check_charts(page: str, patient: Patient) -> None:
    """Every session of every exercise is drawn, with its range and target."""
    drawn = re.findall(r'<script id="trend-(\d+)" type="application/json">(.*?)</script>', page)
    shown = [
        (int(pk), value, tuple(target))
        for pk, text in drawn
        for chart in json.loads(text)["charts"][:1]
        for value, target in zip(chart["values"], chart["targets"], strict=True)
    ]
    results = Result.objects.filter(session__patient=patient, session__activity="", is_current=True)
    ordered = results.order_by("session__prescription", "session__started_at")
    expected = [
        (one.session.prescription_id, measure.value, measure.target)
        for one in ordered.select_related("session").defer("data")
        for measure in one.measures
        if measure.family == RANGE
    ]
    require_equal(f"Patient {patient.pk}", shown, expected)
