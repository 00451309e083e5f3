"""Training a fault model and coaching with it, on simulated steps. Run by `make bench`."""

import time

from benchmarks.measuring import report, seconds
from motion.definitions import definition_of
from motion.engine.coach import Coach
from motion.engine.plan import make_plan
from motion.faults.model import FaultModel
from motion.faults.simulated import simulated_model
from motion.simulator.steps import SLUG, WAYS, stepped

FRAMES_PER_BATCH = 3


def coaching(model: FaultModel) -> None:
    plan = make_plan(definition_of(SLUG), side="right", repetitions=50)
    stream = stepped([[way] * 3 for way in WAYS * 2], 50, rate_hz=30, lead_s=5).stream
    batches = [stream[k : k + FRAMES_PER_BATCH] for k in range(0, len(stream), FRAMES_PER_BATCH)]

    def batch_ms(used: FaultModel | None) -> float:
        def coach_live() -> None:
            coach = Coach(plan, stream.channels, model=used)
            for batch in batches:
                coach.feed(batch)

        return 1000 * seconds(coach_live) / len(batches)

    report(
        "Coaching one live batch with it",
        f"{batch_ms(model):.2f} ms",
        f"with the rules alone: {batch_ms(None):.2f} ms",
    )


def main() -> None:
    began = time.perf_counter()
    model = simulated_model()
    report(
        f"Training a fault model on {sum(model.about.counts)} repetitions, with four to test it",
        f"{time.perf_counter() - began:.0f} s, {len(model.to_bytes()) / 1e3:.0f} kB",
        "the aim: a minute",
    )
    coaching(model)


if __name__ == "__main__":
    main()
