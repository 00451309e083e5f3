"""Size, start and speed of the engine that a browser runs. Run by `make bench`, with Chromium."""

import os
import shutil
import tempfile
import time
from pathlib import Path
from typing import get_args

import msgspec
import numpy as np
from playwright.sync_api import BrowserContext, sync_playwright

from benchmarks.clinic import cookie_of, ready_patient, simulated_clinic
from benchmarks.engine import PLAN, webcam_session
from benchmarks.measuring import report
from benchmarks.node_engine import BUILT, batches_of, manifest, node_engine
from benchmarks.servers import Web
from motion.device.bundle import Bundle
from motion.engine.batch import shapes_in
from motion.engine.replies import PRAISES
from motion.engine.results import FaultCode
from motion.recording import Stream

STARTS, FRAMES, AIM_S = 5, 3, 3.0
FLAGS = ("--disable-background-networking", "--disable-component-update", "--disable-sync")
KEPT = """async () => {
  for (let tries = 0; tries < 600; tries++) {
    const kept = await caches.match("/static/dist/engine/kept.json");
    if (kept) return kept.json();
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  throw new Error("Today did not keep the engine.");
}"""
START = """async ([manifest, bundle, channels, t_s, values]) => {
  const [began, folder] = [performance.now(), `${location.origin}/static/dist/engine/`];
  const worker = new Worker(folder + manifest.worker, { type: "module" });
  const ask = (request) => new Promise((resolve, reject) => {
    worker.onerror = reject;
    worker.onmessage = ({ data }) => data.error ? reject(data.error) : resolve(performance.now());
    worker.postMessage(request);
  });
  const loaded = await ask({ type: "load", folder, manifest });
  await ask({ type: "open", bundle, channels });
  const frames = { t_s: Float64Array.from(t_s), values: Float32Array.from(values) };
  const answered = await ask({ type: "feed", ...frames });
  worker.terminate();
  return [loaded - began, answered - loaded];
}"""


def size() -> None:
    files = [BUILT / name for name in manifest()["files"]]
    sent = sum(path.with_name(f"{path.name}.gz").stat().st_size for path in files)
    kept = sum(path.stat().st_size for path in files)
    report("The download", f"{sent / 1e6:.1f} MB", f"inflated: {kept / 1e6:.1f} MB")


def start(bundle: Bundle, first: Stream) -> None:
    """From the files that the real Today page has kept, to the answer to the first frames."""
    text = msgspec.json.encode(bundle).decode()
    given = [text, first.channels, first.t_s.tolist(), first.values.ravel().tolist()]
    with tempfile.TemporaryDirectory() as scratch:
        patient = ready_patient(simulated_clinic(folder := Path(scratch, "clinic")))
        name, _, value = cookie_of(patient.user).partition("=")
        with Web(folder) as web, sync_playwright() as playwright:
            path = shutil.which(os.environ.get("CHROMIUM") or "chromium")
            # A private window would keep the files in memory.
            context = playwright.chromium.launch_persistent_context(
                Path(scratch, "profile"), executable_path=path, args=FLAGS
            )
            context.add_cookies([{"name": name, "value": value, "url": web.url}])
            page, times_ms, cpu_s = context.new_page(), [], []
            for _start in range(STARTS):
                page.goto(web.url)
                kept = page.evaluate(KEPT)
                page.wait_for_load_state("networkidle")
                before_s = _cpu_s(context)
                times_ms.append(page.evaluate(START, [kept, *given]))
                cpu_s.append(_cpu_s(context) - before_s)
            context.close()
    loading, building = np.median(times_ms, axis=0) / 1000
    whole = np.median(np.sum(times_ms, axis=1)) / 1000
    report(
        f"A start from kept files in Chromium, median of {STARTS}",
        f"{whole:.1f} s" + ("" if whole < AIM_S else ", **missed**"),
        f"loading: {loading:.1f} s; building the coach: {building:.1f} s. The aim: {AIM_S:.0f} s",
    )
    report("The browser's CPU time for it", f"{np.median(cpu_s):.1f} s", "on all its threads")


def _cpu_s(context: BrowserContext) -> float:
    if not context.browser:
        raise SystemExit("This Playwright cannot reach the browser's processes.")
    found = context.browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")
    return float(sum(one["cpuTime"] for one in found["processInfo"]))


def speed(bundle: Bundle, batches: list[Stream]) -> None:
    with node_engine() as engine:
        own = [reply["ms"] for reply in engine.coach(bundle, batches)["replies"]]
    coach, native = bundle.coach(batches[0].channels), []
    for batch in batches:
        began = time.perf_counter()
        coach.feed(batch)
        native.append(1000 * (time.perf_counter() - began))
    for name, share in (("median", 50), ("slowest", 100)):
        ours, theirs = np.percentile(own[1:], share), np.percentile(native[1:], share)
        what = f"A batch of {FRAMES} frames under Node, {name}"
        report(what, f"{ours:.1f} ms", f"native: {theirs:.2f} ms")


def main() -> None:
    codes = [*get_args(FaultCode), "unmeasured", *(f"good.{k}" for k in range(PRAISES))]
    bundle = Bundle(
        engine=manifest()["version"],
        plan=PLAN,
        references=[shape.to_json() for shape in shapes_in(webcam_session(1), PLAN)],
        model=None,
        model_id=None,
        phrases={code: code for code in codes},
    )
    batches = batches_of(webcam_session(10), FRAMES)
    report("The engine on the device", "Here", "Beside")
    report("---", "---", "---")
    size()
    speed(bundle, batches)
    start(bundle, batches[0])


if __name__ == "__main__":
    main()
