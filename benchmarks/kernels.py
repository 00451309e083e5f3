"""The product's DTW, HMMs and trees against the libraries that do the same. Run by `make bench`.

It runs as a script too. With `--json`, it prints only how many times faster each one is.
"""

import argparse
import json
import time
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from dtaidistance import dtw as peer_dtw
from dtaidistance import dtw_cc
from hmmlearn.hmm import GaussianHMM
from threadpoolctl import threadpool_limits

from motion.engine import dtw
from motion.faults.fitting import HMM_CHANNELS
from motion.faults.hmm import Hmms
from motion.learning.forest import Forest
from motion.movements.fitting import TREES, grown

ANGLES, DTW_FRAMES = 8, 150
# The states are those of Rybarczyk 2019. Each channel comes with its two derivatives.
WAYS, STATES, WIDTH, HMM_FRAMES = 6, 13, 3 * HMM_CHANNELS, 60
WINDOWS, FEATURES, MOVEMENTS = 2000, 40, 10
ROUNDS, TURN_S = 150, 0.001

Work = Callable[[], Any]


class Contest(NamedTuple):
    """`peers` are the ways to call the library. The fastest one counts."""

    what: str
    library: str
    ours: Work
    peers: list[Work]
    tolerance: float = 1e-9


def warping(random: np.random.Generator) -> Contest:
    """Each angle rises and returns, at its own pace and with noise."""
    phase = np.linspace(0, 1, DTW_FRAMES) ** random.uniform(0.7, 1.4, (2, ANGLES, 1))
    sizes = random.uniform(5, 90, (ANGLES, 1))
    a, b = sizes * np.sin(np.pi * phase) ** 2 + random.normal(size=phase.shape)
    pairs, per_point = list(zip(a, b, strict=True)), DTW_FRAMES**-0.5

    def per_angle(distance: Callable[..., float]) -> Work:
        return lambda: [distance(*pair) * per_point for pair in pairs]

    return Contest(
        f"DTW of {ANGLES} angles, {DTW_FRAMES} by {DTW_FRAMES} frames",
        "dtaidistance, in C",
        lambda: dtw.distances(a, b),
        [
            per_angle(partial(distance, use_pruning=pruned))
            for distance in (dtw_cc.distance, peer_dtw.distance_fast)
            for pruned in (False, True)
        ],
    )


def likelihoods(random: np.random.Generator) -> Contest:
    """The states overlap, so that none is too unlikely to need working out."""
    start = random.dirichlet(np.ones(STATES), WAYS)
    transitions = random.dirichlet(np.ones(STATES), (WAYS, STATES))
    means = random.normal(0, 0.5, (WAYS, STATES, WIDTH))
    variances = random.uniform(0.7, 1.5, means.shape)
    hmms = Hmms(start, start, transitions, means, variances)
    frames = random.normal(size=(HMM_FRAMES, WIDTH))

    def scored(implementation: str) -> Work:
        peers = [GaussianHMM(STATES, "diag", implementation=implementation) for _ in range(WAYS)]
        for way, peer in enumerate(peers):
            peer.startprob_, peer.transmat_ = start[way], transitions[way]
            peer.means_, peer.covars_ = means[way], variances[way]
        return lambda: [peer.score(frames) for peer in peers]

    return Contest(
        f"{WAYS} HMMs of {STATES} states on a window of {HMM_FRAMES} frames",
        "hmmlearn",
        lambda: hmms.log_likelihoods(frames, whole=False),
        [scored("log"), scored("scaling")],
    )


def trees(random: np.random.Generator) -> Contest:
    classes = random.integers(MOVEMENTS, size=WINDOWS + 1)
    centres = random.normal(0, 0.6, (MOVEMENTS, FEATURES))
    features = centres[classes] + random.normal(size=(len(classes), FEATURES))
    peer, window = grown(features[1:], classes[1:], TREES), features[:1]
    forest, single = Forest.of(peer), window.astype(np.float32)

    def tree_by_tree() -> Any:
        """Past the forest's checks and its job queue, which are most of its time."""
        return sum(one.predict_proba(single, check_input=False) for one in peer.estimators_) / TREES

    return Contest(
        f"{TREES} bagged trees on one window",
        "scikit-learn",
        lambda: forest.predict_rows(window),
        [lambda: peer.predict_proba(window), tree_by_tree],
        # The leaves are stored in single precision.
        tolerance=1e-6,
    )


def best_seconds(works: list[Work]) -> list[float]:
    """The processor's time, in short turns, so that a busy spell slows all alike."""

    def timed(work: Work, times: int) -> float:
        began = time.thread_time()
        for _ in range(times):
            work()
        return (time.thread_time() - began) / times

    counts = [max(1, int(TURN_S / min(timed(work, 1) for _ in range(3)))) for work in works]
    rounds = [list(map(timed, works, counts)) for _ in range(ROUNDS)]
    return [min(turns) for turns in zip(*rounds, strict=True)]


def held(contest: Contest) -> tuple[float, float]:
    """Our time and the library's, once their results are seen to be equal."""
    ours = contest.ours()
    for peer in contest.peers:
        if not np.allclose(ours, theirs := peer(), rtol=contest.tolerance, atol=0):
            raise SystemExit(f"{contest.what}: {ours} here, but {theirs} by {contest.library}.")
    ours_s, *peers_s = best_seconds([contest.ours, *contest.peers])
    return ours_s, min(peers_s)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--json", action="store_true", help="print only the three ratios")
    as_json, ratios = parser.parse_args().json, {}
    for name, make in (("dtw", warping), ("hmm", likelihoods), ("trees", trees)):
        contest = make(np.random.default_rng(0))
        with threadpool_limits(1):
            ours_s, peer_s = held(contest)
        ratios[name] = round(peer_s / ours_s, 1)
        if not as_json:
            beside = f"{contest.library}: {1e6 * peer_s:.0f} µs, {ratios[name]:.0f} times as long"
            print(f"| {contest.what} | {1e6 * ours_s:.0f} µs | {beside} |")
    if as_json:
        print(json.dumps(ratios))


if __name__ == "__main__":
    main()
