"""python -m benchmarks.lifting: films stills, and writes the network's weights."""

from functools import partial
from pathlib import Path

import click
import numpy as np

from benchmarks.lifting.descent import Schedule, fitted
from benchmarks.lifting.examples import Examples, imitated, shaken
from benchmarks.lifting.imitation import Imitator
from benchmarks.lifting.loss import loss_of
from benchmarks.lifting.poses import random_poses, uncommon_poses
from benchmarks.lifting.stills import Stills, kept_stills
from motion.arrays import Floats
from motion.kinematics.lifting.features import OUTPUTS
from motion.kinematics.lifting.lifter import WEIGHTS

TRACKER = (
    Path(__file__).parents[2] / "frontend/node_modules/@mediapipe/pose/pose_landmark_full.tflite"
)
BATCHES = (*[random_poses] * 6, *[uncommon_poses] * 2)
IMITATED, SHAKES = {random_poses: 660_000, uncommon_poses: 120_000}, 6
SCHEDULE = Schedule(width=96, hidden=128, blocks=3, steps=18_000, batch=1024, rate=0.006)


def trained(stills: Stills, random: np.random.Generator) -> list[Floats]:
    imitator = Imitator.of(stills, random)
    parts = [imitated(poser, count, imitator, random) for poser, count in IMITATED.items()]
    parts += [shaken(stills, random) for _ in range(SHAKES)]
    examples = Examples(*map(np.concatenate, zip(*parts, strict=True)))
    return fitted(examples.features, OUTPUTS, partial(loss_of, examples), SCHEDULE, random)


@click.command()
@click.option(
    "--folder", type=Path, default=".cache/stills", show_default=True, help="Where stills are kept."
)
@click.option("--out", type=Path, default=WEIGHTS, help="The shipped weights, if not given.")
def main(folder: Path, out: Path) -> None:
    """Film the stills that are missing, and train the network."""
    np.savez(out, *trained(kept_stills(BATCHES, TRACKER, folder), np.random.default_rng(1)))
    click.echo(f"Wrote {out}.")


if __name__ == "__main__":
    main()
