"""Every route, tried as everybody."""

import pytest
from django.db import connection, transaction
from django.http import HttpResponse
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import URLResolver, get_resolver, path, reverse

from exercises.catalogue import entry_of
from exercises.models import Item, Origin
from exercises.programmes import copy_programme
from exercises.sessions import open_session
from exercises.stage_progression import enrol
from learning.models import Flag
from learning.norms.flags import comment_on
from learning.norms.recordings import add_session
from patients.consent import give_consent
from patients.health import lift_suspensions, take_check
from patients.invitations import invitation_path
from patients.messaging import send_message
from patients.models import AuditEvent, Role
from patients.notes import write_note
from patients.people import add_person
from patients.tokens import make_token
from rehab_platform import urls
from rehab_platform.asgi import socket_patterns
from tests.clinic import admit, past_session, prescribe, scored_session
from tests.conftest import signed_in
from tests.learning.norms import LEANING, norm_in_use
from tests.paired import paired
from tests.patients.carers import add_carer
from tests.records import full_record
from tests.rehab_platform.routes import PUBLIC, ROUTES, SHARED, SOCKETS, address
from tests.sockets import Socket, in_thread
from tests.visits.routes import SOCKETS as VISIT_SOCKETS

urlpatterns = [*urls.urlpatterns, path("forgotten/", lambda request: HttpResponse("secret"))]

# allauth's own answer to somebody who has no second factor to act on.
NO_SECOND_FACTOR = {"mfa_deactivate_totp", "mfa_view_recovery_codes", "mfa_download_recovery_codes"}
# They let the visitor in, and then refuse an empty form.
NEED_FIELDS = {"pair", "start-guided", "guided-progress", "finish-guided", "record-framing"}
NEED_FIELDS |= {"offline-work"}
NEED_FIELDS |= {name for name in ROUTES if name.endswith("-suggestion")}


def names(patterns):
    for pattern in patterns:
        yield from (
            names(pattern.url_patterns) if isinstance(pattern, URLResolver) else [pattern.name]
        )


def visitor(user):
    client = signed_in(user)
    client.defaults["HTTP_AUTHORIZATION"] = f"Bearer {make_token(user, 'Test', True)}"
    return client


def pages_for(people, record):
    """Each page that can be fetched, with somebody who may."""
    record.invitation = invitation_path(people.colleague).split("/")[2]
    clients = {who: visitor(getattr(people, who)) for who in ("patient", "therapist", "admin")}
    clients["carer"] = visitor(record.carer.user)
    for name, (method, _, allowed) in ROUTES.items():
        for who in allowed & clients.keys() if method == "get" else ():
            yield (name, who), clients[who], address(name, record)


def test_every_route_has_an_expectation():
    assert sorted(names(get_resolver().url_patterns)) == sorted(ROUTES)
    assert {str(pattern.pattern) for pattern in socket_patterns} == {*SOCKETS, *VISIT_SOCKETS}


@pytest.mark.parametrize(
    "other_verbs",
    [
        pytest.param((), marks=pytest.mark.e2e),
        pytest.param(("get", "post", "patch"), marks=pytest.mark.slow),
    ],
)
def test_every_route_as_everybody(people, other_verbs):
    for user in vars(people).values():
        user.set_password("a long test phrase")
        user.save()
    record, wrong = full_record(people), []
    record.invitation = invitation_path(people.colleague).split("/")[2]
    clients = {"anonymous": Client()} | {who: visitor(user) for who, user in vars(people).items()}
    record.carer.user.set_password("a long test phrase")
    record.carer.user.save()
    clients["carer"] = visitor(record.carer.user)
    AuditEvent.objects.all().delete()
    for name, (method, rows, allowed) in ROUTES.items():
        for who, client in clients.items():
            # Whoever is refused is refused whatever the method.
            for verb in [method] if who in allowed else other_verbs or [method]:
                with transaction.atomic():
                    response = getattr(client, verb)(address(name, record))
                    audited = AuditEvent.objects.filter(patient=record.patient).exists()
                    transaction.set_rollback(True)
                status = response.status_code
                if who in allowed:
                    fine = status < 400 or (name in NO_SECOND_FACTOR and status == 404)
                    fine |= name in NEED_FIELDS and status in (400, 409)
                elif who == "anonymous":
                    fine = status == 401 or response.get("Location", "").startswith("/sign-in/")
                else:
                    fine = status == 404 or (verb != method and status == 405)
                if rows and rows[0] not in SHARED and allowed != PUBLIC and rows[0][0] != "=":
                    fine &= audited == (who in allowed)
                if not fine:
                    wrong.append((name, verb, who, status, audited))
    assert wrong == []


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("route", SOCKETS)
async def test_sockets(people, prescription, route):
    origin = Origin.DEVICE if "lead" in route or "devices" in route else Origin.CAMERA
    session = await in_thread(open_session)(prescription, origin)
    url = "/" + route.replace("<uuid:pk>", str(session.pk)).replace(
        "<int:pk>", str(prescription.pk)
    )
    visitors = [(who, user, "http://localhost") for who, user in vars(people).items()]
    carer = await in_thread(add_carer)(prescription.patient)
    visitors += [("anonymous", None, "http://localhost"), ("carer", carer.user, "http://localhost")]
    visitors += [
        ("another site", getattr(people, who), "http://localhost:81") for who in SOCKETS[route]
    ]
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


