"""Exercises that a therapist writes down, and who gets to see them."""

import io
import json
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from PIL import Image

from exercises.catalogue import Entry, catalogue
from exercises.material import drop_unused_uploads
from exercises.models import Exercise, Item, Programme
from exercises.prescribing import end_prescription, save_prescription, suggested_prescription
from exercises.programmes import copy_programme
from patients.models import AuditEvent, Precaution, Upload
from patients.tokens import make_token
from reports.printout.drawings import pictures_of
from reports.records.erasure import erase_patient
from reports.records.export import write_record
from tests.clinic import admit, webm
from tests.conftest import signed_in
from tests.exercises.stock import FIELDS, photo, write
from tests.patients.carers import add_carer

WRITE = reverse("write-exercise")


def prescribed(therapist, patient, exercise):
    prescription = suggested_prescription(patient, Entry(exercise.slug, exercise))
    save_prescription(therapist, prescription)
    return prescription


def test_writing_one_for_the_clinic_with_a_phones_photo(as_therapist, people):
    given = FIELDS | {"steps": "1. Hold on.\r\n\r\n- 2 hands.", "form": "hold", "equipment": "rail"}
    media = {"new_photo": photo((2400, 1200)), "new_video": webm()}
    page = as_therapist.post(WRITE, given | media, follow=True)
    exercise = Exercise.objects.get()
    assert exercise.video_url in page.text
    [entry] = catalogue(people.colleague.clinic, "doorstep")
    assert (entry.slug, entry.info.steps) == (f"written-{exercise.pk}", ("Hold on.", "2 hands."))
    assert entry.dose.dose_text == "5 times, holding for 10 seconds"
    assert entry.dose.equipment == ["Handrail"]

    drop_unused_uploads(exercise.clinic)
    content = signed_in(people.colleague).get(exercise.photo_url).content
    image = Image.open(io.BytesIO(content))
    assert (image.size, dict(image.getexif())) == ((600, 1200), {})
    assert image.getpixel((300, 100))[0] > 200 > image.getpixel((300, 1100))[0]
    assert b"Test phone" not in content
    assert [one.size for one in pictures_of(entry.dose)] == [(400, 800)]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"name": "heel  SLÍDE"}, "already an exercise called"),
        ({"steps": "1.\n-"}, "at least one step"),
        ({"steps": "Go.\n" * 9}, "8 steps"),
        ({"posture": "flying"}, "valid choice"),
        ({"new_photo": b"GIF89a"}, "not a JPEG, PNG or WebP"),
        ({"new_photo": photo((400, 400)).read()[:-900]}, "damaged or cut short"),
        ({"new_video": b"text"}, "not a video"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause_and_keeps_what_was_typed(as_therapist, changes, cause):
    files = {k: SimpleUploadedFile("f", v) for k, v in changes.items() if isinstance(v, bytes)}
    page = as_therapist.post(WRITE, FIELDS | changes | files)
    assert cause in page.text
    assert "Doorstep taps" in page.text or "Tap the step." in page.text
    assert not Exercise.objects.exists()
    assert not Upload.objects.exists()


def test_one_for_a_patient_is_offered_for_nobody_else(as_therapist, people, patient):
    address = f"{WRITE}?patient={patient.pk}&next=/builder/%3Fq%3Dx"
    assert signed_in(people.colleague).get(address).status_code == 404
    answer = as_therapist.post(address, FIELDS)
    exercise, clinic = patient.own_exercises.get(), people.therapist.clinic
    assert answer.url == f"/builder/?q=x&added={exercise.slug}"
    assert AuditEvent.objects.get(action="saved an exercise").patient == patient
    other = admit(people.therapist)
    offered = [len(catalogue(clinic, "doorstep", whom)) for whom in (patient, other, None)]
    assert offered == [1, 0, 0]
    assert as_therapist.get(reverse("prescribe", args=[other.pk, exercise.slug])).status_code == 404
    colleague = signed_in(people.colleague)
    for client, status in ((colleague, 404), (as_therapist, 200)):
        assert ("Doorstep" in client.get(reverse("library")).text) == (status == 200)
        assert client.get(reverse("library-exercise", args=[exercise.slug])).status_code == status
        assert client.get(reverse("edit-exercise", args=[exercise.pk])).status_code == status
    assert colleague.post(reverse("remove-exercise", args=[exercise.pk])).status_code == 404
    # Its name is taken only for that patient.
    assert "already an exercise" in as_therapist.post(address, FIELDS).text
    assert as_therapist.post(address, FIELDS | {"is_shared": "on"}).status_code == 302
    assert as_therapist.post(reverse("edit-exercise", args=[exercise.pk]), FIELDS).url


def test_media_go_only_to_those_who_are_entitled(people, patient):
    shared = write(people.therapist, photo=photo())
    personal = write(people.therapist, patient, photo(), name="Theirs")
    users = vars(people) | {"carer": add_carer(patient).user}
    clients = {who: signed_in(user) for who, user in users.items()}

    def seeing(exercise):
        return {
            who for who, one in clients.items() if one.get(exercise.photo_url).status_code < 300
        }

    assert seeing(shared) == {"therapist", "colleague", "admin"}
    prescription = prescribed(people.therapist, patient, shared)
    prescribed(people.therapist, patient, personal)
    assert seeing(shared) == {"therapist", "colleague", "admin", "patient", "carer"}
    assert seeing(personal) == {"therapist", "patient", "carer"}
    end_prescription(people.therapist, prescription)
    assert clients["carer"].get(shared.photo_url).status_code == 404
    crossed = reverse("exercise-media", args=[shared.pk, personal.photo_id])
    assert clients["colleague"].get(crossed).status_code == 404


def test_a_patients_own_stays_out_of_templates_and_goes_with_their_record(people, patient):
    shared = write(people.therapist, photo=photo())
    personal = write(people.therapist, patient, photo(), name="Theirs")
    programme = Programme.objects.create(clinic=shared.clinic, patient=patient, name="Home")
    stage = programme.stages.create(position=0, name="First")
    for exercise in (shared, personal):
        Entry(exercise.slug, exercise).fill(Item(stage=stage)).save()
        prescribed(people.therapist, patient, exercise)
    template = copy_programme(people.therapist, programme)
    assert [item.own for item in template.stages.get().items.all()] == [shared]

    write_record(patient, archive := io.BytesIO(), lambda share: None)
    with zipfile.ZipFile(archive) as files:
        [row] = json.loads(files.read("record.json"))["tables"]["exercises.exercise"]
        assert (row["name"], row["steps"]) == ("Theirs", FIELDS["steps"])
        assert f"uploads/{personal.photo_id}.jpg" in files.namelist()
    erase_patient(people.admin, patient)
    assert (Exercise.objects.get(), Upload.objects.get()) == (shared, shared.photo)


def test_editing_and_removing(as_therapist, people, patient):
    exercise = write(people.therapist, photo=photo())
    prescription = prescribed(people.therapist, patient, exercise)
    edit = reverse("edit-exercise", args=[exercise.pk])
    as_therapist.post(edit, FIELDS | {"name": "Taps", "form": "hold", "new_photo": photo()})
    dose = patient.prescriptions.get()
    assert (dose.name, dose.info.form) == ("Taps", "repetitions")
    assert Upload.objects.get().pk == dose.own.photo_id != exercise.photo_id
    as_therapist.post(edit, FIELDS | {"remove_photo": "on"})
    assert not Upload.objects.exists()

    unused = write(people.therapist, photo=photo(), name="Unused")
    for one in (exercise, unused):
        as_therapist.post(reverse("remove-exercise", args=[one.pk]))
    assert Exercise.objects.get() == prescription.own
    assert not Upload.objects.exists()
    assert not catalogue(exercise.clinic, "doorstep")


def test_precautions_assume_the_worst_until_the_author_says_otherwise(as_therapist, patient):
    Precaution.objects.create(patient=patient, measure="hip_flexion", most_deg=90, side="left")
    given = FIELDS | {"area": "hip"}
    page = as_therapist.post(f"{WRITE}?patient={patient.pk}&next=/back/", given, follow=True)
    assert "a precaution rules it out" in page.text
    [(edit, _status)] = page.redirect_chain
    assert as_therapist.post(edit, given | {"stops_short": "on"}).url.startswith("/back/?added=")
    kneeling = given | {"stops_short": "on", "posture": "all-fours"}
    assert "ruled_out" in as_therapist.post(edit, kneeling).url


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"area": "shoulder"}, ("none", "rests", "bearing")),
        ({"area": "shoulder", "loading": "passive"}, ("none", "rests", "passive")),
        ({"area": "knee"}, ("full", "resisted", "rests")),
        ({"area": "ankle", "loading": "light"}, ("none", "active", "rests")),
        ({"area": "hip", "loading": "light", "posture": "standing"}, ("full", "active", "rests")),
        ({"posture": "all-fours", "loading": "passive"}, ("full", "active", "bearing")),
    ],
)
def test_assumed_demands(fields, expected):
    demands = Exercise(**FIELDS | fields).info.demands_on("left", "")
    assert (demands.weight, demands.leg, demands.arm) == expected


