"""Every page, on a phone and a desktop. Set SCREENSHOTS to a folder to keep pictures."""

import json

import pytest

from tests.processes import Server, manage, wait_until
from tests.rehab_platform.routes import PUBLIC, ROUTES

ADDRESSES = """
import json, types
from patients.invitations import invitation_path
from patients.models import User
from tests.records import full_record
from tests.rehab_platform.routes import ROUTES, address
people = {user.email.partition("@")[0]: user for user in User.objects.all()}
record = full_record(types.SimpleNamespace(**people), "Some words")
record.invitation = invitation_path(people["colleague"]).split("/")[2]
print(json.dumps({name: address(name, record) for name in ROUTES}))
"""


def test_every_route_that_is_a_page(visit, server):
    addresses, seen = json.loads(manage(server.folder, ADDRESSES)), set()
    for who in ("anonymous", "patient", "therapist", "admin"):
        visitor = visit(server) if who == "anonymous" else visit(server).sign_in(who)
        for name, (method, _, allowed) in ROUTES.items():
            if method != "get" or who not in allowed or (allowed == PUBLIC and who != "anonymous"):
                continue
            answer = visitor.page.request.get(server.url + addresses[name])
            if (
                "<html" in answer.body()[:200].decode(errors="ignore")
                and (who, answer.url) not in seen
            ):
                seen.add((who, answer.url))
                visitor.page.goto(answer.url)
                visitor.inspect(f"{who}-{name}")
        visitor.page.close()
    assert len(seen) > 70


@pytest.mark.illustrates
def test_the_demo_has_something_to_show_on_each_main_page(visit, tmp_path):
    with Server(tmp_path / "demo", "demo") as demo:
        visitor = visit(demo)

        def follow(link, name, ready="h1"):
            visitor.goes(link)
            visitor.inspect(f"demo-{name}", ready)

        visitor.page.goto(demo.url)
        visitor.inspect("demo-sign-in")
        follow("Therapist", "triage")
        for reason in ("Suspended", "Unanswered", "Missed", "Ready for"):
            visitor.sees("#triage", reason)
        for reason in ("Pain rising", "Range falling"):
            visitor.sees("#triage", reason)
        follow("Review the suspension", "suspension")
        visitor.goes("Triage")
        follow("Passed a safety limit", "review", "#curves canvas")
        visitor.page.locator("[data-watch]").first.click()
        visitor.illustrate("review", 1380, 1440)
        wait_until(lambda: demo.rows("select * from assessment_moment"), 300)
        visitor.goes("Triage")
        visitor.sees("#triage", "Abnormal")
        follow("Abnormal", "anomalies", "#phase canvas")
        visitor.page.locator("#flags [data-watch]").first.click()
        visitor.illustrate("anomalies", 1060, 1440)
        follow("The clinic's", "norm")
        visitor.goes("Exercises")
        follow("Models", "models")
        for kind, ready in (("Fault", ".matrix"), ("Rating", ".scatter"), ("Pain", ".matrix")):
            follow(f"{kind} model", f"{kind}-model", ready)
            visitor.sees("#versions", "Trained on simulated people")
            visitor.goes("Models")
        visitor.goes("Patients", "Amina")
        visitor.page.locator("#sessions tbody a").first.click()
        visitor.inspect("demo-pain", ".strip")
        follow("Messages", "inbox", ".listed")
        follow("Patients", "patients")
        games = "select * from exercises_session where activity = 'best-salesman' and ending != ''"
        wait_until(lambda: len(demo.rows(games)) == 4, 300)
        follow("Tomás", "activities", ".weeks-chart")
        follow("Over the weeks Explore", "arms", ".weeks-chart")
        visitor.goes("Patients", "Tomás")
        follow("Over the weeks Best", "gestures", ".matrix")
        visitor.goes("Patients")
        follow("Margaret", "patient", ".trends canvas")
        follow("Visits", "visits")
        visitor.sees("main", "Margaret")
        follow("Questionnaires", "questionnaires")
        follow("Monitoring", "monitoring", "tbody .tag")
        visitor.goes("Sign out")
        follow("Clinic admin", "clinic")
        follow("Margaret", "registration")
        visitor.goes("Sign out")
        follow("Exercise with your webcam", "today")
        follow("Messages", "messages", ".said")
        follow("Watch the replay", "moment", "#replay canvas")
        follow("Progress", "progress", ".bars")
        follow("See or correct", "summary")
        visitor.goes("Today")
        visitor.start().inspect("demo-exercise", "#demonstration canvas")
        visitor.goes("Watch an example")
        visitor.press("Play the example")
        visitor.sees("#count", "1")
        visitor.inspect("demo-live", "#garden canvas")
        visitor.press("Stop")
        visitor.inspect("demo-stopping", "#stopping")
