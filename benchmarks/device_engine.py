"""Size, start and speed of the engine that a browser runs, under Node. Run by `make bench`."""

import time
from typing import get_args

import numpy as np

from benchmarks.engine import PLAN, webcam_session
from benchmarks.measuring import report
from benchmarks.node_engine import BUILT, batches_of, manifest, node_engine
from motion.device.bundle import Bundle
from motion.engine.batch import shapes_in
from motion.engine.replies import PRAISES
from motion.engine.results import FaultCode

STARTS, FRAMES = 5, 3


def size() -> None:
    files = [BUILT / name for name in manifest()["files"]]
    sent = sum(path.with_name(f"{path.name}.gz").stat().st_size for path in files)
    kept = sum(path.stat().st_size for path in files)
    report("The download", f"{sent / 1e6:.1f} MB", f"inflated: {kept / 1e6:.1f} MB")


def speed() -> None:
    codes = [*get_args(FaultCode), "unmeasured", *(f"good.{k}" for k in range(PRAISES))]
    bundle = Bundle(
        engine=manifest()["version"],
        plan=PLAN,
        references=[shape.to_json() for shape in shapes_in(webcam_session(1), PLAN)],
        model=None,
        model_id=None,
        phrases={code: code for code in codes},
    )
    batches, starts = batches_of(webcam_session(10), FRAMES), []
    for start in range(STARTS):
        with node_engine() as engine:
            found = engine.coach(bundle, batches[:1] if start else batches)
        starts.append((engine.load_ms, found["ms"] + found["replies"][0]["ms"]))
        if not start:
            own = [reply["ms"] for reply in found["replies"][1:]]
    loading, opening = np.median(starts, axis=0) / 1000
    report(
        f"A start from kept files, to the first answer (median of {STARTS})",
        f"{np.median(np.sum(starts, axis=1)) / 1000:.1f} s",
        f"loading: {loading:.1f} s; building the coach: {opening:.1f} s",
    )
    coach, native = bundle.coach(batches[0].channels), []
    for batch in batches:
        began = time.perf_counter()
        coach.feed(batch)
        native.append(1000 * (time.perf_counter() - began))
    for name, share in (("median", 50), ("slowest", 100)):
        ours, theirs = np.percentile(own, share), np.percentile(native[1:], share)
        report(f"A batch of {FRAMES} frames, {name}", f"{ours:.1f} ms", f"native: {theirs:.2f} ms")


if __name__ == "__main__":
    report("The engine in a browser's worker, under Node", "Here", "Beside")
    report("---", "---", "---")
    size()
    speed()