def test_the_api_searches_writes_and_prescribes(people, patient):
    api = Client(headers={"Authorization": f"Bearer {make_token(people.therapist, 'Test', True)}"})

    def send(method, path, **data):
        return getattr(api, method)(f"/api/v1/{path}", data, content_type="application/json")

    [found] = api.get("/api/v1/exercises/", {"q": "slr", "area": "knee"}).json()
    assert (found["slug"], found["demands"]["reaches"]) == (
        "straight-leg-raise",
        {"hip_flexion": 45},
    )
    assert api.get("/api/v1/exercises/", {"area": "nose"}).status_code == 400
    wanted = {"name": "Taps", "steps": ["Tap."], "area": "knee", "posture": "sitting"}
    made = send("post", "written-exercises/", **wanted, patient=patient.pk).json()
    assert made | wanted | {"form": "repetitions", "patient": patient.pk} == made
    path, slug = f"written-exercises/{made['id']}/", made["slug"]
    assert api.get(f"/api/v1/exercises/{slug}/").status_code == 404
    assert api.get(f"/api/v1/exercises/{slug}/", {"patient": patient.pk}).json()["name"] == "Taps"
    answer = send("post", "prescriptions/", patient=patient.pk, exercise=slug, side="left")
    assert answer.status_code == 201
    changed = made | {"steps": ["Sit.", "Tap."]}
    assert send("patch", path, **changed).json() == changed
    for refused in ({"patient": None}, {"form": "hold"}, {"name": "Squat"}):
        answer = send("patch", path, **refused)
        assert (answer.status_code, next(iter(refused)) in answer.text) == (400, True)
    assert send("post", f"{path}remove/").status_code == 204
    assert api.get("/api/v1/written-exercises/").json()["results"][0]["is_listed"] is False


def test_an_admin_is_not_offered_a_patients_own(people, patient, client):
    personal = write(people.therapist, patient, name="Theirs")
    client.defaults["HTTP_AUTHORIZATION"] = f"Bearer {make_token(people.admin, 'Test', True)}"
    assert "Theirs" not in client.get(f"/api/v1/exercises/?patient={patient.pk}").text
    given = {"patient": patient.pk, "exercise": personal.slug}
    assert "no such" in client.post("/api/v1/prescriptions/", given, "application/json").text
    builder = reverse("builder", args=[patient.pk])
    assert "Theirs" in signed_in(people.therapist).get(builder).text
    assert "Theirs" not in signed_in(people.admin).get(builder).text
