"""Who chooses a patient's language, and everywhere that it holds."""

import re
from datetime import UTC, datetime

import pytest
from channels.layers import get_channel_layer
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError
from django.test import Client
from django.urls import reverse
from django.utils import translation

from assessment.live.device_frames import page_group
from assessment.wording import ALARM
from devices.pairing import make_code
from devices.protocol import encode_batch
from exercises.models import Origin
from exercises.sessions import open_session
from motion.simulator.performance import Attempt
from patients.invitations import invitation_path
from patients.languages import technical
from patients.models import Consent, User
from patients.tokens import make_token
from tests.clinic import answers, submit
from tests.conftest import signed_in
from tests.movement import LEAD_S, cut_at, performed
from tests.sockets import Socket, in_thread

SPANISH_BROWSER = {"Accept-Language": "es-AR,es;q=0.9,en;q=0.5"}
PASSWORD = "a long test phrase"


def speaks(user, language):
    User.objects.filter(pk=user.pk).update(language=language)
    user.language = language


def language_stored(user):
    return User.objects.get(pk=user.pk).language


@pytest.mark.parametrize(
    ("chosen", "browser", "shown"),
    [("", "es-AR", "es"), ("", "fr", "en"), ("es", "en", "es"), ("en", "es", "en")],
)
def test_a_patients_choice_comes_before_their_browsers(people, as_patient, chosen, browser, shown):
    speaks(people.patient, chosen)
    headers = {"Accept-Language": browser}
    assert f'<html lang="{shown}"' in as_patient.get("/no-such-page/", headers=headers).text
    script = as_patient.get(reverse("translations"), headers=headers).text
    assert ("Empiece." in script) == (shown == "es")
    assert translation.get_language() == "en"


def test_staff_have_english_alone(people, as_therapist):
    page = as_therapist.get(reverse("account") + "?language=es", headers=SPANISH_BROWSER)
    assert "Sign out" in page.text
    assert "Español" not in page.text
    link = invitation_path(people.colleague) + "?language=es"
    assert "Save my password" in Client().get(link, headers=SPANISH_BROWSER).text


def test_a_patient_chooses_and_it_outlasts_signing_out(people, as_patient):
    page = as_patient.post(reverse("account"), {"language": "es"}, follow=True)
    assert "Guardado." in page.text
    page = as_patient.post(reverse("account"), {"language": "tlh"}, follow=True)
    assert "Elija uno de los idiomas" in page.text
    assert language_stored(people.patient) == "es"
    assert "Olvidé mi contraseña" in as_patient.post(reverse("account_logout"), follow=True).text

    as_patient.force_login(people.patient)
    assert "Saved." in as_patient.post(reverse("account"), {"language": ""}, follow=True).text
    assert language_stored(people.patient) == ""


def test_the_switch_on_the_sign_in_page_becomes_the_patients_choice(people, client):
    speaks(people.patient, "en")
    people.patient.set_password(PASSWORD)
    people.patient.save()
    assert "Sign in" in client.get(reverse("account_login") + "?language=%00<b>").text
    assert settings.LANGUAGE_COOKIE_NAME not in client.cookies
    url = reverse("account_login") + "?language=es"
    wrong = client.post(url, {"login": people.patient.username, "password": "wrong"})
    assert "no son correctos" in wrong.text
    page = client.post(url, {"login": people.patient.email, "password": PASSWORD}, follow=True)
    assert "Hola, " in page.text
    assert language_stored(people.patient) == "es"


def test_an_admin_chooses_and_the_invitation_follows(people, as_admin, client):
    details = {"name": "Test Peña", "therapists": [people.therapist.pk], "language": "es"}
    submit(as_admin, reverse("add-patient"), **details)
    person = User.objects.get(name="Test Peña")
    submit(as_admin, reverse("edit-person", args=[person.pk]), phone="123")
    assert language_stored(person) == "es"

    printed = as_admin.post(reverse("invite", args=[person.pk])).text
    assert "Give this link to nobody" in printed
    assert "Le damos la bienvenida, Test Peña" in printed
    link = re.search(r"/join/[\w-]+/", printed)[0]
    assert "Guardar mi contraseña" in client.get(link).text
    assert "demasiado corta" in client.post(link, {"password": "abc", "again": "abc"}).text
    page = client.post(
        f"{link}?language=en", {"password": PASSWORD, "again": PASSWORD}, follow=True
    )
    assert "Before you begin" in page.text
    assert language_stored(person) == "en"


def test_the_api_leaves_the_language_alone(people, client):
    speaks(people.patient, "es")
    response = client.patch(
        reverse("api-patient-detail", args=[people.patient.patient.pk]),
        {"phone": "123"},
        "application/json",
        headers={"Authorization": f"Bearer {make_token(people.admin, 'Test', True)}"},
    )
    assert response.status_code == 200
    assert language_stored(people.patient) == "es"


def test_a_list_may_name_languages(people, as_admin):
    named = {"Español": "es", "SPANISH": "es", "es-MX": "es", "English": "en", "Polish": "", "": ""}
    rows = [f"Test {k},{k},{name},Test therapist" for k, name in enumerate(named, 1)]
    text = "\n".join(["Name,Record number,Idioma,Therapist", *rows])
    page = as_admin.post(reverse("import"), {"file": SimpleUploadedFile("a.csv", text.encode())})
    assert "Polish is not offered" in page.text
    confirmed = {"content": page.context["content"], "confirm": page.context["previewed"]}
    as_admin.post(reverse("import"), confirmed)
    added = User.objects.filter(name__regex=r"^Test \d").order_by("name")
    assert [user.language for user in added] == list(named.values())


