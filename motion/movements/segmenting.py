"""Finds each way out, hold and way back by the speed of the pose. It looks ahead."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import gaussian_filter1d

from motion.arrays import Floats, Ints, over_known
from motion.definitions.schema import Data
from motion.movements.clock import RATE_HZ, runs_in
from motion.movements.signals import Signals, signals_of
from motion.recording import Recording

SMOOTH_S, SHORTEST_S, LONGEST_S = 0.12, 0.4, 15.0
SLOWEST_M_S, SMALLEST_M = 0.02, 0.04
# A movement is back when this share of its reach is left.
BACK = 0.4
# A variable takes part if it changes by this share of the one that changes most.
TAKES_PART = 0.3

Ticks = tuple[int, int]


class Levels(Data, frozen=True, kw_only=True):
    """Speed and distance are those of `variables`, as a root sum of squares."""

    variables: list[str]
    moving_m_s: float
    smallest_m: float


def segments_in(recording: Recording) -> list[tuple[float, float]]:
    signals = signals_of(recording)
    signals = signals.only(signals.usable())
    if not signals.pose_names or not signals.measured.any():
        return []
    found = segments_of(signals, levels_of([signals], changing([signals])))
    return [(float(signals.t_s[start]), float(signals.t_s[end])) for start, end in found]


def changing(all_signals: Sequence[Signals]) -> list[str]:
    """The variables of the pose that take part. The others would add only their noise."""
    names = steady(all_signals[0].pose_names)
    poses = np.concatenate([smoothed(one.of(names)) for one in all_signals])
    low, high = np.nanpercentile(poses, (1, 99), axis=0)
    return taking_part(names, high - low)


def steady(names: Sequence[str]) -> list[str]:
    """An IMU's heading creeps back during a hold, so it is used only for want of a body."""
    alone = all(name.startswith("imu.") for name in names)
    return [name for name in names if alone or name != "imu.heading"]


def taking_part(names: Sequence[str], changes: Floats) -> list[str]:
    least = TAKES_PART * np.abs(changes).max()
    return [name for name, change in zip(names, changes, strict=True) if abs(change) >= least]


def levels_of(all_signals: Sequence[Signals], variables: list[str]) -> Levels:
    """Moving is well above the speed of keeping still, and well below that of a movement."""
    speeds = np.concatenate([_speed(smoothed(one.of(variables))) for one in all_signals])
    still, brisk = np.nanpercentile(speeds, (15, 95))
    moving = max(min(2 * still, brisk / 2), brisk / 20, SLOWEST_M_S)
    smallest = max(SMALLEST_M, min(0.6 * moving, 0.15))
    return Levels(variables=variables, moving_m_s=float(moving), smallest_m=float(smallest))


def smoothed(values: Floats) -> Floats:
    smooth = np.full(values.shape, np.nan)
    for start, end in runs_in(~np.isnan(values).any(axis=1)):
        run = values[start:end]
        smooth[start:end] = gaussian_filter1d(run, SMOOTH_S * RATE_HZ, axis=0, mode="nearest")
    return smooth


def segments_of(signals: Signals, levels: Levels, home: Floats | None = None) -> list[Ticks]:
    """`home` is the start pose, as far as it is known from another day."""
    pose = smoothed(signals.of(levels.variables))
    pose[~signals.measured] = np.nan
    speed = _speed(pose)
    if not len(starts := _departures(speed, levels.moving_m_s)):
        return []
    # Every other departure is from the start pose, and the rest are scattered around it.
    votes = [pose[starts], pose[starts[:1]]]
    votes += [] if home is None else [np.tile(home, (len(starts) // 3 + 1, 1))]
    from_home = np.linalg.norm(pose - over_known(np.nanmedian, np.concatenate(votes)), axis=1)
    found: list[Ticks] = []
    for departure in starts.tolist():
        if found and departure < found[-1][1] - SMOOTH_S * RATE_HZ:
            continue
        start = max(departure, found[-1][1]) if found else departure
        while trip := _trip(pose, speed, from_home, start, levels):
            found.append(trip)
            # Passing through the start pose without a stop begins the next movement.
            if speed[start := trip[1]] < levels.moving_m_s:
                break
    return found


def _speed(pose: Floats) -> Floats:
    speed = np.linalg.norm(np.diff(pose, axis=0, append=pose[-1:]), axis=1) * RATE_HZ
    return np.asarray(speed)


def _departures(speed: Floats, level: float) -> Ints:
    """Where the speed passes the level, or picks up again after nearly stopping."""
    rising = (speed[1:-1] > level) & ~(speed[:-2] > level)
    dips = (speed[1:-1] > level) & (speed[1:-1] < np.minimum(speed[:-2], speed[2:]))
    around = gaussian_filter1d(np.nan_to_num(speed), 0.4 * RATE_HZ)[1:-1]
    return np.flatnonzero(rising | (dips & (speed[1:-1] < 0.6 * around))) + 1


def _trip(
    pose: Floats, speed: Floats, from_home: Floats, start: int, levels: Levels
) -> Ticks | None:
    """The movement that leaves at `start`, if it goes far enough and comes back in time."""
    away = np.linalg.norm(pose[start : start + int(LONGEST_S * RATE_HZ)] - pose[start], axis=1)
    # NaN stays in the running maximum, so nothing comes back across a gap.
    reach = np.maximum.accumulate(away)
    still = speed[start : start + len(away)] < levels.moving_m_s
    nearest = still | ~(np.diff(away, append=np.inf) < 0)
    if not (back := (away < BACK * reach) & (reach > levels.smallest_m) & nearest).any():
        return None
    end = int(back.argmax())
    far, left = int(away[:end].argmax()), int((away > BACK / 2 * reach[end]).argmax())
    # A stop before it has properly left means that this was a fidget, and the movement is later.
    if still[:left].sum() > SHORTEST_S * RATE_HZ / 2 or end < SHORTEST_S * RATE_HZ:
        return None
    return (start, start + end) if from_home[start + far] > from_home[start] else None
