import json
from functools import cache

import pytest
from django.urls import reverse

from assessment.models import current_result
from assessment.scoring import run_job
from assessment.tasks import finish_session
from exercises.catalogue import Entry, draft_exercise
from exercises.demonstration import demonstration_of, example_clips
from exercises.forms.dose_values import set_dose
from exercises.forms.protocols import GateForm
from exercises.models import Ending, Exercise, Prescription
from exercises.prescribing import save_prescription
from exercises.sessions import open_session
from motion.authoring.proposal import propose
from motion.definitions import definition_of
from motion.engine.coach import Coach
from motion.engine.results import Repetition
from motion.simulator.performance import Attempt
from motion.simulator.webcam import filmed
from patients.models import Precaution
from tests.authoring import demonstrated, setup_for
from tests.clinic import answers, record, submit
from tests.movement import LEAD_S, on_webcam, performed

RECORD = reverse("record-exercise")


def at_the_webcam(slug, attempts=4, **performer):
    stream = performed(slug, attempts, noise_m=0.004, rate_hz=12, **performer)
    return filmed(stream, 90 if definition_of(slug).view == "side" else 0)


def send(client, stream, query="", **changes):
    clip = {"name": "body", "channels": stream.channels, "t_s": stream.t_s.tolist()}
    body = json.dumps(clip | {"values": stream.values.tolist()} | changes)
    return client.post(f"{RECORD}?{query}", body, content_type="application/json")


def test_an_exercise_is_recorded_edited_prescribed_and_coached(patient, as_therapist):
    edit = send(as_therapist, at_the_webcam("hip-knee-flexion")).json()["next"]
    assert "have not saved it" in as_therapist.get(reverse("library")).text
    assert "required" in submit(as_therapist, edit).text
    changes = {
        "name": "Marching",
        "instructions": "Stand.\n\nLift.",
        "hip_flexion-knee_flexion-use": False,
    }
    submit(as_therapist, edit, **changes, **{"hip_flexion-hip_flexion-short_cue": "Higher."})
    [card] = as_therapist.get(reverse("library"), {"q": "MARCH standing"}).context["cards"]
    slug = card["entry"].slug

    Precaution.objects.create(patient=patient, measure="hip_flexion", most_deg=90)
    submit(as_therapist, reverse("prescribe", args=[patient.pk, slug]), side="left", sets=1)
    as_therapist.post(reverse("remove-exercise", args=[Exercise.objects.get().pk]))
    assert as_therapist.get(reverse("library-exercise", args=[slug])).status_code == 404
    prescription = patient.prescriptions.get()
    assert prescription.plan().definition.working[0].target[1] <= 85
    session = open_session(prescription)
    attempts = [Attempt(72), Attempt(35), Attempt(72, "trunk_sideways")]
    record(session, performed("hip-knee-flexion", attempts, side="left", lead_s=LEAD_S))
    finish_session(session, Ending.TIRED)
    run_job(str(session.pk))
    rows = as_therapist.get(reverse("review", args=[session.pk])).context["rows"]
    assert [row["cue"] for row in rows] == ["Good.", "Higher.", "Try not to lean sideways."]
    assert current_result(session).assessment.repetitions[0].checks[0].distance is not None


def test_a_useless_recording_is_refused_with_what_to_do(as_therapist):
    once = at_the_webcam("squat", 1)
    nobody = [[None] * len(once.channels)] * len(once)
    for changes, cause in [
        ({}, "at least three times"),
        ({"values": nobody}, "Nobody was seen"),
        ({"values": nobody[1:]}, "a value per time"),
        ({"t_s": once.t_s[::-1].tolist()}, "backwards"),
        ({"t_s": [0] * len(once)}, "posture that you chose"),
        ({"query": "form=hold"}, "No held position"),
        ({"query": "form=balance&posture=supine"}, "done standing"),
        ({"query": "posture=floating"}, "floating is not one"),
        ({"t_s": "soon"}, "cannot be read"),
    ]:
        assert cause in send(as_therapist, once, **changes).json()["error"]
    assert not Exercise.objects.exists()


@cache
def proposed(slug):
    return propose(demonstrated(slug, from_the_screen=False), setup_for(slug))


def drafted(people, slug):
    own = draft_exercise(people.therapist, proposed(slug))
    return own, reverse("edit-exercise", args=[own.pk])


def entries(client, url, **changes):
    form = client.get(url).context["form"]
    return {one.name: one.value() for one in form if one.value() is not False} | changes


def unloaded(limb):
    return {"type": "weight-bearing", "limb": limb, "weight_bearing": "none"}


NAMED = {"name": "Hip lifts", "instructions": "Lift."}


def test_another_measure_is_tried_on_the_recording_and_saved(people, as_therapist):
    own, edit = drafted(people, "bridge")
    replay, proposed_reference = reverse("proposal-replay", args=[own.pk]), own.proposal.reference
    higher = {"main": "hip_extension", "hip_extension-hip_extension-low": -20}
    higher |= {"hip_extension-hip_extension-high": 30}
    shown = as_therapist.post(replay, entries(as_therapist, edit, **higher)).json()
    assert shown["curves"][0]["key"] == "hip_extension"
    assert shown["summary"] == "3 repetitions were found. Within these targets and limits: 0."
    # What is wrong under a measure that was not chosen stops nothing.
    submit(
        as_therapist, edit, **NAMED, main="hip_extension", **{"pelvis_lift-pelvis_lift-high": 900}
    )
    own = Exercise.objects.get()
    assert (own.definition.counting.measure, own.is_listed) == ("hip_extension", True)
    assert own.proposal.reference != proposed_reference
    assert as_therapist.get(edit).context["form"].chosen.key == "hip_extension"


