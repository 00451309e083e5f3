"""From a corrected verdict to a model that coaches, and back."""

import pytest
from django.urls import reverse

from assessment.models import Result, current_result
from assessment.replay_data import reference_from
from assessment.scoring import run_job
from assessment.tasks import mark_unscored
from exercises.models import Prescription
from exercises.prescribing import save_prescription, set_reference
from exercises.sessions import open_session
from kinds.coached.engine import replay
from learning.faults.thresholds import Distance, best_threshold
from learning.model_store import put_to_use
from learning.models import Coaching, Kind, Label, TrainedModel
from learning.slots import slot_for
from learning.training.tasks import request_training, train_model, use_version
from learning.trials import trial_of
from motion.device.version import engine_version
from motion.simulator.performance import Attempt
from patients.consent import withdraw_consent
from patients.models import Precaution
from reports.records.erasure import erase_patient
from tests.clinic import prescribe, record, scored_session
from tests.learning.norms import GOOD, LEANING
from tests.learning.stock import (
    CUE,
    MIXED,
    SLUG,
    STOOPED,
    UPRIGHT,
    own_fault,
    stooped_session,
    stooping,
    teach,
    trained,
)
from tests.movement import cut_at
from tests.sockets import Socket, in_thread


@pytest.fixture
def prescription(patient):
    return prescribe(patient, repetitions=6, target_high=130)


@pytest.fixture
def fault(people):
    return own_fault(people.therapist)


@pytest.fixture
def taught(people, prescription, fault):
    results = [stooped_session(prescription, seed=seed) for seed in (1, 2)]
    for result in results:
        assert result.good == 6, "the rules find nothing wrong"
        teach(people.therapist, result, ["correct", fault.way.key] * 3)
    return results


@pytest.fixture
def in_use(people, fault, taught):
    version = trained(people.therapist, fault.slot)
    use_version(people.therapist, fault.slot, version)
    return version


def label(client, session, **data):
    return client.post(reverse("label", args=[session.pk]), data, follow=True).text


def cues(result):
    return [one.cue.words or one.cue.code for one in result.assessment.repetitions]


def test_a_correction_stands_over_the_verdict_everywhere_and_can_be_taken_back(
    prescription, as_therapist, as_patient
):
    session = scored_session(prescription, [GOOD, LEANING, GOOD])
    summary = reverse("summary", args=[session.pk])
    assert "For next time" in as_patient.get(summary).text
    assert "Corrected: Good" in label(as_therapist, session, number=2, way="correct")
    assert "For next time" not in as_patient.get(summary).text
    Result.objects.update(method_version=0)
    mark_unscored(session)
    run_job(str(session.pk))
    assert (session.results.count(), current_result(session).good) == (2, 3)

    assert "Agreed" in label(as_therapist, session, rest="")
    assert sorted(session.labels.values_list("way", flat=True)) == ["correct"] * 3
    label(as_therapist, session, number=2, way="")
    assert (session.labels.count(), current_result(session).good) == (2, 2)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ({"number": 2, "way": "correct"}, "passed a safety limit"),
        ({"number": 1, "way": "own.99"}, "no such verdict"),
        ({"number": 3, "way": "correct"}, "no such repetition"),
        ({"number": "x", "way": "correct"}, "no such repetition"),
    ],
)
def test_a_verdict_that_cannot_be_given_says_why(prescription, as_therapist, data, cause):
    Precaution.objects.create(patient=prescription.patient, measure="hip_flexion", most_deg=90)
    session = scored_session(prescription, [GOOD, Attempt(105)])
    assert cause in label(as_therapist, session, **data)
    label(as_therapist, session, rest="")
    assert session.labels.count() == 1


