"""What the figure shows of a patient's dose, and who may see its pictures."""

import html
import io
import re

import numpy as np
import pytest
from django.urls import reverse
from msgspec.structs import replace
from PIL import Image

from exercises.catalogue import Entry
from exercises.demonstration import demonstration_of
from exercises.pictures import SMALL, request_for, url_of
from exercises.prescribing import suggested_prescription
from exercises.scenes import scene_of, subject_of
from motion.definitions import at_rest, untracked
from motion.definitions.movement import Movement
from motion.engine.precautions import MARGIN_DEG
from motion.figure.bands import COLOURS
from motion.kinematics.body import Body
from motion.kinematics.measures import MEASURES
from motion.simulator.movement import posed_at, top_phase
from patients.models import Precaution, PrecautionType
from tests.conftest import signed_in
from tests.patients.carers import add_carer


def prescribed(patient, slug, side="right", **fields):
    prescription = suggested_prescription(patient, Entry(slug))
    vars(prescription).update(side=side, **fields)
    return prescription


def shown(patient, slug, **fields):
    return scene_of(subject_of(prescribed(patient, slug, **fields)))


def peak(scene, measure, side="right"):
    values = MEASURES[measure].compute(Body(scene.posed.joints))
    return np.nanmax(values[:, ("left", "right").index(side)])


def props(scene):
    return {piece.prop for piece in (*scene.solids, *scene.cords)}


def restrict(patient, **fields):
    return Precaution.objects.create(patient=patient, **fields)


def test_it_shows_the_doses_side_range_and_equipment(patient):
    dose = {"band": "green", "load": 1, "load_unit": "kg", "target_low": 12, "target_high": 18}
    scene = shown(patient, "hip-abduction", side="left", **dose)
    assert 12 < peak(scene, "hip_abduction", "left") < 18
    assert (scene.marked, scene.holding) == (["left_thigh"], ["right_hand"])
    assert {cord.colour for cord in scene.cords} == {COLOURS["green"]}
    assert [one.on for one in scene.solids if one.prop == "cuff-weight"] == ["left_shin"]
    assert props(shown(patient, "hip-abduction")) == {"counter"}


def test_each_side_in_turn_keeps_its_own_precaution(patient):
    restrict(patient, measure="shoulder_flexion", most_deg=80, side="left")
    first = demonstration_of(prescribed(patient, "shoulder-flexion", "", each_side="in_turn"))
    second = first["other_side"]
    assert (first["live"]["side"], second["live"]["side"]) == ("left", "right")
    assert second["goal"]["at"][0][1] > 1.7 > 1.4 > first["goal"]["at"][0][1]


@pytest.mark.parametrize("slug", ["sit-to-stand", "squat", "table-tap"])
def test_it_shows_the_size_that_the_coach_asks_for(patient, slug):
    plan = prescribed(patient, slug).plan()
    scene = shown(patient, slug)
    coached = posed_at(plan.definition, np.array([top_phase(plan.definition)]), plan.size)
    assert scene.posed.joints[scene.top, 0] == pytest.approx(coached.joints[0, 0], abs=0.01)
    assert subject_of(prescribed(patient, slug)).target == plan.definition.working[0].target


def test_an_untracked_movement_stops_short_of_a_precaution(patient, monkeypatch):
    reach = Movement(through=[{"arm_forward": 150}])
    exercise = replace(at_rest("standing"), slug="pendulum", sides="one", movement=reach)
    monkeypatch.setitem(untracked(), "pendulum", exercise)
    dose = {"side": "left", "hold_s": 7}
    assert peak(shown(patient, "pendulum", **dose), "shoulder_flexion", "left") > 140
    restrict(patient, measure="shoulder_flexion", most_deg=80, side="left")
    assert 60 < peak(shown(patient, "pendulum", **dose), "shoulder_flexion", "left") < 80


@pytest.mark.parametrize(
    ("slug", "measure", "most_deg"),
    [
        ("step-sequence", "knee_flexion", 20),
        ("band-side-steps", "knee_flexion", 50),
        ("backward-walk", "knee_flexion", 45),
        ("walk", "hip_extension", 10),
    ],
)
def test_a_figure_that_steps_still_moves_and_keeps_within_a_limit(patient, slug, measure, most_deg):
    free = peak(shown(patient, slug), measure)
    restrict(patient, measure=measure, most_deg=most_deg, side="right")
    scene = shown(patient, slug)
    assert peak(scene, measure) <= most_deg < free + MARGIN_DEG
    assert np.ptp(scene.posed.origins, axis=0).max() > 0.1


@pytest.mark.parametrize("slug", ["walk", "step-sequence"])
def test_a_step_is_shown_in_full_to_somebody_who_must_not_twist(patient, slug):
    free = shown(patient, slug).posed.joints
    restrict(patient, measure="trunk_rotation", most_deg=20)
    assert shown(patient, slug).posed.joints == pytest.approx(free)


@pytest.mark.parametrize(
    "precaution",
    [
        {"type": "sling"},
        {"type": PrecautionType.PASSIVE_ONLY, "limb": "arm"},
        {"type": PrecautionType.WEIGHT_BEARING, "limb": "arm", "weight_bearing": "none"},
        {"measure": "elbow_flexion", "most_deg": 15},
    ],
    ids=["sling", "passive", "unloaded", "angle"],
)
def test_a_restricted_arm_does_not_hold_the_counter(patient, precaution):
    assert shown(patient, "hip-abduction").holding == ["left_hand"]
    restrict(patient, side="left", **precaution)
    scene = shown(patient, "hip-abduction", support="two_hands")
    assert scene.holding == ["right_hand"]
    assert ("sling" in props(scene)) == (precaution.get("type") == "sling")


def test_what_is_ruled_out_shows_only_a_safe_rest(patient):
    restrict(patient, measure="hip_flexion", most_deg=60)
    prescription = prescribed(patient, "sit-to-stand")
    scene = scene_of(subject_of(prescription))
    assert demonstration_of(prescription) is None
    assert "bed" in props(scene)
    assert np.ptp(scene.posed.origins, axis=0).max() < 0.001


def test_a_picture_is_served_only_to_those_who_may_see_the_programme(
    people, patient, as_patient, as_admin
):
    restrict(patient, type="sling", side="left")
    url = url_of(request_for(prescribed(patient, "hip-abduction"), SMALL))
    response = as_patient.get(url)
    assert Image.open(io.BytesIO(response.content)).size == (SMALL, SMALL)
    assert "private" in response["Cache-Control"]
    assert "Cookie" in response["Vary"]
    assert signed_in(people.therapist).get(url).content == response.content
    assert signed_in(add_carer(patient).user).get(url).content == response.content
    # An admin is not shown the sling.
    assert as_admin.get(url).content not in (response.content, b"")
    assert signed_in(people.colleague).get(url).status_code == 404
    for broken in (url[:-4], f"{url}é", f"{reverse('figure-picture')}?of="):
        assert as_patient.get(broken).status_code == 404


def test_todays_picture_changes_with_the_figure_and_the_precautions(prescription, as_patient):
    def address():
        page = as_patient.get(reverse("today")).text
        return html.unescape(re.search(r'<img class="exercise-picture" src="([^"]+)"', page)[1])

    patient, seen = prescription.patient, [address(), address()]
    patient.figure_body = "young-man"
    patient.save()
    seen.append(address())
    restrict(patient, measure="elbow_flexion", most_deg=100)
    assert len({*seen, address()}) == 3
    assert prescription.exercise not in seen[0]
    assert as_patient.get(seen[0]).content != as_patient.get(seen[2]).content
