"""How often the real exercise page tracks a filmed squat, while it draws the figure in software.

Usage: python -m benchmarks.tracker [--seconds N]. Run by `make bench`. It needs Chromium.
"""

import io
import json
import os
import shutil
import tempfile
import time
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import urljoin

import click
from PIL import Image
from playwright.sync_api import Page, Playwright, Route, sync_playwright

from benchmarks.clinic import cookie_of, ready_patient, simulated_clinic
from benchmarks.filmed.filming import Setup
from benchmarks.filmed.sample import RATE_HZ, sample
from benchmarks.measuring import report
from benchmarks.servers import Web

if TYPE_CHECKING:
    from patients.models import User

AIM_HZ, CAMERA_HZ, WARM_UP_FRAMES = 15, 30, 30
MEDIAPIPE = Path(__file__).parents[2] / "frontend/node_modules/@mediapipe/pose"
FLAGS = (
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    # What Chromium chooses by itself with no graphics card: only WebGL is emulated.
    *("--disable-gpu", "--enable-unsafe-swiftshader"),
    *("--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream"),
)


class Rates(NamedTuple):
    tracked_hz: float
    drawn_hz: float
    cpu_ms: float


class Visit(NamedTuple):
    url: str
    cookie: str


def film(camera: Path) -> None:
    """As Motion JPEG, which Chromium plays in a loop at the camera's rate."""
    [recipe] = [one for one in sample() if one.name == "squat.advised"]
    with camera.open("wb") as out:
        for frame in Setup.of(recipe, None).frames():
            Image.fromarray(frame).save(picture := io.BytesIO(), "JPEG", quality=90)
            out.write(picture.getvalue() * round(CAMERA_HZ / RATE_HZ))


def prescribed(therapist: "User", web: Web) -> Visit:
    from django.urls import reverse

    from exercises.catalogue import entry_of
    from exercises.prescribing import suggested_prescription

    patient = ready_patient(therapist)
    prescription = suggested_prescription(patient, entry_of(therapist.clinic, "squat"))
    prescription.sets, prescription.repetitions = 1, 30
    prescription.save()
    return Visit(web.url + reverse("exercise", args=[prescription.pk]), cookie_of(patient.user))


def begin(page: Page, visit: Visit, is_baseline: bool) -> None:
    def serve(route: Route) -> None:
        route.fulfill(path=MEDIAPIPE / route.request.url.rpartition("/")[2])

    name, _, value = visit.cookie.partition("=")
    page.context.add_cookies([{"name": name, "value": value, "url": urljoin(visit.url, "/")}])
    page.route("**/baseline/*", serve)
    watcher = Path(__file__).with_name("watcher.js").read_text()
    page.add_init_script(f"window.isBaseline = {json.dumps(is_baseline)}; {watcher}")
    page.on("pageerror", lambda error: click.echo(error.stack, err=True))
    page.goto(visit.url)
    page.click("#start")
    # A quicker tap would be taken for a shaking hand's second one.
    page.wait_for_timeout(1000)
    page.click("#placed")
    page.set_default_timeout(120_000)
    page.locator("#garden canvas").wait_for()
    page.wait_for_function(f"() => counts.tracked > {WARM_UP_FRAMES}", polling=500)


def measured(
    playwright: Playwright, visit: Visit, camera: Path, seconds: float, *, is_baseline: bool
) -> Rates:
    names = (os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        raise click.ClickException("Chromium is not on the PATH. Install it, or set CHROMIUM.")
    flags = [*FLAGS, f"--use-file-for-fake-video-capture={camera}"]
    with playwright.chromium.launch(executable_path=path, args=flags) as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 720}, service_workers="block")
        begin(page, visit, is_baseline)
        system = browser.new_browser_cdp_session()

        def totals() -> tuple[float, ...]:
            processes = system.send("SystemInfo.getProcessInfo")["processInfo"]
            tracked, drawn = page.evaluate("() => [counts.tracked, counts.drawn]")
            return time.monotonic(), tracked, drawn, sum(one["cpuTime"] for one in processes)

        before = totals()
        page.wait_for_timeout(1000 * seconds)
        wall_s, tracked, drawn, cpu_s = (b - a for a, b in zip(before, totals(), strict=True))
    if not (tracked and drawn):
        raise click.ClickException(f"The page tracked {tracked} frames, and drew {drawn}.")
    return Rates(tracked / wall_s, drawn / wall_s, 1000 * cpu_s / tracked)


@click.command()
@click.option("--seconds", default=20.0, help="How long each tracker is watched.")
def main(seconds: float) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder, camera = Path(scratch, "clinic"), Path(scratch, "camera.mjpeg")
        therapist = simulated_clinic(folder)
        film(camera)
        with Web(folder) as web:
            # Django refuses queries once Playwright's event loop runs.
            first, second = prescribed(therapist, web), prescribed(therapist, web)
            with sync_playwright() as playwright:
                ours = measured(playwright, first, camera, seconds, is_baseline=False)
                theirs = measured(playwright, second, camera, seconds, is_baseline=True)
    missed = "" if ours.tracked_hz >= AIM_HZ else ", **missed**"
    report(
        "Frames tracked a second",
        f"{ours.tracked_hz:.1f}{missed}",
        f"MediaPipe's script: {theirs.tracked_hz:.1f}. The aim: {AIM_HZ}",
    )
    report("Drawings of the figure a second", f"{ours.drawn_hz:.1f}", f"{theirs.drawn_hz:.1f}")
    report("The browser's CPU time a frame", f"{ours.cpu_ms:.0f} ms", f"{theirs.cpu_ms:.0f} ms")


if __name__ == "__main__":
    main()