def test_consent_is_kept_in_the_words_that_were_shown(people, as_patient):
    Consent.objects.all().delete()
    switch = f"{reverse('account')}?next={reverse('consent')}"
    assert "Qué guardamos" in as_patient.post(switch, {"language": "es"}, follow=True).text
    as_patient.post(reverse("consent"), {"agree": "on"})
    Consent.objects.update(given_at=datetime(2026, 3, 5, 12, tzinfo=UTC))
    assert "el 5 de marzo de 2026" in as_patient.get(reverse("consent")).text
    speaks(people.patient, "en")
    page = as_patient.get(reverse("consent")).text
    assert "Qué guardamos" in page
    assert "on 5 March 2026" in page


def test_consenting_in_a_browsers_spanish_makes_it_the_language_of_emails(people, as_patient):
    Consent.objects.all().delete()
    as_patient.post(reverse("consent"), {"agree": "on"}, headers=SPANISH_BROWSER)
    assert language_stored(people.patient) == "es"


def test_a_red_flag_is_read_by_each_in_their_own_language(people, as_patient, as_therapist):
    speaks(people.patient, "es")
    people.patient.clinic.questions.filter(text__contains="fever").update(text="Our own words?")
    assert "Our own words?" in as_patient.get(reverse("health-check")).text
    page = as_patient.post(
        reverse("health-check"), answers(people.patient.patient, "chest"), follow=True
    )
    assert "¿Tiene dolor o presión en el pecho? Sí." in page.text
    assert "Llame ahora a" in page.text
    theirs = as_therapist.get(reverse("checks", args=[people.patient.patient.pk]))
    assert "Do you have pain or pressure in your chest?" in theirs.text


def test_a_password_email_is_in_its_readers_language_whoever_asks(people, mail):
    speaks(people.patient, "es")
    Client().post(reverse("account_reset_password"), {"email": people.patient.email})
    asked = {"email": people.therapist.email}
    Client().post(reverse("account_reset_password"), asked, headers=SPANISH_BROWSER)
    patients, therapists = mail()
    assert patients.subject == "Elija una contraseña nueva"
    assert therapists.subject == "Choose a new password"
    link = re.search(r"/password/\S+", patients.body)[0]
    assert "Guardar mi contraseña" in Client().get(link, follow=True).text


def test_a_failure_is_explained_in_spanish_without_the_database(people, monkeypatch):
    speaks(people.patient, "es")
    client = signed_in(people.patient)
    client.get(reverse("account"))

    def away(request):
        raise OperationalError

    monkeypatch.setattr("django.contrib.auth.middleware.get_user", away)
    client.raise_request_exception = False
    assert "Algo ha fallado" in client.get(reverse("account")).text


def test_a_phone_speaks_its_patients_language(people, client):
    speaks(people.patient, "es")
    page = client.post(reverse("phone"), {"code": make_code(people.patient.patient)}, follow=True)
    assert "Este teléfono es su sensor de movimiento" in page.text
    assert 'data-label="Motion sensor"' in page.text


def test_a_readers_refusal_is_translated_or_introduced():
    assert technical("Row 3 is askew.") == "Row 3 is askew."
    with translation.override("es"):
        assert technical("The file is empty.") == "El archivo está vacío."
        assert technical("Row 3 is askew.").startswith("Hay un problema con este archivo.")


@pytest.mark.django_db(transaction=True)
async def test_a_patient_is_coached_in_spanish_and_watched_in_english(people, prescription):
    await in_thread(speaks)(people.patient, "es")
    session = await in_thread(open_session)(prescription)
    frames = performed(prescription.exercise, [Attempt(reach=35)], lead_s=LEAD_S, rate_hz=10)
    sender = await Socket.open(f"/ws/sessions/{session.pk}/", people.patient)
    await sender.hello(frames.channels)
    watcher = await Socket.open(f"/ws/sessions/{session.pk}/watch/", people.therapist)
    await watcher.until("ready")
    # Frame by frame, until the patient's socket knows that it is watched.
    for number, part in enumerate(cut_at(frames, range(len(frames))), 1):
        if any(reply.get("watched") for reply in sender.heard):
            await sender.send(encode_batch(number, part))
        else:
            await sender.stream([part], number)
    await sender.until("stored", batch=number)
    while not watcher.events:
        await watcher.send("next")
        await watcher.until("show")
    assert sender.events[-1]["text"] == "Suba un poco más la rodilla."
    assert watcher.events[-1]["text"] == "Lift your knee a little higher."
    await sender.close()
    await watcher.close()


@pytest.mark.django_db(transaction=True)
async def test_cues_from_a_paired_device_reach_the_page_in_its_language(people, prescription):
    await in_thread(speaks)(people.patient, "es")
    session = await in_thread(open_session)(prescription, Origin.DEVICE)
    page = await Socket.open(f"/ws/sessions/{session.pk}/lead/", people.patient)
    await page.until("ready")
    events = [{"text": str(ALARM)}, {"text": "A therapist's own words."}]
    news = {"type": "coached", "basis": None, "reply": {"type": "coach", "events": events}}
    await get_channel_layer().group_send(page_group(session), news)
    await page.until("coach")
    assert [event["text"] for event in page.events] == [
        "Deténgase. Ha pasado su límite de seguridad. Vuelva despacio.",
        "A therapist's own words.",
    ]
    await page.close()