@pytest.mark.parametrize(
    ("distances", "expected"),
    [
        ([], 4),
        ([(3, True, 1), (9, False, 1)], 4),
        ([(6, True, 1)], 6.6),
        ([(40, True, 1)], 4),
        ([(3, False, 1), (1, True, 1)], 2.7),
        ([(2.5, False, 1), *[(3.5, True, 1 / 3)] * 4], 4),
    ],
)
def test_a_threshold_moves_only_as_far_as_the_verdicts_need(distances, expected):
    assert best_threshold(4, [Distance(*one) for one in distances]) == expected


def test_corrections_tune_that_angles_dtw_threshold_for_new_sessions(people, prescription):
    first = stooped_session(prescription, (UPRIGHT,))
    reference = reference_from(first.session, first.assessment.repetitions[0])
    set_reference(people.therapist, prescription, reference)
    result = stooped_session(prescription, (UPRIGHT, STOOPED), 1)
    assert cues(result) == ["good", "differs"]
    teach(people.therapist, result, ["correct"] * 2)
    save_prescription(people.therapist, prescription)
    tuned = Prescription.objects.get()
    assert list(tuned.thresholds) == ["trunk_sideways"]
    assert cues(stooped_session(tuned, (STOOPED, 25), 2)) == ["good", "compensation"]
    assert replay(result.session)[1].assessment == result.assessment
    teach(people.therapist, result, [None] * 2)
    assert Prescription.objects.get().thresholds == {}


def test_a_better_model_is_offered_coaches_once_chosen_and_can_be_rolled_back(
    people, prescription, fault, taught, as_therapist
):
    page, use = (reverse(name, args=[fault.slot_id]) for name in ("model", "use-model"))
    first = trained(people.therapist, fault.slot)
    assert (trial_of(first).own, trial_of(first).rival) == (1, 0.5)
    shown = as_therapist.get(page).text
    assert ("On offer" in shown, "what the model alone said" in shown) == (True, True)
    assert cues(stooped_session(prescription, MIXED[:2], 3)) == ["good"] * 2

    as_therapist.post(use, {"version": first.pk})
    coached = stooped_session(prescription, MIXED[:2], 3)
    assert cues(coached) == ["good", CUE]
    review = as_therapist.get(reverse("review", args=[coached.session_id])).text
    assert "Stooping, by the model, from" in review

    second = trained(people.therapist, fault.slot)
    assert trial_of(second).objection == "no better"
    assert "has not done better" in as_therapist.post(use, {"version": second.pk}, follow=True).text
    assert fault.slot.in_use() == first

    as_therapist.post(use)
    assert cues(stooped_session(prescription, MIXED[:2], 3)) == ["good"] * 2
    assert replay(coached.session)[1].assessment == coached.assessment
    assert "Go back to it" in as_therapist.get(page).text
    as_therapist.post(use, {"version": first.pk})
    assert fault.slot.in_use() == first


def in_use_after(therapist, prescription, attempts, ways):
    for _ in range(2):
        teach(therapist, current_result(scored_session(prescription, attempts)), ways)
    slot = slot_for(therapist, Kind.FAULTS, SLUG)
    put_to_use(slot, trained(therapist, slot))


def test_too_little_under_a_high_target_urges_nobody_with_a_lower_one(people, prescription):
    high = prescribe(people.other_patient.patient, repetitions=6, target_low=80, target_high=130)
    attempts = [Attempt(reach) for reach in (108, 83, 110, 84, 112, 85)]
    in_use_after(people.therapist, high, attempts, ["correct", "short.hip_flexion"] * 3)
    assert cues(current_result(scored_session(high, [Attempt(84)]))) == ["short"]
    assert cues(current_result(scored_session(prescription, [Attempt(84)]))) == ["good"]


def test_a_miss_that_was_found_good_is_excused_only_as_far_and_under_as_high_a_target(
    people, prescription
):
    def cue(low, reach):
        own = prescribe(prescription.patient, target_low=low, target_high=130)
        return cues(current_result(scored_session(own, [Attempt(reach)])))[0]

    high = prescribe(people.other_patient.patient, repetitions=6, target_low=105, target_high=130)
    attempts = [Attempt(80), Attempt(80, "trunk_sideways")] * 3
    in_use_after(people.therapist, high, attempts, ["correct", "compensation.trunk_sideways"] * 3)
    assert [cue(105, 80), cue(110, 80), cue(60, 52)] == ["good", "short", "short"]


