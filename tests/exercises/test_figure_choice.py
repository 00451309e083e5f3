"""A patient's choice of figure."""

import pytest
from django.urls import reverse

from exercises.catalogue import Entry
from exercises.demonstration import demonstration_of
from exercises.prescribing import suggested_prescription
from motion.figure.looks import BODIES, DEFAULT_BODY, SKINS
from tests.conftest import signed_in

PAGE = reverse("choose-figure")


def figure_of(patient):
    patient.refresh_from_db()
    return demonstration_of(suggested_prescription(patient, Entry("squat")))["figure"]


def test_every_figure_is_offered_and_the_chosen_one_shows_the_exercises(patient):
    client = signed_in(patient.user)
    page = client.get(PAGE).text
    assert all(f'value="{key}"' in page for key in (*BODIES, *SKINS))
    assert f'value="{DEFAULT_BODY}" checked' in page

    answer = client.post(f"{PAGE}?next=/today/", {"body": "young-man", "skin": "dark"})
    assert answer.url == "/today/"
    assert "young-man.glb" in (figure := figure_of(patient))["url"]
    assert figure["skin"] == SKINS["dark"]
    assert 'value="young-man" checked' in client.get(PAGE).text


@pytest.mark.parametrize("sent", [{"body": "robot", "skin": "dark"}, {"body": "young-man"}])
def test_a_figure_that_is_not_offered_is_refused(patient, sent):
    assert "Choose a figure and a skin tone." in signed_in(patient.user).post(PAGE, sent).text
    patient.refresh_from_db()
    assert (patient.figure_body, patient.figure_skin) == ("", "")