def test_no_page_shows_anything_of_another_caseload_or_clinic(people):
    full_record(people)
    for who in ("other_patient", "colleague", "outside_therapist", "outside_admin"):
        client = visitor(getattr(people, who))
        for name, (method, rows, allowed) in ROUTES.items():
            if method == "get" and not rows and who in allowed:
                assert b"Test patient" not in client.get(reverse(name)).content, (name, who)


def test_an_admin_sees_nothing_clinical(people):
    record = full_record(people)
    record.patient.episodes.update(description="A diagnosis")
    record.patient.precautions.update(reason="A diagnosis", instruction="A diagnosis")
    write_note(people.therapist, record.patient, "A diagnosis")
    send_message(people.patient, record.patient, "A diagnosis")
    for (name, who), client, url in pages_for(people, record):
        text = client.get(url).content.decode(errors="ignore") if who == "admin" else ""
        assert not any(word in text for word in ("A diagnosis", "≤ 90°", "/ 100", "/ 10<")), name


def test_users_text_stays_text_on_every_page(people):
    markup = '</script><img src=x onerror="alert(1)">%s{{ 7 }}'
    record, shown = full_record(people, markup), set()
    for user in vars(people).values():
        user.name = markup
        user.save()
    people.admin.clinic.name = people.admin.clinic.consent_text = markup
    people.admin.clinic.save()
    for (name, _), client, url in pages_for(people, record):
        response = client.get(url)
        if "html" in response.get("Content-Type", ""):
            assert "<img src=x" not in response.text, name
            shown |= {name} if "&lt;img src=x" in response.text else set()
    assert len(shown) > 50


@pytest.mark.slow
def test_no_page_takes_more_queries_for_more_rows(people):
    record, therapist, clinic = full_record(people), people.therapist, people.admin.clinic
    pages = list(pages_for(people, record))

    def grow():
        for patient in (record.patient, admit(therapist), admit(therapist)):
            patient.therapists.add(people.colleague)
            past_session(prescribe(patient, exercise="hip-flexion"), 1, pain=9, alarms=1)
            open_session(patient.prescriptions.latest("pk"))
            take_check(patient, {}, 9)
            lift_suspensions(
                therapist, patient, patient.suspensions.values_list("pk", flat=True), "Fine"
            )
            take_check(patient, {}, 1 if patient == record.patient else 9)
            send_message(patient.user, patient, "Hello")
            write_note(therapist, patient, "Noted")
            give_consent(patient)
            paired(patient)
            patient.dealt_with.create(evidence=[], reason="Seen", by=therapist)
            template = copy_programme(
                therapist, record.template, name=f"Copy {AuditEvent.objects.count()}"
            )
            enrol(therapist, patient, template, "left", patient.today(), ())
        add_person(clinic, Role.THERAPIST, "Test new", "")
        make_token(therapist, "Another", False)
        record.prescription.history.create(by=therapist, action="paused")
        entry_of(clinic, record.own.definition.slug).fill(Item(stage=record.stage)).save()
        entry_of(clinic, "squat").fill(Item(group=record.group)).save()
        clinic.groups.create(name="More")
        session = scored_session(record.prescription, [LEANING] * (2 + Flag.objects.count()))
        add_session(therapist, record.slot, session)
        comment_on(therapist, record.flag, "Again")
        norm_in_use(therapist)

    def queries():
        counts = {}
        for key, client, url in pages:
            client.get(url)
            with CaptureQueriesContext(connection) as made:
                client.get(url)
            # Whether an idle session is renewed depends on the clock.
            counts[key] = sum("SELECT" in query["sql"][:7] for query in made)
        return counts

    grow()
    few = queries()
    grow()
    assert {key: (few[key], count) for key, count in queries().items() if count > few[key]} == {}
