"""Every route, tried as everybody. A route with no line here fails."""

import pytest
from django.db import transaction
from django.http import HttpResponse
from django.urls import URLResolver, get_resolver, path, reverse

from assessment.urls import socket_patterns
from exercises.sessions import start_session
from patients.models import AuditEvent, Precaution
from rehab_platform import urls
from tests.clinic import scored_session
from tests.sockets import Socket, in_thread

PATIENT, THERAPIST = {"patient"}, {"therapist"}
PATIENTS, ADMINS = {"patient", "other_patient"}, {"admin", "outside_admin"}
THERAPISTS = {"therapist", "colleague", "outside_therapist"}
EVERYONE = PATIENTS | THERAPISTS | ADMINS
PUBLIC = EVERYONE | {"anonymous"}

# The method, the record in the address, and who gets an answer.
ROUTES = {
    "healthz": ("get", None, PUBLIC),
    "account_login": ("get", None, PUBLIC),
    "account_inactive": ("get", None, PUBLIC),
    "account_logout": ("get", None, EVERYONE),
    "home": ("get", None, EVERYONE),
    "translations": ("get", None, EVERYONE),
    "today": ("get", None, PATIENTS),
    "exercise": ("get", "prescription", PATIENT),
    "example": ("get", "prescription", PATIENT | THERAPIST),
    "start-session": ("post", "prescription", PATIENT),
    "summary": ("get", "session", PATIENT),
    "patient-list": ("get", None, THERAPISTS),
    "patient": ("get", "patient", THERAPIST),
    "clinic": ("get", None, ADMINS),
    "review": ("get", "session", THERAPIST),
    "replay": ("get", "session", THERAPIST),
    "score-again": ("post", "session", THERAPIST),
    "make-reference": ("post", "repetition", THERAPIST),
    "choose-exercise": ("get", "patient", THERAPIST),
    "prescribe": ("get", "exercise", THERAPIST),
    "edit-prescription": ("get", "prescription", THERAPIST),
    "end-prescription": ("post", "prescription", THERAPIST),
    "clear-reference": ("post", "prescription", THERAPIST),
    "precautions": ("get", "patient", THERAPIST),
    "lift-precaution": ("post", "precaution", THERAPIST),
}
SOCKETS = {"ws/sessions/<uuid:pk>/": PATIENT, "ws/examples/<int:pk>/": PATIENT | THERAPIST}

urlpatterns = [*urls.urlpatterns, path("forgotten/", lambda request: HttpResponse("secret"))]


def names(patterns):
    for pattern in patterns:
        yield from (
            names(pattern.url_patterns) if isinstance(pattern, URLResolver) else [pattern.name]
        )


def test_every_route_has_an_expectation():
    assert sorted(names(get_resolver().url_patterns)) == sorted(ROUTES)
    assert {str(pattern.pattern) for pattern in socket_patterns} == set(SOCKETS)


@pytest.mark.parametrize("name", ROUTES)
def test_pages(people, prescription, client, name):
    method, record, allowed = ROUTES[name]
    patient, session = prescription.patient, scored_session(prescription, 1)
    precaution = Precaution.objects.create(patient=patient, measure="knee_flexion", most_deg=150)
    arguments = {
        "patient": [patient.pk],
        "exercise": [patient.pk, "squat"],
        "prescription": [prescription.pk],
        "precaution": [precaution.pk],
        "session": [session.pk],
        "repetition": [session.pk, 1],
    }
    request, url = getattr(client, method), reverse(name, args=arguments.get(record))
    response = request(url)
    assert response.status_code == 200 if allowed == PUBLIC else "sign-in" in response.url
    for who, user in vars(people).items():
        with transaction.atomic():
            client.force_login(user)
            AuditEvent.objects.all().delete()
            status = request(url).status_code
            assert status < 400 if who in allowed else status == 404, who
            if record:
                audited = AuditEvent.objects.filter(actor=user, patient=patient).exists()
                assert audited == (who in allowed)
            transaction.set_rollback(True)
        client.cookies.clear()


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("route", SOCKETS)
async def test_sockets(people, prescription, route):
    session = await in_thread(start_session)(prescription)
    url = "/" + route.replace("<uuid:pk>", str(session.pk)).replace(
        "<int:pk>", str(prescription.pk)
    )
    visitors = [(who, user, "http://localhost") for who, user in vars(people).items()]
    visitors += [("anonymous", None, "http://localhost")]
    visitors += [("another site", people.patient, "http://localhost:81")]
    for who, user, origin in visitors:
        socket = await Socket.open(url, user, origin)
        answer = await socket.hello(["head.x", "head.y", "head.z"])
        assert answer["type"] == ("ready" if who in SOCKETS[route] else "error"), who
        await socket.close()


@pytest.mark.urls(__name__)
def test_a_view_that_names_no_role_is_reached_by_nobody(people, client):
    assert client.get("/forgotten/").status_code == 302
    for user in vars(people).values():
        client.force_login(user)
        assert client.get("/forgotten/").status_code == 404


def test_lists_hold_only_ones_own_patients(people, client):
    expected = {"therapist": (1, 0), "colleague": (0, 1), "admin": (1, 1), "outside_admin": (0, 0)}
    for who, shown in expected.items():
        client.force_login(getattr(people, who))
        text = client.get("/", follow=True).text
        assert ("Test patient" in text, "Test neighbour" in text) == shown


def test_an_admin_sees_prescriptions_but_nothing_clinical(people, prescription, client):
    scored_session(prescription, 1, "pain")
    prescription.patient.condition = "A private diagnosis"
    prescription.patient.save()
    client.force_login(people.admin)
    text = client.get(reverse("clinic")).text
    assert "Knee lift, right" in text
    assert not any(word in text.lower() for word in ("diagnosis", "pain", "score", "°"))


def test_signing_in(people, client):
    people.patient.set_password("a long test phrase")
    people.patient.save()
    details = {"login": "PATIENT@clinic.invalid", "password": "a long test phrase"}
    assert "not correct" in client.post(reverse("account_login"), details | {"password": "x"}).text
    page = client.post(reverse("account_login"), details, follow=True)
    assert "Hello, Test" in page.text
    assert page["Cache-Control"] == "no-store"
    assert "default-src 'self'" in page["Content-Security-Policy"]
