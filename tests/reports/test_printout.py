"""The printed programme agrees with what is prescribed, and can be read."""

import io
import re
from collections import Counter
from datetime import UTC, date, datetime, timedelta

import pytest
import qrcode
import time_machine
from django.urls import reverse
from pypdf import PdfReader
from pypdf.generic import ContentStream

from exercises.catalogue import entry_of
from exercises.prescribing import suggested_prescription
from patients.health import take_check
from patients.models import AuditEvent, User
from patients.tokens import make_token
from reports.pdf.document import MARGIN
from reports.printout.contents import contents_of
from reports.printout.drawings import TickBoxes
from tests.clinic import past_session, prescribe
from tests.conftest import signed_in
from tests.patients.carers import add_carer

THURSDAY, EVERY_DAY = date(2027, 3, 4), list(range(7))


@pytest.fixture(autouse=True)
def on_a_thursday():
    with time_machine.travel(datetime(2027, 3, 4, 10, tzinfo=UTC)):
        yield


def given(patient, slug, **changes):
    prescription = suggested_prescription(patient, entry_of(patient.user.clinic, slug))
    usual = {"days": EVERY_DAY, "days_a_week": None, "times_a_day": 1, "every_hours": None}
    for name, value in (usual | {"starts_on": THURSDAY - timedelta(10)} | changes).items():
        setattr(prescription, name, value)
    prescription.save()
    return prescription


def printed(client, patient, query=""):
    response = client.get(reverse("printed-programme", args=[patient.pk]) + query)
    assert response["Content-Type"] == "application/pdf"
    return PdfReader(io.BytesIO(response.content)).pages


def words(*pages):
    """Without the line at the foot of each page."""
    texts = (re.sub(r"4 [Mm]ar 2027 · \d+/\d+.*", "", page.extract_text()) for page in pages)
    return " ".join(" ".join(texts).split())


def rectangles(page):
    """Each as x, y and width on the page. Nothing that draws one is turned or scaled."""
    origins = [(0.0, 0.0)]
    for values, operator in ContentStream(page.get_contents(), page.pdf).operations:
        x, y = origins[-1]
        if operator == b"q":
            origins.append((x, y))
        elif operator == b"Q":
            origins.pop()
        elif operator == b"cm":
            origins[-1] = (x + values[4], y + values[5])
        elif operator == b"re":
            yield x + values[0], y + values[1], float(values[2])


def test_it_says_what_is_prescribed_and_only_that(people, patient, as_therapist):
    people.admin.clinic.phone = "555 0100"
    people.admin.clinic.save()
    slide = given(patient, "heel-slide", side="left", sets=2, repetitions=8, times_a_day=3)
    slide.note, slide.pain_allowed = "<b>Gently</b> & slowly", 3
    slide.save()
    squat = given(patient, "mini-squat")
    paused = given(patient, "ankle-pumps", is_paused=True)
    given(patient, "heel-slide", side="left", is_paused=True)
    ended = given(patient, "bridge", ended_on=THURSDAY)
    later = given(patient, "quad-set", starts_on=THURSDAY + timedelta(7))
    patient.precautions.create(
        type="weight-bearing",
        limb="leg",
        side="left",
        weight_bearing="none",
        reason="For staff",
        ends_on=date(2027, 3, 20),
    )
    text = words(*printed(as_therapist, patient))
    for expected in (
        "Printed on 4 March 2027",
        "If yes to any of these: Call 112 now. • Do you have pain or pressure in your chest?",
        "Your clinic: 555 0100",
        "Put no weight on your left leg. Until at least 20 March.",
        "lasts until your therapist ends it",
        f"Do not do these for now • {paused} • {squat} • {later}. Starts on 11 March.",
        f"1. {slide} Start like this Move to here 2 sets of 8 3 times a day",
        "Pain up to 3 out of 10",
        *slide.info.steps,
        "From your therapist: <b>Gently</b> & slowly",
    ):
        assert expected in text
    assert "left" in str(slide)
    for absent in (squat.info.steps[-1], paused.info.steps[-1], ended.name, "For staff", "suspend"):
        assert absent not in text
    assert AuditEvent.objects.filter(patient=patient, action="printed the programme").count() == 1


def test_a_limit_is_repeated_at_each_exercise_that_it_shortens(patient, as_patient):
    for slug in ("heel-slide", "hip-knee-flexion", "ankle-pumps"):
        given(patient, slug, side="left", target_high=84, note="The end.")
    patient.precautions.create(measure="hip_flexion", most_deg=70, side="left")
    patient.precautions.create(measure="knee_flexion", most_deg=100, side="left")
    slide, lift, pumps, _grid = words(*printed(as_patient, patient)).split("The end.")
    assert "steps say more. Do not bend your left knee more than 100°." in slide
    assert "steps say more. Do not bend your left hip more than 70°." in lift
    assert "Stop early" not in pumps


