"""The figure in a real browser: choosing it, its late loading, and keeping its model."""

from playwright.sync_api import expect

KEPT = "async () => (await (await caches.open('figure')).keys()).map((one) => one.url)"


def test_a_chosen_figure_demonstrates_mirrors_and_replays(server, patient, therapist):
    server.run("prescribe(patient, repetitions=2)")
    page = patient.sign_in("patient").prepared().start().page
    page.locator("#demonstration.drawn").wait_for()
    patient.goes("Change my figure")
    page.get_by_alt_text("An older man").click()
    page.locator("label:has([value=brown])").click()
    expect(page.locator("img[src$='skin=brown']")).to_have_count(6)
    page.wait_for_load_state("networkidle")
    patient.inspect("choose-figure")
    patient.goes("Save")
    patient.inspect("figure-intro", "#demonstration.drawn")
    assert any("/older-man.glb?v=" in address for address in page.evaluate(KEPT))

    patient.begin()
    expect(page.locator("#demonstration canvas")).to_have_count(0)
    patient.move()
    patient.sees("#count", "1")
    expect(page.locator(".flowers > span")).to_have_count(1)
    patient.inspect("figure-live", "#garden.drawn")
    patient.move()
    patient.sees("main", "You did 2 of 2")
    therapist.open_last_session()
    therapist.inspect("figure-replay", "#replay.drawn")


def test_the_still_picture_stands_in_for_a_model_that_does_not_arrive(server, patient):
    server.run("prescribe(patient)")
    page = patient.page
    page.context.route("**/figure/*.glb*", lambda route: route.abort())
    page.add_init_script("delete Navigator.prototype.serviceWorker")
    patient.sign_in("patient").start()
    patient.sees("#demonstration", "did not load")
    page.wait_for_function("() => document.querySelector('#demonstration .still').naturalWidth")
    patient.inspect("figure-still", "#demonstration .still")
    patient.begin()
    patient.move()
    patient.sees("#count", "1")
