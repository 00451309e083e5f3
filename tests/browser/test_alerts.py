"""From a therapist's or a patient's button to a notification, through a stand-in push service."""

from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from patients.health import take_check
from patients.messaging import send_message
from patients.models import PushMessage, PushSubscription
from patients.push.tasks import deliver_push
from tests.clinic import cast
from tests.processes import PASSWORD, Server, wait_until
from tests.push_service import standing_in

# Stands in for the browser's own subscribing, which would contact its maker's service.
SUBSCRIBING = """
const held = () => {
  const details = JSON.parse(localStorage.subscription ?? "null");
  const key = (localStorage.serverKey ?? "").replaceAll("-", "+").replaceAll("_", "/");
  return details && {
    endpoint: details.endpoint,
    options: { applicationServerKey: Uint8Array.from(atob(key), (c) => c.charCodeAt(0)).buffer },
    toJSON: () => ({ keys: { p256dh: details.p256dh, auth: details.auth } }),
    unsubscribe: async () => {
      localStorage.removeItem("subscription");
      await window.unsubscribed?.();
    },
  };
};
const atFirst = held();
// A real subscription outlasts the wipe of signing out.
PushManager.prototype.getSubscription = async () =>
  held() ?? (localStorage.serverKey ? null : atFirst);
PushManager.prototype.subscribe = async ({ applicationServerKey }) => {
  localStorage.serverKey = applicationServerKey;
  localStorage.subscription = JSON.stringify(await subscribeAtStandIn(applicationServerKey));
  return held();
};
"""
SHOWN = """async () => {
  const worker = await navigator.serviceWorker.getRegistration("/static/dist/push/");
  return (await worker.getNotifications()).map((one) => [one.title, one.data]);
}"""


@pytest.fixture
def people(live_server, monkeypatch):
    """The server runs in this process, since only the tests' settings admit the stand-in."""
    # Playwright keeps an event loop in this thread.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
    return cast(PASSWORD)


def subscriber(visit, live_server, service):
    """A visitor, and a function that hands their browser a push message."""
    person = visit(SimpleNamespace(url=live_server.url, domain=Server.domain))
    page = person.page
    page.add_init_script(SUBSCRIBING)
    page.expose_function("subscribeAtStandIn", lambda key: service.subscribe(key))
    devtools, workers = page.context.new_cdp_session(page), []
    devtools.on(
        "ServiceWorker.workerRegistrationUpdated", lambda e: workers.extend(e["registrations"])
    )
    devtools.send("ServiceWorker.enable")

    def show_the_message():
        deliver_push(PushMessage.objects.get().pk)
        [message] = service.messages
        worker = [one for one in workers if one["scopeURL"].endswith("/push/")][-1]
        to = {"origin": live_server.url, "registrationId": worker["registrationId"]}

        def shown():
            devtools.send("ServiceWorker.deliverPushMessage", to | {"data": message.text})
            # A notification that is listed before it is on the screen can be dropped.
            page.wait_for_timeout(1500)
            return page.evaluate(SHOWN)[:1]

        return wait_until(shown, 20)

    return person, show_the_message


def test_a_patient_is_notified_until_signing_out(people, visit, live_server, settings):
    with standing_in(settings) as service:
        patient, show_the_message = subscriber(visit, live_server, service)
        page, ended = patient.page, []
        page.expose_function("unsubscribed", lambda: ended.append(True))
        page.context.grant_permissions(["notifications"])
        patient.sign_in("patient").goes("Reminders and notifications")
        patient.inspect("notifications-off")
        patient.goes("Turn on notifications", "Turn on reminders")
        patient.sees("#notifications", "Notifications are on")
        patient.inspect("notifications-on")

        send_message(people.therapist, people.patient.patient, "About your knee")
        assert show_the_message() == [["Something is waiting for you", "/"]]

        with page.expect_response("**/subscription/"):
            page.goto(live_server.url)
        patient.press("Sign out")
        expect(page.get_by_label("Password")).to_be_visible()
        assert (ended, page.evaluate(SHOWN)) == ([True], [])
        assert not PushSubscription.objects.exists()


def test_alerts_are_turned_on_shown_and_ended(people, visit, live_server, settings):
    with standing_in(settings) as service:
        therapist, show_the_message = subscriber(visit, live_server, service)
        page = therapist.page
        therapist.sign_in("therapist").sees("#push", "Red flags cannot reach you")
        therapist.inspect("alerts-prompt")
        page.context.grant_permissions([])
        therapist.press("Turn on alerts")
        therapist.sees("#push-error", "Notifications are blocked")
        page.context.grant_permissions(["notifications"])
        therapist.press("Turn on alerts")
        therapist.sees("#push", "Alerts are on in this browser")

        # A subscription that the browser has dropped is replaced at the next visit.
        page.evaluate("() => localStorage.removeItem('subscription')")
        therapist.goes("My alerts")
        renewed = PushSubscription.objects.exclude(endpoint__endswith="/push/0")
        # The stand-in answers only while Playwright is being called.
        wait_until(lambda: page.title() and renewed.exists())

        take_check(people.patient.patient, {}, 9)
        assert show_the_message() == [["A patient needs you now", "/triage/"]]
        therapist.sees("main", "Last sent to it")
        therapist.inspect("alerts")

        therapist.press("Sign out")
        expect(page.get_by_label("Password")).to_be_visible()
        assert not PushSubscription.objects.exists()
