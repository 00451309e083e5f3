"""One patient's episode from its protocol to its discharge, and the clinic's published results."""

from datetime import timedelta

from msgspec.structs import replace

from assessment.file_jobs.runner import run_file_job
from assessment.file_jobs.tasks import request_export
from assessment.rounds.running import skip, start_round
from exercises.discharge import discharge
from exercises.maintenance import Maintenance
from exercises.prescribing import save_prescription
from exercises.programmes import mark_reviewed
from exercises.stage_progression import enrol
from patients.health import take_check
from patients.models import Precaution
from patients.precautions import set_precaution
from questionnaires.authoring import edit, publish
from questionnaires.definition import Method, Scale, Scoring
from reports.outcomes.results import cohorts
from tests.clinic import prescribe, scored_session
from tests.exercises.test_protocol_files import imported
from tests.questionnaires import stock as questionnaires
from tests.reports.outcomes.stock import ago, knee_episode, readings
from tests.reports.outcomes.test_results import Q1, discharged

RESTRICTIONS = (
    {"type": "weight_bearing", "limb": "leg", "weight_bearing": "partial", "side": "left"},
    {"type": "brace", "limb": "leg", "side": "left"},
    {"type": "passive_only", "limb": "arm", "side": "left"},
    {"type": "sling", "side": "left"},
    {"type": "other", "instruction": "Simulated"},
)


def treat(therapist, patient, text):
    episode = knee_episode(patient, 20)
    template = imported(therapist)
    mark_reviewed(therapist, template)
    offered = template.precautions.all()
    enrol(therapist, patient, template, "right", ago(patient, 20), offered, episode, first=2)
    readings(therapist, patient, (20, 70), (1, 110))
    _answer(therapist, patient, text)
    kept = _exercise(therapist, patient)
    discharge(therapist, episode, text, [], "completed", Maintenance([kept.pk], 3, 12))
    for terms in RESTRICTIONS:
        set_precaution(therapist, Precaution(patient=patient, ends_on=ago(patient, -14), **terms))
    run_file_job(str(request_export(patient.user, patient).pk))


def _exercise(therapist, patient):
    own = {"limits": {"hip_abduction": 20}, "thresholds": {"hip_flexion": 9.5}}
    prescription = prescribe(patient, **own)
    prescription.days_a_week, prescription.review_on = 3, ago(patient, -7)
    save_prescription(therapist, prescription)
    take_check(patient, {}, 1)
    position = start_round(patient, without_camera=True)
    skip(position.round, position.left[0].prescription.pk)
    scored_session(prescription, 2)
    return prescription


def _answer(therapist, patient, text):
    """An instrument with a red flag, and the clinic's own form with a subscale that gets worse."""
    questionnaires.set_crisis_contact(patient)
    phq = questionnaires.built_in(therapist, "phq-9")
    asked = [one for one in phq.published.definition.items if one.scored]
    questionnaires.answered(patient, phq, 2, **{one.key: one.options[1].key for one in asked})

    own = questionnaires.published(therapist, *map(questionnaires.scale, "ab"))
    scoring = Scoring(Method.SUM, higher_is_better=True, meaningful_change=1)
    edit(own, lambda now: replace(now, subscales=(Scale("part", text, ("a",), scoring),)))
    own = publish(therapist, own)
    for days_ago, value in ((14, 4), (1, 1)):
        questionnaires.answered(patient, own, days_ago, a=value, b=2)


def publish_results(therapist):
    discharged(therapist.clinic.people.get(name="Test colleague"), "iiiiiiiuuuww", Q1)
    cohorts.publish(therapist.clinic, Q1 + timedelta(100))
