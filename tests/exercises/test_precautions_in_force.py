"""Precautions are applied, never written in, and the therapist's own changes survive."""

from importlib import import_module

import pytest
from django.apps import apps
from django.urls import reverse

from exercises.models import Prescription
from exercises.programmes import templates_of
from patients.models import Precaution
from tests.clinic import answers, past_session, prescribe, submit
from tests.forms import open_form

SIXTY, NINETY = "Hip flexion ≤ 60°, right", "Hip flexion ≤ 90°, right"


@pytest.fixture
def hip(people):
    templates_of(people.therapist).update(needs_review=False)
    return templates_of(people.therapist).get(name="Hip replacement")


@pytest.fixture
def therapist(as_therapist, patient, hip):
    """Does things through the pages, and returns the page that follows."""

    class Pages:
        get = staticmethod(lambda name, *args: as_therapist.get(reverse(name, args=args)).text)

        def limit(self, most_deg, side="right", measure="hip_flexion"):
            data = {"measure": measure, "side": side, "most_deg": most_deg}
            return as_therapist.post(reverse("precautions", args=[patient.pk]), data, follow=True)

        def lift(self, most_deg):
            pk = patient.precautions.get(most_deg=most_deg).pk
            return as_therapist.post(reverse("lift-precaution", args=[pk]), follow=True)

        def prescribe(self, slug, **dose):
            url = reverse("prescribe", args=[patient.pk, slug])
            return submit(as_therapist, url, follow=True, **dose)

        def enrol(self):
            url = reverse("enrol", args=[patient.pk, hip.pk])
            return open_form(as_therapist, url, "side").send(follow=True, side="right")

        def move_form(self, position):
            stage = patient.programmes.get().stages.all()[position - 1]
            return open_form(as_therapist, reverse("open-stage", args=[stage.pk]), "from")

    return Pages()


def running(slug):
    return Prescription.objects.filter(exercise=slug, ended_on=None).first()


def dose_of(slug):
    one = running(slug)
    return one and (one.sets, one.repetitions, one.target_low, one.target_high)


def coached(slug):
    return running(slug).plan().definition.working[0].target


def test_lifting_a_tighter_limit_leaves_the_programmes_and_restores_the_target(therapist, patient):
    therapist.limit(60)
    assert f"instead of 35–70° while “{SIXTY}”" in therapist.enrol().text
    assert (dose_of("hip-knee-flexion"), coached("hip-knee-flexion")) == ((1, 8, 35, 70), (35, 52))
    assert f"Still in force: “{NINETY}”" in therapist.lift(60).text
    assert NINETY in map(str, patient.active_precautions())
    assert coached("hip-knee-flexion") == (35, 70)


def test_a_new_limit_replaces_none_and_the_message_says_which_rules(therapist, patient):
    assert "It applies from" in therapist.limit(60).text
    looser = therapist.limit(90).text
    assert f"A tighter limit rules until you lift it: “{SIXTY}”" in looser
    assert "It applies" not in looser
    assert f"On the other, a tighter limit rules: “{SIXTY}”" in therapist.limit(80, "").text
    assert "It applies from" in therapist.limit(70, "left").text
    therapist.limit(60)
    assert [one.most_deg for one in patient.active_precautions()] == [60, 90, 80, 70]


@pytest.mark.parametrize(("entered", "asked"), [({}, (60, 130)), ({"target_high": 110}, (60, 110))])
def test_a_prescription_keeps_what_was_asked_for(therapist, entered, asked):
    therapist.limit(90)
    saved = therapist.prescribe("hip-knee-flexion", side="right", **entered)
    assert f"The target is 60–84° instead of 60–{asked[1]}° while “{NINETY}”" in saved.text
    assert dose_of("hip-knee-flexion")[2:] == asked
    therapist.lift(90)
    assert coached("hip-knee-flexion") == asked


def test_an_exercise_that_is_ruled_out_waits_until_the_limit_is_lifted(therapist):
    therapist.enrol()
    therapist.limit(60)
    moved = therapist.move_form(3).send(follow=True)
    assert f"Sit to stand: Ruled out while “{SIXTY}”" in moved.text
    assert running("sit-to-stand").conflict()
    therapist.lift(60)
    assert coached("sit-to-stand") == (155, 185)


def test_previews_show_the_targets_in_force_and_why(therapist, as_therapist, patient, hip):
    capped = f"The target is 39–52° instead of 50–80° while “{SIXTY}”"
    therapist.limit(60)
    url = reverse("enrol", args=[patient.pk, hip.pk])
    assert capped in as_therapist.get(url).text
    assert "instead of" not in as_therapist.get(url, {"preview": "", "side": "left"}).text
    therapist.enrol()
    programme = patient.programmes.get()
    for page in (("programme", programme.pk), ("open-stage", programme.stages.all()[1].pk)):
        text = therapist.get(*page)
        assert (capped in text, "target 39–52°" in text, "target 50–80°" in text) == (1, 1, 0)
    assert "target 50–80°" in therapist.get("programme", hip.pk)


