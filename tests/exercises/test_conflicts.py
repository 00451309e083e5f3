"""Which exercises each type of precaution rules out, whatever their kind."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import translation

from exercises.catalogue import Entry
from exercises.models import Item
from exercises.targets import target_under
from patients.forms.precautions import PrecautionForm
from patients.models import Precaution, Restricted
from patients.precautions import wordings_for
from tests.clinic import answers, prescribe
from tests.forms import form_in, forms_in


def weight(grade, limb="leg", side="right"):
    return Precaution(type="weight-bearing", limb=limb, weight_bearing=grade, side=side)


def lifting(most, unit="kg", side="right"):
    return Precaution(type="lifting", most_load=most, load_unit=unit, side=side)


def angle(measure, most_deg, **more):
    return Precaution(measure=measure, most_deg=most_deg, side="right", **more)


SLING = Precaution(type="sling", side="right")
PASSIVE_ARM = Precaution(type="passive-only", limb="arm", side="right")
PASSIVE_LEG = Precaution(type="passive-only", limb="leg", side="right")
BRACE = Precaution(type="brace", limb="leg", side="right")
LOCKED_BRACE = angle("knee_flexion", 0, type="brace", limb="leg")
KG, LB = {"load_unit": "kg"}, {"load_unit": "lb"}


@pytest.mark.parametrize(
    ("precaution", "slug", "side", "dose", "is_allowed"),
    [
        (weight("none"), "quad-set", "right", {}, True),
        (weight("none"), "squat", "", {}, False),
        (weight("toe-touch"), "chair-stand-30s", "", {}, False),
        # Lifting the good leg means standing on the bad one.
        (weight("partial"), "hip-abduction", "left", {}, False),
        (weight("partial"), "hip-abduction", "right", {}, True),
        (weight("partial"), "hip-abduction", "", {"each_side": "in_turn"}, False),
        (weight("partial"), "feet-together-stand", "", {}, True),
        (weight("as-tolerated"), "single-leg-stand", "right", {}, True),
        (weight("partial", "arm"), "wall-push-up", "", {}, False),
        (SLING, "pendulum", "right", {}, True),
        (SLING, "pendulum", "right", {"assistance": "active"}, False),
        (SLING, "shoulder-flexion", "right", {}, False),
        (SLING, "shoulder-flexion", "left", {}, True),
        (SLING, "citizen-science", "left", {}, False),
        (SLING, "find-the-sheep", "right", {}, True),
        (SLING, "elbow-flexion", "right", {}, True),
        (SLING, "elbow-flexion", "right", {"load": 1, **KG}, False),
        (PASSIVE_ARM, "pulley-lift", "right", {"assistance": "assisted"}, False),
        (PASSIVE_ARM, "pulley-lift", "right", {"assistance": "passive"}, True),
        (PASSIVE_LEG, "straight-leg-raise", "right", {}, False),
        (PASSIVE_LEG, "ankle-pumps", "right", {}, True),
        (lifting(1), "elbow-flexion", "right", {"load": 2, **LB}, True),
        (lifting(1), "elbow-flexion", "right", {"load": 3, **LB}, False),
        (lifting(2, "lb"), "elbow-flexion", "right", {"load": 1, **KG}, False),
        (lifting(1), "elbow-flexion", "right", {"load": 1, **KG}, True),
        (lifting(1), "elbow-flexion", "left", {"load": 5, **KG}, True),
        (lifting(1, side=""), "squat", "", {"load": 5, **KG}, False),
        (lifting(1), "step-up", "right", {"load": 15, "load_unit": "cm"}, True),
        (lifting(0), "elbow-flexion", "right", {"band": "red"}, False),
        (lifting(0.5), "row", "", {}, False),
        (lifting(2), "row", "", {"band": "yellow"}, True),
        (lifting(2), "row", "", {"band": "black"}, False),
        (lifting(1), "elbow-flexion", "right", {"load": 2, "load_unit": ""}, False),
        (BRACE, "wall-sit", "", {}, True),
        (LOCKED_BRACE, "wall-sit", "", {}, False),
        (LOCKED_BRACE, "squat", "", {}, False),
        (LOCKED_BRACE, "straight-leg-raise", "right", {}, True),
        (angle("hip_flexion", 90), "bird-dog", "left", {}, False),
        (angle("hip_flexion", 90), "heel-slide", "right", {}, True),
        (Precaution(type="other", instruction="No swimming"), "squat", "", {}, True),
    ],
)
def test_what_is_ruled_out(precaution, slug, side, dose, is_allowed):
    item = Entry(slug).fill(Item())
    for name, value in {"each_side": "", **dose}.items():
        setattr(item, name, value)
    target = target_under(item, side, [precaution])
    assert (bool(target.band), not target.conflict) == (is_allowed, is_allowed)


@pytest.mark.parametrize(
    ("precaution", "label", "english", "spanish"),
    [
        (
            weight("none"),
            "Non-weight-bearing, right leg",
            "Put no weight on your right leg.",
            "No apoye peso en la pierna derecha.",
        ),
        (
            lifting(2.5, side=""),
            "Lifting ≤ 2.5 kg",
            "Do not lift, push or pull more than 2.5 kg.",
            "No levante, empuje ni arrastre más de 2,5 kg.",
        ),
        (
            angle("knee_flexion", 60, instruction="Ask first."),
            "Knee flexion ≤ 60°, right",
            "Do not bend your right knee more than 60°. Ask first.",
            "No doble la rodilla derecha más de 60°. Ask first.",
        ),
    ],
)
def test_its_words(precaution, label, english, spanish):
    assert (str(precaution), precaution.for_patient_text) == (label, english)
    with translation.override("es"):
        assert precaution.for_patient_text == spanish


def test_every_angle_has_plain_words():
    assert all(angle(one, 20).for_patient_text.count("20°") == 1 for one in Restricted.values)


def test_each_type_needs_its_own_fields_and_keeps_no_others(patient):
    def form(strict=False, **data):
        return PrecautionForm(data, Precaution(patient=patient), strict)

    assert set(form(type="lifting", load_unit="kg").errors) == {"most_load"}
    assert set(form(type="other").errors) == {"instruction"}
    assert set(form(type="brace", limb="leg", most_deg=30).errors) == {"measure"}
    assert set(form(type="weight-bearing", limb="arm", weight_bearing="toe-touch").errors) == {
        "weight_bearing"
    }
    assert set(form(type="sling", ends_on=patient.today()).errors) == {"ends_on"}
    left_over = {"type": "sling", "measure": "hip_flexion", "most_deg": 999, "limb": "leg"}
    assert set(form(True, **left_over).errors) == {"measure", "most_deg", "limb"}
    sling = form(**left_over).save()
    assert (sling.limit, sling.limb, str(sling)) == (None, "", "Sling, both arms")


def test_a_later_one_stops_an_exercise_and_only_the_therapist_is_told_why(
    patient, as_patient, as_therapist, as_admin
):
    lift = prescribe(patient, side="left")
    data = {"type": "weight-bearing", "limb": "leg", "weight_bearing": "partial", "side": "right"}
    page = as_therapist.post(reverse("precautions", args=[patient.pk]), data, follow=True).text
    assert "It rules out:" in page
    assert "weight on that leg" in as_therapist.get(reverse("patient", args=[patient.pk])).text
    page = as_admin.get(reverse("edit-prescription", args=[lift.pk])).text
    assert not any(words in page for words in ("weight-bearing", "that leg"))
    as_patient.post(reverse("health-check"), answers(patient))
    assert as_patient.post(reverse("start-session", args=[lift.pk])).status_code == 409
    assert not patient.sessions.exists()


def test_the_patient_is_told_to_stop_early_in_an_untracked_exercise(patient, as_patient):
    slide = prescribe(patient, exercise="supine-hip-abduction")
    patient.precautions.create(measure="hip_abduction", most_deg=20, side="right")
    as_patient.post(reverse("health-check"), answers(patient))
    page = as_patient.get(reverse("exercise", args=[slide.pk])).text
    assert "Stop early, even if the steps say more.</b> Do not " in page
    assert "your right leg" in page


def test_the_patient_never_reads_the_looser_of_two_limits(patient, as_patient):
    tolerated = weight("as-tolerated")
    tolerated.instruction = "Use your frame."
    brace = angle("knee_flexion", 90, type="brace", limb="leg")
    for one in (
        tolerated,
        lifting(2),
        weight("none"),
        lifting(3, "lb"),
        angle("knee_flexion", 30),
        brace,
    ):
        patient.precautions.create(side="right", **one.terms)
    assert [one.text for one in wordings_for(patient)] == [
        "Use your frame.",
        "Put no weight on your right leg.",
        "Do not lift, push or pull more than 3 lb with your right arm.",
        "Do not bend your right knee more than 30°.",
        "Wear your brace on your right leg, as your therapist showed you.",
    ]
    assert "as is comfortable" not in as_patient.get(reverse("today")).text


def test_it_outlasts_its_date_until_a_therapist_decides(patient, as_patient, as_therapist):
    today, raising = patient.today(), prescribe(patient, exercise="shoulder-flexion")
    sling = patient.precautions.create(type="sling", side="right", ends_on=today + timedelta(1))
    assert "Due to end" not in as_therapist.get(reverse("triage")).text
    patient.precautions.update(ends_on=today)
    assert raising.conflict()
    assert "This still applies" in as_patient.get(reverse("today")).text

    triage = as_therapist.get(reverse("triage"))
    [end] = [one for one in forms_in(triage) if "/lift/" in one.action]
    extend = form_in(triage, "ends_on")
    assert "Due to end," not in extend.send(True, ends_on=extend.buttons[0]["value"]).text
    assert "was given another date" in end.send(follow=True).text
    sling.refresh_from_db()
    assert (sling.ends_on, sling.lifted_at) == (today + timedelta(14), None)

    patient.precautions.update(ends_on=today)
    [end] = [one for one in forms_in(as_therapist.get(reverse("triage"))) if "/lift/" in one.action]
    assert "Lifted: Sling, right arm" in end.send(follow=True).text
    assert not raising.conflict()