def test_the_grid_has_a_box_for_each_time_that_is_due(patient, as_patient):
    thrice = prescribe(patient, times_a_day=3)
    past_session(thrice, 0)
    given(patient, "ankle-pumps", every_hours=1, times_a_day=10, last_day=date(2027, 3, 6))
    given(patient, "quad-set", days=[0, 2, 4])
    given(patient, "bridge", starts_on=date(2027, 3, 9))
    met = prescribe(patient, days_a_week=3, starts_on=THURSDAY - timedelta(10))
    for days_ago in (1, 2, 3):
        past_session(met, days_ago)
    exercises = contents_of(patient).exercises
    # Thursday to Wednesday.
    assert [[day.times for day in one.week] for one in exercises] == [
        [3, 3, 3, 3, 3, 3, 3],
        [10, 10, 10, 0, 0, 0, 0],
        [0, 1, 0, 0, 1, 0, 1],
        [0, 0, 0, 0, 0, 1, 1],
        [0, 0, 0, 0, 1, 1, 1],
    ]
    assert [day.done for day in exercises[0].week] == [1, 0, 0, 0, 0, 0, 0]

    grid = printed(as_patient, patient)[-1]
    column = (float(grid.mediabox.width) - 2 * MARGIN) / 7
    squares = [x for x, _y, width in rectangles(grid) if width == TickBoxes.SIDE]
    by_day = Counter(int((x - MARGIN) // column) for x in squares)
    assert [by_day[day] for day in range(7)] == [13, 14, 13, 3, 4, 4, 5]
    assert "Any 3 days a week" in words(grid)


def test_a_suspension_is_said_first_and_on_every_page(patient, as_patient):
    given(patient, "heel-slide")
    take_check(patient, {patient.user.clinic.questions.get(text__contains="fever"): True}, 1)
    pages = printed(as_patient, patient)
    assert words(pages[0]).startswith("Do not exercise for now Your exercises are suspended")
    assert "on 4 March: See a doctor or a nurse today." in words(pages[0])
    assert all("Do not exercise for now" in words(page) for page in pages)


def test_it_is_in_the_patients_language_whoever_asks(people, patient, as_therapist, client):
    given(patient, "heel-slide", times_a_day=3)
    carer = add_carer(patient).user
    User.objects.filter(pk=carer.pk).update(language="es")
    assert "3 times a day" in words(*printed(signed_in(carer), patient))

    User.objects.filter(pk=patient.user_id).update(language="es")
    text = words(*printed(as_therapist, patient))
    assert "3 veces al día" in text
    assert not {"the", "your", "and"} & set(text.lower().split())
    headers = {"Authorization": f"Bearer {make_token(people.therapist, 'Test', False)}"}
    url = reverse("api-printed-programme", args=[patient.pk])
    answer = client.get(url, headers=headers | {"Accept": "application/pdf"})
    assert words(*PdfReader(io.BytesIO(answer.content)).pages) == text
    assert list(client.get(f"{url}?paper=a5", headers=headers).json()) == ["paper"]


def test_the_code_is_the_portals_address_and_no_more(patient, as_patient, settings):
    settings.SITE_URL = "https://rehab.example.org"
    code = qrcode.QRCode(border=0)
    code.add_data("https://rehab.example.org/")
    [page] = printed(as_patient, patient)[:1]
    drawn = list(rectangles(page))
    left, top = min(x for x, _, _ in drawn), max(y for _, y, _ in drawn)
    assert {(round((top - y) / side), round((x - left) / side)) for x, y, side in drawn} == {
        (row, column)
        for row, modules in enumerate(code.get_matrix())
        for column, is_dark in enumerate(modules)
        if is_dark
    }


def test_25_exercises_and_long_names_stay_whole_and_large(patient, as_patient):
    User.objects.filter(pk=patient.user_id).update(name="Wolfeschlegelstein" * 6)
    slugs = ("heel-slide", "quad-set", "bridge", "ankle-pumps", "mini-squat")
    all_given = [
        given(patient, slugs[k % 5], note=f"{'Long words ' * k}End {k}.") for k in range(25)
    ]
    pages, sizes = printed(as_patient, patient, "?paper=letter"), set()
    assert pages[0].mediabox.width == 612
    for page in pages:
        page.extract_text(visitor_text=lambda text, *more: text.strip() and sizes.add(more[-1]))
    assert min(sizes) == 16
    texts = [words(page) for page in pages]
    for k, prescription in enumerate(all_given):
        [own] = (text for text in texts if f"End {k}." in text)
        whole = (f"{k + 1}. {prescription} ", f"End {k}.", prescription.info.steps[-1])
        assert re.search(".*".join(map(re.escape, whole)), own)
        assert any(f"{k + 1}. {prescription}: Every day" in text for text in texts)


def test_an_exercise_s_common_mistakes_follow_its_steps(as_therapist, patient):
    given(patient, "buttock-squeeze")
    text = words(*printed(as_therapist, patient))
    assert "Then relax. Try to avoid: Holding your breath. Arching your back." in text
