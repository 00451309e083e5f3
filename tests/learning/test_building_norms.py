import gzip
import json
from datetime import timedelta
from unittest.mock import patch

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from devices import store
from devices.models import StoredRecording
from exercises.catalogue import draft_exercise, remove_exercise
from learning.models import HealthyRecording, Kind, Screening, TrainedModel
from learning.norms import recordings
from learning.norms.recordings import add_recording, add_session
from learning.norms.tasks import request_training, train_version
from learning.slots import slot_for
from learning.tasks import sweep
from motion.authoring.proposal import propose
from motion.norms.norm import Norm
from motion.recording import Recording
from patients.consent import withdraw_consent
from patients.models import Patient
from reports.records.erasure import erase_patient
from tests.clinic import prescribe, scored_session
from tests.conftest import signed_in
from tests.file_jobs import outcome_of
from tests.learning.norms import GOOD, LEANING, SLUG, as_file, csv_of, healthy, norm_in_use, work
from tests.movement import performed, without


@pytest.fixture
def slot(people):
    return slot_for(people.therapist, Kind.NORM, SLUG)


def post(client, name, slot, **data):
    return client.post(reverse(name, args=[slot.pk]), data, follow=True).text


def upload(client, slot, *files, who="each"):
    fields = {"recordings": files, "who": who, "agreed": "on"}
    return outcome_of(client, client.post(reverse("norm-upload", args=[slot.pk]), fields)).text


def stock(therapist, slot, streams):
    for number, stream in enumerate(streams, 1):
        add_recording(therapist, slot, Recording({"body": stream}), number)


def test_from_files_to_a_norm_that_flags_an_earlier_session(as_therapist, slot, prescription):
    session = scored_session(prescription, [GOOD, LEANING, GOOD])
    before = session.results.get().data
    assert "3 recordings were added" in upload(
        as_therapist, slot, *(as_file(healthy(k, 9)) for k in range(3))
    )
    assert "waiting for its turn" in post(as_therapist, "train-norm", slot, use="on")
    assert "being trained already" in post(as_therapist, "train-norm", slot)
    work()
    model = slot.versions.get()
    assert (model.is_in_use, model.progress) == (True, 100)
    assert (model.about.people, model.about.left_out) == (3, "people")
    page = as_therapist.get(reverse("norm", args=[slot.pk])).text
    assert f"{100 * model.about.false_alarms:.1f}%" in page
    worst, second = session.flags.first().found, session.results.get().assessment.repetitions[1]
    assert second.start_s < worst.peak_s < second.end_s
    assert session.results.get().data == before


def test_each_bad_file_is_named_and_the_others_are_kept(as_therapist, slot):
    good = healthy(1)
    page = upload(
        as_therapist,
        slot,
        as_file(good),
        SimpleUploadedFile("twin.gz", gzip.compress(csv_of(good).replace(b",", b";"))),
        SimpleUploadedFile("<b>.xlsx", b"PK\x03\x04"),
        SimpleUploadedFile("empty.csv", b""),
        SimpleUploadedFile("bomb.gz", gzip.compress(bytes(51_000_000), 1)),
        SimpleUploadedFile("tilt.csv", b"t_s,tilt_deg\n0,1\n1,2\n"),
        as_file(healthy(2, slug="shoulder-flexion"), "arm.csv"),
    )
    for cause in (
        *(
            "1 recording was added",
            "already has this",
            "&lt;b&gt;.xlsx was not added: The zip",
        ),
        *("is empty", "limit of 50 MB", "holds no joints", "and has 0"),
    ):
        assert cause in page
    assert StoredRecording.objects.count() == slot.recordings.count() == 1


def test_files_are_told_apart_by_person(as_therapist, slot):
    for k, who in enumerate(("one", "each", "unknown")):
        upload(as_therapist, slot, *(as_file(healthy(2 * k + n, 3)) for n in (0, 1)), who=who)
    assert [one.volunteer for one in slot.recordings.all()] == [1, 1, 2, 3, None, None]


def test_a_full_norm_takes_no_more(as_therapist, slot):
    with patch.object(recordings, "MOST_RECORDINGS", 1):
        page = upload(as_therapist, slot, as_file(healthy(1, 3)), as_file(healthy(2, 3)))
    assert "at most 1 recordings" in page
    assert slot.recordings.count() == 1


def test_a_volunteer_becomes_no_patient_and_a_take_may_be_sent_twice(as_therapist, slot):
    def take(stream, query):
        clip = {"name": "body", "channels": stream.channels, "t_s": stream.t_s.tolist()}
        body = json.dumps(clip | {"values": stream.values.tolist()})
        url = f"{reverse('norm-volunteer', args=[slot.pk])}?{query}"
        return as_therapist.post(url, body, content_type="application/json").json()

    patients, first = Patient.objects.count(), healthy(1, 4)
    assert "has to agree" in take(first, "pace=slow")["error"]
    assert "and has 1" in take(healthy(1, 1), "pace=slow&agreed=on")["error"]
    for _ in range(2):
        assert take(first, "pace=slow&agreed=on") == {"volunteer": 1, "repetitions": 4}
    assert take(healthy(2, 3), "pace=fast&agreed=on&volunteer=1")["volunteer"] == 1
    assert take(healthy(3, 3), "pace=fast&agreed=on")["volunteer"] == 2
    assert (slot.recordings.count(), Patient.objects.count()) == (3, patients)