def test_every_page_shows_the_target_in_force_and_why(people, patient, client):
    prescription = prescribe(patient, target_low=40)
    past_session(prescription, 1)
    Precaution.objects.create(patient=patient, measure="hip_flexion", side="right", most_deg=60)
    pages = {
        people.therapist: [
            ("patient", patient.pk),
            ("patient-list",),
            ("edit-prescription", prescription.pk),
        ],
        people.patient: [("progress",), ("exercise", prescription.pk)],
    }
    for user, names in pages.items():
        client.force_login(user)
        client.post(reverse("health-check"), answers(patient))
        for name, *args in names:
            text = client.get(reverse(name, args=args)).text
            assert SIXTY in text, name
            assert ("39–52°" if user == people.therapist else "goal is smaller") in text, name
    client.force_login(people.admin)
    text = client.get(reverse("edit-prescription", args=[prescription.pk])).text
    assert ("39–52° instead of 40–84° while a precaution" in text, SIXTY in text) == (True, False)


@pytest.mark.parametrize("slug", ["hip-abduction", "hip-extension", "hip-knee-flexion"])
def test_the_therapists_own_dose_survives_enrolling_and_every_stage(therapist, slug):
    """One of these is in every stage, one joins in the second, and one ends with it."""
    therapist.prescribe(slug, side="right", sets=1, repetitions=3, target_low=8, target_high=14)
    therapist.enrol()
    for position in (2, 3, 1):
        form = therapist.move_form(position)
        assert form.values["keep"] == [slug]
        form.send()
        assert dose_of(slug) == (1, 3, 8, 14)
    therapist.move_form(2).send(keep=[])
    assert dose_of(slug)[:2] == (2, 10)
    assert Prescription.objects.filter(exercise=slug).count() == 1
    assert therapist.move_form(3).values["keep"] == []


def test_a_change_made_while_the_page_was_open_is_kept(therapist, as_therapist):
    therapist.enrol()
    form = therapist.move_form(2)
    url = reverse("edit-prescription", args=[running("hip-abduction").pk])
    submit(as_therapist, url, repetitions=3)
    form.send()
    assert (dose_of("hip-abduction")[:2], dose_of("hip-knee-flexion")[:2]) == ((1, 3), (2, 10))


def test_what_was_ended_stays_ended_past_a_stage_that_lacks_it(therapist, as_therapist):
    therapist.enrol()
    as_therapist.post(reverse("end-prescription", args=[running("hip-knee-flexion").pk]))
    for position in (3, 2):
        therapist.move_form(position).send()
        assert not running("hip-knee-flexion")
    therapist.move_form(1).send(keep=[])
    assert dose_of("hip-knee-flexion") == (1, 8, 35, 70)


def test_keeping_to_a_capped_target_is_no_falling_range(therapist, patient):
    prescription = prescribe(patient)
    for ago, reach in enumerate([45, 45, 45, 75, 75, 75]):
        past_session(prescription, ago, reach=reach)
    assert "Range falling" in therapist.get("triage")
    therapist.limit(60)
    assert "Range falling" not in therapist.get("triage")


def test_a_ruled_out_exercise_does_not_keep_the_patient_in_a_stage(therapist, patient):
    therapist.limit(10)
    therapist.enrol()
    assert running("hip-knee-flexion").conflict()
    past_session(running("hip-abduction"), 0, score=88)
    assert "Lowest recent score 88" in therapist.get("patient", patient.pk)


@pytest.mark.parametrize(("since", "top"), [("", 70), ("lifted", 52), ("edited", 52)])
def test_upgrading_restores_a_stages_target_only_where_the_cap_still_applies(therapist, since, top):
    therapist.limit(60)
    therapist.enrol()
    # As 0.1.0 stored it.
    Prescription.objects.filter(exercise="hip-knee-flexion").update(target_high=52)
    if since == "lifted":
        therapist.lift(60)
    elif since:
        running("hip-knee-flexion").history.create(action=since)
    import_module("exercises.migrations.0007_asked_targets").restore_asked_targets(apps, None)
    assert (dose_of("hip-knee-flexion")[3], coached("hip-knee-flexion")) == (top, (35, 52))
    history = therapist.get("edit-prescription", running("hip-knee-flexion").pk)
    assert ("Target to: 52 → 70" in history) == (not since)


@pytest.mark.parametrize(("tighter", "limits"), [(True, [60, 90]), (False, [])])
def test_upgrading_adds_a_programmes_limit_behind_a_tighter_one(
    therapist, patient, tighter, limits
):
    therapist.limit(60)
    therapist.enrol()
    # As 0.1.0 stored it.
    patient.precautions.filter(most_deg=90).delete()
    if not tighter:
        therapist.lift(60)
    # With today's models, since the table has gained columns that a new row needs.
    for _ in range(2):
        import_module("exercises.migrations.0007_asked_targets").add_skipped_precautions(apps, None)
    in_force = patient.precautions.filter(measure="hip_flexion", lifted_at=None)
    assert [one.most_deg for one in in_force] == limits
