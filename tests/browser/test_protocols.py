from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from tests.processes import Server


def test_a_new_knee_patient_gets_the_early_protocol_and_protocols_travel(therapist, tmp_path):
    page = therapist.page
    therapist.goes("Patients", "Add a patient")
    page.get_by_label("Name", exact=True).fill("Test newcomer")
    page.get_by_label("Condition").select_option("knee-replacement")
    therapist.choose("Right")
    page.get_by_label("Date of the operation").fill(str(timezone.localdate() - timedelta(3)))
    therapist.goes("Add and invite", "Prescribe a programme")
    therapist.inspect("choose-protocol")
    therapist.sees(".library a", "Knee replacement")
    therapist.goes("Knee replacement")
    therapist.inspect("review-protocol")
    therapist.goes("Mark as reviewed")
    therapist.inspect("enrol")
    therapist.goes("Prescribe")
    therapist.sees("#programmes", "0 of 2 weeks since the operation")
    therapist.inspect("enrolled")

    therapist.goes("Patients", "Test patient", "Prescribe a programme", "Rotator cuff repair")
    therapist.goes("Mark as reviewed")
    therapist.choose("Left")
    page.get_by_label("Day of the operation").fill(str(timezone.localdate() - timedelta(weeks=7)))
    therapist.sees("#episode", "7 weeks ago")
    therapist.sees("#stages", "Ruled out while “Sling, left arm”")
    for label in ("Sling, left arm, due to end", "Passive only, left arm, due to end"):
        page.get_by_label(label).uncheck()
    expect(page.locator("#stages")).not_to_contain_text("Sling")
    page.get_by_label("Start at").select_option("2")
    therapist.inspect("enrol-late")
    therapist.goes("Prescribe")
    therapist.sees("#programmes [aria-current]", "Moving with help")

    therapist.goes("Programmes", "Neck pain")
    with page.expect_download() as download:
        therapist.press("Export")
    text, file = download.value.path().read_text("utf-8"), tmp_path / "neck.toml"
    therapist.goes("Programmes", "Import a protocol")
    for content in (text.replace("chin-tuck", "chin-tuk"), text):
        file.write_text(content, "utf-16")
        page.set_input_files("[name=file]", file)
        therapist.goes("Import")
        therapist.inspect("imported" if content == text else "import-refused")
    therapist.sees("main", "This came from a file")


def test_the_demos_first_patient_reaches_the_camera_with_no_scrolling(visit, tmp_path):
    with Server(tmp_path / "demo", "demo") as demo:
        visitor = visit(demo)
        page = visitor.page

        def in_view_at_both_sizes(button):
            for width, height in ((360, 640), (1366, 650)):
                page.set_viewport_size({"width": width, "height": height})
                expect(button).to_be_in_viewport(ratio=1)
                expect(page.locator("button:disabled:visible")).to_have_count(0)

        page.goto(demo.url)
        visitor.goes("Exercise with your webcam")
        in_view_at_both_sizes(page.locator("main .btn-primary").first)
        visitor.inspect("demo-first-today")
        visitor.start().inspect("demo-first-exercise", "#demonstration canvas")
        in_view_at_both_sizes(page.locator("#start"))