def test_going_too_far_is_said_even_after_a_cue_on_the_way(people, patient, prescription):
    attempts = [Attempt(80), Attempt(80, "trunk_sideways")] * 3
    ways = ["correct", "compensation.trunk_sideways"] * 3
    in_use_after(people.therapist, prescription, attempts, ways)
    lowered = prescribe(patient, target_high=84)
    leaning = [Attempt(reach, "trunk_sideways") for reach in (80, 88)]
    result = current_result(scored_session(lowered, [Attempt(80), *leaning]))
    assert cues(result) == ["good", "compensation", "over"]
    assert result.assessment.repetitions[1].cued_s


def test_a_cue_of_the_clinics_own_waits_for_the_end_under_a_lowered_target(patient, in_use):
    result = stooped_session(prescribe(patient, target_high=84), MIXED[:2])
    assert (cues(result), result.assessment.repetitions[1].cued_s) == (["good", CUE], None)


def test_an_offer_lapses_when_what_it_beat_is_no_longer_in_use(people, fault, taught, as_therapist):
    older, newer = (trained(people.therapist, fault.slot) for _ in range(2))
    use_version(people.therapist, fault.slot, newer)
    use = reverse("use-model", args=[fault.slot_id])
    assert "no longer in use" in as_therapist.post(use, {"version": older.pk}, follow=True).text
    assert fault.slot.in_use() == newer


def test_labels_that_mean_nothing_or_cannot_be_tested_give_no_offer(people, patient, fault):
    prescription, ways = prescribe(patient, repetitions=12), ["correct", fault.way.key] * 6
    teach(people.therapist, stooped_session(prescription, (UPRIGHT,) * 12, 1), ways)
    assert trial_of(trained(people.therapist, fault.slot)).objection == "untested"
    teach(people.therapist, stooped_session(prescription, (UPRIGHT,) * 12, 1), ways[::-1])
    assert trial_of(trained(people.therapist, fault.slot)).objection == "no better"


def test_too_little_to_learn_from_is_refused_and_the_model_in_use_stays(
    people, patient, fault, in_use, as_therapist
):
    waiting = request_training(people.therapist, fault.slot)
    Label.objects.update(way="correct")
    train_model(str(waiting.pk))
    page = as_therapist.post(reverse("train-model", args=[fault.slot_id]), follow=True).text
    assert "There are 12 good ones, and 0 of the commonest fault" in page
    assert "only one kind" in page
    withdraw_consent(patient)
    page = as_therapist.post(reverse("train-model", args=[fault.slot_id]), follow=True).text
    assert "There are 0 good ones" in page
    assert fault.slot.in_use() == in_use


def test_a_model_coaches_no_other_sensor_or_exercise(patient, prescription, in_use, as_therapist):
    filmed = stooped_session(prescription, MIXED[:2], webcam=True)
    scored_session(prescribe(patient, exercise="hip-abduction"), 1)
    assert (cues(filmed), Coaching.objects.count()) == (["good"] * 2, 0)
    assert "another kind of sensor" in as_therapist.get(f"/sessions/{filmed.session_id}/").text


def test_a_model_of_a_measure_that_the_exercise_has_lost_does_not_coach(people, prescription):
    attempts = [Attempt(80), Attempt(80, "trunk_sideways")] * 3
    ways = ["correct", "compensation.trunk_sideways"] * 3
    in_use_after(people.therapist, prescription, attempts, ways)
    before, edited = open_session(prescription), open_session(prescription)
    edited.plan_json["definition"]["compensations"] = []
    for session in (before, edited):
        record(session, stooping(MIXED[:2]))
    assert [one.session for one in Coaching.objects.all()] == [before]


