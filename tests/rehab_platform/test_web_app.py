"""The server's part in installing the portal, and in signing out of it."""

import pytest
from django.contrib.sessions.models import Session
from django.contrib.staticfiles import finders
from PIL import Image

from rehab_platform import settings as product_settings
from rehab_platform.signing_out import ended_cookie
from tests.conftest import signed_in


def test_the_manifests_icons_are_as_it_says(people):
    icons = signed_in(people.patient).get("/manifest.webmanifest").json()["icons"]
    assert {icon["purpose"] for icon in icons} == {"any", "maskable"}
    for icon in icons:
        with Image.open(finders.find(icon["src"].removeprefix("/static/"))) as picture:
            assert f"{picture.width}x{picture.height}" == icon["sizes"]


def test_the_page_that_browsers_keep_is_the_same_for_everybody(people):
    one, other = (
        signed_in(user).get("/offline/") for user in (people.patient, people.other_patient)
    )
    assert one.text == other.text
    assert people.patient.clinic.name not in one.text


@pytest.mark.parametrize(
    "name", ["base.js", "app.css", "service-worker.js", "pose/litert_wasm_internal.wasm"]
)
def test_an_upgrade_is_seen_at_once(settings, client, name):
    settings.MIDDLEWARE = product_settings.MIDDLEWARE
    assert client.head(f"/static/dist/{name}")["Cache-Control"] == "no-cache"


def test_without_its_script_signing_out_warns_and_then_clears_the_browser(people):
    client = signed_in(people.patient)
    warned = client.post("/sign-out/", {"unchecked": ""}, follow=True)
    assert "signing out deletes it for good" in warned.text
    assert "Clear-Site-Data" not in warned
    assert client.post("/sign-out/")["Clear-Site-Data"] == '"storage"'
    assert not Session.objects.exists()


def test_a_sign_in_that_ran_out_clears_nothing(people):
    client = signed_in(people.patient)
    Session.objects.all().delete()
    for answer in (client.get("/"), client.get("/sign-in/"), client.post("/sign-out/")):
        assert "Clear-Site-Data" not in answer


def test_a_sign_out_with_no_network_takes_effect_at_the_next_request(people):
    client = signed_in(people.patient)
    client.cookies[ended_cookie()] = "1"
    answer = client.get("/progress/")
    assert answer["Location"].startswith("/sign-in/")
    assert answer.cookies[ended_cookie()]["max-age"] == 0
    assert not Session.objects.exists()
