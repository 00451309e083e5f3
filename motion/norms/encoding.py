"""From a track to plain numbers: directions are laid flat, and gaps are bridged and remembered."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d

from motion.arrays import Floats, Mask, cross, unit
from motion.norms.channels import Source, Track

# The filters and the phase network look this far, so a gap spoils its surroundings.
GAP_MARGIN = 8


@dataclass(frozen=True, eq=False)
class Signal:
    """`values` has two columns per direction, and one per other channel. None is NaN."""

    t_s: Floats
    values: Floats
    lost: Mask


def column_groups(source: Source) -> list[slice]:
    ends = np.cumsum([1 + (name in source.directions) for name in source.channels]).tolist()
    return [slice(start, end) for start, end in zip([0, *ends], ends, strict=False)]


def _directions(source: Source, values: Floats) -> list[Floats]:
    firsts = (source.columns.index(f"{name}.ux") for name in source.directions)
    return [values[:, first : first + 3] for first in firsts]


def mean_directions(source: Source, tracks: list[Track]) -> Floats:
    sums = [[np.nansum(one, axis=0) for one in _directions(source, t.values)] for t in tracks]
    return unit(np.sum(sums, axis=0).reshape(-1, 3))


def encode(source: Source, centres: Floats, track: Track) -> Signal:
    known = ~np.isnan(track.values).any(axis=1)
    # The first and the last sample of a track are known, unless it is nothing but gaps.
    kept = known if known.any() else ~known
    filled = np.column_stack(
        [np.interp(track.t_s, track.t_s[kept], np.nan_to_num(c[kept])) for c in track.values.T]
    )
    flat = dict(
        zip(source.directions, map(_flat, _directions(source, filled), centres), strict=True)
    )
    parts = [flat[n] if n in flat else filled[:, source.columns.index(n)] for n in source.channels]
    lost = maximum_filter1d(~known, 2 * GAP_MARGIN + 1)
    return Signal(track.t_s, _despiked(np.column_stack(parts)), lost)


def _flat(direction: Floats, centre: Floats) -> Floats:
    """The azimuthal equidistant projection, in degrees: near its centre, a distance is an angle."""
    across = unit(cross(np.eye(3)[int(abs(centre[1]) < 0.9)], centre))
    plane = direction @ np.column_stack([across, cross(centre, across)])
    radius = np.linalg.norm(plane, axis=1)
    away_deg = np.degrees(np.arctan2(radius, direction @ centre))
    return np.asarray(plane * (away_deg / radius.clip(min=1e-9))[:, None])


def _despiked(values: Floats) -> Floats:
    """A median of five, by comparisons, which is several times quicker than by sorting."""
    padded = np.pad(values, ((2, 2), (0, 0)), mode="edge")
    a, b, c, d, e = (padded[k : k + len(values)] for k in range(5))
    low = np.maximum(np.minimum(a, b), np.minimum(d, e))
    high = np.minimum(np.maximum(a, b), np.maximum(d, e))
    return np.asarray(np.clip(c, np.minimum(low, high), np.maximum(low, high)))
