"""Extension has 0° for straight wherever it is shown, and what 0.1.0 stored joins the same line."""

import json
import re
from importlib import import_module

import pytest
from django.apps import apps
from django.urls import reverse

from assessment.models import Result, current_result
from assessment.progress.history import histories
from exercises.models import Prescription
from exercises.wording import band_text, value_text
from motion.simulator.performance import Attempt
from patients.tokens import make_token
from tests.clinic import submit
from tests.kinds.holds.stock import done, dosed
from tests.reports.making import ask, rows_of, words_of
from tests.reports.test_fhir import validated

FROM_180 = re.compile(r"straightening(?! in a chair)|\b(1[4-9]\d|200)(\.\d)?°", re.IGNORECASE)


@pytest.mark.parametrize(
    ("key", "value", "text"),
    [
        ("knee_extension", -8.4, "lag 8°"),
        ("knee_straightening", 172, "lag 8°"),
        ("knee_extension", -0.3, "0°"),
        ("elbow_extension", 3, "3° past straight"),
        ("hip_extension", -12, "lag 12°"),
        ("hip_extension", 12, "12°"),
        ("body_line", -12, "-12°"),
    ],
)
def test_a_value_in_words(key, value, text):
    assert value_text(key, value) == text


@pytest.mark.parametrize(
    ("key", "band", "text"),
    [
        ("knee_straightening", (155, 200), "lag up to 25°"),
        ("knee_extension", (-50, -40), "lag 40–50°"),
        ("hip_extension", (-25, 10), "lag up to 25°"),
        ("body_line", (-15, 20), "-15° to 20°"),
        ("hip_extension", (8, 22), "8–22°"),
    ],
)
def test_a_target_in_words(key, band, text):
    assert band_text(key, band) == text


def test_standing_up_is_written_as_a_lag_everywhere(people, patient, as_therapist):
    rise = dosed(patient, "sit-to-stand", repetitions=2)
    edit = reverse("edit-prescription", args=[rise.pk])
    assert as_therapist.get(edit).context["form"]["target_low"].value() == "25"
    assert submit(as_therapist, edit, target_low=10).status_code == 302
    rise.refresh_from_db()
    assert (rise.target_low, rise.plan().definition.working[0].target) == (-10, (170, 200))
    session = done(rise, Attempt(160), Attempt(160))
    reach = current_result(session).reach
    assert reach == pytest.approx(-20, abs=2)
    lag = value_text("knee_extension", reach)

    for route, args, words in (
        ("review", [session.pk], "limit lag 10°"),
        ("patient", [patient.pk], lag),
        ("patient-list", [], lag),
        ("edit-prescription", [rise.pk], "lag 25° → lag 10°"),
        ("builder", [patient.pk], "target lag up to 10°"),
        ("library-exercise", ["sit-to-stand"], "target lag up to 25°"),
    ):
        text = re.sub(
            r"<script.*?</script>|<[^>]*>", "", as_therapist.get(reverse(route, args=args)).text
        )
        assert words in text, route
        assert route == "builder" or not FROM_180.search(text), route
    report = words_of(ask(as_therapist, patient, "report"))
    assert f"{lag} below target (lag up to 10°)" in report
    [row] = rows_of(ask(as_therapist, patient, "sessions"))
    assert (row["measure"], float(row["lag_deg"]), float(row["reach"])) == (
        "knee_extension",
        -reach,
        reach,
    )
    first = rows_of(ask(as_therapist, patient, "repetitions"))[0]
    assert (first["faults"], float(first["target_low"])) == ("short.knee_extension", -10)
    bundle = validated(ask(as_therapist, patient, "fhir"))
    [observed] = (one for one in bundle["Observation"] if "referenceRange" in one)
    assert observed["component"][0]["valueQuantity"]["value"] == -reach
    curve = as_therapist.get(reverse("replay", args=[session.pk])).json()["curves"][0]
    assert (curve["band"], max(filter(None, curve["values"])) < 0) == ([-10, 20], True)

    bearer = {"Authorization": f"Bearer {make_token(people.therapist, 'Test', True)}"}
    given = [
        as_therapist.get(f"/api/v1/{one}/", headers=bearer).json()
        for one in ("results", "sessions")
    ]
    assert "straightening" not in json.dumps([given, bundle])
    assert given[0]["results"][0]["measures"][0]["text"] == lag
    url, old = f"/api/v1/prescriptions/{rise.pk}/", {"target_low": 165, "target_high": 190}
    answer = as_therapist.patch(url, old, "application/json", headers=bearer).json()
    assert (answer["target_low"], answer["target_high"]) == (-15, 10)


def test_a_straight_leg_raise_has_its_lag_as_a_figure_of_its_own(patient):
    session = done(dosed(patient, "straight-leg-raise", repetitions=1), Attempt())
    [lag] = (one for one in current_result(session).measures if one.family == "lag")
    assert (lag.code, lag.better) == ("lag.knee_extension", "lower")
    assert 0 <= lag.value < 10


def test_upgrading_joins_old_sessions_and_new_in_one_line(patient):
    rise, other = dosed(patient, "sit-to-stand"), dosed(patient, "squat")
    old = done(rise, Attempt(165))
    now = current_result(old)
    Prescription.objects.filter(pk=rise.pk).update(target_low=155, target_high=200)
    rise.history.create(action="prescribed", changes={"target_low": [None, 155], "sets": [1, 2]})
    Result.objects.update(reach=now.assessment.reach)
    import_module("assessment.migrations.0014_measures").add_measures(apps, None)
    gate = {"exercise": "sit-to-stand", "measure": "range.knee_straightening", "at_least": 170}
    programme = patient.programmes.create(clinic=patient.user.clinic)
    stage = programme.stages.create(position=1, name="First", gates=[gate])

    import_module("assessment.migrations.0017_knee_extension").count_from_straight(apps, None)
    assert (current_result(old).measures, current_result(old).reach) == (now.measures, now.reach)
    ends = Prescription.objects.values_list("target_low", "target_high")
    assert list(ends) == [(-25, 20), (other.target_low, other.target_high)]
    assert rise.history.get().changes == {"target_low": [None, -25], "sets": [1, 2]}
    stage.refresh_from_db()
    assert stage.gates == [gate | {"measure": "range.knee_extension", "at_least": -10}]
    done(rise, Attempt(175))
    readings = histories([patient])[0].latest_series(rise, "range")
    assert [one.value for one in readings] == pytest.approx([-5, -15], abs=2)
