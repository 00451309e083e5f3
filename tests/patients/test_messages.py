import http.client

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from patients.models import Message
from patients.uploads import LARGEST_MB, PART_BYTES
from rehab_platform.body_limit import LARGEST_BODY, limited
from tests.clinic import webm

OWN = reverse("messages")


def unread(client):
    return sum(tab.unread for tab in client.get(reverse("account")).context["tabs"]())


def test_a_conversation_with_unread_counts_and_one_email(patient, as_patient, as_therapist, mail):
    theirs = reverse("conversation", args=[patient.pk])
    for text in ("My knee hurts", "Still"):
        as_patient.post(OWN, {"text": text})
    assert (unread(as_therapist), unread(as_patient)) == (2, 0)
    assert "Still" in as_therapist.get(theirs, {"after": 0}).text
    assert "2 unread" in as_therapist.get(OWN).text
    assert "My knee hurts" in as_therapist.get(theirs).text
    assert "Unanswered message" in as_therapist.get(reverse("triage")).text
    as_therapist.post(theirs, {"text": "Rest today"})
    assert (unread(as_therapist), unread(as_patient)) == (0, 1)
    assert "Unanswered message" not in as_therapist.get(reverse("triage")).text
    assert [sent.to for sent in mail()] == [
        ["therapist@clinic.invalid"],
        ["patient@clinic.invalid"],
    ]
    assert len({sent.subject + sent.body for sent in mail()}) == 1


def test_a_voice_message_comes_back_whole_and_in_ranges(as_patient, as_therapist):
    sound = webm(2 * PART_BYTES + 500)
    sent = sound.read()
    sound.seek(0)
    sound.content_type = "text/html"
    as_patient.post(OWN, {"voice": sound})
    url = reverse("voice", args=[Message.objects.get().pk])
    whole = as_therapist.get(url)
    assert (whole.content, whole["Content-Type"]) == (sent, "audio/webm")
    across = PART_BYTES - 2
    for asked, part in {
        f"{across}-{across + 5}": sent[across : across + 6],
        "-7": sent[-7:],
    }.items():
        assert as_therapist.get(url, headers={"Range": f"bytes={asked}"}).content == part
    assert as_therapist.get(url, headers={"Range": "bytes=99999999-"}).status_code == 416


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ({"text": " "}, "Write or record"),
        ({"text": "x" * 4001}, "at most 4000"),
        ({"voice": SimpleUploadedFile("a.webm", b"<script>", "audio/webm")}, "not sound"),
        (
            {"voice": SimpleUploadedFile("a.ogg", b"OggS" + bytes(LARGEST_MB["audio"] * 10**6))},
            "20 MB",
        ),
    ],
    ids=range(4),
)
def test_a_bad_message_is_refused_with_its_cause(as_patient, data, cause):
    assert cause in as_patient.post(OWN, data).text
    assert not Message.objects.exists()


@pytest.mark.parametrize("headers", [[(b"content-length", b"999999999")], []])
async def test_an_oversized_request_is_cut_off_whether_or_not_it_says_so(headers):
    taken, sent = [], []

    async def application(scope, receive, send):
        while (message := await receive())["type"] == "http.request":
            taken.append(len(message["body"]))

    async def receive():
        return {"type": "http.request", "body": bytes(10**6), "more_body": True}

    async def send(message):
        sent.append(message)

    await limited(application)({"headers": headers}, receive, send)
    assert sent[0]["status"] == http.client.REQUEST_ENTITY_TOO_LARGE
    assert sum(taken) == (0 if headers else LARGEST_BODY)


def test_a_corrected_note_keeps_its_earlier_wording(patient, as_therapist):
    as_therapist.post(reverse("notes", args=[patient.pk]), {"text": "Left knee"})
    url = reverse("correct-note", args=[patient.notes.get().pk])
    page = as_therapist.post(url, {"text": "Right knee"}, follow=True).text
    assert ("Right knee" in page, "Left knee" in page, patient.notes.count()) == (True, False, 2)
