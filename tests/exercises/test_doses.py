"""A dose's form, which also validates protocol files and the API."""

from datetime import timedelta
from typing import get_args

import pytest
from django.urls import reverse

from exercises.catalogue import Entry
from exercises.change_text import FIELDS
from exercises.dose_choices import BandColour
from exercises.forms.dose_values import set_dose
from exercises.models import Dose, Item, Prescription
from exercises.prescribing import TRACKED
from exercises.progression_rules import Colour
from patients.tokens import make_token
from reports.fhir.care_plan import care_plan
from reports.fhir.terms import Ids
from tests.clinic import past_session, prescribe
from tests.forms import open_form


def item(slug):
    return Entry(slug).fill(Item())


@pytest.mark.parametrize(
    ("slug", "first", "more", "absent"),
    [
        ("quad-set", "hold_s times_a_day", "effort", "duration lift_s support camera_required"),
        ("walk", "duration distance_m", "pain_allowed", "repetitions hold_s load each_side"),
        ("tandem-stand", "hold_s support", "eyes_shut", "load band lower_s target_low"),
        ("squat", "sets repetitions", "load lower_s camera_required target_low", "duration"),
        ("chair-stand-30s", "days", "days_a_week until_week", "sets load rule_after_days"),
        ("find-the-sheep", "repetitions days", "gestures every_hours", "sets effort"),
    ],
)
def test_only_the_fields_that_fit_are_offered(slug, first, more, absent):
    dose = item(slug)
    form = dose.kind.dose_form(None, dose)
    common = {one.name for one in form.common_fields}
    under_more = {one.name for section in form.sections for one in section.fields}
    assert set(first.split()) <= common
    assert set(more.split()) <= under_more
    assert not set(absent.split()) & set(form.fields)
    assert common | under_more == set(form.fields)


@pytest.mark.parametrize(
    ("slug", "values", "field", "cause"),
    [
        (
            "supine-hip-abduction",
            {"repetitions": 12, "repetitions_most": 8},
            "repetitions_most",
            "more than",
        ),
        ("supine-hip-abduction", {"days": [0, 2], "days_a_week": 3}, "days_a_week", "Only 2"),
        (
            "supine-hip-abduction",
            {"every_hours": 1, "times_a_day": 1},
            "times_a_day",
            "how many times",
        ),
        (
            "supine-hip-abduction",
            {"every_hours": 4, "times_a_day": 8},
            "every_hours",
            "waking hours",
        ),
        ("supine-hip-abduction", {"from_week": 4, "until_week": 4}, "until_week", "later than"),
        ("supine-hip-abduction", {"assistance": "passive", "load": 1}, "assistance", "no load"),
        ("supine-hip-abduction", {"load": float("nan")}, "load", "Enter a number"),
        ("supine-hip-abduction", {"duration_s": 60}, "duration_s", "does not fit"),
        ("supine-hip-abduction", {"camera_required": True}, "camera_required", "does not fit"),
        ("supine-hip-abduction", {"weight": 2}, "weight", "no such field"),
        (
            "supine-hip-abduction",
            {"progression": {"load_to": 3}},
            "progression",
            "load_to: Say how much",
        ),
        ("supine-hip-abduction", {"progression": {"faster": 1}}, "progression", "unknown field"),
        (
            "supine-hip-abduction",
            {"progression": {"less_support": True}},
            "progression",
            "no less_support",
        ),
        ("walk", {"duration_s": None}, "duration_s", "how long"),
        ("walk", {"duration_s": 30_000}, "duration_s", "to 120 minutes"),
        ("quad-set", {"hold_s": None}, "hold_s", "required"),
        (
            "pelvis-circle",
            {"camera_required": True, "hold_s": 5},
            "camera_required",
            "cannot follow",
        ),
        ("chair-stand-30s", {"sets": 3}, "sets", "does not fit"),
    ],
)
def test_a_wrong_value_is_named_and_nothing_is_set(slug, values, field, cause):
    dose = item(slug)
    errors = set_dose(dose, {"days": [1, 2, 3]} | values)
    assert list(errors) == [field]
    assert cause in errors[field][0]
    assert dose.days == item(slug).days


