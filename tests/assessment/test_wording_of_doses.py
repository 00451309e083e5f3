"""What a patient is told of a dose: all that is needed, and once."""

from django.urls import reverse

from assessment.spoken_steps import told
from exercises.targets import target_in_force
from motion.engine.precautions import REST_THE_ARM
from patients.health import take_check
from reports.printout.sections import _end_caption
from tests.kinds.holds.stock import dosed


def test_today_says_a_shared_pain_allowance_once(patient, as_patient):
    dosed(patient, "ankle-pumps")
    for slug in ("quad-set", "heel-slide"):
        dosed(patient, slug, pain_allowed=4)
    before, _after = as_patient.get(reverse("today")).text.split("Pain up to 4 out of 10")
    names = before.rpartition("<p")[2]
    assert ("Heel slide" in names, "Ankle" in names) == (True, False)


def test_an_arm_that_must_rest_is_mentioned_aloud_and_with_no_camera(patient, as_patient):
    patient.precautions.create(measure="shoulder_elevation", most_deg=40, side="left")
    squat = dosed(patient, "squat")
    take_check(patient, {}, 1)
    assert REST_THE_ARM in told(squat)
    assert REST_THE_ARM in as_patient.get(reverse("exercise-without-camera", args=[squat.pk])).text


def test_a_capped_extension_is_not_explained_as_its_own_target(patient):
    patient.precautions.create(measure="hip_extension", most_deg=5, side="left")
    assert target_in_force(dosed(patient, "bridge")).explained().startswith("The movement is kept")


def test_paper_gives_a_stretch_no_goal(patient):
    slugs = ("hamstring-stretch", "towel-stretch", "wall-sit", "heel-slide")
    captions = [_end_caption(dosed(patient, slug)) for slug in slugs]
    assert captions == ["As far as is comfortable"] * 2 + ["Move to here"] * 2
