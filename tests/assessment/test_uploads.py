from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from assessment.models import current_result
from assessment.scoring import run_job
from exercises.models import Origin, Session
from motion.formats.recording_csv import csv_lines
from motion.recording import Recording
from motion.simulator.worn import worn_on
from patients.health import take_check
from tests.clinic import prescribe, submit
from tests.conftest import signed_in
from tests.file_jobs import outcome_of
from tests.motion.exported import SWING, logger_rows
from tests.motion.recorded import text_of
from tests.motion.test_import_checks import CHANGES, changed
from tests.motion.test_import_people import beside, doing
from tests.movement import performed
from triage.ranking import items_of


def csv_of(stream, name="body"):
    return "".join(csv_lines(Recording({name: stream})))


CLEAN = csv_of(performed("hip-knee-flexion", 3, rate_hz=10))


def upload(client, prescription, content, name="<b>morning.csv", **changes):
    content = content if isinstance(content, bytes) else content.encode()
    file = SimpleUploadedFile(name, content)
    url = reverse("upload", args=[prescription.pk])
    return outcome_of(client, submit(client, url, recording=file, **changes))


def scored():
    run_job(str((session := Session.objects.get()).pk))
    return session, current_result(session)


def test_a_file_becomes_a_scored_session_on_its_own_day(as_therapist, prescription, patient):
    yesterday = patient.today() - timedelta(1)
    page = upload(as_therapist, prescription, CLEAN, day=yesterday)
    session, result = scored()
    assert (session.origin, session.day, session.ending) == (Origin.FILE, yesterday, "completed")
    assert result.count == 3
    assert "&lt;b&gt;morning.csv" in page.text


def test_the_same_recording_is_not_added_twice_however_it_was_saved(as_therapist, prescription):
    upload(as_therapist, prescription, CLEAN)
    header, rows = CLEAN.split("\n", 1)
    saved = f"My title\n{header.upper()}\n{rows.replace(',', ';').replace('.', ',')}"
    saved = saved.replace(header.upper(), header.upper().replace(",", ";"))
    assert "added already" in upload(as_therapist, prescription, saved.encode("utf-16")).text
    assert Session.objects.count() == 1


def test_a_worn_sensors_file_is_counted_but_gives_no_reference(as_therapist, patient):
    prescription = prescribe(patient, exercise="shoulder-abduction", target_high=180)
    worn = worn_on(performed("shoulder-abduction", 4), ("right_shoulder", "right_elbow"))
    assert "one angle" in upload(as_therapist, prescription, csv_of(worn, "imu")).text
    session, result = scored()
    assert result.count == 4
    page = as_therapist.post(reverse("make-reference", args=[session.pk, 1]), follow=True)
    assert "too little of the body" in page.text
    upload(as_therapist, prescription, csv_of(performed("shoulder-abduction", 2)))
    run_job(str(Session.objects.exclude(pk=session.pk).get().pk))
    page = as_therapist.get(reverse("patient", args=[patient.pk]))
    assert "Solid: 3D sensor. Dashed: worn sensor." in page.text


@pytest.mark.parametrize(
    ("content", "changes", "cause"),
    [
        (b"\x89PNG\r\n\x1a\n" + bytes(99), {}, "This is"),
        ("name,age\nA,3\n", {}, "morning.csv"),
        (csv_of(performed("elbow-flexion", 2, rate_hz=10)), {}, "No repetition"),
        (CLEAN, {"day": "2999-01-01"}, "not come yet"),
        (CLEAN, {"channels": "A3"}, "A3=fmg.1"),
    ],
    ids=["picture", "other table", "other exercise", "future", "bad naming"],
)
def test_a_refusal_names_the_cause(as_therapist, prescription, content, changes, cause):
    page = upload(as_therapist, prescription, content, **changes)
    assert cause in str([*page.context["messages"], page.context["form"].errors])
    assert not Session.objects.exists()


@pytest.mark.parametrize(
    ("name", "said"), [("Gyroscope.csv", "gives no angle"), ("a.csv", "name does not say")]
)
def test_an_uploads_name_says_what_its_x_y_and_z_are(as_therapist, prescription, name, said):
    page = upload(as_therapist, prescription, text_of(logger_rows("x,y,z", SWING.rate)), name)
    assert said in page.text


def test_nothing_is_kept_without_consent(as_therapist, prescription, patient):
    patient.consents.all().delete()
    assert "has not agreed" in upload(as_therapist, prescription, CLEAN).text


@pytest.mark.parametrize(
    ("uploader", "ending", "in_triage"),
    [("therapist", "part_uploaded", []), ("patient", "abandoned", ["Left unfinished"])],
)
def test_a_therapists_short_file_is_not_the_patients_leaving(
    people, patient, uploader, ending, in_triage
):
    take_check(patient, {}, 1)
    upload(signed_in(getattr(people, uploader)), prescribe(patient, repetitions=10), CLEAN)
    assert scored()[0].ending == ending
    assert [item.concerns[0].text for item in items_of(patient)] == in_triage


@pytest.mark.slow
def test_a_lying_exercise_in_millimetres_with_z_up_is_counted(as_therapist, patient):
    lying = changed(performed("heel-slide", 2, rate_hz=10), 1000 * CHANGES["+Z up"])
    page = upload(as_therapist, prescribe(patient, exercise="heel-slide"), csv_of(lying))
    assert "lies with +Z up" in page.text
    assert scored()[1].count == 2


def test_a_file_of_the_other_side_may_be_mirrored(as_therapist, patient):
    prescription = prescribe(patient, exercise="hip-knee-flexion", side="left")
    assert "If the picture is mirrored" in upload(as_therapist, prescription, CLEAN).text
    assert not Session.objects.exists()


def test_the_one_who_does_the_exercise_is_followed(as_therapist, prescription):
    file = beside(doing("hip-knee-flexion", 3), doing("arm-lift", 6, pause_s=0))
    assert "who does the exercise" in upload(as_therapist, prescription, csv_of(file)).text
    assert scored()[1].count == 3