def test_a_refusal_names_its_cause_and_keeps_all_that_was_typed(people, as_therapist):
    _, edit = drafted(people, "bridge")
    typed = {"instructions": "Squeeze first.", "pelvis_lift-pelvis_lift-short_cue": "Up you go."}
    wrong = {"name": "sQUAT", "main": "hip_extension", "hip_extension-hip_extension-high": 200}
    page = submit(as_therapist, edit, **typed, **wrong).text
    assert "already an exercise called" in page
    assert "Hip extension cannot be that. Enter from -180 to 60°." in page
    assert all(text in page for text in (*typed.values(), "sQUAT", 'value="200"'))
    assert 'data-choice="hip_extension">' in page
    submit(as_therapist, edit, **NAMED)
    _, edit_other = drafted(people, "bridge")
    submit(as_therapist, edit_other, **NAMED | {"name": "Others"})
    assert "already an exercise" in submit(as_therapist, edit_other, name="HIP  lifts").text
    assert submit(as_therapist, edit, name="HIP LIFTS").status_code == 302


def test_an_impossible_target_is_refused_wherever_it_is_entered(people, patient):
    dose = Entry("hip-flexion").fill(Prescription(patient=patient, starts_on=patient.today()))
    dose.side, cause = "left", "Hip flexion cannot be that. Enter from 1 to 180°."
    assert set_dose(dose, {"target_high": 200}) == {"target_high": [cause]}
    assert "Enter from 2 to" in str(set_dose(dose, {"limits": {"trunk_sideways": 150}}))
    gate = {"reading": "hip-flexion range.hip_flexion", "bound": "at_least", "bar": 200}
    assert "to 180°" in GateForm(gate, [dose]).errors["bar"][0]
    # Release 0.1.0 stored such targets, and the rest of that dose can still be changed.
    dose.target_high = 200
    save_prescription(people.therapist, dose)
    assert not set_dose(dose, {"sets": 3})
    assert set_dose(dose, {"target_high": 199}) == {"target_high": [cause]}


def test_a_draft_of_the_first_format_opens_and_is_saved(people, as_therapist):
    own, edit = drafted(people, "heel-slide")
    old = {k: v for k, v in own.proposal_json.items() if k not in ("choices", "recording")}
    countings = {name: {"measure": name, "least": 15} for name in ("knee_flexion", "hip_flexion")}
    Exercise.objects.update(proposal_json=old | {"format": 1, "countings": countings})
    assert 'id="replay"' not in as_therapist.get(edit).text
    submit(as_therapist, edit, **NAMED, main="hip_flexion")
    saved = Exercise.objects.get().definition
    assert [one.key for one in (saved.counting, *saved.working)] == ["hip_flexion"] * 2 + [
        "knee_flexion"
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    "slug",
    "bridge clamshell plank bird-dog hip-flexor-stretch single-leg-stand neck-rotation".split(),  # noqa: SIM905
)
def test_each_posture_and_form_is_shown_prescribed_coached_and_printed(
    slug, people, patient, as_therapist, as_patient
):
    own, edit = drafted(people, slug)
    held = {"hold_s": 3} if own.definition.is_held else {}
    assert submit(as_therapist, edit, follow=True, **NAMED, **held).redirect_chain
    submit(as_therapist, reverse("prescribe", args=[patient.pk, own.slug]), side="right")
    prescription = patient.prescriptions.get()
    assert prescription.info.form != "balance" or prescription.support
    shown = demonstration_of(prescription)
    assert shown["live"]["posture"] == definition_of(slug).posture
    assert as_therapist.get(shown["still"])["Content-Type"] == "image/webp"
    as_patient.post("/check/", answers(patient))
    assert "Hip lifts" in as_patient.get(reverse("exercise", args=[prescription.pk])).text
    assert example_clips(prescription.plan())["clips"]
    printed = as_therapist.get(reverse("printed-programme", args=[patient.pk]))
    assert printed.status_code == 200
    attempts = [Attempt(hold_s=5 * bool(held), pause_s=5)] * 2
    stream = on_webcam(slug, performed(slug, attempts, rate_hz=12, lead_s=15))
    coach = Coach(prescription.plan(), stream.channels)
    assert [one.faults for one in coach.feed(stream) if isinstance(one, Repetition)] == [[], []]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("slug", "precaution", "arms_bear", "is_allowed"),
    [
        ("knee-to-chest", {"measure": "hip_flexion", "most_deg": 15}, False, False),
        ("heel-slide", unloaded("leg"), False, True),
        ("bridge", unloaded("leg"), False, False),
        ("plank", unloaded("arm"), False, False),
        ("wall-push-up", unloaded("arm"), False, True),
        ("wall-push-up", unloaded("arm"), True, False),
    ],
)
def test_precautions_rule_on_it(
    slug, precaution, arms_bear, is_allowed, people, patient, as_therapist
):
    own, edit = drafted(people, slug)
    assert submit(as_therapist, edit, **NAMED, arms_bear=arms_bear).status_code == 302
    Precaution.objects.create(patient=patient, **precaution)
    submit(as_therapist, reverse("prescribe", args=[patient.pk, own.slug]), side="right")
    assert patient.prescriptions.exists() == is_allowed