def test_sessions_are_offered_best_first_and_only_ones_own(
    people, as_therapist, slot, prescription
):
    poor, best = (scored_session(prescription, [one] * 3) for one in (LEANING, GOOD))
    scored_session(prescription, 2)
    foreign = scored_session(prescribe(people.other_patient.patient))
    url = reverse("norm-sessions", args=[slot.pk])
    assert list(as_therapist.get(url).context["page"]) == [best, poor]
    post(as_therapist, "norm-sessions", slot, recording=[best.recording_id, foreign.recording_id])
    assert [one.recording_id for one in slot.recordings.all()] == [best.recording_id]
    assert list(as_therapist.get(url).context["page"]) == [poor]

    exported = SimpleUploadedFile("export.csv", b"".join(store.as_csv([best.recording_id])))
    assert "already has this" in upload(as_therapist, slot, exported)
    page = signed_in(people.colleague).get(reverse("norm", args=[slot.pk])).text
    assert "A colleague's patient" in page
    assert not any(trace in page for trace in ("Test patient", str(best.pk)))


def test_removing_deletes_a_volunteers_recording_but_no_session(
    people, as_therapist, slot, prescription
):
    session = scored_session(prescription)
    add_session(people.therapist, slot, session)
    stock(people.therapist, slot, [healthy(1, 3)])
    post(as_therapist, "norm-remove", slot, healthy=[one.pk for one in slot.recordings.all()])
    assert not HealthyRecording.objects.exists()
    assert StoredRecording.objects.get() == session.recording


def test_too_little_is_refused_and_withdrawn_consent_counts_for_nothing(
    people, as_therapist, slot, prescription
):
    add_session(people.therapist, slot, scored_session(prescription, 3))
    stock(people.therapist, slot, [healthy(1, 4)])
    assert "There are 7 repetitions" in post(as_therapist, "train-norm", slot, channels="arm")
    withdraw_consent(prescription.patient)
    page = post(as_therapist, "train-norm", slot)
    assert "There are 4 repetitions" in page
    assert "Consent withdrawn" in page
    assert not slot.versions.exists()


def test_unusable_recordings_fail_with_the_reason_and_the_old_version_stays(
    people, as_therapist, slot
):
    old = norm_in_use(people.therapist)
    flickering = healthy(1, 24)
    flickering.values[flickering.t_s % 1.2 < 0.55] = np.nan
    stock(people.therapist, slot, [flickering])
    post(as_therapist, "train-norm", slot, use="on")
    work()
    assert "could not be trained" in as_therapist.get(reverse("norm", args=[slot.pk])).text
    assert "No whole repetition" in slot.versions.first().error
    assert slot.versions.get(is_in_use=True) == old


def test_a_channel_that_the_recordings_lack_keeps_its_starting_band(people, as_therapist, slot):
    stock(people.therapist, slot, [without(healthy(1, 24), "ankle", "foot")])
    request_training(people.therapist, slot, "measures", use=False)
    work()
    model = slot.versions.get()
    assert (model.state, model.is_in_use) == ("done", False)
    refined, starting = (
        Norm.from_bytes(bytes(one.content)) for one in TrainedModel.objects.all()[::-1]
    )
    knee = refined.about.source.channels.index("knee_flexion")
    assert refined.model.mean[:, knee] == pytest.approx(starting.model.mean[:, knee])
    assert "do not reach triage" in as_therapist.get(reverse("norm", args=[slot.pk])).text


def test_a_faulty_recording_among_the_healthy_is_pointed_out(people, as_therapist, slot):
    faulty = performed(SLUG, [LEANING] * 4, noise_m=0.004)
    stock(people.therapist, slot, [healthy(1), faulty, healthy(2), healthy(3)])
    request_training(people.therapist, slot, "measures", use=False)
    work()
    assert slot.versions.get().remarks["odd"] == [slot.recordings.get(volunteer=2).recording_id]
    page = as_therapist.get(reverse("norm", args=[slot.pk])).text
    assert page.count("Unlike the others") == 1
    assert "many false alarms" in page


def test_a_crashed_training_is_taken_up_again_but_a_running_one_is_not(
    people, slot, django_capture_on_commit_callbacks
):
    stock(people.therapist, slot, [healthy(1, 24)])
    model = request_training(people.therapist, slot, "measures", use=True)
    slot.versions.update(heard_at=timezone.now())
    work()
    assert slot.versions.get().attempts == 0
    long_ago = timezone.now() - timedelta(minutes=2)
    slot.versions.update(heard_at=long_ago, queued_at=long_ago)
    with patch.object(train_version, "delay") as queued:
        with django_capture_on_commit_callbacks(execute=True):
            sweep()
        queued.assert_called_once_with(str(model.pk))
    work()
    assert slot.versions.get().is_in_use


def test_erasing_a_patient_during_training_leaves_nothing_learned(people, slot, prescription):
    add_session(people.therapist, slot, scored_session(prescription, 3))
    stock(people.therapist, slot, [healthy(1, 24)])
    request_training(people.therapist, slot, "measures", use=True)
    packed = Norm.to_bytes

    def erase_meanwhile(norm):
        erase_patient(people.admin, prescription.patient)
        return packed(norm)

    with patch.object(Norm, "to_bytes", erase_meanwhile):
        work()
    model = slot.versions.get()
    assert (bytes(model.content), model.is_in_use, bool(model.retired_at)) == (b"", False, True)
    assert (slot.recordings.count(), Screening.objects.count()) == (1, 0)


def test_removing_a_clinics_exercise_keeps_its_volunteers(people):
    own = draft_exercise(people.therapist, propose(performed("elbow-flexion", rate_hz=8)))
    slot = slot_for(people.therapist, Kind.NORM, f"own-{own.pk}", own)
    remove_exercise(people.therapist, own)
    slot.refresh_from_db()
    assert not slot.own.is_listed