@pytest.mark.parametrize(("typed", "seconds"), [("30", 1800), ("1,5", 90), ("0:45", 45)])
def test_a_duration_is_typed_in_minutes(patient, as_therapist, typed, seconds):
    url = reverse("prescribe", args=[patient.pk, "walk"])
    open_form(as_therapist, url, "duration").send(duration=typed)
    assert Prescription.objects.get().duration_s == seconds


def test_every_field_is_stored_and_named_in_the_history(prescription, as_therapist):
    url, today = reverse("edit-prescription", args=[prescription.pk]), prescription.patient.today()
    open_form(as_therapist, url, "sets").send(
        **{"side": "alternating", "sets": 3, "repetitions": 8, "repetitions_most": 12, "hold_s": 2},
        **{"load": "1.5", "load_unit": "lb", "support": "one_hand", "lower_s": 3, "effort": 5},
        **{"pain_allowed": 0, "days_a_week": 3, "last_day": today + timedelta(30)},
        **{"rule_load_step": "0.5"},
    )
    prescription.refresh_from_db()
    assert prescription.dose_text == "3 sets of 8–12, holding for 2 seconds, on each side"
    assert (prescription.side, prescription.progression) == ("", {"load_step": 0.5})
    open_form(as_therapist, url, "sets").send(hold_s="")
    newer, older = (lines for _, _, lines in as_therapist.get(url).context["history"])
    assert newer == ["Hold (s): 2 → –"]
    assert {"Load: 1.5", "Pain allowed: 0", "Sides: – → Alternating sides"} <= set(older)
    assert any(line.startswith("Progression: – → more load, by 0.5") for line in older)


def test_no_field_of_a_dose_is_missing_from_the_history():
    unlogged = {"exercise", "own", "group_name", "position"}
    assert {one.name for one in Dose._meta.fields} - unlogged <= set(TRACKED) == set(FIELDS)
    assert list(get_args(Colour)) == BandColour.values


def test_a_form_of_the_first_release_leaves_the_newer_fields_alone(patient, as_therapist):
    newer = {"camera_required": True, "load": 2, "load_unit": "lb", "times_a_day": 3}
    newer |= {"progression": {"repetitions_to": 12}, "pain_allowed": 0}
    prescription = prescribe(patient, **newer)
    url = reverse("edit-prescription", args=[prescription.pk])
    old = {"side": "right", "sets": 4, "repetitions": 15, "rest_s": 30, "days": [0, 1]}
    assert as_therapist.post(url, old | {"target_low": 60, "target_high": 84}).status_code == 302
    assert Prescription.objects.values("sets", *newer).get() == newer | {"sets": 4}
    open_form(as_therapist, url, "sets").send(camera_required="false")
    assert not Prescription.objects.get().camera_required


def test_a_side_with_sessions_cannot_become_each_side(prescription):
    past_session(prescription, 1)
    assert set_dose(prescription, {"each_side": "in_turn"}) == {
        "each_side": ["This cannot be changed."]
    }


def test_the_api_reads_and_writes_a_dose_which_reaches_the_care_plan(people, patient, client):
    client.defaults["HTTP_AUTHORIZATION"] = f"Bearer {make_token(people.therapist, 'Test', True)}"

    def send(verb, url, **body):
        return getattr(client, verb)(url, body, content_type="application/json")

    dose = {"duration_s": 600, "effort": 4, "progression": {"duration_to_s": 1800}}
    made = send("post", "/api/v1/prescriptions/", patient=patient.pk, exercise="walk", **dose)
    url = f"/api/v1/prescriptions/{made.json()['id']}/"
    assert send("patch", url, **made.json()).json() == made.json()
    assert send("patch", url, sets=2).json().items() >= dose.items()
    assert list(send("patch", url, hold_s=5).json()) == ["hold_s"]
    assert "today" in send("patch", url, last_day="2001-01-01").json()["last_day"][0]
    later = str(patient.today() + timedelta(3))
    assert send("patch", url, first_day=later).json()["starts_on"] == later
    detail = care_plan(patient, Ids(patient))[0]["activity"][0]["detail"]
    assert (detail["quantity"]["value"], detail["quantity"]["code"]) == (1200, "s")
    assert detail["description"] == "2 × 10 minutes · Aim for an effort of 4 out of 10"
