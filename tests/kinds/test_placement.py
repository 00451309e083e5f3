"""Where the patient is told to put the phone, and what the page is told of sides."""

import pytest
from django.template.loader import render_to_string
from msgspec.structs import replace

from exercises.placement import placement_of
from motion.definitions import definition_of, library
from motion.definitions.schema import SafetyLimit
from motion.engine.plan import make_plan
from tests.clinic import prescribe


def placed(slug, **more):
    return placement_of(make_plan(definition_of(slug), **more))


def words(slug, **more):
    return " ".join(placed(slug, **more).sentences)


@pytest.mark.parametrize("side", ["left", "right"])
def test_the_phone_goes_by_the_working_leg_and_on_its_side(side):
    placement = placed("heel-slide", side=side)
    assert f"Your {side} side should be nearest" in placement.sentences[-1]
    assert (placement.is_landscape, placement.is_flipped) == (True, side == "left")


def test_a_lifted_leg_is_on_top():
    assert "lie on your right side" in words("side-lying-leg-lift", side="left")


def test_both_legs_are_seen_from_the_side_that_has_a_precaution():
    limit = SafetyLimit(measure="hip_flexion", most=90, side="left")
    assert "Your left side" in words("squat", precautions=[limit])


def test_only_as_far_off_as_the_exercise_needs():
    plan = make_plan(definition_of("shoulder-abduction"))
    face = replace(plan.definition.counting, measure="neck_rotation")
    neck = placement_of(replace(plan, definition=replace(plan.definition, counting=face)))
    assert [placed("squat").distance_m, placement_of(plan).distance_m, neck.distance_m] == [3, 2, 1]


def test_each_posture_and_view_has_a_person_of_its_own():
    kinds = {(one.posture, one.view): one for one in library().values()}
    placements = [placement_of(make_plan(one)) for one in kinds.values()]
    drawn = {
        one.person: render_to_string("parts/placement.svg", {"placement": one})
        .partition('class="person"')[2]
        .partition("</g>")[0]
        for one in placements
    }
    assert len(set(drawn.values())) == len(drawn)


def test_the_page_is_told_how_to_turn_over_and_whether_the_guide_may_take_over(patient):
    dose = {"exercise": "side-lying-leg-lift", "side": "", "each_side": "in_turn"}
    prescription = prescribe(patient, **dose, target_low=25, target_high=45, camera_required=True)
    outline = prescription.leading_kind.page_context(prescription)["setup"]["outline"]
    assert outline["sides"]["right"]["work"] == "Work your right leg."
    assert outline["sides"]["right"]["turn"].endswith("onto your left side.")
    assert outline["guide_url"] is None