def test_erasing_a_patient_whom_it_learned_from_returns_coaching_to_the_rules(
    people, patient, in_use, as_therapist
):
    other = prescribe(people.other_patient.patient)
    coached = stooped_session(other, MIXED[:2])
    erase_patient(people.admin, patient)
    assert cues(stooped_session(other, MIXED[:2])) == ["good"] * 2
    mark_unscored(coached.session)
    run_job(str(coached.session_id))
    assert cues(current_result(coached.session)) == ["good", CUE]
    assert "has no fault model now" in as_therapist.get(reverse("triage")).text


def test_a_fault_of_the_clinics_own_is_reworded_at_once_and_kept_while_it_is_used(
    people, prescription, fault, in_use, as_therapist
):
    def post(**data):
        return as_therapist.post(reverse("own-fault", args=[fault.slot_id]), data, follow=True).text

    post(fault=fault.pk, name="<b>Sag</b>", cue="100% tall, %s")
    coached = stooped_session(prescription, MIXED[:2])
    assert cues(coached) == ["good", "100% tall, %s"]
    assert "<b>Sag" not in as_therapist.get(reverse("review", args=[coached.session_id])).text
    assert "so it stays" in post(fault=fault.pk, remove="")
    assert "already a verdict" in post(name="good", cue="x")
    assert "is required" in post(name="Spare", cue=" ")
    post(fault=own_fault(people.therapist, "Spare").pk, remove="")
    assert list(slot_for(people.therapist, Kind.FAULTS, SLUG).own_faults.all()) == [fault]


@pytest.mark.django_db(transaction=True)
async def test_the_live_cues_are_those_of_the_stored_result(people, prescription, in_use):
    session, frames = await in_thread(open_session)(prescription), stooping(MIXED, 4)
    parts = cut_at(frames, range(0, len(frames), 10))
    socket = await Socket.open(f"/ws/sessions/{session.pk}/", people.patient)
    await socket.hello(frames.channels)
    await socket.stream(parts[:20])
    await socket.close()
    await in_thread(use_version)(people.therapist, in_use.slot, None)
    again = await Socket.open(f"/ws/sessions/{session.pk}/", people.patient)
    await again.hello(frames.channels)
    await again.stream(parts[20:], 21)
    await again.finish(len(parts))
    events = socket.events + again.events
    counted = [event for event in events if event["kind"] == "repetition"]
    assert [event["text"] == CUE for event in counted] == [False, True] * 3
    assert {event["text"] for event in events if event["kind"] == "hint"} == {CUE}
    await in_thread(run_job)(str(session.pk))
    assert cues(await in_thread(current_result)(session)) == ["good", CUE] * 3


@pytest.mark.django_db(transaction=True)
async def test_a_session_begun_offline_keeps_the_model_that_coached_it(
    people, prescription, in_use
):
    frames = stooping(MIXED, 4)[:10]

    async def model_after(session, *, sends=False, **hello):
        socket = await Socket.open(f"/ws/sessions/{session.pk}/", people.patient)
        ready = await socket.hello(frames.channels, engine=engine_version(), **hello)
        if sends:
            await socket.stream([frames])
        await socket.close()
        return ready["bundle"]["model_id"]

    session = await in_thread(open_session)(prescription)
    assert await model_after(session) == in_use.pk
    assert await model_after(session, model=None) is None
    assert await model_after(session, model=in_use.pk + 1) is None
    await in_thread(use_version)(people.therapist, in_use.slot, None)
    assert await model_after(session) is None
    assert await model_after(session, model=in_use.pk, sends=True) == in_use.pk
    assert await model_after(session, model=None) == in_use.pk
    await TrainedModel.objects.aupdate(was_used=False)
    assert await model_after(await in_thread(open_session)(prescription), model=in_use.pk) is None
