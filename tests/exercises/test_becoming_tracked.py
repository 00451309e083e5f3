"""What was prescribed, reported or refused before an exercise had a definition still stands."""

from django.urls import reverse

from assessment.progress.history import histories
from assessment.progress.stage_criteria import progression
from exercises.catalogue import Entry
from exercises.forms.dose_values import set_dose
from exercises.gate_measures import gauge_of
from exercises.library import built_in
from exercises.library.demands import with_posture
from exercises.models import Item, Prescription
from exercises.programmes import templates_of
from exercises.sessions import open_session, reason_to_stop
from exercises.stage_progression import enrol
from kinds.self_reported.reporting import report_done
from motion.definitions import library
from motion.simulator.performance import Attempt
from patients.health import take_check
from tests.clinic import prescribe
from tests.kinds.holds.stock import done


def test_a_dose_with_no_target_takes_the_usual_one(patient, as_patient, as_therapist):
    made = prescribe(patient, exercise="heel-slide", target_low=0, target_high=0, repetitions=60)
    Prescription.objects.update(rest_s=0)
    slide = Prescription.objects.get(pk=made.pk)
    assert slide.plan().definition.working[0].target == library()["heel-slide"].working[0].target
    assert reason_to_stop(open_session(slide)) is None
    assert set_dose(slide, {"sets": 2}) == {}
    assert "repetitions" in set_dose(slide, {"repetitions": 61})
    take_check(patient, {}, 1)
    reported = report_done(slide, patient.today(), patient.user)
    for client, route, pk in (
        (as_patient, "exercise", slide.pk),
        (as_patient, "exercise-without-camera", slide.pk),
        (as_patient, "summary", reported.pk),
        (as_therapist, "review", reported.pk),
    ):
        assert client.get(reverse(route, args=[pk])).status_code == 200, route


def test_an_exercise_on_a_bed_or_the_floor_has_the_demands_of_getting_there():
    for slug, definition in library().items():
        if definition.is_lying or definition.is_held or definition.posture == "kneeling":
            assert with_posture(built_in()[slug]) == built_in()[slug], slug
    lift = Entry("side-lying-leg-lift").dose
    assert lift.demands_on("left", "left").exceeds("leg_crossing", 0)
    assert lift.demands_on("right", "left").arm_above("passive")
    slide = Entry("heel-slide").fill(Item())
    slide.assistance = "passive"
    assert not slide.demands_on("left", "left").leg_above("passive")


def test_a_gate_on_an_angle_that_the_camera_does_not_read_is_left_to_the_therapist():
    assert not gauge_of(Entry("heel-slide").dose, "range.hip_flexion").is_measured


def test_the_knees_gate_is_met_by_a_measured_heel_slide(people, patient):
    templates_of(people.therapist).update(needs_review=False)
    template = templates_of(people.therapist).get(slug="knee-replacement")
    enrol(people.therapist, patient, template, "left", patient.today(), [])
    done(patient.prescriptions.get(exercise="heel-slide"), Attempt(96, hold_s=5))
    criteria = progression(histories([patient])[0], patient.programmes.get()).criteria
    [(text, state)] = (one for one in criteria if "Heel slide" in one.text)
    assert (text.endswith("by 3D sensor, needs ≥ 90°"), state) == (True, "met")
    # Nobody is told that they went too far on the way to a gate.
    for stage in (s for one in templates_of(people.therapist) for s in one.stages.all()):
        for gate in (one for one in stage.measure_gates if one.measure.startswith("range.")):
            assert stage.items.get(exercise=gate.exercise).target_high > gate.bar, gate
