"""The pages on a plain-http name, which Chromium resolves to the test's own server."""

import shutil
from types import SimpleNamespace

from tests.processes import Server, manage

PUBLIC, OTHER = "rehab.clinic.test", "other.clinic.test"
RESOLVE = "--host-resolver-rules=MAP *.clinic.test 127.0.0.1"


def test_an_insecure_address_is_explained_to_patients_and_to_whoever_runs_the_server(
    visit, new_clinic, tmp_path
):
    folder = shutil.copytree(new_clinic, tmp_path / "clinic")
    prepare = (
        "from patients.models import *; from tests.clinic import *; from devices.pairing import *;"
        "from django.test import Client; user = User.objects.get(email='patient@clinic.invalid');"
        "client = Client(); client.force_login(user); plan = prescribe(user.patient);"
        "from patients.health import take_check; take_check(user.patient, {}, 1);"
        "_, token = pair(make_code(user.patient), 'phone', 'Phone', '');"
        "print(client.session.session_key, token, plan.pk)"
    )
    session, token, prescription = manage(folder, prepare).split()
    with Server(folder, REHAB_HOSTS=PUBLIC) as server:
        site = f"http://{PUBLIC}:{server.port}"
        person = visit(SimpleNamespace(url="http://"), RESOLVE)
        page = person.page
        for host, cause in ((OTHER, "not in REHAB_HOSTS"), (PUBLIC, "over plain http")):
            page.goto(f"http://{host}:{server.port}/sign-in/")
            person.sees("a.btn", "Go to the secure address")
            page.get_by_text("For whoever runs this server").click()
            person.sees("details", cause)
            person.inspect(f"insecure-{host.partition('.')[0]}")

        # A proxy that claims HTTPS leaves only the browser to notice.
        page.set_extra_http_headers({"X-Forwarded-Proto": "https"})
        cookies = {"session": session, "device": token}
        page.context.add_cookies([{"name": k, "value": v, "url": site} for k, v in cookies.items()])
        page.goto(f"{site}/messages/")
        person.sees(".notice", "the camera, microphone and headset cannot be used")
        page.get_by_text("For whoever runs this server").click()
        person.inspect("insecure-messages")
        page.goto(f"{site}/exercises/{prescription}/")
        person.turn_on_camera()
        person.sees("main", "Browsers allow the camera only on addresses that begin with https")
        person.inspect("insecure-camera", ".notice")
        page.goto(f"{site}/pair/phone/")
        person.sees("[data-state=insecure]", "For whoever runs this server")
        person.inspect("insecure-phone")
