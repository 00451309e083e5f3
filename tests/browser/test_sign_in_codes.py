"""From a therapist's screen to a patient's phone, with no password."""

from playwright.sync_api import expect


def test_a_scanned_code_signs_a_new_patient_in(therapist, visit, server):
    therapist.goes("Patients", "Add a patient")
    therapist.page.get_by_label("Name", exact=True).fill("Test scanner")
    therapist.page.get_by_label("Condition").select_option("knee-replacement")
    therapist.choose("Right")
    therapist.page.get_by_label("Date of the operation").fill("2025-01-06")
    therapist.goes("Add and invite", "Sign them in with no password")
    code = therapist.page.locator("#code").inner_text()
    therapist.inspect("sign-in-code")

    phone, requests = visit(server), []
    page = phone.page
    page.on("request", lambda request: requests.append(request.url))
    page.goto(server.url)
    phone.inspect("sign-in")
    page.goto(f"{server.url}/code/#{code}")
    phone.goes("Español", "English")
    expect(page.get_by_label("Your code")).to_have_value(code)
    phone.inspect("enter-code")
    assert code not in page.url
    phone.goes("Sign in")
    assert page.url.endswith("/consent/")
    assert not [url for url in requests if code in url]

    page.evaluate("() => { window.confirm = (words) => { window.asked = words; return false } }")
    phone.press("Sign out")
    assert "you will need a new code" in page.evaluate("() => asked")
    page.goto(f"{server.url}/account/")
    phone.sees("main", "You have no password")

    therapist.page.goto(therapist.page.url)
    therapist.goes("Ask for approval")
    therapist.sees("#request", "can approve it")
    therapist.inspect("sign-in-code-asked")
